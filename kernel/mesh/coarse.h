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
} BrioSubdomain;

void brio_subdomain_free(BrioSubdomain *part);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSubdomain, brio_subdomain_free)

typedef struct {
    BrioCell cell;
    int dim;
    int vertex_count;
    int cell_count;
    int *cell_vertices;
    int *origins;    /* each cell's number in the plugin */
    int *neighbours; /* [cell][face]: the face_count cell + face on the other side, or -1 */
    GPtrArray *named_parts;
    GArray *outside;   /* the members of the part "boundary", if that is not the plugin's; else NULL */
    GHashTable *notes; /* a name -> what the plugin says of it */
    GHashTable *marks; /* a name -> the set of the brio_coarse_edge_key() of its vertices or edges */
    GPtrArray *images; /* for each periodic pair: the vertex that each vertex repeats, or -1 */
} BrioCoarse;

/* Names the edge between two vertices, or with a = b a vertex. */
static inline gint64 brio_coarse_edge_key(const BrioCoarse *coarse, gint64 a, gint64 b)
{
    return MIN(a, b) * coarse->vertex_count + MAX(a, b);
}

/* `keep` lists the regions to keep, or is NULL. Messages do not say which mesh it is. */
BrioCoarse *brio_coarse_new(const brio_coarse_mesh *given, const char *keep, GError **error);
void brio_coarse_free(BrioCoarse *coarse);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioCoarse, brio_coarse_free)

/* What a list of names may hold. */
typedef enum { BRIO_REGIONS = 1, BRIO_BOUNDARIES = 2, BRIO_JUNCTIONS = 4 } BrioSubdomainKinds;

/* The union of the named parts that a list names. Where a region and a boundary share a name, as numbered
 * ones can, the boundary is taken if both are allowed. "boundary" is every face with no neighbour. */
BrioSubdomain *brio_coarse_subdomain(const BrioCoarse *coarse, const char *names, BrioSubdomainKinds kinds,
                                     GError **error);

/* The name of a boundary, or NULL past the last. Lends its faces, as face_count x cell + face. */
const char *brio_coarse_boundary(const BrioCoarse *coarse, int index, const GArray **faces);

/* One region, which the mesh keeps; NULL if it has none of that name. */
const BrioSubdomain *brio_coarse_region(const BrioCoarse *coarse, const char *name);

/* The local faces that a subdomain's points can lie on, from `first` to before `end`: for a region, -1. */
typedef struct {
    int first;
    int end;
} BrioFaceRange;

static inline BrioFaceRange brio_subdomain_faces(const BrioCoarse *coarse, const BrioSubdomain *subdomain)
{
    return subdomain->of_faces ? (BrioFaceRange){0, coarse->cell.shape.face_count} : (BrioFaceRange){-1, 0};
}

/* All its named regions, in the order of their first cells. The caller frees the array. */
GPtrArray *brio_coarse_regions(const BrioCoarse *coarse);

/* Numbers the connected pieces of a subdomain, for each cell that it has, and returns how many there are. */
int brio_coarse_pieces(const BrioCoarse *coarse, const BrioSubdomain *subdomain, int *pieces);

/* The faces of a boundary that have a cell beyond them, as face_count x cell + face. */
GArray *brio_coarse_inner_faces(const BrioCoarse *coarse, const BrioSubdomain *boundary);

/* Leaves one side of each face that the boundary has from both: that of the region which borders the most of
 * them, or of the first such. Within a region it is the side of the first cell, all along each stretch. */
void brio_coarse_take_one_side(const BrioCoarse *coarse, BrioSubdomain *boundary);

/* Takes a periodic seam out of the part "boundary", unless that is the plugin's own. */
void brio_coarse_hide_seam(BrioCoarse *coarse, const BrioSubdomain *seam);

/* Every cell. */
BrioSubdomain *brio_coarse_whole(const BrioCoarse *coarse);

/* Makes the second boundary repeat the first, of which it must be a translation. `corners` has the
 * three coordinates of each vertex. */
bool brio_coarse_join(BrioCoarse *coarse, const char *first, const char *second, const double *corners,
                      GError **error);
