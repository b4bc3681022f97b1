/* The scales of fields and residuals, and the norms that use them. */
#include "newton/scales.h"

#include "base/limits.h"

#include <brio/batch.h>

#include <float.h>
#include <math.h>
#include <string.h>

/* A field is taken to be at least this fraction of the size at which it would match the other terms. */
static const double LEAST_SHARE = 1e-4;
/* A residual below this fraction of its equation's terms is rounding. */
static const double ROUNDING = 100 * DBL_EPSILON;
/* A field that is more than this many times its range has an offset. */
static const double MAX_OFFSET = 10;

BrioScales *brio_scales_new(BrioContext *context, BrioSparsity *sparsity)
{
    const int order = (int)sparsity->abi.order;
    const int block_count = sparsity->abi.block_count;
    const BrioScales scales = {.context = context,
                               .sparsity = g_rc_box_acquire(sparsity),
                               .order = order,
                               .block_count = block_count,
                               .sizes = g_new0(double, block_count + 1),
                               .spreads = g_new0(double, block_count + 1),
                               .couplings = g_new0(double, (size_t)block_count *block_count + 1),
                               .row_norms = g_new0(double, order + 1),
                               .magnitudes = brio_vector_new(order)};
    return g_memdup2(&scales, sizeof scales);
}

void brio_scales_free(BrioScales *scales)
{
    brio_sparsity_unref(scales->sparsity);
    g_free(scales->sizes);
    g_free(scales->spreads);
    g_free(scales->couplings);
    g_free(scales->row_norms);
    brio_vector_free(scales->magnitudes);
    g_free(scales);
}

/* The size at which field f would match the other terms is T_f / C_ff, where T_r is the largest
 * (|J| |u|)_i in the rows of field r and C_rf the infinity norm of block (r, f). If C_ff = 0, as for a
 * pressure, it is the least T_r / C_rf. */
static double felt_size(const BrioScales *scales, const double *largest_terms, int f)
{
    const int count = scales->block_count;
    if (scales->couplings[f * count + f] > 0)
        return largest_terms[f] / scales->couplings[f * count + f];
    double least = INFINITY;
    for (int r = 0; r < count; r++)
        if (scales->couplings[r * count + f] > 0)
            least = MIN(least, largest_terms[r] / scales->couplings[r * count + f]);
    return isinf(least) ? 0 : least;
}

/* Raises the scale of each field that is next to zero. Such a field f is known only to within a share of its
 * scale s_f, so neither can a field r that it drives be known to better than that of C_rf s_f / C_rr. */
static void raise_sizes(BrioScales *scales, const double *largest_terms)
{
    const int count = scales->block_count;
    g_autofree int *raised = g_new(int, count + 1); /* a queue */
    g_autofree bool *is_raised = g_new0(bool, count + 1);
    int length = 0;
    for (int f = 0; f < count; f++) {
        const double least = LEAST_SHARE * felt_size(scales, largest_terms, f);
        is_raised[f] = least > scales->sizes[f];
        scales->sizes[f] = MAX(scales->sizes[f], least);
        if (is_raised[f])
            raised[length++] = f;
    }
    for (int i = 0; i < length; i++)
        for (int r = 0; r < count; r++) {
            const double driven = scales->couplings[r * count + raised[i]] * scales->sizes[raised[i]] /
                                  scales->couplings[r * count + r];
            if (r == raised[i] || !isfinite(driven) || !(driven > scales->sizes[r]))
                continue;
            scales->sizes[r] = driven;
            if (!is_raised[r])
                raised[length++] = r;
            is_raised[r] = true;
        }
}

/* A row whose own terms vanish still feels the rounding in the other rows of its field r. So its magnitude
 * m_i gains a share of min(T_r, |J_i| max_k m_k / |J_k|). The second bound keeps a penalty in one row from
 * excusing any residual in the others. */
static void add_least_magnitudes(BrioScales *scales, const double *largest_terms)
{
    const int *blocks = scales->sparsity->row_blocks;
    double *magnitudes = brio_vector_entries(scales->magnitudes);
    g_autofree double *largest_values = g_new0(double, scales->block_count + 1);
    for (int i = 0; i < scales->order; i++)
        largest_values[blocks[i]] = MAX(largest_values[blocks[i]], magnitudes[i] / scales->row_norms[i]);
    for (int i = 0; i < scales->order; i++)
        magnitudes[i] +=
            LEAST_SHARE * MIN(largest_terms[blocks[i]], scales->row_norms[i] * largest_values[blocks[i]]);
}

/* The spread is MAX_OFFSET times the widest range of a component, within LEAST_SHARE and 1 times the size.
 * Slopes hide the offset of a C1 field, so that has the least. */
