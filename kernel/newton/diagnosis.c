/* One pass over a new Jacobian: its norms, its symmetry, and its plain singularities.
 *
 * The components of all the blocks are numbered in one run: those of block f from first_components[f]. */
#include "newton/diagnosis.h"

#include "newton/constants.h"

#include <math.h>
#include <string.h>

/* The matrix is symmetric if x.Jy - y.Jx is below this fraction of its norm, for random x and y. */
static const double MAX_ASYMMETRY = 1e-14;

typedef struct {
    BrioScales *scales;
    int *first_components; /* [block_count + 1] */
    int *component_of;     /* each column's */

    /* For each component, in the row at hand: the sum of the entries, and of their moduli. */
    double *sums;
    double *moduli;
    double *feels_constant; /* and the largest such sum in any row that is more than rounding */
    double *column_norms;
    double *random[2];
    double asymmetry[2]; /* x.Jy - y.Jx, and the sum of the squares of the rows' norms */
} Inspection;

/* Takes the sums of the row at hand into the scales, and clears them. Returns the row's norm. */
static double take_sums(Inspection *inspection, int block)
{
    BrioScales *scales = inspection->scales;
    double *couplings = scales->couplings + (size_t)block * scales->block_count;
    double norm = 0;
    for (int f = 0; f < scales->block_count; f++)
        for (int c = inspection->first_components[f]; c < inspection->first_components[f + 1]; c++) {
            norm += inspection->moduli[c];
            couplings[f] = MAX(couplings[f], inspection->moduli[c]);
            if (fabs(inspection->sums[c]) > BRIO_CANCELLATION * inspection->moduli[c])
                inspection->feels_constant[c] = MAX(inspection->feels_constant[c], fabs(inspection->sums[c]));
            inspection->sums[c] = inspection->moduli[c] = 0;
        }
    return norm;
}

static void inspect_row(Inspection *inspection, const BrioMatrix *matrix, int64_t local)
{
    const BrioSparsity *sparsity = matrix->sparsity;
    const int64_t row = sparsity->abi.first_row + local;
    const double *x = inspection->random[0];
    const double *y = inspection->random[1];
    double jx = 0;
    double jy = 0;
    for (int64_t at = sparsity->row_starts[local]; at < sparsity->row_starts[local + 1]; at++) {
        const int64_t column = sparsity->columns[at];
        const double entry = matrix->entries[at];
        inspection->sums[inspection->component_of[column]] += entry;
        inspection->moduli[inspection->component_of[column]] += fabs(entry);
        inspection->column_norms[column] += fabs(entry);
        jx += entry * x[column];
        jy += entry * y[column];
    }
    /* A component's own equation feels a constant or not, however strong the other rows are. */
    const int own = inspection->component_of[row];
    if (fabs(inspection->sums[own]) > BRIO_CANCELLATION * inspection->moduli[own])
        inspection->feels_constant[own] = INFINITY;
    const double norm = take_sums(inspection, sparsity->row_blocks[row]);
    inspection->scales->row_norms[row] = norm;
    inspection->asymmetry[0] += y[row] * jx - x[row] * jy;
    inspection->asymmetry[1] += norm * norm;
}

/* Whether a multiplier's equation has a field whose own equation lacks the multiplier. No units can hide that
 * asymmetry, as they can hide any other behind one large block. */
static bool has_one_way_constraint(const BrioScales *scales)
{
    const int count = scales->block_count;
    for (int r = 0; r < count; r++)
        for (int f = 0; scales->couplings[r * count + r] == 0 && f < count; f++)
            if (scales->couplings[r * count + f] > 0 && scales->couplings[f * count + r] == 0)
                return true;
    return false;
}

static bool refuse_row(const BrioSystem *system, int row, const char *before, const char *after,
                       GError **error)
{
    g_autofree char *what = system->describe_row(system->data, row);
    return brio_give_up(error, "%s %s%s", before, what, after);
}

static bool check_rows(const Inspection *inspection, const BrioSystem *system, GError **error)
{
    const BrioScales *scales = inspection->scales;
    for (int i = 0; i < scales->order; i++)
        if (!isfinite(scales->row_norms[i]))
            return refuse_row(system, i, "the Jacobian is NaN or infinite in the equation for",
                              ". Look for a formula with no derivative there, and start from other values.",
                              error);
    for (int i = 0; i < scales->order; i++) {
        if (scales->row_norms[i] == 0)
            return refuse_row(system, i, "the matrix is singular. No equation tests",
                              ", or none that changes with the unknowns. Add one there, pin the value, or "
                              "start from other values.",
                              error);
        if (inspection->column_norms[i] == 0)
            return refuse_row(system, i, "the matrix is singular. No equation depends on",
                              ". Pin it, or start from other values.", error);
    }
    return true;
}

