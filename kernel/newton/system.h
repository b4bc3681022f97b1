/* All that Newton's method knows of the equations F(u) = 0 that it solves. */
#pragma once

#include "algebra/matrix.h"

/* Vectors may have entries past the unknowns, which these functions leave alone. */
typedef struct {
    void *data;
    int unknown_count;
    void (*get)(void *data, BrioVector *unknowns);
    void (*set)(void *data, const BrioVector *unknowns);
    bool (*residual)(void *data, BrioVector *residual, GError **error);
    /* At the last residual's state. It replaces *matrix if that is NULL or has another sparsity. */
    bool (*jacobian)(void *data, BrioMatrix **matrix, GError **error);
    /* Tells that the Jacobian of the present state is factored, and will be used in later solves. */
    void (*jacobian_taken)(void *data);
    /* "u_x at (0.5, 1)". */
    char *(*describe_row)(void *data, int row);
    /* The Jacobian unassembled, which the system keeps; or NULL if it cannot be. May be NULL. */
    BrioMatrix *(*cell_jacobian)(void *data);
    /* How large the parts of each entry of the last residual were before they were summed. May be NULL. */
    void (*shares)(void *data, BrioVector *shares);
} BrioSystem;

/* Parameters p as further unknowns, and the equations g(u, p) = 0 that come with them. */
typedef struct {
    void *data;
    int count;
    const double *scales; /* the change of each parameter that counts as large */
    double (*get)(void *data, int index);
    bool (*set)(void *data, int index, double value, GError **error);
    /* Stores g at the last residual's state, and dg/du unless `gradients` is NULL. It may be NULL itself
     * in a border that is only for brio_newton_parameter_derivative(). */
    bool (*evaluate)(void *data, double *g, BrioVector *const *gradients, GError **error);
} BrioBorder;
