/* Iterative refinement with old factors M: x += M^-1 (b - J x).
 *
 * Whether it pays is judged from sizes and never from a clock, so that runs repeat exactly. */
#include "solve/refinement.h"

#include <math.h>

enum { LEAST_ORDER = 5000 };

/* After nested dissection, a factorisation costs as many solves as a share of the longest separator. */
static const double SOLVES_PER_SEPARATOR_ROW = 0.03;
static const double SLOWEST_RATE = 0.5;

int brio_refinement_budget(const BrioMatrix *matrix)
{
    const brio_matrix *abi = &matrix->abi;
    if (abi->order < LEAST_ORDER || abi->dim < 2)
        return 0;
    return 4 + (int)(SOLVES_PER_SEPARATOR_ROW * pow((double)abi->order, 1 - 1. / abi->dim));
}

bool brio_refine_once(BrioLinear *linear, const double *right_side, double *solution, double *correction,
                      GError **error)
{
    const int64_t order = linear->matrix->abi.order;
    g_autofree double *defect = g_new0(double, order + 1);
    brio_matrix_multiply(linear->matrix, &linear->instance->host->workplace->team, solution, solution, defect,
                         correction);
    for (int64_t i = 0; i < order; i++)
        defect[i] = right_side[i] - defect[i];
    if (!brio_linear_solve(linear, defect, correction, 0, error))
        return false;
    for (int64_t i = 0; i < order; i++)
        solution[i] += correction[i];
    return true;
}

bool brio_refine(BrioLinear *linear, const BrioGauge *gauge, const double *right_side, double *solution,
                 double tolerance, bool *converged, GError **error)
{
    const BrioMatrix *matrix = linear->matrix;
    g_autofree double *correction = g_new0(double, matrix->abi.order + 1);
    double last = brio_gauge_step_size(gauge, solution);
    *converged = false;

    for (int left = brio_refinement_budget(matrix); left > 0 && !*converged; left--) {
        if (!brio_refine_once(linear, right_side, solution, correction, error))
            return false;
        const double size = brio_gauge_step_size(gauge, correction);
        const double rate = size / last;
        const double wanted = tolerance * brio_gauge_step_size(gauge, solution);
        if (!(rate < SLOWEST_RATE) || size * pow(rate, left) > wanted)
            return true;
        *converged = size * rate / (1 - rate) <= wanted;
        last = size;
    }
    return true;
}
