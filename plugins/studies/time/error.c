/* Measuring the error of a step.
 *
 * A field is measured by the range of its values, over the mesh and since the start. That does
 * not depend on an offset, and does not shrink as the field decays. */
#include "march.h"

#include <math.h>

/* An error below this fraction of a field's values is rounding. */
static const double ROUNDING = 1e-13;

/* Arrays of all dofs. */
typedef struct {
    const double *values;
    const double *rates;
    const double *errors;
    double *lowest;
    double *highest;
} Dofs;

/* Takes a component's present values into its range, and returns the width of that. */
static double widen_range(const brio_field_view *field, int component, const Dofs *dofs)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int64_t i = field->first + component; i < field->first + field->count; i += field->components) {
        dofs->lowest[i] = fmin(dofs->lowest[i], dofs->values[i]);
        dofs->highest[i] = fmax(dofs->highest[i], dofs->values[i]);
        lowest = fmin(lowest, dofs->lowest[i]);
        highest = fmax(highest, dofs->highest[i]);
    }
    return highest - lowest;
}

static double field_ratio(const March *march, const brio_field_view *field, const Dofs *dofs)
{
    double range = 0;
    double size = 0;
    double error = 0;
    for (int c = 0; c < field->components; c++)
        range = fmax(range, widen_range(field, c, dofs));
    for (int64_t i = field->first; i < field->first + field->count; i++) {
        /* A field that has only begun to change is measured by how far it would go in the nominal step. */
        range = fmax(range, fabs(dofs->rates[i]) * march->nominal_step);
        size = fmax(size, fabs(dofs->values[i]));
        error = fmax(error, fabs(dofs->errors[i]));
    }
    /* One that is next to nothing, beside the other terms of its equation, is measured by those. */
    if (field->scale > 2 * size)
        range = fmax(range, field->scale);
    return error > 0 ? error / (march->tolerance * range + ROUNDING * size) : 0;
}

double march_error_ratio(March *march, int *order)
{
    brio_discrete *problem = march->problem;
    if (march->has_range == 0) {
        problem->get(problem, 1, march->lowest);
        problem->get(problem, 1, march->highest);
        march->has_range = true;
    }
    brio_vector *values = problem->new_vector(problem, BRIO_ALL_DOFS);
    brio_vector *rates = problem->new_vector(problem, BRIO_ALL_DOFS);
    brio_vector *errors = problem->new_vector(problem, BRIO_ALL_DOFS);
    brio_vector *unknowns = problem->new_vector(problem, BRIO_UNKNOWNS);
    problem->get(problem, 0, values);
    problem->get_rate(problem, 1, 0, rates);
    problem->copy(problem, unknowns, march->error); /* only the errors of the unknowns count */
    problem->copy(problem, errors, unknowns);
    const Dofs dofs = {
        problem->local_array(problem, values, NULL), problem->local_array(problem, rates, NULL),
        problem->local_array(problem, errors, NULL), problem->local_array(problem, march->lowest, NULL),
        problem->local_array(problem, march->highest, NULL)};
    const bool has_point_state = problem->overview(problem)->has_point_state; /* which any field may drive */
    double worst = 0;
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; problem->view_field(problem, f, &field); f++) {
        const double ratio = field.time_order > 0 || has_point_state ? field_ratio(march, &field, &dofs) : 0;
        if (ratio > worst) {
            worst = ratio;
            *order = field.stepper_order;
        }
    }
    problem->free_vector(problem, unknowns);
    problem->free_vector(problem, errors);
    problem->free_vector(problem, rates);
    problem->free_vector(problem, values);
    return worst;
}
