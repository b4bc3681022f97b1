/* Turns each set of nodes into a group of what it spans.
 *
 * A face, a cell or an edge is spanned if the set has its vertices; and its other nodes too, if the set has
 * any such. The group is the first of these whose vertices are all that the set has: the outer faces, the
 * cells, all faces, the edges. The vertices are a group of points as well. */
#include "labels.h"

#include <stdlib.h>
#include <string.h>

enum level { OUTER_FACES, CELLS, FACES, EDGES, LEVEL_COUNT };

/* An element of a named group. */
struct namesake {
    const char *name;
    int element;
};

struct spanning {
    struct assembly *assembly;
    int64_t *first_cell; /* [node], and one more: where its cells start in `cells_at`, if it is a vertex */
    int32_t *cells_at;
    struct namesake *namesakes; /* sorted by name */
    size_t namesake_count;

    /* Of the set at hand. An entry that equals the stamp is true, so that none need be cleared. */
    int stamp;
    int *has_node;
    int *is_near;  /* [cell] */
    int *covering; /* [node]: LEVEL_COUNT stamp + the last level that has it */
    int32_t *near; /* the cells at its vertices */
    int near_count;
    int vertex_count;
    bool has_middles;
};

static bool list_cells_at_vertices(struct spanning *spanning)
{
    struct assembly *assembly = spanning->assembly;
    const int node_count = assembly->listing->node_count;
    int64_t *first = pool_take(&assembly->scratch, node_count + 1, sizeof *first);
    spanning->cells_at =
        pool_take(&assembly->scratch, assembly->cell_count, assembly->stride * sizeof(int32_t));
    if (!first || !spanning->cells_at)
        return false;
    for (int cell = 0; cell < assembly->cell_count; cell++)
        for (int v = 0; v < assembly->shapes[cell]->vertex_count; v++)
            first[vertices_in(assembly, cell)[v]]++;
    for (int node = 1; node <= node_count; node++)
        first[node] += first[node - 1];
    for (int cell = 0; cell < assembly->cell_count; cell++)
        for (int v = 0; v < assembly->shapes[cell]->vertex_count; v++)
            spanning->cells_at[--first[vertices_in(assembly, cell)[v]]] = cell;
    spanning->first_cell = first;
    return true;
}

static int compare_namesakes(const void *first, const void *second)
{
    return strcmp(((const struct namesake *)first)->name, ((const struct namesake *)second)->name);
}

static bool list_namesakes(struct spanning *spanning)
{
    struct assembly *assembly = spanning->assembly;
    struct listing *listing = assembly->listing;
    spanning->namesakes = pool_take(&assembly->scratch, listing->element_count, sizeof *spanning->namesakes);
    if (!spanning->namesakes || !listing_index_names(listing))
        return false;
    for (int e = 0; e < listing->element_count; e++) {
        const struct element *element = &listing->elements[e];
        const char *name = element->group_count > 0
                               ? listing_group_name(listing, element->kind->shape->dim, element->groups[0])
                               : NULL;
        if (name)
            spanning->namesakes[spanning->namesake_count++] = (struct namesake){name, e};
    }
    qsort(spanning->namesakes, spanning->namesake_count, sizeof *spanning->namesakes, compare_namesakes);
    return true;
}

static bool has(const struct spanning *spanning, int32_t node)
{
    return spanning->has_node[spanning->assembly->same[node]] == spanning->stamp;
}

static bool is_vertex(const struct spanning *spanning, int32_t node)
{
    return spanning->assembly->vertex_plus_one[spanning->assembly->same[node]] > 0;
}

