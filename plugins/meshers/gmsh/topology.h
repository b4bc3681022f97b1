/* How the old cells are joined, and which of their sides the new mesh must keep. */
#pragma once

#include "patches.h"

/* Side k of cell c has the number MOST_SIDES c + k. It runs anticlockwise, so its cell is on its left. */
typedef struct {
    int tail; /* a vertex; -1 for the side that a triangle lacks */
    int head;
    int next;     /* in its cell */
    int twin;     /* the same edge in the neighbour, or -1 */
    int names;    /* equal for sides that are in the same boundaries; 0 if in none */
    bool is_kept; /* it is on the outside, in a boundary, or between regions */
} side;

/* A piece is a connected set of cells that are in the same regions. Pieces come in the order of their first
 * cells. */
typedef struct {
    const brio_coarse_mesh *coarse;
    int side_count;
    side *sides;
    int piece_count;
    int *pieces; /* of each cell */
} topology;

topology *topology_new(const brio_coarse_mesh *coarse);
void topology_free(topology *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(topology, topology_free)

/* The side that is a face of a cell. */
int side_of_face(const brio_coarse_mesh *coarse, int64_t cell, int face);

/* The first kept side that leaves the head of a side, turning through the cells on its left. */
int next_kept(const topology *self, int from);

/* The kept side on which side k of a patch lies, or -1. */
int kept_side_of(const topology *self, const patch *patch, int k);

/* How far along a side a point of its cell is, from 0 to 1; and the reverse. */
double fraction_along(const topology *self, int side, point local);
point local_along(const topology *self, int side, double fraction);

/* Tables of whole numbers that are not negative, with a pair of numbers as the key. */
GHashTable *pairs_new(void);
void pairs_put(GHashTable *pairs, int first, int second, int value);
int pairs_get(GHashTable *pairs, int first, int second); /* -1 if it is absent */
