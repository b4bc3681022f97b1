/* The signed distance g(X) from a curve in the plane or a surface in space, or its gradient, the normal m.
 *
 * The nearest point solves F_a = (R - X) . R_a = 0. One more step of Newton's method, in tracked arithmetic,
 * gives it its derivatives: d xi = -H^-1 dF. Then g = (X - R) . m. */
#include "distance.h"

#include "nearest.h"

#include <brio/geometry.h>

#include <stdlib.h>

/* If X - R leaves the normal by more than this angle, the nearest point is a corner. */
static const double CORNER_ANGLE = 1e-2;

typedef struct distance {
    const brio_function *object;
    bool gives_gradient;
} distance;

typedef struct vector {
    brio_tracked at[3];
} vector;

static brio_status create(brio_context *context, void **instance)
{
    const brio_function *object = brio_option_function(context, "from");
    if (object->component_count != object->argument_count + 1)
        return brio_fail(
            context, "from",
            "%s has %d coordinates xi and %d components, so it has no two sides. Give a curve in "
            "the plane, or a surface of xi1 and xi2 in space.",
            brio_option_text(context, "from"), object->argument_count, object->component_count);
    distance *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *self = (distance){object, brio_option_number(context, "gradient") != 0};
    *instance = self;
    return BRIO_OK;
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const distance *self = instance;
    *xi_count = self->object->component_count;
    *dim = self->gives_gradient ? *xi_count : 1;
}

/* a + weight b */
static vector add(brio_tape *tape, vector a, double weight, vector b)
{
    for (int k = 0; k < 3; k++)
        a.at[k] = brio_tracked_add(tape, a.at[k], weight, b.at[k]);
    return a;
}

static brio_tracked inner(brio_tape *tape, vector a, vector b)
{
    brio_tracked sum = brio_constant(0);
    for (int k = 0; k < 3; k++)
        sum = brio_tracked_add(tape, sum, 1, brio_tracked_times(tape, a.at[k], b.at[k]));
    return sum;
}

/* sign a / |a| */
static vector unit(brio_tape *tape, double sign, vector a)
{
    const brio_tracked square = inner(tape, a, a);
    const double scale = sign / sqrt(square.value);
    const double slope = -scale / (2 * square.value);
    const brio_tracked factor = brio_chain(tape, scale, 1, &square, &slope);
    for (int k = 0; k < 3; k++)
        a.at[k] = brio_tracked_times(tape, factor, a.at[k]);
    return a;
}

static vector point_at(search *hunt, const brio_tracked *xi, int axis, double shift)
{
    brio_tracked shifted[3] = {xi[0], xi[1], brio_constant(0)};
    shifted[axis == 0 ? 0 : 1].value += shift;
    vector position = {0};
    hunt->has_failed = hunt->has_failed || brio_call(hunt->tape, hunt->object, shifted, position.at);
    return position;
}

/* R_a = (8 (R(h) - R(-h)) - (R(2 h) - R(-2 h))) / (12 h). A curve's second tangent is the z axis. */
static vector tangent_at(search *hunt, const foot *near, const brio_tracked *xi, int axis)
{
    vector sum = {0};
    if (axis == hunt->object->argument_count) {
        sum.at[2].value = 1;
        return sum;
    }
    const double h = near->step[axis] / 2;
    for (int i = 1; i <= 2; i++) {
        const vector chord =
            add(hunt->tape, point_at(hunt, xi, axis, i * h), -1, point_at(hunt, xi, axis, -i * h));
        sum = add(hunt->tape, sum, (i == 1 ? 8 : -1) / (12 * h), chord);
    }
    return sum;
}

static vector normal_at(search *hunt, const foot *near, const brio_tracked *xi)
{
    brio_tape *tape = hunt->tape;
    const vector a = tangent_at(hunt, near, xi, 0);
    const vector b = tangent_at(hunt, near, xi, 1);
    vector cross;
    for (int k = 0; k < 3; k++)
        cross.at[k] = brio_tracked_add(tape, brio_tracked_times(tape, a.at[(k + 1) % 3], b.at[(k + 2) % 3]),
                                       -1, brio_tracked_times(tape, a.at[(k + 2) % 3], b.at[(k + 1) % 3]));
    return unit(tape, find_orientation(hunt, near), cross);
}

static bool is_corner(const search *hunt, const foot *near)
{
    const bool is_off = near->distance > 1e-11 * sqrt(dot(hunt->target, hunt->target));
    for (int a = 0; is_off && a < hunt->object->argument_count; a++)
        if (fabs(dot(near->offset, near->tangent[a])) >
            CORNER_ANGLE * near->distance * sqrt(dot(near->tangent[a], near->tangent[a])))
            return true;
    return false;
}

/* xi -= H^-1 F, where `away` is X - R. */
static void slide(search *hunt, const foot *near, vector away, brio_tracked *xi)
{
    const int count = hunt->object->argument_count;
    brio_tracked slope[2];
    for (int a = 0; a < count; a++)
        slope[a] = inner(hunt->tape, away, tangent_at(hunt, near, xi, a));
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            xi[a] = brio_tracked_add(hunt->tape, xi[a], near->inverse[a][b], slope[b]);
}

static brio_status place(void *instance, brio_tape *tape, const brio_tracked *arguments, brio_tracked *result)
{
    const distance *self = instance;
    const int dim = self->object->component_count;
    search hunt = {.tape = tape, .object = self->object};
    vector target = {0};
    for (int k = 0; k < dim; k++) {
        target.at[k] = arguments[k];
        hunt.target[k] = arguments[k].value;
    }
    const foot near = find_nearest(&hunt);
    brio_tracked xi[2] = {brio_constant(near.xi[0]), brio_constant(near.xi[1])};
    const vector away = add(tape, target, -1, point_at(&hunt, xi, 0, 0));
    const bool at_corner = is_corner(&hunt, &near);
    if (self->gives_gradient && !at_corner)
        slide(&hunt, &near, away, xi);
    vector normal = normal_at(&hunt, &near, xi);
    if (at_corner)
        normal = unit(tape, copysign(1, inner(tape, away, normal).value), away);

    for (int k = 0; self->gives_gradient && k < dim; k++)
        result[k] = normal.at[k];
    if (!self->gives_gradient)
        result[0] = inner(tape, away, normal);
    return hunt.has_failed ? BRIO_FAILED : BRIO_OK;
}

static const brio_option options[] = {
    {"from", BRIO_OPTION_GEOMETRY, NULL, "A curve in the plane, or a surface in space"},
    {"gradient", BRIO_OPTION_NUMBER, "no", "Whether to give the unit normal at the nearest point instead"},
    {0},
};

static const brio_geometry functions = {
    .size = sizeof functions, .dimensions = dimensions, .position = place};

const brio_component distance_component = {
    .size = sizeof distance_component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "distance",
    .summary = "The distance of the point xi from a curve or a surface; positive on a curve's right",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};
