/* The checks of a mesher, on a quarter of a ring: curved quads round a hole, in two regions. */
#include "verify/checks.h"

#include "mesh/stored.h"

#include <brio/shapes.h>

#include <string.h>

enum { SIDE = 3, CELL_COUNT = SIDE * SIDE - 1, HOLE = 4, NODES = 6 };
/* Quadratic edges as long as the old ones are well within this of the arcs. */
static const double TOLERANCE = 2e-3;

static const int64_t cell_vertices[] = {0, 1, 4,  5,  1, 2, 5,  6,  2, 3,  6,  7,  4,  5,  8,  9,
                                        6, 7, 10, 11, 8, 9, 12, 13, 9, 10, 13, 14, 10, 11, 14, 15};
static const brio_mesh_part parts[] = {
    {"first", 3, (const int64_t[]){0, 1, 2}, NULL},
    {"second", 5, (const int64_t[]){3, 4, 5, 6, 7}, NULL},
    {"rim", 3, (const int64_t[]){2, 4, 7}, (const int[]){1, 1, 1}},
    {"hole", 4, (const int64_t[]){1, 3, 4, 6}, (const int[]){3, 1, 0, 2}},
    {"seam", 1, (const int64_t[]){5}, (const int[]){1}},
};
static const brio_mesh_mark marks[] = {{"spot", 1, (const int64_t[]){7, 7}}};
static const brio_coarse_mesh quads = {.size = sizeof quads,
                                       .shape = &brio_quad,
                                       .dim = 2,
                                       .vertex_count = (int64_t)(SIDE + 1) * (SIDE + 1),
                                       .cell_count = CELL_COUNT,
                                       .cell_vertices = cell_vertices,
                                       .part_count = G_N_ELEMENTS(parts),
                                       .parts = parts,
                                       .mark_count = G_N_ELEMENTS(marks),
                                       .marks = marks};

/* The ring, or a mesh that the mesher has made of it. */
typedef struct {
    brio_old_mesh abi;
    const double *nodes; /* NULL for the ring */
    BrioInstance *instance;
    bool fails;
} Old;

static void place(const Old *old, int64_t cell, double s, double t, double x[3])
{
    if (old->nodes) {
        const BrioStoredMesh view = {.abi = *old->abi.coarse, .nodes = {old->nodes}};
        brio_stored_position(&view, BRIO_MADE_AT, (int)cell, (double[3]){s, t}, x);
        return;
    }
    const int64_t square = cell + (cell >= HOLE);
    const int64_t row = square / SIDE;
    const double radius = 1 + ((double)(square % SIDE) + s) / SIDE;
    const double angle = G_PI_2 * ((double)row + t) / SIDE;
    x[0] = radius * cos(angle);
    x[1] = radius * sin(angle);
    x[2] = 0;
}

/* The derivative of the position along a local direction. */
static void differentiate(const Old *old, int64_t cell, const double local[3], double ds, double dt,
                          double slope[2])
{
    const double step = 1e-5;
    double ends[2][3];
    place(old, cell, local[0] - step * ds, local[1] - step * dt, ends[0]);
    place(old, cell, local[0] + step * ds, local[1] + step * dt, ends[1]);
    for (int k = 0; k < 2; k++)
        slope[k] = (ends[1][k] - ends[0][k]) / (2 * step);
}

static double determinant(const Old *old, int64_t cell, const double local[3])
{
    double a[2];
    double b[2];
    differentiate(old, cell, local, 1, 0, a);
    differentiate(old, cell, local, 0, 1, b);
    return a[0] * b[1] - a[1] * b[0];
}

static brio_status sample(const brio_old_mesh *abi, int64_t cell, const double local[3],
                          brio_old_point *point)
{
    const Old *old = (const Old *)abi;
    if (old->fails)
        return brio_fail(&old->instance->abi, NULL, "the old mesh cannot be sampled");
    place(old, cell, local[0], local[1], point->position);
    memcpy(point->rest, point->position, sizeof point->rest);
    point->cell_size = sqrt(determinant(old, cell, local) / (old->nodes ? 2 : 1));
    point->wanted = NAN;
    return BRIO_OK;
}

static brio_status estimate(const brio_old_mesh *abi, int64_t cell, const double local[3], double *error)
{
    (void)abi;
    (void)cell;
    (void)local;
    *error = -1;
    return BRIO_OK;
}

