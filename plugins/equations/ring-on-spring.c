/* A rigid ring on a vertical spring, which is both an equation and a geometry object:
 *
 *     stiffness height = load,    R(xi) = (centre-x + radius cos xi, height + radius sin xi). */
#include <brio/equation.h>
#include <brio/geometry.h>

#include <stdlib.h>

enum { HEIGHT };
enum { STIFFNESS, LOAD };

static inline void balance(const brio_point *at, brio_terms *f)
{
    f->value[HEIGHT][0] = at->coefficient[STIFFNESS][0] * at->value[HEIGHT][0] - at->coefficient[LOAD][0];
}

BRIO_EQUATION_TABLE(spring, balance, .needs.form = BRIO_DISCRETE,
                    .fields = {[HEIGHT] = {"height", BRIO_SCALAR, BRIO_L2,
                                           "The unknown height of the centre"}},
                    .coefficients = {[STIFFNESS] = {"stiffness", BRIO_SCALAR, "1", "Stiffness of the spring"},
                                     [LOAD] = {"load", BRIO_SCALAR, "0", "Upward force on the ring"}});

/* The ring's instance is an array of the functions that these options give. */
enum { CENTRE_X, CENTRE_Y, RADIUS, OPTION_COUNT };

static const brio_option ring_options[OPTION_COUNT + 1] = {
    [CENTRE_X] = {"centre-x", BRIO_OPTION_FORMULA, "0", "The x of the centre"},
    [CENTRE_Y] = {"height", BRIO_OPTION_FORMULA, NULL, "The unknown height of the centre"},
    [RADIUS] = {"radius", BRIO_OPTION_FORMULA, "1", "Radius of the ring"},
};

static brio_status create_ring(brio_context *context, void **self)
{
    const brio_function **formulas = calloc(OPTION_COUNT, sizeof *formulas);
    *self = formulas;
    if (!formulas)
        return brio_fail(context, NULL, "out of memory");

    for (int i = 0; i < OPTION_COUNT; i++) {
        const char *key = ring_options[i].name;
        formulas[i] = brio_option_function(context, key);
        if (formulas[i]->component_count != 1)
            return brio_fail(context, key, "%s has %d components; give one formula", key,
                             formulas[i]->component_count);
    }
    return BRIO_OK;
}

static void ring_dimensions(void *self, int *xi_count, int *dim)
{
    (void)self;
    *xi_count = 1;
    *dim = 2;
}

static brio_status ring_position(void *self, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const brio_function *const *formulas = self;
    brio_tracked given[OPTION_COUNT];
    for (int i = 0; i < OPTION_COUNT; i++)
        if (brio_call(tape, formulas[i], NULL, &given[i]) != BRIO_OK)
            return BRIO_FAILED;

    const brio_tracked across = brio_tracked_times(tape, given[RADIUS], brio_tracked_cos(tape, xi[0]));
    const brio_tracked up = brio_tracked_times(tape, given[RADIUS], brio_tracked_sin(tape, xi[0]));
    position[0] = brio_tracked_add(tape, given[CENTRE_X], 1, across);
    position[1] = brio_tracked_add(tape, given[CENTRE_Y], 1, up);
    return BRIO_OK;
}

static const brio_geometry ring = {
    .size = sizeof ring, .dimensions = ring_dimensions, .position = ring_position};

static const brio_component as_equation = {
    .size = sizeof(brio_component),
    .kind = BRIO_KIND_EQUATION,
    .name = "ring-on-spring",
    .summary = "stiffness height = load; its section is a geometry object too",
    .functions = &spring,
};

static const brio_component as_geometry = {
    .size = sizeof(brio_component),
    .kind = BRIO_KIND_GEOMETRY,
    .name = "ring-on-spring",
    .summary = "A circle about (centre-x, height), with xi the angle",
    .options = ring_options,
    .functions = &ring,
    .create = create_ring,
    .destroy = free,
};

BRIO_PLUGIN(&as_equation, &as_geometry);
