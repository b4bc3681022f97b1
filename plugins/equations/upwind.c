/* Advection on discontinuous elements, by the upwind method:
 *
 *     capacity du/dt + wind . grad u = -source.
 *
 * Where the stream enters a cell at the speed s, the cell feels s (u - u upwind) psi. Nothing is added where
 * it leaves, so an outflow needs no section. */
#include <brio/faces.h>

enum { U };
enum { WIND, CAPACITY, SOURCE, VALUE };

static inline void in_cells(const brio_point *at, brio_terms *f)
{
    f->value[U][0] = at->coefficient[CAPACITY][0] * at->rate[U][0] + at->coefficient[SOURCE][0] +
                     brio_dot(at->dim, at->coefficient[WIND], at->gradient[U][0]);
}

/* The stream along the normal, as a face that moves with the mesh feels it. */
static inline brio_scalar normal_stream(const brio_point *at)
{
    return brio_dot(at->dim, at->coefficient[WIND], at->normal) -
           at->coefficient[CAPACITY][0] * brio_dot(at->dim, at->mesh_velocity, at->normal);
}

static inline void between(const brio_face *at, brio_terms f[2])
{
    const brio_scalar stream = 0.5 * (normal_stream(&at->side[0]) + normal_stream(&at->side[1]));
    f[0].value[U][0] = 0.5 * (brio_abs(stream) - stream) * brio_jump(at, U, 0);
    f[1].value[U][0] = -0.5 * (brio_abs(stream) + stream) * brio_jump(at, U, 0);
}

static inline void on_boundary(const brio_face *at, brio_terms *f)
{
    const brio_point *inside = &at->side[0];
    const brio_scalar stream = normal_stream(inside);
    f->value[U][0] =
        0.5 * (brio_abs(stream) - stream) * (inside->value[U][0] - inside->coefficient[VALUE][0]);
}

BRIO_EQUATION_WITH_FACES(
    in_cells, between, on_boundary, "upwind",
    "capacity du/dt + wind . grad u = -source, on discontinuous elements", .needs.time_derivatives = 1,
    .needs.broken_gradients = true, .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_L2, "The field u"}},
    .coefficients = {[WIND] = {"wind", BRIO_VECTOR, "0", "The velocity that carries u"},
                     [CAPACITY] = {"capacity", BRIO_SCALAR, "1", "The factor of du/dt, such as a porosity"},
                     [SOURCE] = {"source", BRIO_SCALAR, "0", "The rate at which u is removed"},
                     [VALUE] = {"value", BRIO_SCALAR, "0", "On a boundary: the value of u that flows in"}});