static void take_up(struct spanning *spanning, const struct node_set *set)
{
    spanning->stamp++;
    spanning->near_count = 0;
    spanning->vertex_count = 0;
    spanning->has_middles = false;
    for (int i = 0; i < set->count; i++) {
        const int32_t node = spanning->assembly->same[set->nodes[i]];
        if (has(spanning, node))
            continue;
        spanning->has_node[node] = spanning->stamp;
        spanning->vertex_count += is_vertex(spanning, node);
        for (int64_t c = spanning->first_cell[node]; c < spanning->first_cell[node + 1]; c++) {
            const int32_t cell = spanning->cells_at[c];
            if (spanning->is_near[cell] != spanning->stamp)
                spanning->near[spanning->near_count++] = cell;
            spanning->is_near[cell] = spanning->stamp;
        }
    }
    for (int i = 0; i < spanning->near_count && set->seam_dim == 0; i++) {
        const struct element *element = element_of(spanning->assembly, spanning->near[i]);
        for (int n = element->kind->shape->vertex_count; n < element->kind->node_count; n++)
            spanning->has_middles |= has(spanning, element->nodes[n]);
    }
}

/* Whether the set has the vertices in a mask, and if need be the nodes of the edges between them. */
static bool spans(const struct spanning *spanning, const struct element *element, unsigned mask)
{
    const struct kind *kind = element->kind;
    for (int n = 0; n < (spanning->has_middles ? kind->node_count : kind->shape->vertex_count); n++) {
        const unsigned own = kind->nodes[n].mask;
        if (!(own & ~mask) && __builtin_popcount(own) <= 2 && !has(spanning, element->nodes[n]))
            return false;
    }
    return true;
}

/* Stores the vertices of each piece of a cell at a level, one bit each. Returns how many there are. */
static int list_pieces(const struct assembly *assembly, int cell, enum level level, unsigned masks[12])
{
    const brio_shape *shape = assembly->shapes[cell];
    int count = 0;
    if (level == CELLS)
        masks[count++] = all_of(shape->vertex_count);
    for (int face = 0; face < shape->face_count && (level == OUTER_FACES || level == FACES); face++)
        masks[count++] = face_mask(shape, face);
    for (int a = 0; a < shape->vertex_count && level == EDGES && shape->dim == 3; a++)
        for (int b = 0; b < a; b++)
            if (is_edge(shape, a, b))
                masks[count++] = 1U << a | 1U << b;
    return count;
}

/* Stores the vertices in a mask in their order round it. Returns how many there are. */
static int ring_of(const struct spanning *spanning, const struct element *element, unsigned mask,
                   int32_t *ring)
{
    int count = 0;
    for (int v = 0; v < element->kind->shape->vertex_count; v++)
        if (mask >> v & 1)
            ring[__builtin_popcount(mask) == 4 ? round_the_cube(count++) : count++] =
                spanning->assembly->same[element->nodes[v]];
    return count;
}

static bool is_outer(const struct assembly *assembly, int count, const int32_t *ring)
{
    int64_t vertices[4] = {0};
    for (int v = 0; v < count; v++)
        vertices[v] = ring[v];
    const int face = table_find(&assembly->joints.faces, vertex_set(vertices, all_of(count)).key);
    return face >= 0 && assembly->joints.cells[face][1] < 0;
}

/* Returns how many of the set's vertices the pieces of a level have. Adds them to a group, if one is given.
 */
static int cover(struct spanning *spanning, enum level level, const int32_t *group)
{
    struct assembly *assembly = spanning->assembly;
    const int mark = LEVEL_COUNT * spanning->stamp + (int)level;
    int covered = 0;
    for (int i = 0; i < spanning->near_count; i++) {
        const int cell = spanning->near[i];
        const struct element element = *element_of(assembly, cell);
        unsigned masks[12];
        for (int m = list_pieces(assembly, cell, level, masks) - 1; m >= 0; m--) {
            int32_t ring[BRIO_MAX_VERTICES] = {0};
            const int count =
                spans(spanning, &element, masks[m]) ? ring_of(spanning, &element, masks[m], ring) : 0;
            if (count == 0 || (level == OUTER_FACES && !is_outer(assembly, count, ring)))
                continue;
            for (int v = 0; v < count; v++) {
                covered += spanning->covering[ring[v]] != mark;
                spanning->covering[ring[v]] = mark;
            }
            if (group && level == CELLS)
                listing_enrol(assembly->listing, assembly->element_of_cell[cell], *group);
            else if (group)
                listing_add_piece(assembly->listing, count, ring, *group);
        }
    }
    return covered;
}

