/* A tree of cells over each coarse cell. A forest never changes: adaptation grows a new one.
 *
 * A "branch" is any cell of a tree. The leaves, in depth-first order, are the cells of the mesh. */
#pragma once

#include "mesh/coarse.h"
#include "mesh/keys.h"

typedef struct {
    int parent;      /* -1 for a root; the roots are the first branches */
    int first_child; /* -1 for a leaf */
    int root;
    int cell; /* its number as a leaf, or -1 */
    guint8 level;
    guint8 shape;
    guint8 child;                     /* which of its parent's it is */
    gint8 root_faces[BRIO_MAX_FACES]; /* which each face lies in, or -1 */
} BrioBranch;

typedef struct {
    const BrioCoarse *coarse;
    int branch_count;
    BrioBranch *branches;
    int vertex_count;
    int *vertices; /* [branch][vertex] */
    int cell_count;
    int *leaves;
    bool is_even;       /* all leaves are of one level, so no node hangs */
    GByteArray *splits; /* for each branch in depth-first order, whether it has children */
    GPtrArray *images;  /* as the coarse mesh's, for all vertices: GArrays */
} BrioForest;

/* Fails if `splits` describes no forest on this mesh, or one that is over the limits. */
BrioForest *brio_forest_new(const BrioCoarse *coarse, GByteArray *splits, GError **error);
BrioForest *brio_forest_new_even(const BrioCoarse *coarse, int level, GError **error);
void brio_forest_free(BrioForest *forest);

/* The splits of the forest in which each cell is split as often as its mark says, if its shape has children,
 * and families that are all marked -1 are joined. */
GByteArray *brio_forest_adapted_splits(const BrioForest *forest, const gint8 *marks);

static inline const BrioBranch *brio_forest_leaf(const BrioForest *forest, int cell)
{
    return &forest->branches[forest->leaves[cell]];
}

static inline const BrioCell *brio_branch_cell(const BrioForest *forest, int branch)
{
    return &forest->coarse->shapes[forest->branches[branch].shape];
}

/* The reference cell of a leaf. */
static inline const BrioCell *brio_forest_cell(const BrioForest *forest, int cell)
{
    return forest->coarse->shape_count == 1 ? forest->coarse->shapes
                                            : brio_branch_cell(forest, forest->leaves[cell]);
}

/* Whether a face of a leaf lies on the outside of the mesh, where periodic seams are too. */
static inline bool brio_forest_is_outer(const BrioForest *forest, int cell, int face)
{
    const BrioBranch *leaf = brio_forest_leaf(forest, cell);
    return leaf->root_faces[face] >= 0 &&
           brio_coarse_neighbour(forest->coarse, leaf->root, leaf->root_faces[face]) < 0;
}

/* The numbers of some of a branch's vertices, in its own order. With `periodic`, of those that they repeat.
 */
void brio_forest_vertices(const BrioForest *forest, int branch, unsigned vertices, bool periodic,
                          int *numbers);

/* The key of a pattern in a branch. With `periodic`, that of the point which this one repeats. */
BrioKey brio_forest_key(const BrioForest *forest, int branch, const BrioKey *pattern, bool periodic);

/* The rotation that takes vectors from that point to this one. Returns whether this one lies on its axis, and
 * then it is the rotation of the seam. */
bool brio_forest_turn(const BrioForest *forest, int branch, const BrioKey *pattern, BrioAffine *turn);

BrioAffine brio_forest_map_to_root(const BrioForest *forest, int cell);

/* What a subdomain has of a cell: 1 or 0 for a region, a bit for each face for a boundary. */
unsigned brio_forest_membership(const BrioForest *forest, const BrioSubdomain *subdomain, int cell);

/* The cells that a subdomain has; of a boundary, those with the given face in it, or with -1 any face. */
GArray *brio_forest_cells(const BrioForest *forest, const BrioSubdomain *subdomain, int face);

/* For each branch of `forest`, the branch of `other` that is the same cell, or the leaf that holds it. */
int *brio_forest_match(const BrioForest *forest, const BrioForest *other);

/* The leaf under a branch that holds the point to which `map` takes `local`. The map is carried on into it.
 */
int brio_forest_descend(const BrioForest *forest, int branch, const double local[3], BrioAffine *map);

/* The cell of `other` that holds a point of a cell of `forest`, and the map between their local
 * coordinates. `match` is from brio_forest_match(). */
int brio_forest_cross(const BrioForest *forest, const BrioForest *other, const int *match, int cell,
                      const double local[3], BrioAffine *map);

/* A face between two cells, seen from the finer one, or from the later of two equals. */
typedef struct {
    int cell;
    int face;
    int other; /* the cell beyond, or -1 at the edge of the mesh */
    int other_face;
    BrioAffine map; /* takes points of the face to the local coordinates of `other` */
} BrioFace;

/* Each face of the mesh once. With `periodic`, seams have two sides. */
GArray *brio_forest_faces(const BrioForest *forest, bool periodic);
