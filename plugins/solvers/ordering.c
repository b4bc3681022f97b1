/* Orders the unknowns by minimum degree or by METIS, through CHOLMOD. It orders the graph of nodes,
 * which for a vector field in 3D has a ninth of the matrix's entries. */
#include "ordering.h"

#include "common.h"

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

/* Joins two nodes if either has an entry in the other's columns. The first row of a node stands for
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
    cholmod_sparse *reversed = cholmod_l_transpose(directed, 0, common);
    cholmod_sparse *graph =
        reversed ? cholmod_l_add(directed, reversed, NULL, NULL, false, false, common) : NULL;
    cholmod_l_free_sparse(&directed, common);
    cholmod_l_free_sparse(&reversed, common);
    if (graph)
        graph->stype = 1;
    return graph;
}

static cholmod_factor *order_graph(cholmod_sparse *graph, int method, cholmod_common *common)
{
    common->nmethods = 1;
    common->method[0].ordering = method;
    return cholmod_l_analyze(graph, common);
}

/* Minimum degree, unless METIS is worth its time and does better. */
static cholmod_factor *best_ordering(cholmod_sparse *graph, double rows_per_node, cholmod_common *common)
{
    cholmod_factor *by_degree = order_graph(graph, CHOLMOD_AMD, common);
    double operations = common->fl;
    double edges = (double)cholmod_l_nnz(graph, common);
    if (!by_degree || operations * pow(rows_per_node, 3) < METIS_OPERATIONS * edges)
        return by_degree;
    cholmod_factor *by_metis = order_graph(graph, CHOLMOD_METIS, common);
    bool better = by_metis && common->fl < operations;
    cholmod_l_free_factor(better ? &by_degree : &by_metis, common);
    return better ? by_metis : by_degree;
}

static bool order_nodes(const brio_matrix *matrix, const nodes *vertices, int64_t *sequence)
{
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SIMPLICIAL;
    common.metis_memory = 2; /* METIS aborts if it runs out, so look first */
    cholmod_sparse *graph = node_graph(matrix, vertices, &common);
    double rows_per_node = (double)matrix->order / (double)vertices->count;
    cholmod_factor *ordered = graph ? best_ordering(graph, rows_per_node, &common) : NULL;
    bool found = ordered != NULL;
    for (int64_t k = 0; found && k < vertices->count; k++) {
        int64_t node = ((const int64_t *)ordered->Perm)[k];
        for (int64_t row = vertices->first_rows[node]; row < vertices->first_rows[node + 1]; row++)
            *sequence++ = row;
    }
    cholmod_l_free_factor(&ordered, &common);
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

/* Dissection eliminates all that lies within a separator. The mean of a discontinuous pressure there
 * is then still undetermined, which gives a zero pivot for every part. */
static bool suits_dissection(const brio_matrix *matrix)
{
    for (int b = 0; b < matrix->block_count; b++)
        if (has_role(&matrix->blocks[b], "pressure") && matrix->blocks[b].continuity == BRIO_L2)
            return false;
    return matrix->order >= DISSECTION_ORDER && matrix->dim > 1;
}

int64_t *elimination_sequence(const brio_matrix *matrix)
{
    int64_t *sequence = NEW_ARRAY(int64_t, matrix->order);
    if (!sequence)
        return NULL;
    if (suits_dissection(matrix) && dissect_by_planes(matrix, sequence))
        return sequence;
    if (order_by_graph(matrix, sequence))
        return sequence;
    free(sequence);
    return NULL;
}
