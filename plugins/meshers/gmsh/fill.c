/* Filling the pieces with triangles. Vertex v is Gmsh's point v + 1, and so for edges and lines, and for
 * pieces and surfaces. */
#include "fill.h"

#include <gmshc.h>

enum { GMSH_TRIANGLE = 2, FRONTAL_DELAUNAY = 6 };

typedef struct {
    draft *draft;
    size_field *field;
    point origin; /* Gmsh's tolerances suit a mesh of about unit size, near its origin */
    double unit;
    int error; /* of the last call */
} filling;

static double give_size(int dim, int tag, double x, double y, double z, void *data)
{
    (void)dim;
    (void)tag;
    (void)z;
    const filling *self = data;
    return size_at(self->field, self->origin + self->unit * (x + I * y)) / self->unit;
}

static void start_gmsh(filling *self)
{
    static const struct {
        const char *name;
        double value;
    } settings[] = {
        {"General.Terminal", 0},
        {"General.AbortOnError", 0},
        {"General.NumThreads", 1},
        {"Geometry.AutoCoherence", 0},
        {"Mesh.Algorithm", FRONTAL_DELAUNAY},
        {"Mesh.MeshSizeExtendFromBoundary", 0},
        {"Mesh.MeshSizeFromPoints", 0},
        {"Mesh.Smoothing", 3},
    };
    gmshInitialize(0, NULL, false, &self->error);
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        gmshOptionSetNumber(settings[i].name, settings[i].value, &self->error);
}

static void add_lines(filling *self)
{
    const draft *draft = self->draft;
    self->origin = vertex_at(draft, 0);
    for (int v = 0; v < (int)draft->vertices->len; v++)
        self->unit = fmax(self->unit, length(vertex_at(draft, v) - self->origin));
    for (int v = 0; v < (int)draft->vertices->len; v++) {
        const point x = (vertex_at(draft, v) - self->origin) / self->unit;
        gmshModelGeoAddPoint(creal(x), cimag(x), 0, 0, v + 1, &self->error);
    }
    for (int e = 0; e < (int)draft->edges->len; e++) {
        const int *ends = g_array_index(draft->edges, edge, e).ends;
        gmshModelGeoAddLine(ends[0] + 1, ends[1] + 1, e + 1, &self->error);
        gmshModelGeoMeshSetTransfiniteCurve(e + 1, 2, "Progression", 1, &self->error);
    }
}

/* Where a line starts, or with end = 1 ends. A negative one runs backwards. */
static int end_of(const draft *draft, int line, int end)
{
    return g_array_index(draft->edges, edge, abs(line) - 1).ends[line > 0 ? end : 1 - end];
}

/* Takes a closed loop out of the lines, and stores twice the area on its left. */
static int take_loop(filling *self, GArray *lines, double *area)
{
    const draft *draft = self->draft;
    g_autoptr(GArray) loop = g_array_new(FALSE, FALSE, sizeof(int));
    const int start = end_of(draft, g_array_index(lines, int, 0), 0);
    int vertex = start;
    *area = 0;
    do {
        guint i = 0;
        while (i + 1 < lines->len && end_of(draft, g_array_index(lines, int, i), 0) != vertex)
            i++;
        const int line = g_array_index(lines, int, i);
        const int next = end_of(draft, line, 1);
        g_array_append_val(loop, line);
        g_array_remove_index(lines, i);
        *area += cross(vertex_at(draft, vertex) - self->origin, vertex_at(draft, next) - self->origin);
        vertex = next;
    } while (vertex != start && lines->len > 0);
    return gmshModelGeoAddCurveLoop(&g_array_index(loop, int, 0), loop->len, -1, false, &self->error);
}

static void add_surface(filling *self, int piece)
{
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GArray) loops = g_array_new(FALSE, FALSE, sizeof(int));
    for (int e = 0; e < (int)self->draft->edges->len; e++) {
        const int *pieces = g_array_index(self->draft->edges, edge, e).pieces;
        const int line = pieces[LEFT] == piece ? e + 1 : -(e + 1);
        if ((pieces[LEFT] == piece) != (pieces[RIGHT] == piece))
            g_array_append_val(lines, line);
    }
    while (lines->len > 0) {
        double area;
        const int loop = take_loop(self, lines, &area);
        g_array_insert_val(loops, area > 0 ? 0 : loops->len, loop); /* the outer one comes first */
    }
    gmshModelGeoAddPlaneSurface(&g_array_index(loops, int, 0), loops->len, piece + 1, &self->error);
}

