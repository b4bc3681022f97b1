/* Which cell lies beyond each face of a forest's cells. */
#include "mesh/forest.h"

#include <string.h>

/* The map from a face of one branch to the same face of another: a point keeps its vertex weights. */
static BrioAffine map_across(const BrioForest *forest, int branch, int face, int other, int other_face,
                             bool periodic)
{
    const BrioCell *cell = brio_branch_cell(forest, branch);
    const BrioCell *beyond = brio_branch_cell(forest, other);
    int ours[BRIO_MAX_VERTICES] = {0};
    int theirs[BRIO_MAX_VERTICES] = {0};
    brio_forest_vertices(forest, branch, cell->face_masks[face], periodic, ours);
    brio_forest_vertices(forest, other, beyond->face_masks[other_face], periodic, theirs);

    /* The first `dim` vertices of a face span it, and with the centre they span the cell. */
    const int dim = cell->shape.dim;
    double from[4][3];
    double to[4][3] = {{0}};
    for (int i = 0; i < dim; i++) {
        const int v = cell->shape.faces[face][i];
        memcpy(from[i], cell->shape.vertices[v], sizeof from[i]);
        for (int w = 0; w < beyond->shape.vertex_count; w++)
            if (brio_has_bit(beyond->face_masks[other_face], w) && theirs[w] == ours[v])
                memcpy(to[i], beyond->shape.vertices[w], sizeof to[i]);
    }

    BrioAffine edges = {0};
    BrioAffine map = {0};
    for (int v = 0; v < dim; v++)
        for (int k = 0; k < dim; k++)
            edges.matrix[v][k] = from[v][k] - cell->centre[k];
    for (int i = 0; i < dim; i++) {
        double images[3] = {0};
        for (int v = 0; v < dim; v++)
            images[v] = to[v][i] - beyond->centre[i];
        brio_solve_small(dim, ((const BrioAffine *)&edges)->matrix, images, map.matrix[i]);
        map.origin[i] = beyond->centre[i];
        for (int k = 0; k < dim; k++)
            map.origin[i] -= map.matrix[i][k] * cell->centre[k];
    }
    return map;
}

static BrioKey face_key(const BrioForest *forest, int branch, int face, bool periodic)
{
    const BrioKey pattern = brio_key_pattern(brio_branch_cell(forest, branch)->face_masks[face], NULL, 0);
    return brio_forest_key(forest, branch, &pattern, periodic);
}

/* Looks for a coarser leaf beyond a face, through the faces of the cell's ancestors. Returns that
 * leaf's face, or -1. */
static int find_coarser(const BrioForest *forest, const BrioKeyTable *table, bool periodic, BrioFace *found)
{
    const BrioCell *cell = brio_forest_cell(forest, found->cell);
    BrioAffine upward = brio_identity;
    int face = found->face;
    for (const BrioBranch *at = brio_forest_leaf(forest, found->cell); at->parent >= 0;
         at = &forest->branches[at->parent]) {
        if ((face = cell->parent_faces[at->child][face]) < 0)
            return -1;
        upward = brio_affine_compose(&cell->to_parent[at->child], &upward);
        const BrioKey key = face_key(forest, at->parent, face, periodic);
        const int beyond = brio_key_table_find(table, &key);
        if (beyond < 0)
            continue;
        found->other = beyond / BRIO_MAX_FACES;
        const BrioAffine across = map_across(forest, at->parent, face, forest->leaves[found->other],
                                             beyond % BRIO_MAX_FACES, periodic);
        found->map = brio_affine_compose(&across, &upward);
        return beyond;
    }
    return -1;
}

GArray *brio_forest_faces(const BrioForest *forest, bool periodic)
{
    GArray *faces = g_array_new(FALSE, FALSE, sizeof(BrioFace));
    g_autoptr(BrioKeyTable) table = brio_key_table_new();
    g_autofree bool *listed = g_new0(bool, (size_t)forest->cell_count *BRIO_MAX_FACES);

    /* Equal neighbours first, then coarser ones, and what is left has no neighbour. */
    for (int pass = 0; pass < 3; pass++)
        for (int cell = 0; cell < forest->cell_count; cell++)
            for (int face = 0; face < brio_forest_cell(forest, cell)->shape.face_count; face++) {
                const int own = cell * BRIO_MAX_FACES + face;
                BrioFace found = {.cell = cell, .face = face, .other = -1};
                int beyond = own;
                if (listed[own])
                    continue;
                if (pass == 0) {
                    const BrioKey key = face_key(forest, forest->leaves[cell], face, periodic);
                    if ((beyond = brio_key_table_add(table, &key, own)) == own)
                        continue;
                    found.other = beyond / BRIO_MAX_FACES;
                    found.map = map_across(forest, forest->leaves[cell], face, forest->leaves[found.other],
                                           beyond % BRIO_MAX_FACES, periodic);
                } else if (pass == 1 && (beyond = find_coarser(forest, table, periodic, &found)) < 0) {
                    continue;
                }
                found.other_face = beyond % BRIO_MAX_FACES;
                listed[own] = listed[beyond] = true;
                g_array_append_val(faces, found);
            }
    return faces;
}
