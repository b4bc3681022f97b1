/* Picks the cells out of a Gmsh file's elements, orients them, and orders them along a curve. */
#include "assemble.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool refuse(struct assembly *assembly, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(assembly->mesh->message, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_for_memory(struct assembly *assembly)
{
    refuse(assembly, "there is not enough memory for this mesh. Make it coarser");
    return false;
}

void note(struct assembly *assembly, const char *name, const char *format, ...)
{
    struct gmsh_mesh *mesh = assembly->mesh;
    if (mesh->coarse.note_count == MOST_NOTES)
        return;
    char *text = pool_take(&mesh->pool, MESSAGE_SIZE, 1);
    const char *copy = pool_copy(&mesh->pool, name, strlen(name));
    if (!text || !copy)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    mesh->notes[mesh->coarse.note_count++] = (brio_mesh_note){copy, text};
    mesh->coarse.notes = mesh->notes;
}

static const struct element *element_of(const struct assembly *assembly, int cell)
{
    return &assembly->file->elements[assembly->element_of_cell[cell]];
}

/* The cells are the elements of the highest dimension. Returns how many there are, or 0. */
static int choose_kind(struct assembly *assembly)
{
    const struct gmsh_file *file = assembly->file;
    const struct kind *kind = NULL;
    for (int e = 0; e < file->element_count; e++)
        if (file->elements[e].kind->shape->dim > (kind ? kind->shape->dim : 0))
            kind = file->elements[e].kind;
    if (!kind)
        return refuse(assembly,
                      "the file has no cells. Mesh the model (gmsh -2 or -3), and put its surfaces or "
                      "volumes in a physical group");
    int count = 0;
    for (int e = 0; e < file->element_count; e++) {
        const struct kind *other = file->elements[e].kind;
        count += other == kind;
        if (other != kind && other->shape == kind->shape)
            return refuse(assembly, "the mesh mixes %ss of %d and %d nodes. Give it one Mesh.ElementOrder",
                          kind->shape->name, kind->node_count, other->node_count);
        if (other != kind && other->shape->dim == kind->shape->dim)
            return refuse(
                assembly,
                "the mesh mixes %ss and %ss. Set Mesh.SubdivisionAlgorithm = %s alone, or leave out "
                "Recombine",
                kind->shape->name, other->shape->name,
                kind->shape->dim == 2 ? "1 for quads" : "2 for bricks");
    }
    assembly->mesh->kind = kind;
    assembly->mesh->coarse.shape = kind->shape;
    return count;
}

/* Format 2.2 repeats an element for each of its physical groups, so cells go by their vertices. */
static bool collect_cells(struct assembly *assembly, int capacity)
{
    const struct gmsh_file *file = assembly->file;
    const struct kind *kind = assembly->mesh->kind;
    const int corners = kind->shape->vertex_count;
    assembly->cell_of_element = pool_take(&assembly->scratch, file->element_count, sizeof(int32_t));
    assembly->element_of_cell = pool_take(&assembly->scratch, capacity, sizeof(int32_t));
    assembly->vertices = pool_take(&assembly->scratch, capacity, corners * sizeof(int64_t));
    struct table cells;
    if (!assembly->cell_of_element || !assembly->element_of_cell || !assembly->vertices ||
        !table_init(&cells, &assembly->scratch, corners, capacity))
        return refuse_for_memory(assembly);

    for (int e = 0; e < file->element_count; e++) {
        if (file->elements[e].kind != kind)
            continue;
        int64_t *vertices = &assembly->vertices[(size_t)assembly->cell_count * corners];
        for (int v = 0; v < corners; v++)
            vertices[v] = file->elements[e].nodes[node_at_vertex(kind, v)];
        const struct vertex_set set = vertex_set(vertices, all_of(corners));
        for (int v = 1; v < corners; v++)
            if (set.key[v] == set.key[v - 1])
                return refuse(assembly,
                              "element %" PRIu64 " is degenerate: it has a node twice. Mesh it again",
                              file->elements[e].tag);
        assembly->cell_of_element[e] = table_add(&cells, set.key);
        if (cells.count > assembly->cell_count)
            assembly->element_of_cell[assembly->cell_count++] = e;
    }
    if (assembly->cell_count > BRIO_MAX_CELLS)
        return refuse(assembly, "the mesh has more than %d cells. Make it coarser", BRIO_MAX_CELLS);
    return true;
}

