/* Which way round a cell is, and how cells meet in their faces. */
#include "cells.h"

#include <math.h>
#include <string.h>

double distance_between(const double a[3], const double b[3])
{
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static int corners_of_face(const brio_shape *shape, int face)
{
    return shape->face_shapes[face]->vertex_count;
}

unsigned face_mask(const brio_shape *shape, int face)
{
    unsigned mask = 0;
    for (int v = 0; v < corners_of_face(shape, face); v++)
        mask |= 1U << shape->faces[face][v];
    return mask;
}

void shape_centre(const brio_shape *shape, double centre[3])
{
    for (int k = 0; k < 3; k++) {
        centre[k] = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            centre[k] += shape->vertices[v][k];
        centre[k] /= shape->vertex_count;
    }
}

/* An edge is where dim - 1 faces meet. */
bool is_edge(const brio_shape *shape, int a, int b)
{
    const unsigned ends = 1U << a | 1U << b;
    int count = 0;
    for (int face = 0; face < shape->face_count; face++)
        count += (face_mask(shape, face) & ends) == ends;
    return count == shape->dim - 1;
}

int mirrored_vertex(const brio_shape *shape, int vertex)
{
    return is_cube(shape) || vertex < 2 ? vertex ^ 1 : vertex;
}

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The exterior product of the unit tangents: the tangent of a line, the normal of a surface, the
 * determinant of a body. */
static void exterior_product(int cell_dim, double tangents[3][3], double product[3])
{
    double unit[3][3] = {{0}};
    for (int k = 0; k < cell_dim; k++) {
        const double length = sqrt(dot(tangents[k], tangents[k]));
        for (int i = 0; i < 3 && length > 0; i++)
            unit[k][i] = tangents[k][i] / length;
    }
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        product[i] = cell_dim == 1 ? unit[0][i] : unit[0][j] * unit[1][k] - unit[0][k] * unit[1][j];
    }
    if (cell_dim == 3) {
        product[0] = dot(product, unit[2]);
        product[1] = 0;
        product[2] = 0;
    }
}

enum handedness handedness(int cell_dim, int dim, int point_count, double (*tangents)[3][3])
{
    /* The product of a flat cell keeps its direction or reverses it. That of a curved surface also
     * turns, so only a reversal counts as a fold; a curve is free to double back. */
    const double reversal = cell_dim == 1 && dim > 1 ? -2 : -0.9;
    double last[3] = {0};
    bool degenerate = false;
    for (int p = 0; p < point_count; p++) {
        double product[3];
        exterior_product(cell_dim, tangents[p], product);
        const double size = sqrt(dot(product, product));
        if (!(size > 1e-10)) {
            degenerate = true;
            continue;
        }
        if (dot(product, last) < reversal * size)
            return TWISTED;
        for (int i = 0; i < 3; i++)
            last[i] = product[i] / size;
    }
    if (degenerate)
        return DEGENERATE;
    return cell_dim == dim && last[0] + last[1] + last[2] < 0 ? LEFT_HANDED : RIGHT_HANDED;
}

int face_with(const brio_shape *shape, const int64_t *cell_vertices, const struct vertex_set *set)
{
    for (int face = 0; face < shape->face_count; face++) {
        const struct vertex_set own = vertex_set(cell_vertices, face_mask(shape, face));
        if (memcmp(&own, set, sizeof own) == 0)
            return face;
    }
    return -1;
}

/* Whether the axes of a face, and then the outward normal, are right-handed. */
static bool faces_outward(const brio_shape *shape, int face)
{
    const double *first = shape->vertices[shape->faces[face][0]];
    double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double centre[3];
    shape_centre(shape, centre);
    for (int k = 0; k < 3; k++) {
        for (int axis = 0; axis < shape->dim - 1; axis++)
            axes[axis][k] = shape->vertices[shape->faces[face][axis + 1]][k] - first[k];
        axes[shape->dim - 1][k] = first[k] - centre[k];
    }
    double volume = 0;
    for (int k = 0; k < 3; k++)
        volume += axes[2][k] *
                  (axes[0][(k + 1) % 3] * axes[1][(k + 2) % 3] - axes[0][(k + 2) % 3] * axes[1][(k + 1) % 3]);
    return volume > 0;
}

/* The orientation that a cell induces on a face, against one that depends only on the numbers of
 * the face's vertices. Two cells that are the same way round induce opposite ones. */
static bool face_sense(const brio_shape *shape, const int64_t *cell_vertices, int face)
{
    const bool sense = faces_outward(shape, face);
    const int count = corners_of_face(shape, face);
    int64_t ring[4] = {0};
    int lowest = 0;
    for (int i = 0; i < count; i++) {
        ring[i] = cell_vertices[shape->faces[face][count == 4 ? round_the_cube(i) : i]];
        if (ring[i] < ring[lowest])
            lowest = i;
    }
    if (count < 3)
        return sense != (lowest == 1);
    return sense != (ring[(lowest + 1) % count] > ring[(lowest + count - 1) % count]);
}

