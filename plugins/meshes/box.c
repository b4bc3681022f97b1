/* An interval, a rectangle or a cuboid, cut evenly into cubes or simplices and then perhaps mapped. */
#include "common/sizes.h"

#include <brio/mesh.h>
#include <brio/shapes.h>

#include <ctype.h>
#include <stdlib.h>

/* How a cube is cut into cells: each lists its vertices as corners of the cube. */
typedef struct cutting {
    int count;
    int corners[6][BRIO_MAX_VERTICES];
} cutting;

static const cutting uncut = {1, {{0, 1, 2, 3, 4, 5, 6, 7}}};
static const cutting triangles = {2, {{0, 1, 3}, {0, 3, 2}}};

/* Kuhn's: one for each path along edges from corner 0 to corner 7. A left-handed path has its vertices
 * 0 and 2 swapped, which keeps the children of each tetrahedron similar to it. */
static const cutting tetrahedra = {
    6, {{0, 1, 3, 7}, {5, 1, 0, 7}, {3, 2, 0, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {6, 4, 0, 7}}};

static const char *const side_names[6] = {"left", "right", "bottom", "top", "back", "front"};

typedef struct box {
    brio_context *context;
    const brio_function *from; /* each of the three is NULL if absent */
    const brio_function *to;
    const brio_function *map;
    int dim;
    int cubes[3]; /* in each direction; 1 past `dim` */
    const cutting *cut;

    brio_coarse_mesh mesh;
    brio_mesh_part sides[6];
    int64_t *cell_vertices;
    int64_t *side_cells[6];
    int *side_faces[6];
} box;

/* Whether a corner could be one number with a decimal comma, such as 1,5. */
static bool is_like_decimal(const char *text)
{
    const char *comma = text ? strchr(text, ',') : NULL;
    return comma && comma > text && isdigit((unsigned char)comma[-1]) && isdigit((unsigned char)comma[1]) &&
           strcmp(text, "0,0") != 0;
}

/* Warns if the box has a second direction only because of what could be decimal commas. */
static void warn_of_decimals(const box *self, const char *const keys[3], const int lengths[3])
{
    const char *key = NULL;
    for (int i = 0; i < 3; i++) {
        if (lengths[i] == 1)
            continue;
        key = keys[i];
        if (lengths[i] != 2 || i == 2 || !is_like_decimal(brio_option_text(self->context, key)))
            return;
    }
    if (key)
        brio_warn(
            self->context, key,
            "%s: \"%s\" is read as two numbers, so the box is a rectangle. For a decimal comma, write a "
            "point; for two numbers, a space after the comma.",
            key, brio_option_text(self->context, key));
}

/* The box has as many dimensions as the longest of its lists. */
static brio_status read_dimension(box *self)
{
    double first = 0;
    const char *const keys[] = {"from", "to", "cells"};
    const int lengths[] = {self->from ? self->from->component_count : 1,
                           self->to ? self->to->component_count : 1,
                           brio_option_numbers(self->context, "cells", 1, &first)};
    for (int i = 0; i < 3; i++) {
        if (lengths[i] > 3)
            return brio_fail(self->context, keys[i], "%s has %d numbers: give at most 3", keys[i],
                             lengths[i]);
        if (lengths[i] > self->dim)
            self->dim = lengths[i];
    }
    for (int i = 0; i < 3; i++)
        if (lengths[i] != 1 && lengths[i] != self->dim)
            return brio_fail(self->context, keys[i],
                             "%s has %d numbers, but the box has %d directions: give one for each", keys[i],
                             lengths[i], self->dim);
    for (int i = 0; i < 3; i++)
        if (lengths[i] == 1)
            warn_of_product(self->context, keys[i], self->dim);
    warn_of_decimals(self, keys, lengths);
    return BRIO_OK;
}

static brio_status read_cells(box *self)
{
    const bool simplices = self->dim > 1 && brio_option_number(self->context, "simplices") != 0;
    self->cut = !simplices ? &uncut : self->dim == 2 ? &triangles : &tetrahedra;
    self->mesh.shape = simplices ? brio_simplex(self->dim) : brio_cube(self->dim);

    double given[3] = {0};
    const int length = brio_option_numbers(self->context, "cells", 3, given);
    double cell_count = self->cut->count;
    self->mesh.vertex_count = 1;
    for (int k = 0; k < 3; k++) {
        self->cubes[k] = k < self->dim ? (int)given[length == 1 ? 0 : k] : 1;
        if (self->cubes[k] < 1)
            return brio_fail(self->context, "cells", "cells is %d along %c: give at least 1", self->cubes[k],
                             "xyz"[k]);
        cell_count *= self->cubes[k];
    }
    if (cell_count > BRIO_MAX_CELLS)
        return brio_fail(self->context, "cells", "the box would have %.10g cells: ask for at most %d",
                         cell_count, BRIO_MAX_CELLS);

    self->mesh.cell_count = (int64_t)cell_count;
    for (int k = 0; k < self->dim; k++)
        self->mesh.vertex_count *= self->cubes[k] + 1;
    return BRIO_OK;
}

static brio_status read_map(box *self)
{
    self->map = brio_option_function(self->context, "map");
    self->mesh.dim = self->map ? self->map->component_count : self->dim;
    if (self->mesh.dim < self->dim || self->mesh.dim > 3)
        return brio_fail(self->context, "map",
                         "map gives %d coordinates to a box of %d dimensions: give at least %d and at most 3",
                         self->mesh.dim, self->dim, self->dim);
    if (self->map && self->map->argument_count > self->dim)
        return brio_fail(self->context, "map",
                         "map uses %c, which this box does not have: add that direction to `to` or `cells`",
                         "xyz"[self->map->argument_count - 1]);
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **instance)
{
    box *self = calloc(1, sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self;
    self->context = context;
    self->from = brio_option_function(context, "from");
    self->to = brio_option_function(context, "to");
    if (read_dimension(self) || read_cells(self))
        return BRIO_FAILED;
    return read_map(self);
}

static void destroy(void *instance)
{
    box *self = instance;
    for (int side = 0; side < 6; side++) {
        free(self->side_cells[side]);
        free(self->side_faces[side]);
    }
    free(self->cell_vertices);
    free(self);
}

/* Where `from` or `to` lies now. A single number serves every direction. */
static inline brio_status find_corner(brio_tape *tape, const brio_function *given, double fallback,
                                      brio_tracked corner[3])
{
    corner[0] = brio_constant(fallback);
    if (given && brio_call(tape, given, NULL, corner))
        return BRIO_FAILED;
    if (!given || given->component_count == 1)
        corner[1] = corner[2] = corner[0];
    return BRIO_OK;
}

static brio_status check_extents(const box *self, brio_tape *tape)
{
    brio_tracked from[3] = {{0}};
    brio_tracked to[3] = {{0}};
    if (find_corner(tape, self->from, 0, from) || find_corner(tape, self->to, 1, to))
        return BRIO_FAILED;
    for (int k = 0; k < self->dim; k++) {
        const double extent = to[k].value - from[k].value;
        if (!isfinite(extent) || extent <= 0)
            return brio_fail(self->context, self->to ? "to" : "from",
                             "the box runs from %g to %g along %c: both must be finite, and `to` the greater",
                             from[k].value, to[k].value, "xyz"[k]);
    }
    return BRIO_OK;
}

/* Gives the index of a cell's cube in each direction, and returns the cell's corners in that cube. */
static inline const int *locate(const box *self, int cell, int index[3])
{
    int cube = cell / self->cut->count;
    for (int k = 0; k < self->dim; k++) {
        index[k] = cube % self->cubes[k];
        cube /= self->cubes[k];
    }
    return self->cut->corners[cell % self->cut->count];
}

static brio_status allocate(box *self)
{
    const brio_coarse_mesh *mesh = &self->mesh;
    self->cell_vertices = malloc(mesh->cell_count * mesh->shape->vertex_count * sizeof(int64_t));
    bool complete = self->cell_vertices;
    for (int side = 0; side < 2 * self->dim; side++) {
        const size_t layer = mesh->cell_count / self->cubes[side / 2];
        self->side_cells[side] = malloc(layer * sizeof(int64_t));
        self->side_faces[side] = malloc(layer * sizeof(int));
        self->sides[side] =
            (brio_mesh_part){side_names[side], 0, self->side_cells[side], self->side_faces[side]};
        complete = complete && self->side_cells[side] && self->side_faces[side];
    }
    if (!complete)
        return brio_fail(self->context, "cells", "out of memory for %lld cells: ask for fewer",
                         (long long)mesh->cell_count);
    return BRIO_OK;
}

/* A cell in the layer of cubes along a side gives it the face whose corners all lie there, if any. */
static void add_to_side(box *self, int side, int cell, const int *corners)
{
    const brio_shape *shape = self->mesh.shape;
    for (int face = 0; face < shape->face_count; face++) {
        bool on_side = true;
        for (int v = 0; v < shape->face_shapes[face]->vertex_count; v++)
            on_side = on_side && (corners[shape->faces[face][v]] >> side / 2 & 1) == side % 2;
        if (on_side) {
            const int64_t last = self->sides[side].count++;
            self->side_cells[side][last] = cell;
            self->side_faces[side][last] = face;
        }
    }
}

static void add_cell(box *self, int cell)
{
    int index[3] = {0};
    const int *corners = locate(self, cell, index);
    const int vertex_count = self->mesh.shape->vertex_count;
    for (int v = 0; v < vertex_count; v++) {
        int64_t vertex = 0;
        for (int k = self->dim - 1; k >= 0; k--)
            vertex = vertex * (self->cubes[k] + 1) + index[k] + (corners[v] >> k & 1);
        self->cell_vertices[(int64_t)cell * vertex_count + v] = vertex;
    }
    for (int k = 0; k < self->dim; k++) {
        if (index[k] == 0)
            add_to_side(self, 2 * k, cell, corners);
        if (index[k] == self->cubes[k] - 1)
            add_to_side(self, 2 * k + 1, cell, corners);
    }
}

static brio_status build(void *instance, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    box *self = instance;
    if (check_extents(self, tape) || allocate(self))
        return BRIO_FAILED;
    for (int cell = 0; cell < self->mesh.cell_count; cell++)
        add_cell(self, cell);
    self->mesh.size = sizeof self->mesh;
    self->mesh.cell_vertices = self->cell_vertices;
    self->mesh.part_count = 2 * self->dim;
    self->mesh.parts = self->sides;
    *mesh = &self->mesh;
    return BRIO_OK;
}

/* Coordinate k, within its cube, of a point of a simplex. */
static inline double in_cube(int dim, const int *corners, const double local[3], int k)
{
    const int origin = corners[0] >> k & 1;
    double offset = 0;
    for (int j = 0; j < dim; j++)
        offset += ((corners[j + 1] >> k & 1) - origin) * local[j];
    return origin + offset;
}

/* A point at either end depends on that end alone. */
static inline brio_tracked between(brio_tape *tape, brio_tracked from, brio_tracked to, double fraction)
{
    if (fraction == 0 || fraction == 1)
        return fraction == 0 ? from : to;
    const brio_tracked ends[] = {from, to};
    const double weights[] = {1 - fraction, fraction};
    return brio_chain(tape, weights[0] * from.value + weights[1] * to.value, 2, ends, weights);
}

static brio_status place(void *instance, brio_tape *tape, int64_t cell, const double local[3],
                         brio_tracked *position)
{
    const box *self = instance;
    brio_tracked from[3] = {{0}};
    brio_tracked to[3] = {{0}};
    if (find_corner(tape, self->from, 0, from) || find_corner(tape, self->to, 1, to))
        return BRIO_FAILED;

    int index[3] = {0};
    const int *corners = locate(self, (int)cell, index);
    brio_tracked unmapped[3] = {{0}};
    brio_tracked *even = self->map ? unmapped : position;
    for (int k = 0; k < self->dim; k++) {
        const double offset = self->cut == &uncut ? local[k] : in_cube(self->dim, corners, local, k);
        even[k] = between(tape, from[k], to[k], (index[k] + offset) / self->cubes[k]);
    }
    return self->map ? brio_call(tape, self->map, even, position) : BRIO_OK;
}

static const brio_option options[] = {
    {"from", BRIO_OPTION_FORMULA, "", "The lowest corner; the origin if absent"},
    {"to", BRIO_OPTION_FORMULA, "", "The highest corner; 1 in each direction if absent"},
    {"cells", BRIO_OPTION_INTEGERS, "1", "How many in each direction; one number serves for all"},
    {"map", BRIO_OPTION_FORMULA_OF_XYZ, "", "Where the point x, y, z of the even box goes"},
    {"simplices", BRIO_OPTION_NUMBER, "no", "Whether to cut each cell into 2 triangles or 6 tetrahedra"},
    {0},
};

static const brio_mesh functions = {.size = sizeof functions, .build = build, .position = place};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "box",
    .summary = "An interval, rectangle or cuboid with sides left right (x), bottom top (y), back front (z)",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