static Old old_mesh(TestCase *test, const brio_new_mesh *made)
{
    return (Old){{sizeof(brio_old_mesh), made ? made->coarse : &quads, 2, made != NULL, sample, estimate},
                 made ? made->nodes : NULL,
                 test_start(test),
                 false};
}

static const brio_new_mesh *remesh(TestCase *test)
{
    const brio_mesher *functions = test->functions;
    const Old old = old_mesh(test, NULL);
    const brio_new_mesh *made = NULL;
    if (!old.instance ||
        !test_succeeds(test, old.instance, functions->remesh(old.instance->self, &old.abi, &made)))
        return NULL;
    if (made && made->coarse && made->nodes)
        return made;
    test_fail(test, "It succeeds, but gives no mesh, or no nodes.");
    return NULL;
}

static bool gives_triangles(TestCase *test)
{
    const brio_new_mesh *made = remesh(test);
    g_autoptr(GError) error = NULL;
    g_autoptr(BrioCoarse) coarse = made ? brio_coarse_new(made->coarse, NULL, &error) : NULL;
    if (!coarse)
        return made && test_fail(test, "Its cells are refused: %s", error->message);
    return (coarse->dim == 2 && coarse->cell_dim == 2 && coarse->most_vertices == 3) ||
           test_fail(test, "Its cells are not triangles in the plane.");
}

static bool has_valid_cells(TestCase *test)
{
    const int steps = 4;
    const brio_new_mesh *made = remesh(test);
    if (!made)
        return false;
    const Old mesh = old_mesh(test, made);
    for (int64_t cell = 0; cell < made->coarse->cell_count; cell++)
        for (int i = 0; i <= steps; i++)
            for (int j = 0; i + j <= steps; j++)
                if (!(determinant(&mesh, cell, (double[3]){(double)i / steps, (double)j / steps}) > 0))
                    return test_fail(test, "Cell %d is inside out.", (int)cell);
    return true;
}

static bool nodes_agree(TestCase *test)
{
    const brio_new_mesh *made = remesh(test);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    for (int64_t cell = 0; made && cell < made->coarse->cell_count; cell++)
        for (int w = 0; w < 3; w++)
            for (int v = 0; v <= w; v++) {
                const int64_t *ends = made->coarse->cell_vertices + 3 * cell;
                const gint64 key = MIN(ends[v], ends[w]) * made->coarse->vertex_count + MAX(ends[v], ends[w]);
                const double *own = made->nodes + 3 * (NODES * cell + w * (w + 1) / 2 + v);
                const double *other = g_hash_table_lookup(seen, &key);
                if (other && !(hypot(own[0] - other[0], own[1] - other[1]) < 1e-12))
                    return test_fail(test,
                                     "One cell has a node at (%g, %g), and its neighbour has it at (%g, %g).",
                                     own[0], own[1], other[0], other[1]);
                g_hash_table_insert(seen, g_memdup2(&key, sizeof key), (gpointer)own);
            }
    return made != NULL;
}

/* The integral of 1 + x + 2y over a cell, or with face >= 0 over a face. It tells both the size and the
 * place. */
static double moment_of(const Old *mesh, int64_t cell, int face)
{
    enum { DEGREE = 6, MOST_POINTS = 64 };
    const brio_shape *shape = mesh->nodes ? &brio_triangle : &brio_quad;
    const brio_shape *domain = face < 0 ? shape : &brio_line;
    double points[MOST_POINTS][3];
    double weights[MOST_POINTS];
    double sum = 0;
    for (int q = domain->quadrature(domain, DEGREE, points, weights) - 1; q >= 0; q--) {
        double *local = points[q];
        double x[3];
        if (face >= 0) {
            const double *a = shape->vertices[shape->faces[face][0]];
            const double *b = shape->vertices[shape->faces[face][1]];
            local[1] = a[1] + local[0] * (b[1] - a[1]);
            local[0] = a[0] + local[0] * (b[0] - a[0]);
            differentiate(mesh, cell, local, b[0] - a[0], b[1] - a[1], x);
        }
        const double measure = face < 0 ? determinant(mesh, cell, local) : hypot(x[0], x[1]);
        place(mesh, cell, local[0], local[1], x);
        sum += weights[q] * measure * (1 + x[0] + 2 * x[1]);
    }
    return sum;
}

static double moment_of_part(const Old *mesh, const char *name)
{
    const brio_coarse_mesh *coarse = mesh->abi.coarse;
    double sum = 0;
    for (const brio_mesh_part *part = coarse->parts; part < coarse->parts + coarse->part_count; part++)
        for (int64_t i = 0; g_str_equal(part->name, name) && i < part->count; i++)
            sum += moment_of(mesh, part->cells[i], part->faces ? part->faces[i] : -1);
    return sum;
}

