/* Elements that list a vertex more than once. Many programs write a triangle as a quad in this way, and a
 * prism, a pyramid or a tetrahedron as a brick. */
#include "assemble.h"

/* What is left of an element: its distinct vertices, and the edges between them. */
struct graph {
    int count;
    int32_t vertices[BRIO_MAX_VERTICES];
    bool joined[BRIO_MAX_VERTICES][BRIO_MAX_VERTICES];
    int32_t middles[BRIO_MAX_VERTICES][BRIO_MAX_VERTICES];
};

/* `places` gets the graph's number for each vertex of the element. */
static int count_distinct(const struct element *element, int32_t *vertices, int *places)
{
    int count = 0;
    for (int v = 0; v < element->kind->shape->vertex_count; v++) {
        vertices[count] = element->nodes[v];
        places[v] = 0;
        while (vertices[places[v]] != element->nodes[v])
            places[v]++;
        count += places[v] == count;
    }
    return count;
}

static void join_edges(const struct element *element, const int *places, struct graph *graph)
{
    const struct kind *kind = element->kind;
    for (int a = 0; a < kind->shape->vertex_count; a++)
        for (int b = 0; b < kind->shape->vertex_count; b++) {
            if (a == b || !is_edge(kind->shape, a, b))
                continue;
            graph->joined[places[a]][places[b]] = true;
            for (int n = 0; n < kind->node_count; n++)
                if (kind->nodes[n].mask == (1U << a | 1U << b))
                    graph->middles[places[a]][places[b]] = element->nodes[n];
        }
}

/* Completes `chosen`, the graph's vertex for each of the shape's, so that the two have the same edges. */
static bool match(const struct graph *graph, const brio_shape *shape, int done, int *chosen)
{
    if (done == graph->count)
        return true;
    for (chosen[done] = 0; chosen[done] < graph->count; chosen[done]++) {
        bool fits = true;
        for (int v = 0; v < done; v++)
            fits = fits && chosen[v] != chosen[done] &&
                   graph->joined[chosen[v]][chosen[done]] == is_edge(shape, v, done);
        if (fits && match(graph, shape, done + 1, chosen))
            return true;
    }
    return false;
}

static bool collapse(struct listing *listing, struct element *element, const struct graph *graph)
{
    static const enum shape_name solids[BRIO_MAX_VERTICES] = {[4] = TETRAHEDRON, [5] = PYRAMID, [6] = PRISM};
    const bool is_triangle = element->kind->name == QUAD && graph->count == 3;
    const enum shape_name name = element->kind->shape->dim == 3 ? solids[graph->count]
                                 : is_triangle                  ? TRIANGLE
                                                                : POINT;
    int chosen[BRIO_MAX_VERTICES] = {0};
    if (name == POINT || !match(graph, shape_named(name), 0, chosen))
        return true;
    const struct kind *kind = kind_of(&listing->kinds, name, element->kind->order, true);
    int32_t *nodes = kind ? listing_take_numbers(listing, kind->node_count) : NULL;
    if (!nodes)
        return listing_fail_for_memory(listing);
    for (int n = 0; n < kind->node_count; n++) {
        const unsigned mask = kind->nodes[n].mask;
        nodes[n] =
            n < graph->count
                ? graph->vertices[chosen[n]]
                : graph->middles[chosen[__builtin_ctz(mask)]][chosen[__builtin_ctz(mask & (mask - 1))]];
    }
    element->kind = kind;
    element->nodes = nodes;
    return true;
}

bool collapse_elements(struct listing *listing)
{
    for (int e = 0; e < listing->element_count; e++) {
        struct element *element = &listing->elements[e];
        int32_t vertices[BRIO_MAX_VERTICES];
        int places[BRIO_MAX_VERTICES] = {0};
        if (count_distinct(element, vertices, places) == element->kind->shape->vertex_count ||
            element->kind->order > 2)
            continue;
        struct graph graph = {0};
        graph.count = count_distinct(element, graph.vertices, places);
        join_edges(element, places, &graph);
        if (!collapse(listing, element, &graph))
            return false;
    }
    return true;
}
