/* The coarse mesh: a plugin's cells, with their neighbours, their parts and their periodic seams. */
#pragma once

#include "base/error.h"
#include "mesh/cell.h"

#include <brio/mesh.h>

/* A subdomain is some cells, or some faces: a byte for each coarse cell, with 1 for the cell or a bit for
 * each face. */
typedef struct {
    bool of_faces;
    guint8 *members;
    GArray *junctions; /* NULL, or it is only these; see junctions.h */
    bool is_inner;     /* it is every face between two leaves whose coarse cells are members */
} BrioSubdomain;

void brio_subdomain_free(BrioSubdomain *part);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSubdomain, brio_subdomain_free)

/* A part as a list, which costs nothing for the cells outside it. */
typedef struct {
    char *name;
    bool of_faces;
    GArray *members;          /* cells or faces */
    BrioSubdomain *subdomain; /* once brio_coarse_region() has been asked for it */
} BrioNamedPart;

/* Its arrays have room for the cell with the most vertices or faces. Face f of cell c has the number
 * most_faces x c + f, and a face that a cell lacks is its own neighbour. */
typedef struct {
    int shape_count;
    BrioCell shapes[BRIO_MAX_SHAPES];
    int cell_dim;
    int dim; /* of the coordinates */
    int most_vertices;
    int most_faces;
    int vertex_count;
    int cell_count;
    guint8 *cell_shapes;
    int *cell_vertices;
    int *origins;    /* each cell's number in the plugin */
    int *neighbours; /* for each face, the one on its other side, or -1 */
    GPtrArray *named_parts;
    GArray *outside;   /* the members of the part "boundary", if that is not the plugin's; else NULL */
    GHashTable *notes; /* a name -> what the plugin says of it */
    GHashTable *marks; /* a name -> the set of the brio_coarse_edge_key() of its vertices or edges */
    char *periodic;    /* NULL, or the pairs that the plugin names */
    GArray *turns;  /* for each periodic pair, the BrioAffine that takes the first boundary to the second */
    bool is_turned; /* one of them is no translation */
    GPtrArray *images; /* for each periodic pair: the vertex that each vertex repeats, or -1 */
} BrioCoarse;

static inline const BrioCell *brio_coarse_cell(const BrioCoarse *coarse, int cell)
{
    return &coarse->shapes[coarse->cell_shapes[cell]];
}

static inline const int *brio_coarse_vertices(const BrioCoarse *coarse, int cell)
{
    return coarse->cell_vertices + (size_t)cell * coarse->most_vertices;
}

static inline int brio_coarse_neighbour(const BrioCoarse *coarse, int cell, int face)
{
    return coarse->neighbours[cell * coarse->most_faces + face];
}

/* Names the edge between two vertices, or with a = b a vertex. */
static inline gint64 brio_coarse_edge_key(const BrioCoarse *coarse, gint64 a, gint64 b)
{
    return MIN(a, b) * coarse->vertex_count + MAX(a, b);
}

/* `keep` lists the regions to keep, or is NULL. Messages do not say which mesh it is. */
BrioCoarse *brio_coarse_new(const brio_coarse_mesh *given, const char *keep, GError **error);
void brio_coarse_free(BrioCoarse *coarse);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioCoarse, brio_coarse_free)

/* As a plugin would have given it. Its arrays are added to `arrays`, which frees them. */
brio_coarse_mesh brio_coarse_describe(const BrioCoarse *coarse, GPtrArray *arrays);

/* What a list of names may hold. */
typedef enum {
    BRIO_REGIONS = 1,
    BRIO_BOUNDARIES = 2,
    BRIO_JUNCTIONS = 4,
    BRIO_INNER_FACES = 8
} BrioSubdomainKinds;

/* The union of the named parts that a list names. Where a region and a boundary share a name, as numbered
 * ones can, the boundary is taken if both are allowed. "boundary" is every face with no neighbour. */
BrioSubdomain *brio_coarse_subdomain(const BrioCoarse *coarse, const char *names, BrioSubdomainKinds kinds,
                                     GError **error);

/* The name of a boundary, or NULL past the last. Lends its faces, as their numbers. */
const char *brio_coarse_boundary(const BrioCoarse *coarse, int index, const GArray **faces);

/* One region, which the mesh keeps; NULL if it has none of that name. */
const BrioSubdomain *brio_coarse_region(const BrioCoarse *coarse, const char *name);

/* All its named regions, in the order of their first cells. The caller frees the array. */
GPtrArray *brio_coarse_regions(const BrioCoarse *coarse);

/* Numbers the connected pieces of a subdomain, for each cell that it has, and returns how many there are. */
int brio_coarse_pieces(const BrioCoarse *coarse, const BrioSubdomain *subdomain, int *pieces);

/* The faces of a boundary that have a cell beyond them, as their numbers. */
GArray *brio_coarse_inner_faces(const BrioCoarse *coarse, const BrioSubdomain *boundary);

/* Leaves one side of each face that the boundary has from both: that of the region which borders the most of
 * them, or of the first such. Within a region it is the side of the first cell, all along each stretch. */
void brio_coarse_take_one_side(const BrioCoarse *coarse, BrioSubdomain *boundary);

/* Takes a periodic seam out of the part "boundary", unless that is the plugin's own. */
void brio_coarse_hide_seam(BrioCoarse *coarse, const BrioSubdomain *seam);

/* Whether some coarse cell is, or has a face, in both. */
bool brio_subdomains_touch(const BrioCoarse *coarse, const BrioSubdomain *a, const BrioSubdomain *b);

/* Every face that has no neighbour. */
BrioSubdomain *brio_coarse_outside(const BrioCoarse *coarse);

/* Every cell. */
BrioSubdomain *brio_coarse_whole(const BrioCoarse *coarse);

/* Makes the second boundary repeat the first, of which it must be a translation or a rotation. `corners` has
 * the three coordinates of each vertex. */
bool brio_coarse_join(BrioCoarse *coarse, const char *first, const char *second, const double *corners,
                      GError **error);
