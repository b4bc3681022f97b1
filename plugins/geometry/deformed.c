/* A beam, a shell or a solid as it lies now: R(xi) = position(xi), or xi + displacement(xi).
 *
 * The coordinates xi are the undeformed coordinates of the field's mesh. */
#include <brio/geometry.h>

#include <stdlib.h>

typedef struct deformed {
    const brio_function *field;
    bool is_displacement;
} deformed;

static brio_status create(brio_context *context, void **instance)
{
    const brio_function *position = brio_option_function(context, "position");
    const brio_function *displacement = brio_option_function(context, "displacement");
    if (!position == !displacement)
        return brio_fail(context, position ? "displacement" : NULL,
                         "deformed needs exactly one of `position = FIELD` and `displacement = FIELD`");

    const char *key = position ? "position" : "displacement";
    const brio_function *field = position ? position : displacement;
    if (field->component_count < field->argument_count || field->component_count > 3)
        return brio_fail(
            context, key,
            "field %s has `components = %d`, but a %s on its mesh needs at least %d and at most 3",
            brio_option_text(context, key), field->component_count, key, field->argument_count);

    deformed *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *self = (deformed){.field = field, .is_displacement = !position};
    *instance = self;
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const deformed *self = instance;
    *xi_count = self->field->argument_count;
    *dim = self->field->component_count;
}

static brio_status place(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *position)
{
    const deformed *self = instance;
    if (brio_call(tape, self->field, xi, position))
        return BRIO_FAILED;
    for (int k = 0; self->is_displacement && k < self->field->argument_count; k++)
        position[k] = brio_tracked_add(tape, position[k], 1, xi[k]);
    return BRIO_OK;
}

static const brio_option options[] = {
    {"position", BRIO_OPTION_FIELD, "", "The field that holds the deformed position"},
    {"displacement", BRIO_OPTION_FIELD, "", "Or the field that holds the displacement"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions, .dimensions = dimensions, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "deformed",
    .summary = "The deformed shape of a beam, a shell or a solid; xi is the undeformed position",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
