/* Gathering nodes into aggregates, and the prolongation from them. */
#include "aggregation.h"

#include <math.h>
#include <string.h>

enum { LANCZOS_STEPS = 6, NONE = -1 };

/* Nodes whose diagonal entries differ by more than this factor lie across a jump of a coefficient. */
static const float MOST_CONTRAST = 100;
/* A motion adds nothing to an aggregate if no more than this share of it is new. */
static const double DEPENDENT = 1e-8;

/* A node is seen through its first row. */
typedef struct graph {
    const sparse *a;
    const float *inverse_diagonal;
    const motions *motions;
    int node_count;
    int *first_rows; /* [node_count + 1] */
    int *aggregates; /* of each node, or NONE */
    int aggregate_count;
} graph;

/* The node that an entry of a row leads to, or NONE if the two are not to share an aggregate. */
static int neighbour(const graph *graph, int row, int64_t at)
{
    const int node = graph->motions->nodes[graph->a->columns[at]];
    const int other = graph->first_rows[node];
    const float own = fabsf(graph->inverse_diagonal[row]);
    const float its = fabsf(graph->inverse_diagonal[other]);
    const bool is_alike = graph->motions->kinds[other] == graph->motions->kinds[row] &&
                          own < MOST_CONTRAST * its && its < MOST_CONTRAST * own;
    return other != row && is_alike ? node : NONE;
}

/* A node that has neighbours, all of them free, makes an aggregate with them. */
static void try_as_root(graph *graph, int node)
{
    const int row = graph->first_rows[node];
    bool has_neighbours = false;
    for (int64_t at = graph->a->starts[row]; at < graph->a->starts[row + 1]; at++) {
        const int other = neighbour(graph, row, at);
        if (other != NONE && graph->aggregates[other] != NONE)
            return;
        has_neighbours |= other != NONE;
    }
    if (!has_neighbours)
        return;
    graph->aggregates[node] = graph->aggregate_count;
    for (int64_t at = graph->a->starts[row]; at < graph->a->starts[row + 1]; at++)
        if (neighbour(graph, row, at) != NONE)
            graph->aggregates[neighbour(graph, row, at)] = graph->aggregate_count;
    graph->aggregate_count++;
}

/* Each node that is left joins the aggregate of its strongest neighbour. */
static void aggregate(graph *graph)
{
    memset(graph->aggregates, NONE, graph->node_count * sizeof(int));
    for (int node = 0; node < graph->node_count; node++)
        if (graph->aggregates[node] == NONE)
            try_as_root(graph, node);
    g_autofree int *rooted = g_memdup2(graph->aggregates, graph->node_count * sizeof(int));
    for (int node = 0; node < graph->node_count; node++) {
        const int row = graph->first_rows[node];
        double strongest = -1;
        for (int64_t at = graph->a->starts[row]; rooted[node] == NONE && at < graph->a->starts[row + 1];
             at++) {
            const int other = neighbour(graph, row, at);
            if (other != NONE && rooted[other] != NONE && fabs(graph->a->entries[at]) > strongest) {
                strongest = fabs(graph->a->entries[at]);
                graph->aggregates[node] = rooted[other];
            }
        }
    }
}

/* Its rows are the aggregates, and its columns their rows of the matrix. */
static sparse list_members(const graph *graph)
{
    g_auto(sparse) homes = sparse_new(graph->a->row_count, graph->aggregate_count);
    for (int row = 0; row < homes.row_count; row++) {
        sparse_begin_row(&homes, row);
        if (graph->aggregates[graph->motions->nodes[row]] != NONE)
            sparse_append(&homes, row, graph->aggregates[graph->motions->nodes[row]], 1);
    }
    return sparse_transpose(&homes);
}

/* B = Q R on one aggregate, by modified Gram-Schmidt. Q's columns become rows of T', and R's rows those of
 * the coarse motions. */
static void add_aggregate(const motions *fine, const int *rows, int size, sparse *columns, motions *coarse)
{
    const int first = coarse->row_count;
    const int count = fine->count;
    for (int m = 0; m < count; m++) {
        const int column = coarse->row_count;
        double whole = 0;
        sparse_begin_row(columns, column);
        for (int i = 0; i < size; i++) {
            sparse_append(columns, column, rows[i], fine->values[(size_t)rows[i] * count + m]);
            whole += pow(fine->values[(size_t)rows[i] * count + m], 2);
        }
        double *x = columns->entries + columns->starts[column];
        double along = 0;
        for (int k = first; k <= column; k++) {
            const double *q = columns->entries + columns->starts[k];
            along = 0;
            for (int i = 0; i < size; i++)
                along += q[i] * x[i];
            for (int i = 0; i < size && k < column; i++)
                x[i] -= along * q[i];
            coarse->values[(size_t)k * count + m] = k < column ? along : 0;
        }
        if (along <= DEPENDENT * DEPENDENT * whole)
            continue;
        for (int i = 0; i < size; i++)
            x[i] /= sqrt(along);
        coarse->values[(size_t)column * count + m] = sqrt(along);
        coarse->kinds[column] = fine->kinds[rows[0]];
        coarse->nodes[column] = column == 0 ? 0 : coarse->nodes[column - 1] + (column == first);
        coarse->row_count++;
    }
}

static sparse tentative_prolongation(const graph *graph, motions *coarse)
{
    g_auto(sparse) members = list_members(graph);
    const int most = graph->aggregate_count * graph->motions->count;
    g_auto(sparse) columns = sparse_new(most, graph->a->row_count);
    *coarse = motions_new(most, graph->motions->count);
    coarse->row_count = 0;
    for (int i = 0; i < graph->aggregate_count; i++)
        add_aggregate(graph->motions, members.columns + members.starts[i],
                      (int)(members.starts[i + 1] - members.starts[i]), &columns, coarse);
    columns.row_count = coarse->row_count;
    return sparse_transpose(&columns);
}

/* omega = 4 / (3 rho), where rho is the largest eigenvalue of D^-1 A. */
sparse smoothed_prolongation(sparse *a, const float *inverse_diagonal, const motions *fine, motions *coarse)
{
    const int node_count = fine->nodes[a->row_count - 1] + 1;
    g_autofree int *first_rows = g_new0(int, node_count + 1);
    g_autofree int *aggregates = g_new0(int, node_count + 1);
    for (int row = a->row_count - 1; row >= 0; row--)
        first_rows[fine->nodes[row]] = row;
    graph graph = {a, inverse_diagonal, fine, node_count, first_rows, aggregates, 0};
    aggregate(&graph);
    g_auto(sparse) t = tentative_prolongation(&graph, coarse);

    const linear_system system = {a->row_count, a->row_count, inverse_diagonal, sparse_multiply, a,
                                  NULL,         NULL};
    const double omega = 4 / (3 * largest_eigenvalue(&system, LANCZOS_STEPS));
    sparse p = sparse_product(a, &t);
    for (int row = 0; row < p.row_count; row++)
        for (int64_t at = p.starts[row]; at < p.starts[row + 1]; at++) {
            p.entries[at] *= -omega * inverse_diagonal[row];
            const int64_t in_t =
                t.starts[row] +
                (t.starts[row] < t.starts[row + 1] ? p.columns[at] - t.columns[t.starts[row]] : -1);
            if (in_t >= t.starts[row] && in_t < t.starts[row + 1])
                p.entries[at] += t.entries[in_t];
        }
    return p;
}
