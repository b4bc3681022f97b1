/* Darcy's law and the balance of mass, in mixed form:
 *
 *     q = -permeability (grad p - body-force),    storage dp/dt + div q = injection.
 *
 * The first is tested with the flux's functions v, and grad p . v is integrated by parts. So a pressure is
 * the natural condition on a boundary, and a normal flux is pinned. */
#include <brio/faces.h>

enum { Q, P };
enum { PERMEABILITY, BODY_FORCE, STORAGE, INJECTION, VALUE };
enum { SEEPAGE };

static inline void in_cells(const brio_point *at, brio_terms *f)
{
    /* The balance of mass has the sign that makes the matrix symmetric. */
    f->value[P][0] = at->coefficient[INJECTION][0] - at->coefficient[STORAGE][0] * at->rate[P][0];
    for (int i = 0; i < at->dim; i++) {
        f->value[Q][i] = at->value[Q][i] / at->coefficient[PERMEABILITY][0] - at->coefficient[BODY_FORCE][i];
        f->gradient[Q][i][i] = -at->value[P][0];
        f->value[P][0] -= at->gradient[Q][i][i];
        f->output[SEEPAGE][i] = at->value[Q][i];
    }
}

static inline void on_boundary(const brio_face *at, brio_terms *f)
{
    for (int i = 0; i < at->dim; i++)
        f->value[Q][i] = at->side[0].coefficient[VALUE][0] * at->normal[i];
}

BRIO_EQUATION_WITH_FACES(
    in_cells, NULL, on_boundary, "darcy",
    "q = -permeability (grad p - body-force), storage dp/dt + div q = injection", .needs.time_derivatives = 1,
    .needs.broken_gradients = true, .needs.map = BRIO_CONTRAVARIANT,
    .fields = {[Q] = {"flux", BRIO_VECTOR, BRIO_L2, "The flux q, on rt1 or rt2"},
               [P] = {"pressure", BRIO_SCALAR, BRIO_L2,
                      "The pressure p, on dp0 with rt1 and on dq1 with rt2"}},
    .coefficients = {[PERMEABILITY] = {"permeability", BRIO_SCALAR, "1", "Permeability over viscosity"},
                     [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Density times gravity"},
                     [STORAGE] = {"storage", BRIO_SCALAR, "0", "Specific storage"},
                     [INJECTION] = {"injection", BRIO_SCALAR, "0", "The rate at which fluid is added"},
                     [VALUE] = {"value", BRIO_SCALAR, "0", "On a boundary: the pressure there"}},
    .outputs = {[SEEPAGE] = {"seepage", BRIO_VECTOR, BRIO_FLUX, "The flux q, for error estimators"}});
