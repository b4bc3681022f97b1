/* The free surface of a fluid, with its dynamic and kinematic conditions:
 *
 *     stress . n = -outside-pressure n + div_s(tension (I - n n)),
 *     (u - strouhal mesh velocity) . n = 0.
 *
 * The surface divergence is integrated by parts, so no curvature is needed, a varying tension gives
 * the Marangoni stress, and the surface meets a slip wall at a right angle. */
#include <brio/equation.h>

enum { U, HEIGHT };
enum { TENSION, OUTSIDE_PRESSURE, STROUHAL };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar *n = at->normal;

    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] = at->coefficient[OUTSIDE_PRESSURE][0] * n[i];
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] = at->coefficient[TENSION][0] * ((i == j) - n[i] * n[j]);
        f->value[HEIGHT][0] += (at->value[U][i] - at->coefficient[STROUHAL][0] * at->mesh_velocity[i]) * n[i];
    }
}

BRIO_EQUATION(weak_form, "free-surface", "A boundary that moves with the fluid, under surface tension",
              .needs.form = BRIO_ON_FACES, .needs.time_derivatives = 1,
              .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0, "The fluid's velocity u"},
                         [HEIGHT] = {"height", BRIO_SCALAR, BRIO_L2,
                                     "The field on the surface that moves the mesh"}},
              .coefficients = {
                  [TENSION] = {"tension", BRIO_SCALAR, "1", "Surface tension: 1 / capillary number"},
                  [OUTSIDE_PRESSURE] = {"outside-pressure", BRIO_SCALAR, "0", "Pressure beyond the surface"},
                  [STROUHAL] = {"strouhal", BRIO_SCALAR, "1", "Multiplies the mesh velocity"}});
