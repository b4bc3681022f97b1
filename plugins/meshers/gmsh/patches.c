/* Cutting the old cells into quadratic patches, and measuring those. */
#include "patches.h"

enum { MOST_LEVELS = 30 };

const brio_shape *shape_of(const brio_coarse_mesh *coarse, int64_t cell)
{
    return coarse->cell_shapes ? coarse->cell_shapes[cell] : coarse->shape;
}

int corner_vertex(int sides, int k)
{
    static const int of_quad[] = {0, 1, 3, 2};
    return sides == 3 ? k % 3 : of_quad[k % 4];
}

point corner_local(int sides, int k)
{
    static const point vertices[] = {0, 1, I, 1 + I};
    return vertices[corner_vertex(sides, k)];
}

static figure straight_figure(int sides, const point *corners)
{
    figure made = {.sides = sides};
    for (int k = 0; k < sides; k++) {
        made.nodes[k] = corners[k];
        made.nodes[sides + k] = (corners[k] + corners[(k + 1) % sides]) / 2;
    }
    if (sides == 4)
        made.nodes[8] = (corners[0] + corners[2]) / 2;
    return made;
}

point centre_of(const figure *figure)
{
    const point *x = figure->nodes;
    return figure->sides == 4 ? x[8] : (4 * (x[3] + x[4] + x[5]) - (x[0] + x[1] + x[2])) / 9;
}

/* The polygon of the corners, and on each side a parabola's segment: 4/3 of its triangle. */
double area_of(const figure *figure)
{
    const point *x = figure->nodes;
    double area = 0;
    for (int k = 0; k < figure->sides; k++) {
        const point next = x[(k + 1) % figure->sides];
        area += cross(x[k] - x[0], next - x[0]) / 2;
        area += 2 * cross(x[figure->sides + k] - x[k], next - x[k]) / 3;
    }
    return area;
}

double diameter_of(const figure *figure)
{
    double most = 0;
    for (int k = 0; k < figure->sides; k++)
        most = fmax(most, length(figure->nodes[(k + 1) % figure->sides] - figure->nodes[k]));
    return most;
}

double size_of(const figure *figure)
{
    return edge_for_area(area_of(figure) / (figure->sides - 2));
}

/* The derivatives of the position by the two local coordinates. */
typedef struct {
    point along[2];
} frame;

/* At corner k they are the tangents of the two parabolas that start there. */
static frame frame_at_corner(const figure *figure, int k)
{
    const int sides = figure->sides;
    const int before = (k + sides - 1) % sides;
    const point *x = figure->nodes;
    return (frame){
        {4 * x[sides + k] - 3 * x[k] - x[(k + 1) % sides], 4 * x[sides + before] - 3 * x[k] - x[before]}};
}

double quality_of(const figure *figure)
{
    double least = 1;
    for (int k = 0; k < figure->sides; k++) {
        const frame at = frame_at_corner(figure, k);
        const point first = at.along[0];
        const point second = figure->sides == 4 ? at.along[1] : (2 * at.along[1] - first) / sqrt(3);
        const double quality = 2 * cross(first, second) / (squared(first) + squared(second));
        least = fmin(least, isfinite(quality) ? quality : 0);
    }
    return least;
}

/* J is linear, so det J is a quadratic with the Bezier coefficients (a_i x b_j + a_j x b_i) / 2, where a_i
 * and b_i are the columns of J at corner i. It is positive if they all are. */
bool is_valid(const figure *triangle)
{
    const frame at[] = {frame_at_corner(triangle, 0), frame_at_corner(triangle, 1),
                        frame_at_corner(triangle, 2)};
    const point a[] = {at[0].along[0], -at[1].along[1], at[2].along[1] - at[2].along[0]};
    const point b[] = {at[0].along[1], at[1].along[0] - at[1].along[1], -at[2].along[0]};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            if (!(cross(a[i], b[j]) + cross(a[j], b[i]) > 0))
                return false;
    return true;
}

brio_status sample_at(const brio_old_mesh *old, int64_t cell, point local, brio_old_point *sample)
{
    *sample = (brio_old_point){.size = sizeof *sample};
    return old->sample(old, cell, (double[3]){creal(local), cimag(local)}, sample);
}

static brio_status make_patch(const brio_old_mesh *old, int64_t cell, int sides, const point *corners,
                              patch *made)
{
    *made = (patch){
        .cell = cell, .local = straight_figure(sides, corners), .now.sides = sides, .rest.sides = sides};
    for (int a = 0; a < node_count(&made->local); a++) {
        brio_old_point sample;
        if (sample_at(old, cell, made->local.nodes[a], &sample) != BRIO_OK)
            return BRIO_FAILED;
        made->now.nodes[a] = sample.position[0] + I * sample.position[1];
        made->rest.nodes[a] = sample.rest[0] + I * sample.rest[1];
        made->wanted[a] = sample.wanted;
    }
    return BRIO_OK;
}

brio_status quarter_of(const brio_old_mesh *old, const patch *whole, int which, patch *quarter)
{
    static const int of_triangle[4][MOST_SIDES] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {4, 5, 3}};
    static const int of_quad[4][MOST_SIDES] = {{0, 4, 8, 7}, {4, 1, 5, 8}, {8, 5, 2, 6}, {7, 8, 6, 3}};
    const int sides = whole->local.sides;
    point corners[MOST_SIDES];
    for (int k = 0; k < MOST_SIDES; k++)
        corners[k] = whole->local.nodes[(sides == 3 ? of_triangle : of_quad)[which][k]];
    return make_patch(old, whole->cell, sides, corners, quarter);
}

/* A patch that has been split has about four times the area of the cell at its centre, or more. */
static brio_status add_patches(const brio_old_mesh *old, const patch *whole, int level, GArray *patches)
{
    brio_old_point centre;
    if (sample_at(old, whole->cell, centre_of(&whole->local), &centre) != BRIO_OK)
        return BRIO_FAILED;
    const bool is_split = area_of(&whole->now) > 2 * centre.cell_size * centre.cell_size;
    if (!is_split || !(centre.cell_size > 0) || level == MOST_LEVELS) {
        g_array_append_vals(patches, whole, 1);
        return BRIO_OK;
    }
    for (int which = 0; which < 4; which++) {
        patch quarter;
        if (quarter_of(old, whole, which, &quarter) != BRIO_OK ||
            add_patches(old, &quarter, level + 1, patches) != BRIO_OK)
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

GArray *find_patches(const brio_old_mesh *old)
{
    g_autoptr(GArray) patches = g_array_new(FALSE, FALSE, sizeof(patch));
    for (int64_t cell = 0; cell < old->coarse->cell_count; cell++) {
        const int sides = shape_of(old->coarse, cell)->vertex_count;
        point corners[MOST_SIDES];
        for (int k = 0; k < MOST_SIDES; k++)
            corners[k] = corner_local(sides, k);
        patch whole;
        if (make_patch(old, cell, sides, corners, &whole) != BRIO_OK ||
            add_patches(old, &whole, 0, patches) != BRIO_OK)
            return NULL;
    }
    return g_steal_pointer(&patches);
}
