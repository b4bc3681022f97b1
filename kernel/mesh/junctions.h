/* Junctions: the vertices or the edges where boundaries meet, as in "top & right", or that a mesh marks.
 *
 * Such a subdomain has the faces of all those boundaries for its members, and lists how each junction lies in
 * each of them. Narrowing the members therefore chooses the side from which a junction is seen. For a mark,
 * the members are all the faces that have one of its junctions. */
#pragma once

#include "mesh/forest.h"

/* One junction, as one face of one coarse cell has it. Those of the first boundary come first. */
typedef struct {
    int index; /* the same for all that are one junction */
    int cell;
    int face;
    unsigned vertices; /* a bit for each of the cell's */
} BrioJunction;

/* Whether a list has an & or the name of a mark. */
bool brio_names_junctions(const BrioCoarse *coarse, const char *names);

/* From a list such as "a & b, a & c, mark". */
BrioSubdomain *brio_junctions_named(const BrioCoarse *coarse, const char *names, GError **error);

/* Whether a point of a leaf lies on one of the subdomain's junctions. */
bool brio_is_on_junction(const BrioForest *forest, const BrioSubdomain *subdomain, int cell,
                         const double local[3]);

/* A vertex or an edge of a leaf. */
typedef struct {
    int cell;
    int face;
    int ends[2]; /* its vertices, which may be the same */
} BrioSegment;

/* Those that make up the junctions, each once. */
GArray *brio_junction_segments(const BrioForest *forest, const BrioSubdomain *subdomain);