/* The box round the cells. Stray nodes play no part. */
struct bounds {
    double low[3];
    double high[3];
    double size;
};

static struct bounds find_bounds(const struct assembly *assembly)
{
    struct bounds box = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    for (int cell = 0; cell < assembly->cell_count; cell++)
        for (int n = 0; n < assembly->mesh->kind->node_count; n++)
            for (int k = 0; k < 3; k++) {
                const double x = assembly->file->coordinates[element_of(assembly, cell)->nodes[n]][k];
                box.low[k] = fmin(box.low[k], x);
                box.high[k] = fmax(box.high[k], x);
            }
    box.size = distance_between(box.low, box.high);
    return box;
}

/* Trailing coordinates that are zero throughout are dropped. */
static int space_dim(const struct bounds *box, int cell_dim)
{
    int dim = 3;
    while (dim > cell_dim && fmax(-box->low[dim - 1], box->high[dim - 1]) <= 1e-10 * box->size)
        dim--;
    return dim;
}

struct ranked {
    uint64_t code;
    int32_t cell;
};

static int compare_ranked(const void *first, const void *second)
{
    const struct ranked *a = first;
    const struct ranked *b = second;
    return a->code != b->code ? (a->code > b->code) - (a->code < b->code) : a->cell - b->cell;
}

/* Morton's curve: the bits of the coordinates of a cell's centre, interleaved. */
static uint64_t morton_code(const struct assembly *assembly, const struct bounds *box, int cell)
{
    enum { BITS = 21 };
    const int corners = assembly->mesh->coarse.shape->vertex_count;
    uint64_t code = 0;
    for (int k = 0; k < assembly->mesh->coarse.dim && box->size > 0; k++) {
        double offset = 0;
        for (int v = 0; v < corners; v++)
            offset += assembly->file->coordinates[element_of(assembly, cell)->nodes[v]][k] - box->low[k];
        const uint64_t steps = (uint64_t)(offset / corners / box->size * ((1 << BITS) - 1));
        for (int bit = 0; bit < BITS; bit++)
            code |= (steps >> bit & 1) << (3 * bit + k);
    }
    return code;
}

static bool rank_cells(struct assembly *assembly)
{
    const struct bounds box = find_bounds(assembly);
    assembly->mesh->coarse.dim = space_dim(&box, assembly->mesh->coarse.shape->dim);
    assembly->rank = pool_take(&assembly->scratch, assembly->cell_count, sizeof *assembly->rank);
    struct ranked *order = pool_take(&assembly->scratch, assembly->cell_count, sizeof *order);
    if (!assembly->rank || !order)
        return refuse_for_memory(assembly);
    for (int cell = 0; cell < assembly->cell_count; cell++)
        order[cell] = (struct ranked){morton_code(assembly, &box, cell), cell};
    qsort(order, assembly->cell_count, sizeof *order, compare_ranked);
    for (int place = 0; place < assembly->cell_count; place++)
        assembly->rank[order[place].cell] = place;
    return true;
}

static double (*surpluses_of(const struct gmsh_mesh *mesh, int64_t cell))[3]
{
    return &mesh->surpluses[cell * mesh->kind->node_count];
}

void gmsh_map(const struct gmsh_mesh *mesh, int64_t cell, const double local[3], double x[3])
{
    double functions[MAX_NODES];
    node_functions(mesh->kind, local, functions);
    weighted_sum(mesh->kind->node_count, functions, surpluses_of(mesh, cell), x);
}