static void find_spreads(BrioScales *scales, const double *u)
{
    const BrioSparsity *sparsity = scales->sparsity;
    g_autofree double *ranges = g_new0(double, scales->block_count + 1);
    g_autofree const double **firsts =
        g_new0(const double *, (size_t)scales->block_count *BRIO_MAX_ENTRIES + 1);
    for (int i = 0; i < scales->order; i++) {
        const int f = sparsity->row_blocks[i];
        const double **first = &firsts[f * BRIO_MAX_ENTRIES + sparsity->row_components[i]];
        *first = *first ? *first : &u[i];
        if (sparsity->blocks[f].continuity != BRIO_C1)
            ranges[f] = MAX(ranges[f], fabs(u[i] - **first));
    }
    for (int f = 0; f < scales->block_count; f++) {
        const double size = scales->sizes[f];
        scales->spreads[f] =
            sparsity->blocks[f].dim ? CLAMP(MAX_OFFSET * ranges[f], LEAST_SHARE * size, size) : size;
    }
}

/* max_i |a_i - b_i| / |J_i|, over max_i |b_i| / |J_i|. */
static double relative_difference(const BrioScales *scales, const double *a, const double *b)
{
    double difference = 0;
    double size = 0;
    for (int i = 0; i < scales->order; i++) {
        const double in_row = fabs(a[i] - b[i]) / scales->row_norms[i];
        if (isnan(in_row))
            return NAN;
        difference = MAX(difference, in_row);
        size = MAX(size, fabs(b[i]) / scales->row_norms[i]);
    }
    return difference == 0 ? 0 : difference / size;
}

double brio_scales_update(BrioScales *scales, const BrioMatrix *matrix, const BrioVector *unknowns,
                          const BrioVector *step, const BrioVector *right_side)
{
    BRIO_TIMED(&scales->context->report, BRIO_PHASE_CHECKS);
    const int *blocks = scales->sparsity->row_blocks;
    const double *u = brio_vector_entries(unknowns);
    const double *du = brio_vector_entries(step);
    g_autoptr(BrioVector) moduli = brio_vector_new(scales->order);
    g_autoptr(BrioVector) product = brio_vector_new(scales->order);
    double *larger = brio_vector_entries(moduli);
    memset(scales->sizes, 0, scales->block_count * sizeof(double));
    for (int i = 0; i < scales->order; i++) {
        larger[i] = MAX(fabs(u[i]), fabs(u[i] - du[i]));
        scales->sizes[blocks[i]] = MAX(scales->sizes[blocks[i]], larger[i]);
    }
    brio_matrix_multiply(matrix, step, moduli, product, scales->magnitudes);

    const double *magnitudes = brio_vector_entries(scales->magnitudes);
    g_autofree double *largest_terms = g_new0(double, scales->block_count + 1);
    for (int i = 0; i < scales->order; i++)
        largest_terms[blocks[i]] = MAX(largest_terms[blocks[i]], magnitudes[i]);
    add_least_magnitudes(scales, largest_terms);
    raise_sizes(scales, largest_terms);
    find_spreads(scales, u);
    return relative_difference(scales, brio_vector_entries(product), brio_vector_entries(right_side));
}

double brio_scales_partner_size(const BrioScales *scales, int r)
{
    const double *couplings = scales->couplings + (size_t)r * scales->block_count;
    double terms = 0;
    double norm = 0;
    for (int f = 0; f < scales->block_count; f++) {
        terms += couplings[f] * scales->sizes[f];
        norm += couplings[f];
    }
    return terms / norm;
}

static double relative_norm(const BrioScales *scales, const double *sizes, const BrioVector *step)
{
    const int *blocks = scales->sparsity->row_blocks;
    const double *du = brio_vector_entries(step);
    double largest = 0;
    for (int i = 0; i < scales->order; i++) {
        if (isnan(du[i]))
            return INFINITY;
        if (fabs(du[i]) > largest * sizes[blocks[i]])
            largest = fabs(du[i]) / sizes[blocks[i]];
    }
    return largest;
}

double brio_scales_step_norm(const BrioScales *scales, const BrioVector *step)
{
    return relative_norm(scales, scales->sizes, step);
}

double brio_scales_spread_norm(const BrioScales *scales, const BrioVector *step)
{
    return relative_norm(scales, scales->spreads, step);
}

double brio_scales_residual_norm(const BrioScales *scales, const BrioVector *residual)
{
    const double *r = brio_vector_entries(residual);
    const double *magnitudes = brio_vector_entries(scales->magnitudes);
    double largest = 0;
    for (int i = 0; i < scales->order; i++)
        if (fabs(r[i]) > largest * magnitudes[i])
            largest = fabs(r[i]) / magnitudes[i];
    return largest;
}

bool brio_scales_is_rounding(const BrioScales *scales, const BrioVector *residual, const BrioVector *shares)
{
    const double *r = brio_vector_entries(residual);
    const double *magnitudes = brio_vector_entries(scales->magnitudes);
    for (int i = 0; i < scales->order; i++)
        if (!(fabs(r[i]) <= ROUNDING * (magnitudes[i] + (shares ? brio_vector_entries(shares)[i] : 0))))
            return false;
    return true;
}
