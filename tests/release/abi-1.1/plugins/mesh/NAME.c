/* An annulus, as a ring of four quads.
 *
 * A mesh gives a few coarse cells, and the exact map of each. Brio refines them, and puts every new
 * node where the map says, so the walls stay circles. The radii are formulas: under [motion] they may
 * change with time, or be unknowns of the problem. */
#include <brio/mesh.h>
#include <brio/shapes.h>

#include <stdlib.h>

enum { CELL_COUNT = 4 };

/* Vertex 2 i is on the inner wall and 2 i + 1 on the outer. In each cell the first local coordinate runs
 * outwards and the second anticlockwise, which is right-handed. <brio/shapes.h> draws the numbering. */
static const int64_t cell_vertices[4 * CELL_COUNT] = {0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7, 0, 1};

/* A boundary is a list of cells, with one face of each. */
static const int64_t every_cell[CELL_COUNT] = {0, 1, 2, 3};
static const int inner_faces[CELL_COUNT] = {0, 0, 0, 0};
static const int outer_faces[CELL_COUNT] = {1, 1, 1, 1};
static const brio_mesh_part parts[] = {{"inner", CELL_COUNT, every_cell, inner_faces},
                                       {"outer", CELL_COUNT, every_cell, outer_faces}};

static const brio_coarse_mesh ring = {
    .size = sizeof ring,
    .shape = &brio_quad,
    .dim = 2,
    .vertex_count = 2 * CELL_COUNT,
    .cell_count = CELL_COUNT,
    .cell_vertices = cell_vertices,
    .part_count = 2,
    .parts = parts,
};

/* One for each [mesh] section that names this plugin. */
typedef struct annulus {
    brio_context *context;
    const brio_function *radii;
} annulus;

static brio_status create(brio_context *context, void **instance)
{
    annulus *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self; /* from here on Brio frees it, even after a failure */

    self->context = context;
    self->radii = brio_option_function(context, "radii");
    if (self->radii->component_count != 2)
        return brio_fail(context, "radii", "give two radii, as in radii = 1, 2");
    return BRIO_OK;
}

static brio_status build(void *instance, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    const annulus *self = instance;
    brio_tracked radii[2];
    if (brio_call(tape, self->radii, NULL, radii) != BRIO_OK)
        return BRIO_FAILED;
    if (!(radii[0].value > 0 && radii[1].value > radii[0].value))
        return brio_fail(self->context, "radii", "give two positive radii, the smaller first");
    *mesh = &ring;
    return BRIO_OK;
}

/* Tracked numbers carry their derivatives by the unknowns; <brio/tracked.h> has their arithmetic. */
static brio_status place(void *instance, brio_tape *tape, int64_t cell, const double local[3],
                         brio_tracked *position)
{
    const annulus *self = instance;
    brio_tracked radii[2];
    if (brio_call(tape, self->radii, NULL, radii) != BRIO_OK)
        return BRIO_FAILED;

    const brio_tracked width = brio_tracked_add(tape, radii[1], -1, radii[0]);
    const brio_tracked radius = brio_tracked_add(tape, radii[0], local[0], width);
    const double angle = 2 * acos(-1) * ((double)cell + local[1]) / CELL_COUNT;
    position[0] = brio_tracked_times(tape, radius, brio_constant(cos(angle)));
    position[1] = brio_tracked_times(tape, radius, brio_constant(sin(angle)));
    return BRIO_OK;
}

/* The keys of its section: name, type, default (NULL if it is required) and help. */
static const brio_option options[] = {
    {"radii", BRIO_OPTION_FORMULA, "1, 2", "The inner radius and the outer"},
    {0},
};

static const brio_mesh functions = {.size = sizeof functions, .build = build, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "@NAME@",
    .summary = "An annulus about the origin, with the boundaries inner and outer",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
