/* The connected pieces of a coarse mesh, by union-find on its vertices. */
#include "mesh/coarse.h"

static int find_root(int *parents, int vertex)
{
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

int brio_coarse_pieces(const BrioCoarse *coarse, const BrioSubdomain *subdomain, int *pieces)
{
    g_autofree int *parents = g_new0(int, coarse->vertex_count);
    for (int vertex = 0; vertex < coarse->vertex_count; vertex++)
        parents[vertex] = vertex;
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        const int *vertices = brio_coarse_vertices(coarse, cell);
        const int root = find_root(parents, vertices[0]);
        for (int v = 1; subdomain->members[cell] && v < brio_coarse_cell(coarse, cell)->shape.vertex_count;
             v++)
            parents[find_root(parents, vertices[v])] = root;
    }
    g_autofree int *numbers = g_new0(int, coarse->vertex_count); /* of each root's piece, from 1 */
    int count = 0;
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        int *number = &numbers[find_root(parents, brio_coarse_vertices(coarse, cell)[0])];
        if (subdomain->members[cell] && *number == 0)
            *number = ++count;
        pieces[cell] = *number - 1;
    }
    return count;
}