static bool check_constants(const Inspection *inspection, const BrioSystem *system, GError **error)
{
    const BrioScales *scales = inspection->scales;
    g_autofree bool *is_checked = g_new0(bool, inspection->first_components[scales->block_count] + 1);
    for (int i = 0; i < scales->order; i++) {
        const int component = inspection->component_of[i];
        if (!is_checked[component] && !brio_feels_constant(scales, scales->sparsity->row_blocks[i],
                                                           inspection->feels_constant[component]))
            return brio_refuse_constant(scales, system, inspection->component_of, i, error);
        is_checked[component] = true;
    }
    return true;
}

/* Numbers in [-1/2, 1/2) from Knuth's linear congruential generator, the same on every rank. */
static double *random_numbers(int count, guint64 seed)
{
    double *numbers = g_new(double, count + 1);
    for (int i = 0; i < count; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        numbers[i] = (double)(seed >> 11) * 0x1p-53 - 0.5;
    }
    return numbers;
}

bool brio_diagnose(BrioScales *scales, BrioMatrix *matrix, const BrioSystem *system, GError **error)
{
    BRIO_TIMED(&scales->context->report, BRIO_PHASE_CHECKS);
    const BrioSparsity *sparsity = matrix->sparsity;
    const int block_count = scales->block_count;
    g_autofree int *first_components = g_new0(int, block_count + 1);
    g_autofree int *component_of = g_new0(int, scales->order + 1);
    for (int f = 0; f < block_count; f++)
        first_components[f + 1] = first_components[f] + sparsity->blocks[f].components;
    for (int i = 0; i < scales->order; i++)
        component_of[i] = first_components[sparsity->row_blocks[i]] + sparsity->row_components[i];

    const int count = first_components[block_count];
    g_autofree double *sums = g_new0(double, count + 1);
    g_autofree double *moduli = g_new0(double, count + 1);
    g_autofree double *feels_constant = g_new0(double, count + 1);
    g_autofree double *column_norms = g_new0(double, scales->order + 1);
    g_autofree double *x = random_numbers(scales->order, 1);
    g_autofree double *y = random_numbers(scales->order, 2);
    Inspection inspection = {scales,         first_components, component_of, sums, moduli,
                             feels_constant, column_norms,     {x, y},       {0}};
    memset(scales->couplings, 0, (size_t)block_count * block_count * sizeof(double));
    for (int64_t row = 0; row < sparsity->abi.row_count; row++)
        inspect_row(&inspection, matrix, row);

    const BrioCommunicator *ranks = sparsity->communicator;
    brio_communicator_share(ranks, scales->row_norms, sizeof(double), sparsity->rank_starts);
    brio_communicator_max(ranks, feels_constant, count);
    brio_communicator_max(ranks, column_norms, scales->order);
    brio_communicator_max(ranks, scales->couplings, block_count * block_count);
    brio_communicator_sum(ranks, inspection.asymmetry, 2);
    matrix->is_symmetric = fabs(inspection.asymmetry[0]) <= MAX_ASYMMETRY * sqrt(inspection.asymmetry[1]) &&
                           !has_one_way_constraint(scales);
    return check_rows(&inspection, system, error) && check_constants(&inspection, system, error) &&
           brio_check_pieces(scales, matrix, system, error);
}

bool brio_diagnose_unassembled(BrioScales *scales, const BrioMatrix *matrix, GError **error)
{
    BRIO_TIMED(&scales->context->report, BRIO_PHASE_CHECKS);
    scales->couplings[0] = 0;
    for (int i = 0; i < scales->order; i++) {
        scales->row_norms[i] = BRIO_ROW_PER_DIAGONAL * fabs(matrix->entries[i]);
        scales->couplings[0] = MAX(scales->couplings[0], scales->row_norms[i]);
    }
    g_autofree double *constant = g_new(double, scales->order);
    g_autofree double *sums = g_new(double, scales->order);
    for (int c = 0; c < matrix->sparsity->blocks[0].components; c++) {
        bool is_unknown = false;
        bool is_felt = false;
        for (int i = 0; i < scales->order; i++)
            constant[i] = matrix->sparsity->row_components[i] == c;
        matrix->multiply(matrix->solver, constant, sums);
        for (int i = 0; i < scales->order; i++) {
            is_unknown |= constant[i] != 0;
            is_felt |= fabs(sums[i]) > BRIO_CANCELLATION * scales->row_norms[i];
        }
        if (is_unknown && !is_felt)
            return brio_give_up(error, "the matrix seems singular.");
    }
    return true;
}
