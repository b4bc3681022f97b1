/* Orders of elimination that keep the factors sparse, for a matrix that is all on one rank. */
#ifndef SOLVERS_ORDERING_H
#define SOLVERS_ORDERING_H

#include <brio/solver.h>

/* The rows in the order in which to eliminate them, or NULL if memory runs out. The caller frees it. */
int64_t *elimination_sequence(const brio_matrix *matrix);

/* Stores a sequence and returns true if the mesh lines up with the axes, as a box does. */
bool dissect_by_planes(const brio_matrix *matrix, int64_t *sequence);

/* Moves each discontinuous pressure to where its pivot is not zero. Fails only if memory runs out. */
bool pair_pressures(const brio_matrix *matrix, int64_t *sequence);

#endif
