/* An eigensolver: the eigenvalues of largest modulus of a linear operator, which is all that it sees.
 *
 * A complex number is two doubles, the real part first. Under MPI every rank has whole vectors and makes
 * the same calls, so a plugin needs no communication, but it must not choose anything by its rank. */
#ifndef BRIO_EIGENSOLVER_H
#define BRIO_EIGENSOLVER_H

#include <brio/host.h>

typedef struct brio_eigenproblem {
    size_t size;
    int64_t order; /* the length of a vector, in complex numbers; at least 1 */

    /* y = A x. After a failure the eigensolver returns BRIO_FAILED at once, with no message of its own. */
    brio_status (*apply)(void *data, const double *x, double *y);
    void *data;

    int count;        /* how many eigenvalues are wanted; a multiple one counts as often as it occurs */
    double tolerance; /* a pair has converged if |A x - mu x| <= tolerance |mu| |x| */
    /* Eigenvalues below this fraction of the largest are not wanted. They stand for a null space, which
     * may have Jordan blocks of up to three rows. */
    double least_ratio;
    double least_modulus;  /* nor are those of a modulus below this */
    int most_applications; /* after about so many it hands in what it has */
} brio_eigenproblem;

/* The caller gives memory for `count` of each. */
typedef struct brio_eigenpairs {
    size_t size;
    int count;       /* how many have converged */
    double *values;  /* by falling modulus */
    double *vectors; /* [pair][order], each of length 1; those of a multiple eigenvalue are independent */

    /* No other eigenvalue has a modulus above this, as far as the method can tell. It is at most the least
     * modulus found if all went well, 0 if there are no others but the null space's, and infinite if the
     * method cannot tell. */
    double bound;
} brio_eigenpairs;

typedef struct brio_eigensolver {
    size_t size;
    /* The same problem must give the same answer each time. Finding fewer than `count` is no failure. */
    brio_status (*find)(void *self, const brio_eigenproblem *problem, brio_eigenpairs *pairs);
} brio_eigensolver;

#endif
