/* The checks of an element on the faces of its cell, where neighbours must agree. */
#include "verify/element.h"

#include "space/quadrature.h"

static unsigned support_of(const Element *element, int node)
{
    double weights[BRIO_MAX_VERTICES];
    return brio_cell_support(&element->cell, element->basis.nodes[node].local, weights);
}

static bool lies_on_face(const Element *element, int node, int face)
{
    return !(support_of(element, node) & ~element->cell.face_masks[face]);
}

/* A neighbour does not know the nodes off a face, so their functions must vanish on it. For a
 * nonconforming element it is enough that their means do. */
static bool vanishes_on_face(TestCase *test, const Element *element, int face, const int derivative[3])
{
    g_autoptr(BrioQuadrature) quadrature =
        brio_quadrature_of_degree(&element->cell, face, BRIO_MAX_QUADRATURE_DEGREE / 2);
    double means[BRIO_MAX_FUNCTIONS] = {0};
    for (int q = 0; q < quadrature->count; q++) {
        double values[MAX_VALUES];
        evaluate(element, quadrature->points[q], derivative, values);
        for (int a = 0; a < element->basis.count; a++)
            means[a] += quadrature->weights[q] * values[a];
    }
    for (int a = 0; a < element->basis.count; a++) {
        if (!lies_on_face(element, a, face) && !(fabs(means[a]) <= TOLERANCE))
            return test_fail(test, "node %d is not on face %d, but %s does not vanish there.", a, face,
                             derivative[0] + derivative[1] + derivative[2] ? "its function's slope"
                                                                           : "its function");
    }
    return true;
}

/* The size of the part of function a that must be continuous across a face. */
static double continuous_part(const Element *element, const double *values, int a, int face)
{
    if (element->basis.map == BRIO_CONTRAVARIANT)
        return fabs(part_along(element, values, a, element->cell.face_normals[face]));
    const BrioAffine *map = &element->cell.face_maps[face];
    double size = 0;
    for (int j = 0; j < element->cell.shape.dim - 1; j++) {
        const double tangent[3] = {map->matrix[0][j], map->matrix[1][j], map->matrix[2][j]};
        size += fabs(part_along(element, values, a, tangent));
    }
    return size;
}

static bool vectors_vanish_on_face(TestCase *test, const Element *element, int face)
{
    g_autoptr(BrioQuadrature) quadrature =
        brio_quadrature_of_degree(&element->cell, face, BRIO_MAX_QUADRATURE_DEGREE / 2);
    for (int q = 0; q < quadrature->count; q++) {
        double values[MAX_VALUES];
        evaluate(element, quadrature->points[q], no_derivative, values);
        for (int a = 0; a < element->basis.count; a++)
            if (!lies_on_face(element, a, face) && !(continuous_part(element, values, a, face) <= TOLERANCE))
                return test_fail(test, "node %d is not on face %d, but its function has a %s part there.", a,
                                 face, element->basis.map == BRIO_COVARIANT ? "tangential" : "normal");
    }
    return true;
}

bool element_is_smooth(TestCase *test, const Element *element)
{
    for (int face = 0; face < element->cell.shape.face_count; face++) {
        if (element->basis.map != BRIO_UNMAPPED && !vectors_vanish_on_face(test, element, face))
            return false;
        int derivative[3];
        for (int i = 0, order = 0; (order = list_triple(element, 1, i, derivative)) >= 0; i++)
            if (order < (int)element->basis.continuity && !vanishes_on_face(test, element, face, derivative))
                return false;
    }
    return true;
}

static bool are_parallel(const double a[3], const double b[3])
{
    double cross = 0;
    double dot = 0;
    for (int k = 0; k < 3; k++) {
        cross += fabs(a[k] * b[(k + 1) % 3] - a[(k + 1) % 3] * b[k]);
        dot += a[k] * b[k];
    }
    return cross < TOLERANCE * fabs(dot);
}

/* Two vertices span an edge if no other has a weight half way between them. */
static bool runs_along_edge(const Element *element, unsigned vertices, const double direction[3])
{
    const brio_shape *shape = &element->cell.shape;
    for (int b = 0; b < shape->vertex_count; b++)
        for (int a = 0; a < b; a++) {
            double middle[3];
            double edge[3];
            for (int k = 0; k < 3; k++) {
                middle[k] = (shape->vertices[a][k] + shape->vertices[b][k]) / 2;
                edge[k] = shape->vertices[b][k] - shape->vertices[a][k];
            }
            double weights[BRIO_MAX_VERTICES];
            const unsigned ends = 1U << a | 1U << b;
            if (!(ends & ~vertices) && brio_cell_support(&element->cell, middle, weights) == ends &&
                are_parallel(edge, direction))
                return true;
        }
    return false;
}

static bool is_normal_to_face(const Element *element, unsigned vertices, const double direction[3])
{
    for (int face = 0; face < element->cell.shape.face_count; face++)
        if (vertices == element->cell.face_masks[face])
            return are_parallel(element->cell.face_normals[face], direction);
    return false;
}

bool element_has_shared_directions(TestCase *test, const Element *element)
{
    const brio_basis *basis = &element->basis;
    for (int a = 0; basis->map != BRIO_UNMAPPED && a < basis->count; a++) {
        const unsigned support = support_of(element, a);
        if (support == element->cell.all_vertices)
            continue;
        if (basis->map == BRIO_COVARIANT && !runs_along_edge(element, support, basis->directions[a]))
            return test_fail(test, "the direction of node %d is not along an edge of what it lies on.", a);
        if (basis->map == BRIO_CONTRAVARIANT && !is_normal_to_face(element, support, basis->directions[a]))
            return test_fail(test, "node %d is not inside a face, or its direction is not normal to it.", a);
    }
    return true;
}

/* Whether a node lies at the image of node a, where vertex v of the face goes to vertex image[v]. */
static bool has_image(const Element *element, int a, int face, const int *image)
{
    const brio_shape *shape = &element->cell.shape;
    const int *vertices = shape->faces[face];
    double weights[BRIO_MAX_VERTICES];
    brio_cell_support(&element->cell, element->basis.nodes[a].local, weights);
    double moved[3] = {0};
    for (int v = 0; v < shape->face_shapes[face]->vertex_count; v++)
        for (int k = 0; k < 3; k++)
            moved[k] += weights[vertices[v]] * shape->vertices[vertices[image[v]]][k];
    for (int b = 0; b < element->basis.count; b++) {
        const double *local = element->basis.nodes[b].local;
        if (fabs(local[0] - moved[0]) + fabs(local[1] - moved[1]) + fabs(local[2] - moved[2]) <= TOLERANCE)
            return true;
    }
    return false;
}

bool element_has_symmetric_faces(TestCase *test, const Element *element)
{
    /* Two reflections of a face, by the number of its vertices. */
    static const int reflections[5][2][4] = {
        [2] = {{1, 0}, {1, 0}}, [3] = {{1, 0, 2}, {0, 2, 1}}, [4] = {{1, 0, 3, 2}, {2, 3, 0, 1}}};
    if (element->basis.continuity == BRIO_L2 && element->basis.map == BRIO_UNMAPPED)
        return true;
    for (int face = 0; face < element->cell.shape.face_count; face++) {
        const int(*images)[4] = reflections[element->cell.shape.face_shapes[face]->vertex_count];
        for (int a = 0; a < element->basis.count; a++)
            if (lies_on_face(element, a, face) &&
                !(has_image(element, a, face, images[0]) && has_image(element, a, face, images[1])))
                return test_fail(test, "node %d has no mirror image on face %d.", a, face);
    }
    return true;
}
