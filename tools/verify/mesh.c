/* The checks of a mesh. */
#include "mesh/coarse.h"
#include "verify/checks.h"

#include "space/quadrature.h"

enum { MOST_DIFFERENTIATED = 16 }; /* of the cells */

typedef struct {
    BrioInstance *instance;
    brio_coarse_mesh given;
    BrioCoarse *coarse;
} Mesh;

typedef struct {
    int cell;
    double local[3];
} Point;

static void clear_mesh(Mesh *mesh)
{
    brio_coarse_free(mesh->coarse);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mesh, clear_mesh)

static bool build(TestCase *test, Mesh *mesh)
{
    const brio_mesh *functions = test->functions;
    const brio_coarse_mesh *given = NULL;
    if (!(mesh->instance = test_start(test)) ||
        !test_succeeds(test, mesh->instance, functions->build(mesh->instance->self, &test->tape.abi, &given)))
        return false;
    g_autoptr(GError) error = NULL;
    if (!(mesh->coarse = brio_coarse_new(given, NULL, &error))) {
        test_fail(test, "Brio refuses it: %s", error->message);
        return false;
    }
    brio_struct_widen(&mesh->given, sizeof mesh->given, given);
    return true;
}

static brio_status place(TestCase *test, const Placement *placement, brio_tracked *position)
{
    const Point *point = placement->data;
    return ((const brio_mesh *)test->functions)
        ->position(placement->instance->self, &test->tape.abi, point->cell, point->local, position);
}

static bool locate(TestCase *test, const Mesh *mesh, const Point *point, double position[3])
{
    brio_tracked found[3];
    const bool is_found =
        find_position(test, &(Placement){mesh->instance, mesh->coarse->dim, place, point}, found, NULL);
    for (int k = 0; k < 3; k++)
        position[k] = found[k].value;
    return is_found;
}

static Point centre_of(const Mesh *mesh, int cell)
{
    const double *centre = brio_coarse_cell(mesh->coarse, cell)->centre;
    return (Point){cell, {centre[0], centre[1], centre[2]}};
}

static bool builds(TestCase *test)
{
    g_auto(Mesh) mesh = {0};
    if (!build(test, &mesh))
        return false;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (const brio_mesh_part *part = mesh.given.parts; part < mesh.given.parts + mesh.given.part_count;
         part++)
        if (!part->name || !g_hash_table_add(names, (gpointer)part->name))
            return test_fail(test, "A part has no name, or the same as another.");
    for (int cell = 0; cell < mesh.coarse->cell_count; cell++) {
        const Point centre = centre_of(&mesh, cell);
        double position[3];
        if (!locate(test, &mesh, &centre, position))
            return false;
    }
    return true;
}

/* The determinant of the map; for a cell in a space of more dimensions, that of its metric. */
static bool find_volume(TestCase *test, const Mesh *mesh, const Point *point, double *volume)
{
    const double step = 1e-6;
    const int cell_dim = mesh->coarse->cell_dim;
    double tangents[3][3] = {{0}};
    for (int side = -1; side <= 1; side += 2)
        for (int a = 0; a < cell_dim; a++) {
            Point moved = *point;
            moved.local[a] += side * step;
            double position[3];
            if (!locate(test, mesh, &moved, position))
                return false;
            for (int k = 0; k < 3; k++)
                tangents[a][k] += side * position[k] / (2 * step);
        }
    double metric[3][3] = {{0}};
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            for (int k = 0; k < 3; k++)
                metric[a][b] += tangents[a][k] * tangents[b][k];
    double unused[3];
    *volume =
        brio_solve_small(cell_dim, cell_dim == mesh->coarse->dim ? tangents : metric, (double[3]){0}, unused);
    return true;
}

static bool is_right_handed(TestCase *test)
{
    g_auto(Mesh) mesh = {0};
    if (!build(test, &mesh))
        return false;
    for (int cell = 0; cell < mesh.coarse->cell_count; cell++) {
        g_autoptr(BrioQuadrature) quadrature =
            brio_quadrature_of_degree(brio_coarse_cell(mesh.coarse, cell), -1, 4);
        for (int q = 0; q < quadrature->count; q++) {
            const Point point = {
                cell, {quadrature->points[q][0], quadrature->points[q][1], quadrature->points[q][2]}};
            double volume = 0;
            if (!find_volume(test, &mesh, &point, &volume))
                return false;
            if (!(volume > 0))
                return test_fail(test, "Cell %d is inside out or flat: its map has the determinant %g.", cell,
                                 volume);
        }
    }
    return true;
}

/* The point of a cell that has these weights on the vertices with these numbers. */
static Point mix_vertices(const Mesh *mesh, int cell, int count, const int *numbers, const double *weights)
{
    const brio_shape *shape = &brio_coarse_cell(mesh->coarse, cell)->shape;
    Point point = {cell, {0}};
    for (int v = 0; v < shape->vertex_count; v++)
        for (int i = 0; i < count; i++)
            for (int k = 0; k < 3; k++)
                if (brio_coarse_vertices(mesh->coarse, cell)[v] == numbers[i])
                    point.local[k] += weights[i] * shape->vertices[v][k];
    return point;
}

