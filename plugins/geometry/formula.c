/* Any curve, surface or body, with R(xi) given by formulas. */
#include <brio/geometry.h>

#include <stdlib.h>

typedef struct formula {
    const brio_function *position;
    int xi_count;
} formula;

static brio_status create(brio_context *context, void **instance)
{
    formula *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self;
    self->position = brio_option_function(context, "position");
    if (self->position->component_count > 3)
        return brio_fail(context, "position", "position has %d formulas: give at most 3",
                         self->position->component_count);

    const int used = self->position->argument_count;
    self->xi_count = used > 1 ? used : 1;
    if (brio_option_text(context, "coordinates"))
        self->xi_count = (int)brio_option_number(context, "coordinates");
    if (self->xi_count < 1 || self->xi_count > 3)
        return brio_fail(context, "coordinates", "coordinates is %d: give 1, 2 or 3", self->xi_count);
    if (self->xi_count < used)
        return brio_fail(context, "coordinates", "position uses xi%d, so coordinates must be at least %d",
                         used, used);
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const formula *self = instance;
    *xi_count = self->xi_count;
    *dim = self->position->component_count;
}

static brio_status place(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const formula *self = instance;
    return brio_call(tape, self->position, xi, position);
}

static const brio_option options[] = {
    {"position", BRIO_OPTION_FORMULA_OF_XI, NULL, "R: one to three formulas of xi, or of xi1, xi2, xi3"},
    {"coordinates", BRIO_OPTION_INTEGER, "", "How many coordinates xi it has; if absent, as many as R uses"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions, .dimensions = dimensions, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "formula",
    .summary = "Any curve, surface or body, given by formulas of xi",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
