/* The sizes of fields and residuals, measured with a Jacobian. */
#include "solve/gauge.h"

#include <float.h>

/* A field is taken to be at least this fraction of the size at which it would match the other terms. */
static const double LEAST_SHARE = 1e-4;
static const double ROUNDING = 100 * DBL_EPSILON;

BrioGauge *brio_gauge_new(BrioSystem *system)
{
    const int count = system->store.free_count;
    BrioGauge *gauge = g_new0(BrioGauge, 1);
    gauge->system = brio_system_ref(system);
    gauge->strands = g_array_new(FALSE, FALSE, sizeof(BrioStrand));
    gauge->strand_of = g_new0(int, count + 1);
    gauge->row_norms = g_new0(double, count + 1);
    gauge->magnitudes = g_new0(double, count + 1);
    for (guint i = 0; i < system->model->fields->len; i++) {
        const BrioField *field = system->model->fields->pdata[i];
        const BrioSlice *slice = &system->slices[i];
        const int first = (int)gauge->strands->len;
        bool has_equations = false;
        for (int offset = 0; offset < slice->count; offset++)
            if (system->store.links[slice->first + offset] >= 0) {
                gauge->strand_of[system->store.links[slice->first + offset]] =
                    first + offset % field->components;
                has_equations = true;
            }
        for (int c = 0; has_equations && c < field->components; c++)
            g_array_append_vals(gauge->strands, &(BrioStrand){field, c, first, 0}, 1);
    }
    gauge->couplings = g_new0(double, (size_t)gauge->strands->len * gauge->strands->len + 1);
    return gauge;
}

void brio_gauge_free(BrioGauge *gauge)
{
    if (!gauge)
        return;
    brio_system_unref(gauge->system);
    g_array_unref(gauge->strands);
    g_free(gauge->strand_of);
    g_free(gauge->row_norms);
    g_free(gauge->magnitudes);
    g_free(gauge->couplings);
    g_free(gauge);
}

static BrioStrand *field_strand(const BrioGauge *gauge, int equation)
{
    BrioStrand *strands = (BrioStrand *)gauge->strands->data;
    return &strands[strands[gauge->strand_of[equation]].first];
}

void brio_matrix_multiply(const BrioMatrix *matrix, const BrioTeam *team, const double *x,
                          const double *bounds, double *product, double *bound_product)
{
    for (int64_t row = 0; row < matrix->abi.row_count; row++) {
        double sum = 0;
        double bound = 0;
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            sum += matrix->entries[at] * x[matrix->columns[at]];
            bound += fabs(matrix->entries[at]) * bounds[matrix->columns[at]];
        }
        product[matrix->abi.first_row + row] = sum;
        bound_product[matrix->abi.first_row + row] = bound;
    }
    brio_team_share(team, product, sizeof(double), matrix->rank_starts);
    brio_team_share(team, bound_product, sizeof(double), matrix->rank_starts);
}

/* How large a field must be to match the other terms: of its own equation, or if it is absent from
 * that, as a pressure is, of the equation that feels it first. */
static double felt_size(const BrioGauge *gauge, const double *largest_terms, guint field)
{
    const guint count = gauge->strands->len;
    if (gauge->couplings[field * count + field] > 0)
        return largest_terms[field] / gauge->couplings[field * count + field];
    double least = INFINITY;
    for (guint row = 0; row < count; row++)
        if (gauge->couplings[row * count + field] > 0)
            least = MIN(least, largest_terms[row] / gauge->couplings[row * count + field]);
    return isinf(least) ? 0 : least;
}

/* A row whose own terms vanish still feels the rounding of the rest of its field's rows: but in proportion
 * to its entries, or a penalty in one row would excuse any residual in the others. */
