/* The motions that cost a body no energy: a constant in each component, and the rotations of a vector.
 * Smoothing cannot reduce an error that is locally one of these, so the coarse levels must hold them. */
#ifndef MULTIGRID_MOTIONS_H
#define MULTIGRID_MOTIONS_H

#include "krylov.h"

#include <brio/solver.h>

enum { MOST_MOTIONS = 6 };

/* It owns its arrays. Rows of one kind may join an aggregate, and those of one node join it together. */
typedef struct motions {
    int row_count;
    int count;
    int *kinds;
    int *nodes;     /* ascending from 0, by steps of at most 1 */
    double *values; /* [row][motion] */
} motions;

motions motions_new(int row_count, int count);
void motions_clear(motions *motions);

/* For some of a matrix's rows, in ascending order; or with NULL, for the first `count`. */
motions motions_of_rows(const brio_matrix *matrix, int count, const int *rows);

/* Whether a matrix of one block resists every rigid motion by more than its rounding does. */
bool resists_rigid_motions(const linear_system *system, const brio_matrix *rows);

#endif
