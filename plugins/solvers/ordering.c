/* Orders the unknowns by AMD, or by METIS through CHOLMOD. It orders the graph of nodes,
 * which for a vector field in 3D has a ninth of the matrix's entries. */
#include "ordering.h"

#include "common.h"

#include <amd.h>
#include <cholmod.h>

/* Below this order, minimum degree is both quick and as good as dissection. */
enum { DISSECTION_ORDER = 3000 };

/* METIS takes as long for an edge of the graph as a factorisation does for some 5000 operations, and
 * at best halves their number. */
static const double METIS_OPERATIONS = 10000;

typedef struct nodes {
    int64_t count;
    int64_t *first_rows; /* [count + 1] */
    int64_t *of_row;
} nodes;

static void find_nodes(const brio_matrix *matrix, nodes *found)
{
    for (int64_t row = 0; row < matrix->order; row++) {
        if (row == 0 || matrix->row_nodes[row] != matrix->row_nodes[row - 1] ||
            matrix->row_blocks[row] != matrix->row_blocks[row - 1])
            found->first_rows[found->count++] = row;
        found->of_row[row] = found->count - 1;
    }
    found->first_rows[found->count] = matrix->order;
}

/* Leads from each node to those in whose columns it has entries. The first row of a node stands for
 * all: an edge that this misses costs some fill, and nothing else. */
static cholmod_sparse *node_graph(const brio_matrix *matrix, const nodes *vertices, cholmod_common *common)
{
    int64_t capacity = 0;
    for (int64_t node = 0; node < vertices->count; node++) {
        int64_t row = vertices->first_rows[node];
        capacity += matrix->row_starts[row + 1] - matrix->row_starts[row];
    }
    cholmod_sparse *directed = cholmod_l_allocate_sparse(vertices->count, vertices->count, capacity, true,
                                                         true, 0, CHOLMOD_PATTERN, common);
    if (!directed)
        return NULL;
    int64_t *starts = directed->p;
    int64_t *neighbours = directed->i;
    int64_t count = 0;
    for (int64_t node = 0; node < vertices->count; node++) {
        int64_t row = vertices->first_rows[node];
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            int64_t neighbour = vertices->of_row[matrix->columns[at]];
            if (count == starts[node] || neighbour != neighbours[count - 1])
                neighbours[count++] = neighbour;
        }
        starts[node + 1] = count;
    }
    return directed;
}

/* Replaces the order by METIS's, if that needs fewer operations. */
static void try_metis(cholmod_sparse *directed, double operations, int64_t *order, cholmod_common *common)
{
    cholmod_sparse *reversed = cholmod_l_transpose(directed, 0, common);
    cholmod_sparse *graph =
        reversed ? cholmod_l_add(directed, reversed, NULL, NULL, false, false, common) : NULL;
    cholmod_l_free_sparse(&reversed, common);
    if (!graph)
        return;
    graph->stype = 1;
    common->supernodal = CHOLMOD_SIMPLICIAL;
    common->metis_memory = 2; /* METIS aborts if it runs out, so look first */
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_METIS;
    cholmod_factor *ordered = cholmod_l_analyze(graph, common);
    if (ordered && common->fl < operations)
        memcpy(order, ordered->Perm, graph->nrow * sizeof *order);
    cholmod_l_free_factor(&ordered, common);
    cholmod_l_free_sparse(&graph, common);
}

/* Minimum degree, unless METIS is worth its time and does better. */
static bool order_graph(cholmod_sparse *graph, double rows_per_node, int64_t *order, cholmod_common *common)
{
    double info[AMD_INFO];
    if (amd_l_order((int64_t)graph->nrow, graph->p, graph->i, order, NULL, info) < AMD_OK)
        return false;
    double operations = info[AMD_NDIV] + 2 * info[AMD_NMULTSUBS_LDL];
    if (operations * pow(rows_per_node, 3) >= METIS_OPERATIONS * info[AMD_NZ_A_PLUS_AT] / 2)
        try_metis(graph, operations, order, common);
    return true;
}

static bool order_nodes(const brio_matrix *matrix, const nodes *vertices, int64_t *sequence)
{
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;

    cholmod_sparse *graph = node_graph(matrix, vertices, &common);
    int64_t *order = NEW_ARRAY(int64_t, vertices->count);
    double rows_per_node = (double)matrix->order / (double)vertices->count;
    bool found = graph && order && order_graph(graph, rows_per_node, order, &common);
    for (int64_t k = 0; found && k < vertices->count; k++)
        for (int64_t row = vertices->first_rows[order[k]]; row < vertices->first_rows[order[k] + 1]; row++)
            *sequence++ = row;
    free(order);
    cholmod_l_free_sparse(&graph, &common);
    cholmod_l_finish(&common);
    return found;
}

static bool order_by_graph(const brio_matrix *matrix, int64_t *sequence)
{
    nodes vertices = {
        .first_rows = NEW_ARRAY(int64_t, matrix->order + 1),
        .of_row = NEW_ARRAY(int64_t, matrix->order),
    };
    bool found = vertices.first_rows && vertices.of_row;
    if (found) {
        find_nodes(matrix, &vertices);
        found = order_nodes(matrix, &vertices, sequence);
    }
    free(vertices.first_rows);
    free(vertices.of_row);
    return found;
}

int64_t *elimination_sequence(const brio_matrix *matrix)
{
    int64_t *sequence = NEW_ARRAY(int64_t, matrix->order);
    if (!sequence)
        return NULL;
    const bool suits_dissection = matrix->order >= DISSECTION_ORDER && matrix->dim > 1;
    const bool is_ordered =
        (suits_dissection && dissect_by_planes(matrix, sequence)) || order_by_graph(matrix, sequence);
    if (is_ordered && pair_pressures(matrix, sequence))
        return sequence;
    free(sequence);
    return NULL;
}