static bool keeps_parts(TestCase *test)
{
    const brio_new_mesh *made = remesh(test);
    if (!made)
        return false;
    const Old before = old_mesh(test, NULL);
    const Old after = old_mesh(test, made);
    for (size_t p = 0; p < G_N_ELEMENTS(parts); p++) {
        const double old = moment_of_part(&before, parts[p].name);
        const double now = moment_of_part(&after, parts[p].name);
        if (!(fabs(now - old) < TOLERANCE * old))
            return test_fail(test, "The integral of 1 + x + 2y over the %s \"%s\" was %g, and is %g.",
                             parts[p].faces ? "boundary" : "region", parts[p].name, old, now);
    }
    return true;
}

static bool keeps_marks(TestCase *test)
{
    const brio_new_mesh *made = remesh(test);
    if (!made)
        return false;
    const brio_coarse_mesh *coarse = made->coarse;
    if (coarse->mark_count < 1 || !g_str_equal(coarse->marks->name, marks->name) || coarse->marks->count < 1)
        return test_fail(test, "The mark \"%s\" is lost.", marks->name);
    for (int64_t i = 0; i < 3 * coarse->cell_count; i++) {
        const int64_t v = i % 3;
        const double *x = made->nodes + 3 * (NODES * (i / 3) + v * (v + 3) / 2);
        if (coarse->cell_vertices[i] == coarse->marks->ends[0] && hypot(x[0] - sqrt(3), x[1] - 1) < 1e-9)
            return true;
    }
    return test_fail(test, "The mark \"%s\" has moved.", marks->name);
}

static bool is_content(TestCase *test)
{
    const brio_mesher *functions = test->functions;
    const brio_new_mesh *made = remesh(test);
    if (!made)
        return false;
    const Old mesh = old_mesh(test, made);
    bool is_due = true;
    return mesh.instance &&
           test_succeeds(test, mesh.instance, functions->is_due(mesh.instance->self, &mesh.abi, &is_due)) &&
           (!is_due || test_fail(test, "It asks to replace the mesh that it has just made."));
}

static bool repeats(TestCase *test)
{
    const brio_new_mesh *first = remesh(test);
    const brio_new_mesh *second = first ? remesh(test) : NULL;
    if (!second)
        return false;
    const int64_t count = first->coarse->cell_count;
    bool is_same = count == second->coarse->cell_count;
    for (int64_t i = 0; is_same && i < count * NODES * 3; i++)
        is_same = i % 3 == 2 || first->nodes[i] == second->nodes[i];
    for (int64_t i = 0; is_same && i < count * 3; i++)
        is_same = first->coarse->cell_vertices[i] == second->coarse->cell_vertices[i];
    return is_same || test_fail(test, "A second instance makes another mesh.");
}

static bool passes_failure_on(TestCase *test)
{
    const brio_mesher *functions = test->functions;
    Old old = old_mesh(test, NULL);
    const brio_new_mesh *made = NULL;
    old.fails = true;
    return old.instance &&
           (test_is_refused(test, old.instance, functions->remesh(old.instance->self, &old.abi, &made)) ||
            test_fail(test, "It makes a mesh though `sample` has failed."));
}

const Check mesher_checks[] = {
    {"makes triangles of a plane mesh", gives_triangles,
     "Fill in a brio_coarse_mesh of brio_triangle, as a mesh plugin does, and six nodes for each cell.",
     true},
    {"turns no cell inside out", has_valid_cells,
     "List each cell's vertices anticlockwise, and use smaller cells where a boundary bends.", false},
    {"gives neighbours the same nodes", nodes_agree,
     "For vertices v <= w, node w (w + 1) / 2 + v is the middle of their edge.", false},
    {"keeps the regions and the boundaries", keeps_parts,
     "Hand on every part under its name, from the same sides, with all its nodes on the old curves.", false},
    {"keeps the marks", keeps_marks, "Keep each marked vertex, and hand on the mark with its new number.",
     false},
    {"is content with its own mesh", is_content,
     "Store false in *due unless the cells are worse than they were at `rest`.", false},
    {"makes the same mesh twice", repeats,
     "Every rank must get the same mesh. Use no clock, address or unseeded random number.", false},
    {"stops when a sample fails", passes_failure_on, "Return BRIO_FAILED as soon as `sample` does.", false},
    STATICS_CHECK,
    {0},
};