/* Whether elements of the set's name already say what it is: cells that it spans, or faces or edges. */
static bool is_explained(const struct spanning *spanning, const char *name)
{
    const struct assembly *assembly = spanning->assembly;
    const struct namesake *end = spanning->namesakes + spanning->namesake_count;
    const struct namesake *found = bsearch(&(struct namesake){.name = name}, spanning->namesakes,
                                           spanning->namesake_count, sizeof *found, compare_namesakes);
    if (!found)
        return false;
    while (found > spanning->namesakes && strcmp(found[-1].name, name) == 0)
        found--;
    bool spans_all = true;
    for (; found < end && strcmp(found->name, name) == 0; found++) {
        const struct element *element = &assembly->listing->elements[found->element];
        if (element->kind->shape->dim < assembly->cell_dim)
            return true;
        spans_all = spans_all && spans(spanning, element, all_of(element->kind->shape->vertex_count));
    }
    return spans_all;
}

/* Returns whether the set spans anything more than points. */
static bool add_span(struct spanning *spanning, const char *name, int32_t group)
{
    for (enum level level = 0; level < LEVEL_COUNT && spanning->vertex_count > 0; level++)
        if (cover(spanning, level, NULL) == spanning->vertex_count) {
            cover(spanning, level, &group);
            return true;
        }
    const int covered = cover(spanning, OUTER_FACES, &group);
    if (covered > 0)
        note(spanning->assembly, name,
             "\"%.80s\" means the outer faces that this set of nodes spans, which leaves out %d of its "
             "vertices. For all its vertices, write point-%.80s.",
             name, spanning->vertex_count - covered, name);
    return covered > 0;
}

static void add_groups(struct spanning *spanning, const struct node_set *set)
{
    struct listing *listing = spanning->assembly->listing;
    if (set->seam_dim > 0 && set->seam_dim != spanning->assembly->cell_dim)
        return;
    take_up(spanning, set);
    const char *name = set->name;
    if (set->seam_dim == 0 && is_explained(spanning, name))
        name = joined(&listing->pool, "nodeset-", name);
    if (!name) {
        listing_fail_for_memory(listing);
        return;
    }
    const int32_t group = listing_add_group(listing, name);
    if (set->seam_dim > 0) {
        cover(spanning, OUTER_FACES, &group);
        return;
    }
    const bool has_span = add_span(spanning, name, group);
    const int32_t points = name == set->name ? group : listing_add_group(listing, set->name);
    for (int i = 0; i < set->count && spanning->assembly->cell_dim > 1; i++)
        if (!has_span || is_vertex(spanning, set->nodes[i]))
            listing_add_piece(listing, 1, &set->nodes[i], points);
}

bool span_node_sets(struct assembly *assembly)
{
    struct listing *listing = assembly->listing;
    if (listing->node_set_count == 0)
        return true;
    struct pool *scratch = &assembly->scratch;
    struct spanning spanning = {
        .assembly = assembly,
        .has_node = pool_take(scratch, listing->node_count, sizeof(int)),
        .covering = pool_take(scratch, listing->node_count, sizeof(int)),
        .is_near = pool_take(scratch, assembly->cell_count, sizeof(int)),
        .near = pool_take(scratch, assembly->cell_count, sizeof(int32_t)),
    };
    if (!spanning.has_node || !spanning.covering || !spanning.is_near || !spanning.near ||
        !list_cells_at_vertices(&spanning) || !list_namesakes(&spanning))
        return refuse_for_memory(assembly);
    for (int s = 0; s < listing->node_set_count && !listing_failed(listing); s++)
        add_groups(&spanning, &listing->node_sets[s]);
    return !listing_failed(listing);
}
