/* Picks the cells out of a listing's elements, orders them along a curve, and stores their maps. */
#include "assemble.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void note(struct assembly *assembly, const char *name, const char *format, ...)
{
    struct cell_mesh *mesh = assembly->mesh;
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

struct vertex_set element_vertices(const struct assembly *assembly, const struct element *element)
{
    const int count = element->kind->shape->vertex_count;
    int64_t vertices[BRIO_MAX_VERTICES];
    for (int v = 0; v < count; v++)
        vertices[v] = assembly->same[element->nodes[v]];
    return vertex_set(vertices, all_of(count));
}

/* Whether two kinds of cell give a face that they share the same form. VTK's quadratic pyramid has no node
 * in its base, and is let pass. */
static bool can_adjoin(const struct kind *a, const struct kind *b)
{
    const bool shares_only_triangles = a->name == TETRAHEDRON || b->name == TETRAHEDRON;
    const bool has_pyramid = a->name == PYRAMID || b->name == PYRAMID;
    const bool faces_have_nodes =
        a->shape->dim == 3 && a->order > (shares_only_triangles || has_pyramid ? 2 : 1);
    return a->order == b->order && (a->is_serendipity == b->is_serendipity || !faces_have_nodes);
}

/* The cells are the elements of the highest dimension. Returns how many there are, or 0. */
static int count_cells(struct assembly *assembly)
{
    struct listing *listing = assembly->listing;
    for (int e = 0; e < listing->element_count; e++)
        if (listing->elements[e].kind->shape->dim > assembly->cell_dim)
            assembly->cell_dim = listing->elements[e].kind->shape->dim;
    if (assembly->cell_dim == 0)
        return listing_fail(listing, "the file has no cells. %s", listing->advice->no_cells);
    const struct kind *widest = NULL;
    int count = 0;
    for (int e = 0; e < listing->element_count; e++) {
        const struct kind *kind = listing->elements[e].kind;
        if (kind->shape->dim < assembly->cell_dim)
            continue;
        if (widest && !can_adjoin(widest, kind))
            return listing_fail(listing,
                                "the mesh mixes cells of %d and %d nodes, such as element %" PRIu64
                                ", whose faces would not fit. %s",
                                widest->node_count, kind->node_count, listing->elements[e].tag,
                                listing->advice->mixed_orders);
        if (!widest || kind->shape->vertex_count > widest->shape->vertex_count) {
            widest = kind;
            assembly->stride = kind->shape->vertex_count;
        }
        count++;
    }
    return count;
}

/* The box round the cells, in which stray nodes play no part. Trailing coordinates that are zero throughout
 * are dropped. */
static void measure_cells(struct assembly *assembly)
{
    const struct listing *listing = assembly->listing;
    double *low = memcpy(assembly->low, (double[]){INFINITY, INFINITY, INFINITY}, sizeof assembly->low);
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    double shortest = INFINITY;
    for (int e = 0; e < listing->element_count; e++) {
        const struct element *element = &listing->elements[e];
        const brio_shape *shape = element->kind->shape;
        for (int n = 0; shape->dim == assembly->cell_dim && n < element->kind->node_count; n++) {
            const double *x = listing->coordinates[element->nodes[n]];
            for (int k = 0; k < 3; k++) {
                low[k] = fmin(low[k], x[k]);
                high[k] = fmax(high[k], x[k]);
            }
            for (int v = 0; v < n && n < shape->vertex_count; v++) {
                const double *y = listing->coordinates[element->nodes[v]];
                shortest = fmin(shortest, fabs(x[0] - y[0]) + fabs(x[1] - y[1]) + fabs(x[2] - y[2]));
            }
        }
    }
    assembly->size = distance_between(low, high);
    assembly->tolerance = fmin(1e-6 * assembly->size, 1e-2 * shortest);
    int dim = 3;
    while (dim > assembly->cell_dim && fmax(-low[dim - 1], high[dim - 1]) <= 1e-10 * assembly->size)
        dim--;
    assembly->mesh->coarse.dim = dim;
}

static bool collect_cells(struct assembly *assembly, int capacity)
{
    struct listing *listing = assembly->listing;
    assembly->element_of_cell = pool_take(&assembly->scratch, capacity, sizeof(int32_t));
    assembly->shapes = pool_take(&assembly->scratch, capacity, sizeof *assembly->shapes);
    assembly->vertices = pool_take(&assembly->scratch, capacity, assembly->stride * sizeof(int64_t));
    if (!assembly->element_of_cell || !assembly->shapes || !assembly->vertices ||
        !table_init(&assembly->cells, &assembly->scratch, assembly->stride, capacity))
        return refuse_for_memory(assembly);

    for (int e = 0; e < listing->element_count; e++) {
        const struct element *element = &listing->elements[e];
        const brio_shape *shape = element->kind->shape;
        if (shape->dim < assembly->cell_dim)
            continue;
        const struct vertex_set set = element_vertices(assembly, element);
        for (int v = 1; v < shape->vertex_count; v++)
            if (set.key[v] == set.key[v - 1])
                return listing_fail(listing,
                                    "element %" PRIu64 " is degenerate: it has a node twice. Mesh it again",
                                    element->tag);
        const int cell = table_add(&assembly->cells, set.key);
        if (cell < assembly->cell_count)
            continue;
        assembly->cell_count++;
        assembly->element_of_cell[cell] = e;
        assembly->shapes[cell] = shape;
        for (int v = 0; v < shape->vertex_count; v++)
            assembly->vertices[(size_t)cell * assembly->stride + v] = assembly->same[element->nodes[v]];
    }
    if (assembly->cell_count > BRIO_MAX_CELLS)
        return listing_fail(listing, "the mesh has more than %d cells. Make it coarser", BRIO_MAX_CELLS);
    return true;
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

/* Morton's curve: the bits of the coordinates of a cell's centre, interleaved. A checkpoint relies on the
 * order of the cells, and so on that of this sum. */
static uint64_t morton_code(const struct assembly *assembly, int cell)
{
    enum { BITS = 21 };
    const struct element *element = element_of(assembly, cell);
    const int corners = element->kind->shape->vertex_count;
    uint64_t code = 0;
    for (int k = 0; k < assembly->mesh->coarse.dim && assembly->size > 0; k++) {
        double offset = 0;
        for (int v = 0; v < corners; v++)
            offset +=
                assembly->listing->coordinates[element->nodes[round_vertex(element->kind->name, v)]][k] -
                assembly->low[k];
        const uint64_t steps = (uint64_t)(offset / corners / assembly->size * ((1 << BITS) - 1));
        for (int bit = 0; bit < BITS; bit++)
            code |= (steps >> bit & 1) << (3 * bit + k);
    }
    return code;
}

/* Returns the cells in their final order, or NULL. */
static const struct ranked *rank_cells(struct assembly *assembly)
{
    assembly->rank = pool_take(&assembly->scratch, assembly->cell_count, sizeof *assembly->rank);
    struct ranked *order = pool_take(&assembly->scratch, assembly->cell_count, sizeof *order);
    if (!assembly->rank || !order)
        return NULL;
    for (int cell = 0; cell < assembly->cell_count; cell++)
        order[cell] = (struct ranked){morton_code(assembly, cell), cell};
    qsort(order, assembly->cell_count, sizeof *order, compare_ranked);
    for (int place = 0; place < assembly->cell_count; place++)
        assembly->rank[order[place].cell] = place;
    return order;
}

void cell_map(const struct cell_mesh *mesh, int64_t cell, const double local[3], double x[3])
{
    const struct cell *own = &mesh->cells[cell];
    double functions[MAX_NODES];
    node_functions(own->kind, local, functions);
    weighted_sum(own->kind->node_count, functions, own->surpluses, x);
}

/* Where the next cell goes in the arrays of the mesh. */
struct room {
    int64_t *vertices;
    double (*surpluses)[3];
    int32_t *nodes; /* NULL if they are not kept */
};

/* Vertices are numbered as the ordered cells reach them, so the file's tags leave no trace. */
static struct cell store_cell(struct assembly *assembly, int cell, struct room *room)
{
    brio_coarse_mesh *coarse = &assembly->mesh->coarse;
    const struct element *element = element_of(assembly, cell);
    const struct kind *kind = element->kind;
    const struct cell stored = {element->tag,    kind,        room->vertices,
                                room->surpluses, room->nodes, element->row};
    for (int n = 0; n < kind->node_count; n++) {
        const int32_t node = element->nodes[assembly->mirror[cell] ? kind->nodes[n].image : n];
        memcpy(*room->surpluses++, assembly->listing->coordinates[assembly->same[node]],
               coarse->dim * sizeof(double));
        if (room->nodes)
            *room->nodes++ = node;
    }
    take_surpluses(kind, stored.surpluses);
    for (int v = 0; v < kind->shape->vertex_count; v++) {
        int32_t *number_plus_one = &assembly->vertex_plus_one[vertices_in(assembly, cell)[v]];
        if (*number_plus_one == 0)
            *number_plus_one = (int32_t)++coarse->vertex_count;
        *room->vertices++ = *number_plus_one - 1;
    }
    return stored;
}

static bool store_cells(struct assembly *assembly)
{
    struct cell_mesh *mesh = assembly->mesh;
    const int count = assembly->cell_count;
    size_t node_count = 0;
    bool is_mixed = false;
    for (int cell = 0; cell < count; cell++) {
        node_count += element_of(assembly, cell)->kind->node_count;
        is_mixed |= assembly->shapes[cell] != assembly->shapes[0];
    }
    mesh->last_array = assembly->listing->last_array;
    mesh->cells = pool_take(&mesh->pool, count, sizeof *mesh->cells);
    const brio_shape **shapes = is_mixed ? pool_take(&mesh->pool, count, sizeof *shapes) : NULL;
    struct room room = {pool_take(&mesh->pool, count, assembly->stride * sizeof *room.vertices),
                        pool_take(&mesh->pool, node_count, sizeof *room.surpluses),
                        mesh->last_array ? pool_take(&mesh->pool, node_count, sizeof *room.nodes) : NULL};
    assembly->vertex_plus_one = pool_take(&assembly->scratch, assembly->listing->node_count, sizeof(int32_t));
    const struct ranked *order = rank_cells(assembly);
    if (!mesh->cells || (is_mixed && !shapes) || !room.vertices || !room.surpluses ||
        (mesh->last_array && !room.nodes) || !assembly->vertex_plus_one || !order)
        return refuse_for_memory(assembly);

    mesh->coarse.shape = assembly->shapes[order[0].cell];
    mesh->coarse.cell_shapes = shapes;
    mesh->coarse.cell_count = count;
    mesh->coarse.cell_vertices = room.vertices;
    for (int place = 0; place < count; place++) {
        mesh->cells[place] = store_cell(assembly, order[place].cell, &room);
        if (shapes)
            shapes[place] = assembly->shapes[order[place].cell];
    }
    return true;
}

bool assemble(struct listing *listing, struct cell_mesh *mesh)
{
    mesh->coarse.size = sizeof mesh->coarse;
    struct assembly assembly = {.listing = listing, .mesh = mesh};
    const int count = listing->is_gmsh || collapse_elements(listing) ? count_cells(&assembly) : 0;
    if (count == 0)
        return false;
    measure_cells(&assembly);
    const bool done = merge_vertices(&assembly) && collect_cells(&assembly, count) &&
                      orient_cells(&assembly) && store_cells(&assembly) && find_flaws(&assembly) &&
                      span_node_sets(&assembly) && listing_index_names(listing) && name_groups(&assembly);
    pool_free(&assembly.scratch);
    return done;
}
