/* The nodes of each kind of element. */
#include "kinds.h"
#include "../common/cells.h"

#include <brio/shapes.h>

#include <string.h>

const brio_shape *shape_named(enum shape_name name)
{
    static const brio_shape *const shapes[SHAPE_COUNT] = {
        &brio_point_shape, &brio_line,  &brio_triangle, &brio_quad,
        &brio_tetrahedron, &brio_brick, &brio_prism,    &brio_pyramid};
    return shapes[name];
}

int count_nodes(enum shape_name name, int order, bool is_serendipity)
{
    static const int edge_counts[SHAPE_COUNT] = {0, 1, 3, 4, 6, 12, 9, 8};
    const int n = order + 1;
    const int complete[SHAPE_COUNT] = {
        [POINT] = 1,
        [LINE] = n,
        [TRIANGLE] = n * (n + 1) / 2,
        [QUAD] = n * n,
        [TETRAHEDRON] = n * (n + 1) * (n + 2) / 6,
        [BRICK] = n * n * n,
        [PRISM] = n * n * (n + 1) / 2,
        [PYRAMID] = n * (n + 1) * (2 * n + 1) / 6,
    };
    return is_serendipity ? shape_named(name)->vertex_count + edge_counts[name] * (order - 1)
                          : complete[name];
}

/* The greatest first coordinate of the lattice at these second and third ones; negative outside the shape. */
static int row_end(const struct kind *kind, int j, int k)
{
    const int dim = kind->shape->dim;
    if (dim == 0)
        return j + k == 0 ? 0 : -1;
    if ((dim < 2 && j > 0) || (dim < 3 && k > 0))
        return -1;
    if (kind->name == PYRAMID)
        return j + k <= kind->order ? kind->order - k : -1;
    if (kind->name == PRISM)
        return kind->order - j;
    return is_cube(kind->shape) ? kind->order : kind->order - j - k;
}

static void node_local(const struct kind *kind, const struct kind_node *node, double local[3])
{
    for (int k = 0; k < 3; k++)
        local[k] = (double)node->lattice[k] / kind->order;
}

static void add_node(struct kind *kind, int i, int j, int k)
{
    struct kind_node node = {.lattice = {i, j, k}};
    double local[3];
    double weights[BRIO_MAX_VERTICES];
    node_local(kind, &node, local);
    kind->shape->vertex_weights(kind->shape, local, (const int[3]){0}, weights);
    for (int v = 0; v < kind->shape->vertex_count; v++)
        node.mask |= weights[v] > 1e-9 ? 1U << v : 0;
    const int corner_count = __builtin_popcount(node.mask);
    if (corner_count == 1)
        kind->nodes[__builtin_ctz(node.mask)] = node;
    else if (corner_count == 2 || !kind->is_serendipity)
        kind->nodes[kind->node_count++] = node;
}

int node_at(const struct kind *kind, const int lattice[3])
{
    for (int n = 0; n < kind->node_count; n++)
        if (memcmp(kind->nodes[n].lattice, lattice, sizeof kind->nodes[n].lattice) == 0)
            return n;
    return -1;
}

/* The mirror swaps vertices 0 and 1, and changes only the first local coordinate. */
static void list_nodes(struct kind *kind)
{
    kind->node_count = kind->shape->vertex_count;
    for (int k = 0; k <= kind->order; k++)
        for (int j = 0; j <= kind->order; j++)
            for (int i = 0; i <= row_end(kind, j, k); i++)
                add_node(kind, i, j, k);
    for (struct kind_node *node = kind->nodes; node < kind->nodes + kind->node_count; node++) {
        const int *at = node->lattice;
        node->image = node_at(kind, (const int[3]){row_end(kind, at[1], at[2]) - at[0], at[1], at[2]});
    }
}

void probe_point(const brio_shape *shape, int vertex, double local[3])
{
    shape_centre(shape, local);
    for (int k = 0; k < 3; k++)
        local[k] = 0.99 * shape->vertices[vertex][k] + 0.01 * local[k];
}

/* Central differences, except for the vertices. */
static void find_slopes(const struct kind *kind, int vertex, int k, double *slopes)
{
    const double step = 1e-4;
    double local[3];
    double behind[MAX_NODES];
    probe_point(kind->shape, vertex, local);
    local[k] -= step;
    node_functions(kind, local, behind);
    local[k] += 2 * step;
    node_functions(kind, local, slopes);
    for (int n = 0; n < kind->node_count; n++)
        slopes[n] = (slopes[n] - behind[n]) / (2 * step);
    probe_point(kind->shape, vertex, local);
    kind->shape->vertex_weights(kind->shape, local, (const int[3]){k == 0, k == 1, k == 2}, slopes);
}

static void tabulate(struct kind *kind)
{
    for (int n = 0; n < kind->node_count; n++) {
        double local[3];
        double functions[MAX_NODES];
        node_local(kind, &kind->nodes[n], local);
        node_functions(kind, local, functions);
        memcpy(&kind->at_nodes[n * kind->support], functions, kind->support * sizeof *functions);
    }
    for (int v = 0; v < kind->shape->vertex_count; v++)
        for (int k = 0; k < kind->shape->dim; k++)
            find_slopes(kind, v, k, &kind->slopes[(3 * v + k) * kind->node_count]);
}

const struct kind *kind_of(struct kinds *kinds, enum shape_name name, int order, bool is_serendipity)
{
    const int count = count_nodes(name, order, is_serendipity);
    is_serendipity = count < count_nodes(name, order, false);
    const struct kind **made = &kinds->made[name][order][is_serendipity];
    struct kind *kind = *made ? NULL : pool_take(kinds->pool, 1, sizeof *kind);
    if (!kind)
        return *made;
    *kind = (struct kind){
        .name = name, .shape = shape_named(name), .order = order, .is_serendipity = is_serendipity};
    kind->support = name == PYRAMID && !is_serendipity ? count : kind->shape->vertex_count;
    kind->nodes = pool_take(kinds->pool, count, sizeof *kind->nodes);
    kind->at_nodes = pool_take(kinds->pool, count, kind->support * sizeof *kind->at_nodes);
    kind->slopes = pool_take(kinds->pool, count, sizeof(double[BRIO_MAX_VERTICES][3]));
    if (!kind->nodes || !kind->at_nodes || !kind->slopes)
        return NULL;
    list_nodes(kind);
    tabulate(kind);
    *made = kind;
    return kind;
}

void take_surpluses(const struct kind *kind, double (*values)[3])
{
    for (int n = kind->shape->vertex_count; n < kind->node_count; n++) {
        double so_far[3];
        weighted_sum(n < kind->support ? n : kind->support, &kind->at_nodes[n * kind->support], values,
                     so_far);
        for (int k = 0; k < 3; k++)
            values[n][k] -= so_far[k];
    }
}
