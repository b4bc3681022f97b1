/* A solver plugin with whole vectors in and out, on any number of ranks.
 *
 * It owns the plugin's instance, and a reference to the matrix that the plugin has analysed. */
#pragma once

#include "algebra/matrix.h"
#include "plugin/instance.h"

typedef struct BrioLinearSolver BrioLinearSolver;

/* Takes the instance. An iterative method is never asked to reduce a residual by more than `tolerance`. */
BrioLinearSolver *brio_linear_solver_new(BrioInstance *instance, double tolerance);
void brio_linear_solver_free(BrioLinearSolver *solver);

/* The plugin analyses the matrix first, unless it is the one that it had last. */
bool brio_linear_solver_factor(BrioLinearSolver *solver, BrioMatrix *matrix, GError **error);

/* Whether the plugin has the extension for matrices that are not assembled; and whether it takes this one,
 * which it may then be asked to factor. */
bool brio_linear_solver_is_matrix_free(const BrioLinearSolver *solver);
bool brio_linear_solver_accept(BrioLinearSolver *solver, BrioMatrix *matrix);

/* Factors the same entries by another method, and returns whether the plugin had one that worked. */
bool brio_linear_solver_factor_otherwise(BrioLinearSolver *solver);

/* The matrix of the last factorisation, whose entries may have changed since; NULL if that failed. */
const BrioMatrix *brio_linear_solver_matrix(const BrioLinearSolver *solver);

/* An iterative method reduces the residual by `tolerance`. */
bool brio_linear_solver_solve(BrioLinearSolver *solver, const BrioVector *right_side, BrioVector *solution,
                              double tolerance, GError **error);

/* The same on arrays; and for the transpose, if it can. */
bool brio_linear_solver_apply(BrioLinearSolver *solver, bool transposed, const double *right_side,
                              double *entries, double tolerance, GError **error);
bool brio_linear_solver_can_transpose(const BrioLinearSolver *solver);

bool brio_linear_solver_is_iterative(const BrioLinearSolver *solver);

/* The most that any solve has taken. */
int brio_linear_solver_most_iterations(const BrioLinearSolver *solver);
