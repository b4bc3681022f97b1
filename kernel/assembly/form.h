/* An integral, taken apart by test function and by what it depends on.
 *
 * With psi_i the derivatives of the test functions by local coordinates, and u_j those of the fields
 * and of the nodes' positions, the integrand is the sum of r_i psi_i. A cell's residual integrates
 * the r_i against shape functions, and its matrix the dr_i/du_j against pairs of them. */
#pragma once

#include "evaluate/cells.h"

/* A run of rows or of columns in a cell's matrix: one component of a field, or a call at each point. */
typedef struct {
    const BrioField *field; /* NULL for a call */
    int index;              /* the component, or which of the form's calls */
    int side;
    int first; /* its factors */
    int count;
} BrioBlock;

typedef struct {
    const BrioIntegral *integral;
    BrioCalls calls;
    GArray *tests; /* of BrioBlock */
    GArray *trials;
    GPtrArray *test_factors; /* the leaves */
    GPtrArray *trial_factors;

    const BrioProgram *residual; /* r_i for each test factor, then the cell's volume */
    const BrioProgram *jacobian; /* dr_i/du_j, as output j test_factors->len + i */
} BrioForm;

/* The forms of the model's integrals, which the array owns. Their programs are the evaluators'. */
GPtrArray *brio_forms_new(BrioEvaluators *evaluators, GError **error);

static inline GPtrArray *brio_integral_patches(const BrioIntegral *integral, const BrioLayout *layout)
{
    return brio_patches(brio_layout_forest(layout, integral->mesh), integral->subdomain, integral->degree,
                        integral->integrand->traits & BRIO_USES_BEYOND);
}