static void embed(filling *self)
{
    const draft *draft = self->draft;
    for (int tag = 1; tag <= (int)draft->edges->len; tag++) {
        const int *pieces = g_array_index(draft->edges, edge, tag - 1).pieces;
        if (pieces[LEFT] == pieces[RIGHT])
            gmshModelMeshEmbed(1, &tag, 1, 2, pieces[LEFT] + 1, &self->error);
    }
    for (int tag = 1; tag <= (int)draft->outline->corners->len; tag++) {
        const int piece = g_array_index(draft->outline->corners, corner, tag - 1).lone_piece;
        if (piece >= 0)
            gmshModelMeshEmbed(0, &tag, 1, 2, piece + 1, &self->error);
    }
}

/* Notes the vertex of each node of a point, or makes one for each node inside a surface. */
static void read_nodes(filling *self, int dim, int index, GHashTable *vertex_of)
{
    size_t *tags = NULL;
    double *x = NULL;
    double *parameters = NULL;
    size_t counts[3] = {0};
    gmshModelMeshGetNodes(&tags, &counts[0], &x, &counts[1], &parameters, &counts[2], dim, index + 1, false,
                          false, &self->error);
    for (size_t i = 0; i < counts[0]; i++) {
        const point position = self->origin + self->unit * (x[3 * i] + I * x[3 * i + 1]);
        pairs_put(vertex_of, 0, (int)tags[i], dim == 0 ? index : (int)self->draft->vertices->len);
        if (dim > 0)
            g_array_append_val(self->draft->vertices, position);
    }
}

static const char *read_triangles(filling *self, int piece, GHashTable *vertex_of)
{
    size_t *tags = NULL;
    size_t *nodes = NULL;
    size_t counts[2] = {0};
    read_nodes(self, 2, piece, vertex_of);
    gmshModelMeshGetElementsByType(GMSH_TRIANGLE, &tags, &counts[0], &nodes, &counts[1], piece + 1, 0, 1,
                                   &self->error);
    for (size_t i = 0; i < counts[0]; i++) {
        int v[3];
        for (int k = 0; k < 3; k++) {
            v[k] = pairs_get(vertex_of, 0, (int)nodes[3 * i + k]);
            if (v[k] < 0)
                return "it has split an edge of a boundary";
        }
        const point first = vertex_at(self->draft, v[0]);
        const bool is_turned =
            cross(vertex_at(self->draft, v[1]) - first, vertex_at(self->draft, v[2]) - first) < 0;
        const triangle made = {{v[0], v[is_turned ? 2 : 1], v[is_turned ? 1 : 2]}, piece};
        g_array_append_val(self->draft->triangles, made);
    }
    return counts[0] > 0 ? NULL : "it has left a region empty";
}

const char *fill_with_gmsh(draft *draft, size_field *field)
{
    const int piece_count = draft->outline->survey->topology->piece_count;
    filling self = {.draft = draft, .field = field};
    start_gmsh(&self);
    add_lines(&self);
    for (int piece = 0; piece < piece_count; piece++)
        add_surface(&self, piece);
    gmshModelGeoSynchronize(&self.error);
    embed(&self);
    gmshModelMeshSetSizeCallback(give_size, &self, &self.error);
    gmshModelMeshGenerate(2, &self.error);

    char *message = NULL;
    gmshLoggerGetLastError(&message, &self.error);
    if (message && *message)
        return message;
    g_autoptr(GHashTable) vertex_of = pairs_new();
    for (int v = 0; v < (int)draft->vertices->len; v++)
        read_nodes(&self, 0, v, vertex_of);
    const char *fault = NULL;
    for (int piece = 0; piece < piece_count && !fault; piece++)
        fault = read_triangles(&self, piece, vertex_of);
    return fault;
}
