/* What follows from the description of a reference cell: the maps of its faces and its children. */
#include "mesh/cell.h"

#include "plugin/library.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1e-15;
static const int no_derivative[3];

const BrioAffine brio_identity = {{0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

void brio_affine_apply(const BrioAffine *map, const double local[3], double image[3])
{
    const double s[3] = {local[0], local[1], local[2]};
    for (int i = 0; i < 3; i++)
        image[i] =
            map->origin[i] + map->matrix[i][0] * s[0] + map->matrix[i][1] * s[1] + map->matrix[i][2] * s[2];
}

BrioAffine brio_affine_compose(const BrioAffine *outer, const BrioAffine *inner)
{
    BrioAffine both = {0};
    brio_affine_apply(outer, inner->origin, both.origin);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                both.matrix[i][j] += outer->matrix[i][k] * inner->matrix[k][j];
    return both;
}

double brio_solve_small(int dim, const double matrix[3][3], const double right[3], double x[3])
{
    double a[3][3];
    double b[3];
    for (int i = 0; i < 3; i++) {
        b[i] = i < dim ? right[i] : 0;
        x[i] = 0;
        for (int j = 0; j < 3; j++)
            a[i][j] = i < dim && j < dim ? matrix[i][j] : i == j;
    }
    double determinant = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double cofactor = a[(i + 1) % 3][(j + 1) % 3] * a[(i + 2) % 3][(j + 2) % 3] -
                                    a[(i + 1) % 3][(j + 2) % 3] * a[(i + 2) % 3][(j + 1) % 3];
            determinant += i == 0 ? a[0][j] * cofactor : 0;
            x[j] += cofactor * b[i];
        }
    for (int j = 0; j < 3; j++)
        x[j] /= determinant;
    return determinant;
}

void brio_affine_turn_normal(const BrioAffine *map, int dim, const double normal[3], double image[3])
{
    for (int i = 0; i < 3; i++) {
        BrioAffine replaced = *map;
        double unused[3];
        memcpy(replaced.matrix[i], normal, sizeof replaced.matrix[i]);
        image[i] =
            i < dim ? brio_solve_small(dim, ((const BrioAffine *)&replaced)->matrix, normal, unused) : 0;
    }
}

/* The map that takes the vertices of `from` to the means of those of `to` that `masks` give. */
static BrioAffine map_onto(const brio_shape *from, const brio_shape *to, const unsigned *masks)
{
    BrioAffine map = {0};
    for (int v = 0; v < from->vertex_count; v++) {
        double image[3] = {0};
        for (int w = 0; w < to->vertex_count; w++)
            for (int i = 0; i < 3 && masks[v] >> w & 1; i++)
                image[i] += to->vertices[w][i] / __builtin_popcount(masks[v]);
        const double *corner = from->vertices[v];
        if (v == 0)
            memcpy(map.origin, image, sizeof image);
        for (int k = 0; k < 3; k++)
            for (int i = 0; i < 3 && corner[k] == 1 && corner[0] + corner[1] + corner[2] == 1; i++)
                map.matrix[i][k] = image[i] - map.origin[i];
    }
    return map;
}

static BrioAffine invert(int dim, const BrioAffine *map)
{
    BrioAffine inverse = {0};
    for (int k = 0; k < dim; k++) {
        double column[3];
        brio_solve_small(dim, map->matrix, brio_identity.matrix[k], column);
        for (int i = 0; i < 3; i++) {
            inverse.matrix[i][k] = column[i];
            inverse.origin[i] -= column[i] * map->origin[k];
        }
    }
    return inverse;
}

static void describe_face(BrioCell *cell, int face)
{
    const brio_shape *shape = &cell->shape;
    unsigned masks[BRIO_MAX_VERTICES] = {0};
    for (int v = 0; v < shape->face_shapes[face]->vertex_count; v++) {
        masks[v] = 1U << shape->faces[face][v];
        cell->face_masks[face] |= masks[v];
    }
    const BrioAffine *map = &cell->face_maps[face];
    cell->face_maps[face] = map_onto(shape->face_shapes[face], shape, masks);

    /* Component k of the normal is the volume that the face's edges span with axis k. */
    double *normal = cell->face_normals[face];
    double outward = 0;
    for (int k = 0; k < shape->dim; k++) {
        BrioAffine spanned = *map;
        double unused[3];
        spanned.matrix[k][shape->dim - 1] = 1;
        normal[k] = brio_solve_small(shape->dim, ((const BrioAffine *)&spanned)->matrix, map->origin, unused);
        outward += normal[k] * (map->origin[k] - cell->centre[k]);
    }
    for (int k = 0; k < shape->dim; k++)
        normal[k] *= copysign(1, outward);
}

static void describe_child(BrioCell *cell, int child)
{
    const brio_shape *shape = &cell->shape;
    unsigned masks[BRIO_MAX_VERTICES] = {0};
    for (int v = 0; v < shape->vertex_count; v++)
        masks[v] = shape->children[child][v];
    cell->to_parent[child] = map_onto(shape, shape, masks);
    cell->to_child[child] = invert(shape->dim, &cell->to_parent[child]);

    for (int face = 0; face < shape->face_count; face++) {
        unsigned spanned = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            spanned |= cell->face_masks[face] >> v & 1 ? masks[v] : 0;
        cell->parent_faces[child][face] = -1;
        for (int outer = 0; outer < shape->face_count; outer++)
            if ((spanned & ~cell->face_masks[outer]) == 0)
                cell->parent_faces[child][face] = outer;
    }
}

void brio_cell_describe(BrioCell *cell, const brio_shape *given)
{
    *cell = (BrioCell){0};
    const brio_shape *shape = &cell->shape;
    brio_struct_widen(&cell->shape, sizeof cell->shape, given);
    cell->all_vertices = (1U << shape->vertex_count) - 1;
    for (int v = 0; v < shape->vertex_count; v++)
        for (int k = 0; k < 3; k++)
            cell->centre[k] += shape->vertices[v][k] / shape->vertex_count;
    for (int face = 0; face < shape->face_count; face++)
        describe_face(cell, face);
    for (int child = 0; child < shape->child_count; child++)
        describe_child(cell, child);

    const int count = shape->quadrature(shape, 1, NULL, NULL);
    g_autofree double *points = g_new(double, 3 * count);
    g_autofree double *weights = g_new(double, count);
    shape->quadrature(shape, 1, (double(*)[3])points, weights);
    for (int q = 0; q < count; q++)
        cell->volume += weights[q];
}

unsigned brio_cell_support(const BrioCell *cell, const double local[3], double *weights)
{
    unsigned support = 0;
    cell->shape.vertex_weights(&cell->shape, local, no_derivative, weights);
    for (int v = 0; v < cell->shape.vertex_count; v++)
        support |= weights[v] > ROUNDING ? 1U << v : 0;
    return support;
}

double brio_face_height(const BrioCell *cell, int face, const double local[3])
{
    return brio_dot3(cell->face_normals[face], local) -
           brio_dot3(cell->face_normals[face], cell->face_maps[face].origin);
}

double brio_cell_height(const BrioCell *cell, const double local[3])
{
    double height = -INFINITY;
    for (int face = 0; face < cell->shape.face_count; face++)
        height = fmax(height, brio_face_height(cell, face, local));
    return height;
}

double brio_cell_depth(const BrioCell *cell, const double local[3])
{
    double weights[BRIO_MAX_VERTICES];
    brio_cell_support(cell, local, weights);
    double least = weights[0];
    for (int v = 1; v < cell->shape.vertex_count; v++)
        least = MIN(least, weights[v]);
    return least;
}
