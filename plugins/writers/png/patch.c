/* The cells of a grid and their faces, as curves and surfaces on the page. */
#include "patch.h"

#include <math.h>

static int row_count(const patch *shape)
{
    return shape->dim == 2 ? shape->order + 1 : 1;
}

static int row_length(const patch *shape, int row)
{
    return shape->dim == 0 ? 1 : shape->order + 1 - (shape->triangle ? row : 0);
}

/* The patch of the given shape on some of a cell's vertices. Its s runs from the first of them to
 * the second, and its t from the first to the third. */
static patch make_pattern(const brio_grid *grid, const brio_shape *shape, const int *vertices)
{
    patch pattern = {.dim = shape->dim, .order = grid->order, .triangle = is_simplex(shape)};
    const double *origin = grid->shape->vertices[vertices[0]];
    const double *s_end = grid->shape->vertices[vertices[shape->dim > 0 ? 1 : 0]];
    const double *t_end = grid->shape->vertices[vertices[shape->dim > 1 ? 2 : 0]];
    for (int j = 0; j < row_count(&pattern); j++) {
        for (int i = 0; i < row_length(&pattern, j); i++) {
            int point[3];
            for (int k = 0; k < 3; k++)
                point[k] = (int)lround((grid->order - i - j) * origin[k] + i * s_end[k] + j * t_end[k]);
            pattern.nodes[pattern.node_count++] = lattice_node(grid, point[0], point[1], point[2]);
        }
    }
    return pattern;
}

static int64_t count_in(const brio_grid *block, patch_kind kind)
{
    return kind == SURFACE_FACES ? block->surface_count
                                 : block->cell_count * (kind == CELLS ? 1 : block->shape->face_count);
}

patch_set patches_of(const brio_grid *grid, patch_kind kind)
{
    patch_set set = {.grid = grid, .kind = kind};
    for (int b = 0; b < joined_of(grid)->block_count && b < MAX_BLOCKS; b++) {
        const brio_grid *block = joined_of(grid)->blocks[b];
        const brio_shape *shape = block->shape;
        if (kind == CELLS)
            set.patterns[b][0] = make_pattern(block, shape, (const int[]){0, 1, 2});
        for (int face = 0; kind != CELLS && face < shape->face_count; face++)
            set.patterns[b][face] = make_pattern(block, shape->face_shapes[face], shape->faces[face]);
        set.count += count_in(block, kind);
    }
    return set;
}

patch_set skin_of(const brio_grid *grid)
{
    return patches_of(grid, grid->shape->dim == 3 ? SURFACE_FACES : CELLS);
}

patch patch_at(const patch_set *set, int64_t index)
{
    const brio_grid *const *blocks = joined_of(set->grid)->blocks;
    int b = 0;
    int64_t first_cell = 0;
    for (; index >= count_in(blocks[b], set->kind); b++) {
        index -= count_in(blocks[b], set->kind);
        first_cell += blocks[b]->cell_count;
    }
    const brio_grid *grid = blocks[b];
    int64_t cell = index;
    int64_t face = 0;
    if (set->kind == SURFACE_FACES) {
        cell = grid->surface_cells[index];
        face = grid->surface_faces[index];
    } else if (set->kind == ALL_FACES) {
        cell = index / grid->shape->face_count;
        face = index % grid->shape->face_count;
    }
    patch found = set->patterns[b][face];
    found.cell = first_cell + cell;
    found.face = (int)face;
    for (int n = 0; n < found.node_count; n++)
        found.nodes[n] = grid->cell_nodes[cell * grid->nodes_per_cell + found.nodes[n]];
    return found;
}

void project(const camera *view, const double position[3], double point[3])
{
    for (int i = 0; i < 3; i++) {
        point[i] = view->shift[i];
        for (int k = 0; k < 3; k++)
            point[i] += view->matrix[i][k] * (position[k] - view->centre[k]);
    }
}

void patch_place(placed_patch *placed, const patch *shape, const camera *view, const double *positions)
{
    placed->shape = *shape;
    for (int n = 0; n < shape->node_count; n++) {
        project(view, positions + 3 * shape->nodes[n], placed->points[n]);
        placed->points[n][VALUE] = NAN;
    }
}

double patch_length(const placed_patch *placed, int direction)
{
    const patch *shape = &placed->shape;
    double longest = 0;
    for (int j = 0, n = 0; j < row_count(shape); j++) {
        for (int i = 0; i < row_length(shape, j); i++, n++) {
            if ((direction == 0 ? i : j) == 0)
                continue;
            const double *here = placed->points[n];
            const double *before = placed->points[n - (direction == 0 ? 1 : row_length(shape, j - 1))];
            double square = 0;
            for (int k = X; k <= DEPTH; k++)
                square += (here[k] - before[k]) * (here[k] - before[k]);
            longest = square > longest ? square : longest;
        }
    }
    return shape->order * sqrt(longest);
}

/* The binomial coefficients C(order * share, m). On an even lattice, a node's Lagrange function is
 * a product of them, one for each barycentric coordinate. */
static void binomials(int order, double share, double factors[MAX_ORDER + 1])
{
    factors[0] = 1;
    for (int m = 1; m <= MAX_ORDER; m++)
        factors[m] = factors[m - 1] * (order * share - (m - 1)) * (1.0 / m);
}

void patch_interpolate(const placed_patch *placed, double s, double t, double point[POINT_SIZE])
{
    const patch *shape = &placed->shape;
    const int order = shape->order;
    double of_s[MAX_ORDER + 1];
    double of_t[MAX_ORDER + 1];
    double rest_of_s[MAX_ORDER + 1];
    double rest_of_t[MAX_ORDER + 1];
    binomials(order, s, of_s);
    binomials(order, t, of_t);
    binomials(order, shape->triangle ? 1 - s - t : 1 - s, rest_of_s);
    binomials(order, 1 - t, rest_of_t);

    double sum[POINT_SIZE] = {0};
    for (int j = 0, n = 0; j < row_count(shape); j++) {
        for (int i = 0; i < row_length(shape, j); i++, n++) {
            const double rest =
                shape->triangle ? rest_of_s[order - i - j] : rest_of_s[order - i] * rest_of_t[order - j];
            for (int k = 0; k < POINT_SIZE; k++)
                sum[k] += of_s[i] * of_t[j] * rest * placed->points[n][k];
        }
    }
    for (int k = 0; k < POINT_SIZE; k++)
        point[k] = sum[k];
}
