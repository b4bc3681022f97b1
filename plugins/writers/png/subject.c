/* The one number at each node or cell that a picture shows of an array, and where it lives. */
#include "subject.h"

#include <stdlib.h>

enum { SEVERAL = -1 };

/* The largest size of one component, where there is one. */
static double largest(const brio_array *array, int64_t count, int component)
{
    range span = {0, 0};
    for (int64_t i = 0; i < count; i++)
        range_include(&span, fabs(array->values[i * array->components + component]));
    return span.high;
}

/* The component beside which the others are rounding errors, or SEVERAL. Also gives its size. */
static int only_component(const brio_array *array, int64_t count, double *size)
{
    int only = 0;
    double runner_up = 0;
    *size = 0;
    for (int c = 0; c < array->components; c++) {
        const double candidate = largest(array, count, c);
        runner_up = fmax(runner_up, fmin(candidate, *size));
        if (candidate > *size) {
            only = c;
            *size = candidate;
        }
    }
    return array->components == 1 || runner_up < 1e-9 * *size ? only : SEVERAL;
}

/* In both of these, `unit` keeps the squares from overflow and underflow. */
static double magnitude(const double *vector, int components, double unit)
{
    double square = 0;
    for (int c = 0; c < components; c++)
        square += (vector[c] / unit) * (vector[c] / unit);
    return unit * sqrt(square);
}

static double von_mises(const double *matrix, double unit)
{
    double square = 0;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const double difference = (matrix[4 * i] - matrix[4 * j]) / unit;
        const double shear = (matrix[3 * i + j] + matrix[3 * j + i]) / 2 / unit;
        square += difference * difference / 2 + 3 * shear * shear;
    }
    /* An isotropic matrix leaves only rounding errors. */
    return square < 1e-24 ? 0 : unit * sqrt(square);
}

static label describe(int components, int only)
{
    label words = {""};
    if (components == 9)
        words = (label){" (von Mises)"};
    else if (only == SEVERAL)
        words = (label){" (magnitude)"};
    else if (components > 3)
        snprintf(words.text, sizeof words.text, " (component %d of %d)", only + 1, components);
    else if (components > 1)
        snprintf(words.text, sizeof words.text, " (%c component)", 'x' + only);
    return words;
}

/* Whether the array is the deformed shape itself, as that of a beam or a shell is. */
static bool is_position(const brio_grid *grid, const brio_array *array)
{
    if (!grid->undeformed || array->components != grid->dim)
        return false;
    for (int64_t node = 0; node < grid->node_count; node++) {
        const double *position = grid->positions + 3 * node;
        const double size = fabs(position[0]) + fabs(position[1]) + fabs(position[2]);
        for (int k = 0; k < grid->dim; k++)
            if (!(fabs(array->values[node * grid->dim + k] - position[k]) <= 1e-12 * size))
                return false;
    }
    return true;
}

static double distance_moved(const brio_grid *grid, int64_t node)
{
    const double *to = grid->positions + 3 * node;
    const double *from = grid->undeformed + 3 * node;
    return hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
}

bool subject_make(subject *shown, const brio_grid *grid, const brio_array *array, bool on_cells)
{
    const int64_t count = on_cells ? grid->cell_count : grid->node_count;
    const int components = array->components;
    double size = 0;
    const int only = only_component(array, count, &size);
    const double unit = size > 0 ? size : 1;
    const bool moved = !on_cells && is_position(grid, array);
    *shown = (subject){.grid = grid,
                       .array = array,
                       .on_cells = on_cells,
                       .values = calloc(count + 1, sizeof(double)),
                       .span = EMPTY_RANGE,
                       .everywhere = true,
                       .meaning = moved ? (label){" (distance moved)"} : describe(components, only)};
    if (!shown->values)
        return false;
    for (int64_t i = 0; i < count; i++) {
        const double *entry = array->values + i * components;
        const double value = moved             ? distance_moved(grid, i)
                             : components == 9 ? von_mises(entry, unit)
                             : only == SEVERAL ? magnitude(entry, components, unit)
                                               : entry[only];
        shown->values[i] = is_drawable(value) ? value : NAN;
        shown->everywhere &= is_drawable(value);
        range_include(&shown->span, value);
    }
    return true;
}

bool subject_is_direction(const subject *shown)
{
    return !shown->array->role && shown->array->components > 1 && shown->array->components <= 3 &&
           fabs(shown->span.low - 1) < 1e-3 && fabs(shown->span.high - 1) < 1e-3;
}

static bool has_all(const subject *shown, int64_t cell, int node_count, const int64_t *nodes)
{
    if (shown->hidden && shown->hidden[cell])
        return false;
    if (shown->on_cells)
        return shown->on_faces || !isnan(shown->values[cell]);
    for (int n = 0; n < node_count && !shown->everywhere; n++)
        if (isnan(shown->values[nodes[n]]))
            return false;
    return true;
}

bool subject_fills_cell(const subject *shown, int64_t cell)
{
    int count = 0;
    const int64_t *nodes = nodes_of_cell(shown->grid, cell, &count);
    return has_all(shown, cell, count, nodes);
}

bool subject_fills_patch(const subject *shown, const patch *shape)
{
    return has_all(shown, shape->cell, shape->node_count, shape->nodes);
}

patch_kind subject_home(const subject *shown)
{
    if (shown->everywhere)
        return CELLS;
    /* A field on the boundary may fill a cell in a corner, so that alone does not tell. */
    const patch_set surface = patches_of(shown->grid, SURFACE_FACES);
    int64_t faces_alone = 0;
    for (int64_t index = 0; index < surface.count; index++) {
        const patch face = patch_at(&surface, index);
        faces_alone += subject_fills_patch(shown, &face) && !subject_fills_cell(shown, face.cell);
    }
    int64_t cells = 0;
    for (int64_t cell = 0; cell < shown->grid->cell_count; cell++)
        cells += subject_fills_cell(shown, cell);
    return faces_alone > cells ? SURFACE_FACES : cells > 0 ? CELLS : ALL_FACES;
}