static void add_least_magnitudes(BrioGauge *gauge, const double *largest_terms)
{
    const BrioStrand *strands = (const BrioStrand *)gauge->strands->data;
    const int count = gauge->system->store.free_count;
    g_autofree double *largest_values = g_new0(double, gauge->strands->len + 1);
    for (int i = 0; i < count; i++) {
        double *largest = &largest_values[field_strand(gauge, i) - strands];
        *largest = MAX(*largest, gauge->magnitudes[i] / gauge->row_norms[i]);
    }
    for (int i = 0; i < count; i++) {
        const ptrdiff_t field = field_strand(gauge, i) - strands;
        gauge->magnitudes[i] +=
            LEAST_SHARE * MIN(largest_terms[field], gauge->row_norms[i] * largest_values[field]);
    }
}

double brio_gauge_weigh(BrioGauge *gauge, const BrioMatrix *matrix, const double *step,
                        const double *right_side)
{
    const BrioStore *store = &gauge->system->store;
    BrioWorkplace *workplace = gauge->system->model->host.workplace;
    BRIO_TIMED(&workplace->report, BRIO_PHASE_CHECKS);
    BrioStrand *strands = (BrioStrand *)gauge->strands->data;
    g_autofree double *bounds = g_new0(double, store->free_count + 1);
    g_autofree double *product = g_new0(double, store->free_count + 1);
    g_autofree double *largest_terms = g_new0(double, gauge->strands->len + 1);
    for (guint s = 0; s < gauge->strands->len; s++)
        strands[s].size = 0;
    for (int i = 0; i < store->free_count; i++) {
        const double value = store->levels[0][store->free_values[i]];
        bounds[i] = MAX(fabs(value), fabs(value - step[i]));
        field_strand(gauge, i)->size = MAX(field_strand(gauge, i)->size, bounds[i]);
    }
    brio_matrix_multiply(matrix, &workplace->team, step, bounds, product, gauge->magnitudes);

    double miss = 0;
    double wanted = 0;
    for (int i = 0; i < store->free_count; i++) {
        double *largest = &largest_terms[field_strand(gauge, i) - strands];
        *largest = MAX(*largest, gauge->magnitudes[i]);
        const double its_miss = fabs(product[i] - right_side[i]) / gauge->row_norms[i];
        miss = its_miss <= miss || isnan(miss) ? miss : its_miss;
        wanted = MAX(wanted, fabs(right_side[i]) / gauge->row_norms[i]);
    }
    add_least_magnitudes(gauge, largest_terms);
    for (guint s = 0; s < gauge->strands->len; s++)
        strands[s].size = MAX(strands[s].size, LEAST_SHARE * felt_size(gauge, largest_terms, s));
    return miss == 0 ? 0 : miss / wanted;
}

double brio_gauge_step_size(const BrioGauge *gauge, const double *step)
{
    double largest = 0;
    for (int i = 0; i < gauge->system->store.free_count; i++) {
        if (isnan(step[i]))
            return INFINITY;
        if (fabs(step[i]) > largest * field_strand(gauge, i)->size)
            largest = fabs(step[i]) / field_strand(gauge, i)->size;
    }
    return largest;
}

double brio_gauge_residual_size(const BrioGauge *gauge, const double *residual)
{
    double largest = 0;
    for (int i = 0; i < gauge->system->store.free_count; i++)
        if (fabs(residual[i]) > largest * gauge->magnitudes[i])
            largest = fabs(residual[i]) / gauge->magnitudes[i];
    return largest;
}

bool brio_gauge_is_rounding(const BrioGauge *gauge, const double *residual)
{
    for (int i = 0; i < gauge->system->store.free_count; i++)
        if (!(fabs(residual[i]) <= ROUNDING * gauge->magnitudes[i]))
            return false;
    return true;
}

double brio_gauge_field_size(const BrioGauge *gauge, const BrioField *field)
{
    for (guint s = 0; s < gauge->strands->len; s++)
        if (g_array_index(gauge->strands, BrioStrand, s).field == field)
            return g_array_index(gauge->strands, BrioStrand, s).size;
    return 0;
}