static bool store_maps(struct assembly *assembly)
{
    struct gmsh_mesh *mesh = assembly->mesh;
    const struct kind *kind = mesh->kind;
    mesh->tags = pool_take(&mesh->pool, assembly->cell_count, sizeof *mesh->tags);
    mesh->surpluses =
        pool_take(&mesh->pool, assembly->cell_count, kind->node_count * sizeof *mesh->surpluses);
    if (!mesh->tags || !mesh->surpluses)
        return refuse_for_memory(assembly);
    double at_node[MAX_NODES][MAX_NODES];
    for (int n = 0; n < kind->node_count; n++) {
        double local[3];
        node_local(kind, n, local);
        node_functions(kind, local, at_node[n]);
    }
    for (int cell = 0; cell < assembly->cell_count; cell++) {
        const struct element *element = element_of(assembly, cell);
        double(*surpluses)[3] = surpluses_of(mesh, assembly->rank[cell]);
        mesh->tags[assembly->rank[cell]] = element->tag;
        for (int n = 0; n < kind->node_count; n++) {
            double so_far[3];
            weighted_sum(n, at_node[n], surpluses, so_far);
            for (int k = 0; k < mesh->coarse.dim; k++)
                surpluses[n][k] = assembly->file->coordinates[element->nodes[n]][k] - so_far[k];
        }
    }
    return true;
}

void probe_point(const brio_shape *shape, int vertex, double local[3])
{
    const double centre = is_cube(shape) ? 0.5 : 1.0 / shape->vertex_count;
    for (int k = 0; k < 3; k++)
        local[k] = k < shape->dim ? 0.99 * shape->vertices[vertex][k] + 0.01 * centre : 0;
}

/* The derivatives of the nodes' functions. A central difference of a quadratic is exact. */
static void node_slopes(const struct kind *kind, int vertex, int k, double *slopes)
{
    double local[3];
    double behind[MAX_NODES];
    probe_point(kind->shape, vertex, local);
    local[k] -= 0.5;
    node_functions(kind, local, behind);
    local[k] += 1;
    node_functions(kind, local, slopes);
    for (int n = 0; n < kind->node_count; n++)
        slopes[n] -= behind[n];
}

static bool judge_cells(struct assembly *assembly)
{
    const struct gmsh_mesh *mesh = assembly->mesh;
    const brio_shape *shape = mesh->coarse.shape;
    double slopes[BRIO_MAX_VERTICES][3][MAX_NODES];
    for (int v = 0; v < shape->vertex_count; v++)
        for (int k = 0; k < shape->dim; k++)
            node_slopes(mesh->kind, v, k, slopes[v][k]);

    for (int cell = 0; cell < assembly->cell_count; cell++) {
        double tangents[BRIO_MAX_VERTICES][3][3];
        for (int v = 0; v < shape->vertex_count; v++)
            for (int k = 0; k < shape->dim; k++)
                weighted_sum(mesh->kind->node_count, slopes[v][k], surpluses_of(mesh, assembly->rank[cell]),
                             tangents[v][k]);
        const enum handedness verdict =
            handedness(shape->dim, mesh->coarse.dim, shape->vertex_count, tangents);
        const bool curved = mesh->kind->node_count > shape->vertex_count;
        if (verdict == TWISTED || verdict == DEGENERATE)
            return refuse(assembly, "element %" PRIu64 " is %s. Mesh again, more finely there%s",
                          element_of(assembly, cell)->tag,
                          verdict == TWISTED ? "twisted: a bow-tie, or folded at a corner"
                                             : "degenerate: it is flat",
                          curved ? " or with Mesh.HighOrderOptimize = 1" : "");
        assembly->mirror[cell] = verdict == LEFT_HANDED;
    }
    return true;
}

