/* Eigenpairs from the locked part of a Krylov decomposition. */
#ifndef KRYLOV_SCHUR_PAIRS_H
#define KRYLOV_SCHUR_PAIRS_H

#include "basis.h"

/* The locked eigenvalue that is at this place by falling modulus, from 0. */
int locked_by_rank(const Basis *basis, int rank);

/* Stores the `count` largest, with their vectors. */
brio_status store_pairs(const Basis *basis, int count, brio_eigenpairs *pairs);

#endif
