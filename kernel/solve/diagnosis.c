/* One pass over a new Jacobian, to find by name what would make any solver fail or lie. */
#include "model/scope.h"
#include "solve/gauge.h"

#include <string.h>

static const double ROUNDING = 1e-12;

typedef struct {
    BrioGauge *gauge;
    /* For each strand, in the row at hand: the sum of the entries and of their moduli. */
    double *sums;
    double *moduli;
    /* And over all rows: the largest sum that is more than rounding. */
    double *feels_constant;
    double *column_norms;
    double *probes[2];   /* two vectors without pattern */
    double asymmetry[2]; /* x.Jy - y.Jx for those, and the square of the rounding that it may have */
} Inspection;

static void inspect_row(Inspection *inspection, const BrioMatrix *matrix, int64_t local)
{
    BrioGauge *gauge = inspection->gauge;
    const BrioStrand *strands = (const BrioStrand *)gauge->strands->data;
    const int64_t row = matrix->abi.first_row + local;
    double products[2] = {0};
    for (int64_t at = matrix->row_starts[local]; at < matrix->row_starts[local + 1]; at++) {
        const int64_t column = matrix->columns[at];
        const double entry = matrix->entries[at];
        inspection->sums[gauge->strand_of[column]] += entry;
        inspection->moduli[gauge->strand_of[column]] += fabs(entry);
        inspection->column_norms[column] += fabs(entry);
        products[0] += entry * inspection->probes[0][column];
        products[1] += entry * inspection->probes[1][column];
    }
    double *couplings = gauge->couplings + (size_t)strands[gauge->strand_of[row]].first * gauge->strands->len;
    double norm = 0;
    for (guint s = 0; s < gauge->strands->len; s++) {
        norm += inspection->moduli[s];
        couplings[strands[s].first] = MAX(couplings[strands[s].first], inspection->moduli[s]);
    }
    for (guint s = 0; s < gauge->strands->len; s++) {
        if (fabs(inspection->sums[s]) > ROUNDING * inspection->moduli[s])
            inspection->feels_constant[s] = MAX(inspection->feels_constant[s], fabs(inspection->sums[s]));
        inspection->sums[s] = inspection->moduli[s] = 0;
    }
    gauge->row_norms[row] = norm;
    inspection->asymmetry[0] +=
        inspection->probes[1][row] * products[0] - inspection->probes[0][row] * products[1];
    inspection->asymmetry[1] += norm * norm;
}

static bool refuse_line(const BrioGauge *gauge, int equation, const char *before, const char *after,
                        GError **error)
{
    g_autofree char *what =
        brio_system_describe_value(gauge->system, gauge->system->store.free_values[equation]);
    return brio_give_up(error, "%s %s%s", before, what, after);
}

/* How strongly the field of a strand acts on the equation that it acts on least. */
static double weakest_coupling(const BrioGauge *gauge, const BrioStrand *strand)
{
    double weakest = INFINITY;
    for (guint row = 0; row < gauge->strands->len; row++)
        if (gauge->couplings[row * gauge->strands->len + strand->first] > 0)
            weakest = MIN(weakest, gauge->couplings[row * gauge->strands->len + strand->first]);
    return weakest;
}

static bool judge(const Inspection *inspection, GError **error)
{
    const BrioGauge *gauge = inspection->gauge;
    g_autofree bool *is_present = g_new0(bool, gauge->strands->len + 1);
    for (int i = 0; i < gauge->system->store.free_count; i++) {
        is_present[gauge->strand_of[i]] = true;
        if (!isfinite(gauge->row_norms[i]))
            return refuse_line(gauge, i, "the Jacobian is NaN or infinite in the equation for",
                               ". Look for a formula with no derivative there, and start from other values.",
                               error);
    }
    for (int i = 0; i < gauge->system->store.free_count; i++) {
        if (gauge->row_norms[i] == 0)
            return refuse_line(gauge, i, "the matrix is singular. No equation tests",
                               ", or none that changes with the unknowns. Add one there, pin the value, or "
                               "start from other values.",
                               error);
        if (inspection->column_norms[i] == 0)
            return refuse_line(gauge, i, "the matrix is singular. No equation depends on",
                               ". Pin it, or start from other values.", error);
    }
    for (guint s = 0; s < gauge->strands->len; s++) {
        const BrioStrand *strand = &g_array_index(gauge->strands, BrioStrand, s);
        g_autofree char *name = brio_component_name(strand->field, strand->component);
        if (is_present[s] && inspection->feels_constant[s] <= ROUNDING * weakest_coupling(gauge, strand))
            return brio_give_up(
                error,
                "the matrix is singular. Field %s is fixed only up to a constant; pin it at one point.",
                name);
    }
    return true;
}

/* Numbers in [-1/2, 1/2) that follow no pattern, the same on every rank. */
static double *scatter_numbers(int count, guint64 seed)
{
    double *numbers = g_new(double, count + 1);
    for (int i = 0; i < count; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        numbers[i] = (double)(seed >> 11) * 0x1p-53 - 0.5;
    }
    return numbers;
}

bool brio_gauge_inspect(BrioGauge *gauge, BrioMatrix *matrix, GError **error)
{
    BrioWorkplace *workplace = gauge->system->model->host.workplace;
    BRIO_TIMED(&workplace->report, BRIO_PHASE_CHECKS);
    const int order = (int)matrix->abi.order;
    const int count = (int)gauge->strands->len;
    g_autofree double *numbers = g_new0(double, 3 * (size_t)count + order + 1);
    g_autofree double *first_probe = scatter_numbers(order, 1);
    g_autofree double *second_probe = scatter_numbers(order, 2);
    Inspection inspection = {gauge,
                             numbers,
                             numbers + count,
                             numbers + 2 * (size_t)count,
                             numbers + 3 * (size_t)count,
                             {first_probe, second_probe},
                             {0}};
    memset(gauge->couplings, 0, (size_t)count * count * sizeof(double));
    for (int64_t row = 0; row < matrix->abi.row_count; row++)
        inspect_row(&inspection, matrix, row);

    brio_team_share(&workplace->team, gauge->row_norms, sizeof(double), matrix->rank_starts);
    brio_team_max(&workplace->team, inspection.feels_constant, count + order); /* and the columns' norms */
    brio_team_max(&workplace->team, gauge->couplings, count * count);
    brio_team_sum(&workplace->team, inspection.asymmetry, 2);
    matrix->abi.symmetric = fabs(inspection.asymmetry[0]) <= 1e-14 * sqrt(inspection.asymmetry[1]);
    return judge(&inspection, error);
}
