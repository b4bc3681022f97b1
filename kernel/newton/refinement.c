/* Iterative refinement. Whether it pays is judged from sizes and never from a clock, so that runs repeat
 * exactly. */
#include "newton/refinement.h"

#include <math.h>

enum { LEAST_ORDER = 5000 };

/* After nested dissection, a factorisation costs as many solves as this share of the longest separator. */
static const double SOLVES_PER_SEPARATOR_ROW = 0.03;
/* Refinement is given up if a correction is not below this fraction of the one before. */
static const double SLOWEST_RATE = 0.5;

/* The longest separator of a mesh with n unknowns in d dimensions has n^(1 - 1/d). */
int brio_refinement_budget(const BrioMatrix *matrix)
{
    const brio_matrix *abi = &matrix->sparsity->abi;
    if (abi->order < LEAST_ORDER || abi->dim < 2)
        return 0;
    return 4 + (int)(SOLVES_PER_SEPARATOR_ROW * pow((double)abi->order, 1 - 1. / abi->dim));
}

bool brio_refine_once(BrioLinearSolver *solver, const BrioVector *right_side, BrioVector *solution,
                      BrioVector *correction, GError **error)
{
    g_autoptr(BrioVector) defect = brio_vector_new(brio_vector_length(correction));
    brio_matrix_multiply(brio_linear_solver_matrix(solver), solution, solution, defect, correction);
    brio_vector_combine(defect, 1, right_side, -1, defect);
    if (!brio_linear_solver_solve(solver, defect, correction, 0, error))
        return false;
    brio_vector_combine(solution, 1, solution, 1, correction);
    return true;
}

/* Corrections that shrink by the rate q leave an error of q / (1 - q) times the last. */
bool brio_refine(BrioLinearSolver *solver, const BrioScales *scales, const BrioVector *right_side,
                 BrioVector *solution, double tolerance, bool *converged, GError **error)
{
    g_autoptr(BrioVector) correction = brio_vector_new(scales->order);
    double last_norm = brio_scales_step_norm(scales, solution);
    *converged = false;
    for (int left = brio_refinement_budget(brio_linear_solver_matrix(solver)); left > 0; left--) {
        if (!brio_refine_once(solver, right_side, solution, correction, error))
            return false;
        const double norm = brio_scales_step_norm(scales, correction);
        const double rate = norm / last_norm;
        const double wanted = tolerance * brio_scales_step_norm(scales, solution);
        const bool is_too_slow = !(rate < SLOWEST_RATE) || norm * pow(rate, left) > wanted;
        *converged = !is_too_slow && norm * rate / (1 - rate) <= wanted;
        if (is_too_slow || *converged)
            break;
        last_norm = norm;
    }
    return true;
}
