/* Fields that are fixed only up to a constant: J 1 = 0, for the vector that is 1 in one component of one
 * field, on the whole mesh or on one of its pieces. */
#pragma once

#include "newton/scales.h"
#include "newton/system.h"

/* A sum below this fraction of its terms' moduli is zero. */
#define BRIO_CANCELLATION 1e-12

/* Whether a constant in some columns of field f is felt, if this is the largest sum of a row's entries there.
 * A row may hold only rounding in those columns, so the sum is judged against the least norm of a block. */
bool brio_feels_constant(const BrioScales *scales, int f, double largest_sum);

/* Fails for the columns that have the label of column `first`, and says whether the cause is a missing
 * condition or the first guess. */
bool brio_refuse_constant(const BrioScales *scales, const BrioSystem *system, const int *labels, int first,
                          GError **error);

/* Fails if there is such a constant on a piece. */
bool brio_check_pieces(const BrioScales *scales, const BrioMatrix *matrix, const BrioSystem *system,
                       GError **error);
