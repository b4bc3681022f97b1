/* A Krylov decomposition A V = V H + v b^T, with orthonormal columns in [V v].
 *
 * The first columns Q of V are locked: they span an invariant subspace, their part of H is triangular and
 * their part of b is 0. The others are active, and belong to the deflated operator B = (1 - Q Q^H) A. */
#ifndef KRYLOV_SCHUR_BASIS_H
#define KRYLOV_SCHUR_BASIS_H

#include "lapack.h"

#include <brio/eigensolver.h>

typedef struct {
    brio_context *context;
    const brio_eigenproblem *problem;
    int order;
    int window; /* the most active columns */
    int locked;
    int count;         /* locked and active; v is the column after them */
    int stride;        /* of H: more than locked + window */
    number *vectors;   /* [V v] */
    number *projected; /* H, with b^T as the row under it */
    number *overlaps;  /* [stride], scratch */
    number *spare[2];  /* [order], scratch */

    bool is_invariant; /* b is only rounding, and there is no v */
    /* For a left eigenvector w of B, |w^H v| = |w^H r| |p(mu)| / exp(log_growth), where r is the random
     * vector and p is mu^PURIFICATIONS times the characteristic polynomial of H's active part. It holds
     * until the first restart. */
    double log_growth;
    double scale; /* the largest |A x| / |x| so far */
    int applications;
    int callers_threads;
    uint64_t random_state;
} Basis;

/* So many applications remove all that a vector has of the null space's Jordan blocks. */
enum { PURIFICATIONS = 3 };

static inline number *column_of(const Basis *basis, int column)
{
    return basis->vectors + (size_t)column * (size_t)basis->order;
}

static inline number *projected_at(const Basis *basis, int row, int column)
{
    return basis->projected + (size_t)column * (size_t)basis->stride + row;
}

static inline number locked_value(const Basis *basis, int index)
{
    return *projected_at(basis, index, index);
}

brio_status fail_for_memory(const Basis *basis);

/* Drops the active columns, and takes a new random v from the range of B^3, unless that is empty. */
brio_status basis_start(Basis *basis, bool *is_empty);

/* One step of Arnoldi's method. */
brio_status basis_extend(Basis *basis);

/* Whether a Jordan block at 0 could be split so far by rounding. */
bool may_be_false(const Basis *basis, double modulus);

/* Locks the first active column, a converged Schur vector, unless its eigenvalue proves to be false. */
brio_status basis_lock(Basis *basis, bool *is_false);

void basis_free(Basis *basis);

#endif
