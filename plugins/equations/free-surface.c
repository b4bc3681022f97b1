/* The free surface of a fluid, with its dynamic and kinematic conditions:
 *
 *     stress . n = -outside-pressure n + div_s(tension (I - n n)),
 *     (u - strouhal mesh velocity) . n = 0.
 *
 * The surface divergence is integrated by parts, so no curvature is needed, a varying tension gives
 * the Marangoni stress, and the surface meets a slip wall at a right angle. About an axis, the
 * integrals are weighted by the radius r, and the surface divergence has the term v_r / r, which a
 * three-dimensional frame has by itself.
 *
 * The folder free-surface has what it adds to the problem: the motion of the mesh, and terms on its rim. */
#include "free-surface/expansion.h"

#include <brio/equation.h>

#include <string.h>

enum { U, HEIGHT };
enum { TENSION, OUTSIDE_PRESSURE, STROUHAL, AXISYMMETRIC };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar *n = at->normal;
    const brio_scalar tension = at->coefficient[TENSION][0];
    const brio_scalar axisymmetric = at->coefficient[AXISYMMETRIC][0];
    const brio_scalar weight = axisymmetric * at->radial_weight + (1 - axisymmetric);

    for (int i = 0; i < at->dim; i++) {
        const brio_scalar slip = at->value[U][i] - at->coefficient[STROUHAL][0] * at->mesh_velocity[i];
        f->value[HEIGHT][0] += weight * slip * n[i];
        f->value[U][i] = weight * at->coefficient[OUTSIDE_PRESSURE][0] * n[i];
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] = weight * tension * ((i == j) - n[i] * n[j]);
    }
    if (at->dim < 3)
        f->value[U][0] += axisymmetric * tension;
}

BRIO_EQUATION_TABLE(
    functions, weak_form, .needs.form = BRIO_ON_FACES, .needs.time_derivatives = 1, .needs.jumps = "pressure",
    .fields = {[U] = {"velocity", BRIO_UP_TO_3, BRIO_C0, "The fluid's velocity u"},
               [HEIGHT] = {"height", BRIO_SCALAR, BRIO_L2,
                           "A field that moves the mesh; without it, the surface moves a pseudo-solid"}},
    .coefficients = {
        [TENSION] = {"tension", BRIO_SCALAR, "1", "Surface tension: 1 / capillary number"},
        [OUTSIDE_PRESSURE] = {"outside-pressure", BRIO_SCALAR, "0", "Pressure beyond the surface"},
        [STROUHAL] = {"strouhal", BRIO_SCALAR, "1", "Multiplies the mesh velocity"},
        [AXISYMMETRIC] = {"axisymmetric", BRIO_SCALAR, "no", "Whether x is the radius about the y axis"}});

static const brio_option options[] = {
    {"contact-angle", BRIO_OPTION_TEXT, "", "In radians, through the fluid or the region `side`; a formula"},
    {"walls", BRIO_OPTION_TEXT, "", "The boundaries that it meets at that angle"},
    {"open-ends", BRIO_OPTION_TEXT, "",
     "balanced or loose; by default loose only with a height and no walls"},
    {0},
};

static const void *extension(const char *name)
{
    static const brio_expansion expansion = {sizeof expansion, expand_surface};
    return strcmp(name, BRIO_EXPANSION) == 0 ? &expansion : NULL;
}

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_EQUATION,
    .name = "free-surface",
    .summary = "A boundary that moves with the fluid, under surface tension",
    .options = options,
    .functions = &functions,
    .extension = extension,
};

BRIO_PLUGIN(&component);