/* Whether two cells put a point that they share in one place, to a fraction of the first one's size. */
static bool share_point(TestCase *test, const Mesh *mesh, int cell, int other, int count, const int *numbers,
                        const double *weights)
{
    const Point points[] = {mix_vertices(mesh, cell, count, numbers, weights),
                            mix_vertices(mesh, other, count, numbers, weights), centre_of(mesh, cell)};
    double found[3][3];
    for (int i = 0; i < 3; i++)
        if (!locate(test, mesh, &points[i], found[i]))
            return false;
    double gap = 0;
    double size = 0;
    for (int k = 0; k < 3; k++) {
        gap = hypot(gap, found[1][k] - found[0][k]);
        size = hypot(size, found[2][k] - found[0][k]);
    }
    g_autofree char *one = brio_point_text(found[0], mesh->coarse->dim);
    g_autofree char *another = brio_point_text(found[1], mesh->coarse->dim);
    return gap <= 1e-5 * size ||
           test_fail(test, "Cells %d and %d share a %s, which lies at %s in one and at %s in the other.",
                     cell, other, count == 1 ? "vertex" : "point of a face", one, another);
}

static bool share_face(TestCase *test, const Mesh *mesh, int cell, int face)
{
    const brio_shape *shape = &brio_coarse_cell(mesh->coarse, cell)->shape;
    const brio_shape *own = shape->face_shapes[face];
    const int neighbour = brio_coarse_neighbour(mesh->coarse, cell, face);
    const double local[3] = {test_random(test, 0.1, 0.45), test_random(test, 0.1, 0.45)};
    double weights[BRIO_MAX_VERTICES];
    int numbers[BRIO_MAX_VERTICES];
    own->vertex_weights(own, local, (int[3]){0}, weights);
    for (int i = 0; i < own->vertex_count; i++)
        numbers[i] = brio_coarse_vertices(mesh->coarse, cell)[shape->faces[face][i]];
    return neighbour < 0 || share_point(test, mesh, cell, neighbour / mesh->coarse->most_faces,
                                        own->vertex_count, numbers, weights);
}

static bool has_no_gaps(TestCase *test)
{
    g_auto(Mesh) mesh = {0};
    if (!build(test, &mesh))
        return false;
    g_autofree int *last_cells = g_new0(int, mesh.coarse->vertex_count); /* from 1 */
    for (int cell = 0; cell < mesh.coarse->cell_count; cell++) {
        const brio_shape *shape = &brio_coarse_cell(mesh.coarse, cell)->shape;
        for (int v = 0; v < shape->vertex_count; v++) {
            const int vertex = brio_coarse_vertices(mesh.coarse, cell)[v];
            if (last_cells[vertex] &&
                !share_point(test, &mesh, cell, last_cells[vertex] - 1, 1, &vertex, &(double){1}))
                return false;
            last_cells[vertex] = cell + 1;
        }
        for (int face = 0; face < shape->face_count; face++)
            if (!share_face(test, &mesh, cell, face))
                return false;
    }
    return true;
}

static bool in_some_cells(TestCase *test, bool (*check)(TestCase *, const Placement *))
{
    g_auto(Mesh) mesh = {0};
    if (!build(test, &mesh))
        return false;
    const int stride = 1 + mesh.coarse->cell_count / MOST_DIFFERENTIATED;
    for (int cell = 0; cell < mesh.coarse->cell_count; cell += stride) {
        Point point = centre_of(&mesh, cell);
        for (int k = 0; k < 3; k++)
            point.local[k] *= test_random(test, 0.5, 1);
        if (!check(test, &(Placement){mesh.instance, mesh.coarse->dim, place, &point}))
            return false;
    }
    return true;
}

static bool has_exact_slopes(TestCase *test)
{
    return in_some_cells(test, check_position_slopes);
}

static bool passes_on_failure(TestCase *test)
{
    return in_some_cells(test, check_failure_passed_on);
}

const Check mesh_checks[] = {
    {"builds a sound mesh", builds,
     "Set `size` and every count. Cells, vertices and faces are numbered from 0, each part has a name of "
     "its own, and `position` sets all `dim` coordinates.",
     true},
    {"has right-handed cells", is_right_handed,
     "Exchange two local coordinates, both in `position` and in the cell's list of vertices.", false},
    {"has neighbours that agree where they meet", has_no_gaps,
     "List each cell's vertices in the order that <brio/shapes.h> draws, which is not round the cell, and "
     "make `position` follow the same order.",
     false},
    {"has exact derivatives by the unknowns", has_exact_slopes, SLOPES_REMEDY, false},
    {"passes on the failure of a formula", passes_on_failure, FAILURE_REMEDY, false},
    LENGTHS_CHECK,
    STATICS_CHECK,
    {0},
};
