/* One iterate of Newton's method: where it is, its residual, and the steps from it. It owns its vectors.
 *
 *     a vector   | the system's n unknowns, or F | the border's parameters, or g |
 */
#pragma once

#include "newton/newton.h"

typedef struct {
    BrioNewton *newton;
    const BrioSystem *system;
    const BrioBorder *border; /* of no parameters, if the solve has none */
    bool searches;            /* whether steps are shortened by a line search */
    bool is_matrix_free;      /* whether Jacobians are left unassembled, if the system and the solver agree */
    BrioVector *residual;
    BrioVector *start;    /* the values that `step` starts from; it leads to start - step */
    BrioVector *step;     /* J^-1 residual */
    BrioVector *next;     /* the step after it, by the same Jacobian */
    GPtrArray *responses; /* for each parameter: J^-1 dF/dp, and then dg/dp */
    GPtrArray *gradients; /* for each g: dg/du */
} BrioIterate;

BrioIterate brio_iterate_begin(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border);
void brio_iterate_clear(BrioIterate *iterate);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BrioIterate, brio_iterate_clear)

/* The border's entries of a vector. */
static inline double *brio_iterate_tail(const BrioIterate *iterate, const BrioVector *vector)
{
    return brio_vector_entries(vector) + iterate->system->unknown_count;
}

/* F and g at the present values. */
bool brio_iterate_evaluate(const BrioIterate *iterate, BrioVector *residual, GError **error);

/* Makes the present values the `start`. */
void brio_iterate_remember(const BrioIterate *iterate);

/* Goes to start - fraction x step, and finds the residual there. */
bool brio_iterate_move(const BrioIterate *iterate, const BrioVector *step, double fraction, GError **error);

/* The larger of a parameter and its scale. */
double brio_iterate_parameter_size(const BrioIterate *iterate, int index);

/* The largest entry of a step, relative to its field or its parameter. */
double brio_iterate_step_norm(const BrioIterate *iterate, const BrioVector *step);