static bool check_joints(struct assembly *assembly)
{
    const brio_coarse_mesh *coarse = &assembly->mesh->coarse;
    const bool embedded = coarse->shape->dim < coarse->dim;
    assembly->joints = (struct joints){
        .shape = coarse->shape, .cell_count = assembly->cell_count, .vertices = assembly->vertices};
    const enum joint_fault fault =
        join_cells(&assembly->joints, &assembly->scratch, embedded, assembly->mirror);
    uint64_t tags[3];
    for (int i = 0; i < 3; i++)
        tags[i] = element_of(assembly, assembly->joints.culprits[i])->tag;
    if (fault == THREE_AT_A_FACE)
        return refuse(assembly,
                      "elements %" PRIu64 ", %" PRIu64 " and %" PRIu64
                      " all have the same face, and only two "
                      "may. Remove what overlaps or branches (is a hole missing from its surface?)",
                      tags[0], tags[1], tags[2]);
    if (fault == SAME_SIDE_OF_A_FACE)
        return refuse(assembly, "elements %" PRIu64 " and %" PRIu64 " %s", tags[0], tags[1],
                      embedded ? "close a surface that has only one side. Cut it there"
                               : "overlap: both lie on the same side of their common face. Mesh again");
    return fault == WELL_JOINED || refuse_for_memory(assembly);
}

static void mirror_cells(struct assembly *assembly)
{
    const struct kind *kind = assembly->mesh->kind;
    int image[MAX_NODES];
    for (int n = 0; n < kind->node_count; n++)
        image[n] = mirrored_node(kind, n);
    for (int cell = 0; cell < assembly->cell_count; cell++) {
        if (!assembly->mirror[cell])
            continue;
        double(*surpluses)[3] = surpluses_of(assembly->mesh, assembly->rank[cell]);
        double old[MAX_NODES][3];
        memcpy(old, surpluses, kind->node_count * sizeof *old);
        for (int n = 0; n < kind->node_count; n++)
            memcpy(surpluses[n], old[image[n]], sizeof *old);
        for (int v = 0; v < kind->shape->vertex_count; v++)
            assembly->vertices[(size_t)cell * kind->shape->vertex_count + v] =
                element_of(assembly, cell)->nodes[node_at_vertex(kind, mirrored_vertex(kind->shape, v))];
    }
}

static bool orient_cells(struct assembly *assembly)
{
    assembly->mirror = pool_take(&assembly->scratch, assembly->cell_count, sizeof *assembly->mirror);
    if (!assembly->mirror)
        return refuse_for_memory(assembly);
    if (!judge_cells(assembly) || !check_joints(assembly))
        return false;
    mirror_cells(assembly);
    return true;
}

/* Vertices are numbered as the ordered cells reach them, so the file's tags leave no trace. */
static bool number_vertices(struct assembly *assembly)
{
    brio_coarse_mesh *coarse = &assembly->mesh->coarse;
    const size_t corners = coarse->shape->vertex_count;
    int64_t *vertices = pool_take(&assembly->mesh->pool, assembly->cell_count, corners * sizeof *vertices);
    int32_t *number_plus_one = pool_take(&assembly->scratch, assembly->file->node_count, sizeof(int32_t));
    if (!vertices || !number_plus_one)
        return refuse_for_memory(assembly);
    for (int cell = 0; cell < assembly->cell_count; cell++)
        memcpy(&vertices[assembly->rank[cell] * corners], &assembly->vertices[cell * corners],
               corners * sizeof *vertices);
    for (size_t i = 0; i < assembly->cell_count * corners; i++) {
        if (number_plus_one[vertices[i]] == 0)
            number_plus_one[vertices[i]] = (int32_t)++coarse->vertex_count;
        vertices[i] = number_plus_one[vertices[i]] - 1;
    }
    coarse->cell_count = assembly->cell_count;
    coarse->cell_vertices = vertices;
    assembly->vertex_plus_one = number_plus_one;
    return true;
}

bool gmsh_assemble(const struct gmsh_file *file, struct gmsh_mesh *mesh)
{
    *mesh = (struct gmsh_mesh){.coarse.size = sizeof(brio_coarse_mesh)};
    struct assembly assembly = {.file = file, .mesh = mesh};
    const int count = choose_kind(&assembly);
    const bool done = count > 0 && collect_cells(&assembly, count) && rank_cells(&assembly) &&
                      store_maps(&assembly) && orient_cells(&assembly) && number_vertices(&assembly) &&
                      name_groups(&assembly);
    pool_free(&assembly.scratch);
    return done;
}
