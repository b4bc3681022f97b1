/* Which cell lies beyond each face of a forest's cells. */
#include "mesh/forest.h"

#include <string.h>

/* The vertex that this one repeats, across as many seams as the whole key crosses. */
static void repeated_vertices(const BrioForest *forest, int branch, int face, bool periodic, int *numbers)
{
    const brio_shape *shape = &forest->coarse->cell.shape;
    const int count = shape->face_shapes[face]->vertex_count;
    for (int v = 0; v < count; v++)
        numbers[v] = forest->vertices[(size_t)branch * shape->vertex_count + shape->faces[face][v]];
    for (guint pair = 0; periodic && pair < forest->images->len; pair++) {
        const int *images = (const int *)((GArray *)forest->images->pdata[pair])->data;
        bool on_seam = true;
        for (int v = 0; v < count; v++)
            on_seam &= images[numbers[v]] >= 0;
        for (int v = 0; on_seam && v < count; v++)
            numbers[v] = images[numbers[v]];
    }
}

/* The map from a face of one branch to the same face of another: a point keeps its vertex weights. */
static BrioAffine map_across(const BrioForest *forest, int branch, int face, int other, int other_face,
                             bool periodic)
{
    const BrioCell *cell = &forest->coarse->cell;
    int ours[BRIO_KEY_VERTICES] = {0};
    int theirs[BRIO_KEY_VERTICES] = {0};
    repeated_vertices(forest, branch, face, periodic, ours);
    repeated_vertices(forest, other, other_face, periodic, theirs);

    /* The first `dim` vertices of a face span it, and with the centre they span the cell. */
    const int dim = cell->shape.dim;
    double from[4][3];
    double to[4][3];
    for (int v = 0; v < dim; v++) {
        int w = 0;
        while (w < BRIO_KEY_VERTICES - 1 && theirs[w] != ours[v])
            w++;
        memcpy(from[v], cell->shape.vertices[cell->shape.faces[face][v]], sizeof from[v]);
        memcpy(to[v], cell->shape.vertices[cell->shape.faces[other_face][w]], sizeof to[v]);
    }
    BrioAffine edges = {0};
    BrioAffine map = {0};
    for (int v = 0; v < dim; v++)
        for (int k = 0; k < dim; k++)
            edges.matrix[v][k] = from[v][k] - cell->centre[k];
    for (int i = 0; i < dim; i++) {
        double images[3] = {0};
        for (int v = 0; v < dim; v++)
            images[v] = to[v][i] - cell->centre[i];
        brio_solve_small(dim, ((const BrioAffine *)&edges)->matrix, images, map.matrix[i]);
        map.origin[i] = cell->centre[i];
        for (int k = 0; k < dim; k++)
            map.origin[i] -= map.matrix[i][k] * cell->centre[k];
    }
    return map;
}

static BrioKey face_key(const BrioForest *forest, int branch, int face, bool periodic)
{
    const BrioKey pattern = brio_key_pattern(forest->coarse->cell.face_masks[face], NULL, 0);
    return brio_forest_key(forest, branch, &pattern, periodic);
}

/* Looks for a coarser leaf beyond a face, through the faces of the cell's ancestors. Returns that
 * leaf's face, or -1. */
static int find_coarser(const BrioForest *forest, const BrioKeyTable *table, bool periodic, BrioFace *found)
{
    const BrioCell *cell = &forest->coarse->cell;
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
    const int face_count = forest->coarse->cell.shape.face_count;
    GArray *faces = g_array_new(FALSE, FALSE, sizeof(BrioFace));
    g_autoptr(BrioKeyTable) table = brio_key_table_new();
    g_autofree bool *listed = g_new0(bool, (size_t)forest->cell_count *BRIO_MAX_FACES);

    /* Equal neighbours first, then coarser ones, and what is left has no neighbour. */
    for (int pass = 0; pass < 3; pass++)
        for (int cell = 0; cell < forest->cell_count; cell++)
            for (int face = 0; face < face_count; face++) {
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
                listed[own] = listed[beyond] = true;
                g_array_append_val(faces, found);
            }
    return faces;
}