/* The cell across a face, and whether just one of the two must be mirrored. */
struct neighbour {
    int32_t cell;
    bool opposed;
};

static const brio_shape *shape_of(const struct joints *joints, int cell)
{
    return joints->shapes ? joints->shapes[cell] : joints->shape;
}

static enum joint_fault find_faces(struct joints *joints, struct neighbour (*neighbours)[BRIO_MAX_FACES])
{
    for (int cell = 0; cell < joints->cell_count; cell++)
        for (int face = 0; face < shape_of(joints, cell)->face_count; face++) {
            const brio_shape *shape = shape_of(joints, cell);
            const int64_t *own = &joints->vertices[(size_t)cell * joints->stride];
            const struct vertex_set set = vertex_set(own, face_mask(shape, face));
            const int known = joints->faces.count;
            const int number = table_add(&joints->faces, set.key);
            int32_t *sides = joints->cells[number];
            if (number == known) {
                sides[0] = cell;
                sides[1] = -1;
                neighbours[cell][face].cell = -1;
                continue;
            }
            if (sides[1] >= 0) {
                memcpy(joints->culprits, (int[]){sides[0], sides[1], cell}, sizeof joints->culprits);
                return THREE_AT_A_FACE;
            }
            sides[1] = cell;
            const int64_t *other = &joints->vertices[(size_t)sides[0] * joints->stride];
            const brio_shape *other_shape = shape_of(joints, sides[0]);
            const int other_face = face_with(other_shape, other, &set);
            const bool opposed = face_sense(shape, own, face) == face_sense(other_shape, other, other_face);
            neighbours[cell][face] = (struct neighbour){sides[0], opposed};
            neighbours[sides[0]][other_face] = (struct neighbour){cell, opposed};
        }
    return WELL_JOINED;
}

/* Walks outward from the first cell of each connected piece. */
static enum joint_fault compare_neighbours(struct joints *joints, struct pool *scratch,
                                           struct neighbour (*neighbours)[BRIO_MAX_FACES], bool choose,
                                           bool *mirror)
{
    int32_t *queue = pool_take(scratch, joints->cell_count, sizeof *queue);
    bool *reached = pool_take(scratch, joints->cell_count, sizeof *reached);
    if (!queue || !reached)
        return JOINTS_NO_MEMORY;
    for (int head = 0, tail = 0, seed = 0; head < joints->cell_count; head++) {
        if (head == tail) {
            while (reached[seed])
                seed++;
            reached[seed] = true;
            joints->piece_count++;
            queue[tail++] = seed;
        }
        const int cell = queue[head];
        for (int face = 0; face < shape_of(joints, cell)->face_count; face++) {
            const struct neighbour next = neighbours[cell][face];
            if (next.cell < 0)
                continue;
            const bool wanted = mirror[cell] != next.opposed;
            if (!reached[next.cell]) {
                reached[next.cell] = true;
                queue[tail++] = next.cell;
                mirror[next.cell] = choose ? wanted : mirror[next.cell];
            }
            if (mirror[next.cell] != wanted) {
                joints->culprits[0] = cell;
                joints->culprits[1] = next.cell;
                return SAME_SIDE_OF_A_FACE;
            }
        }
    }
    return WELL_JOINED;
}

enum joint_fault join_cells(struct joints *joints, struct pool *pool, bool choose, bool *mirror)
{
    int64_t capacity = 0;
    for (int cell = 0; cell < joints->cell_count; cell++)
        capacity += shape_of(joints, cell)->face_count;
    if (!joints->shapes)
        joints->stride = joints->shape->vertex_count;
    const int width = joints->stride > 4 ? 4 : shape_of(joints, 0)->dim;
    joints->cells = pool_take(pool, capacity, sizeof *joints->cells);
    if (!joints->cells || !table_init(&joints->faces, pool, width, capacity))
        return JOINTS_NO_MEMORY;

    struct pool scratch = {0};
    struct neighbour(*neighbours)[BRIO_MAX_FACES] =
        pool_take(&scratch, joints->cell_count, sizeof *neighbours);
    enum joint_fault fault = neighbours ? find_faces(joints, neighbours) : JOINTS_NO_MEMORY;
    if (fault == WELL_JOINED)
        fault = compare_neighbours(joints, &scratch, neighbours, choose, mirror);
    pool_free(&scratch);
    return fault;
}

struct vertex_set joint_vertices(const struct joints *joints, int face)
{
    struct vertex_set set = vertex_set(NULL, 0);
    memcpy(set.key, &joints->faces.keys[(size_t)face * joints->faces.width],
           joints->faces.width * sizeof *set.key);
    return set;
}
