/* The routines of LAPACK and the BLAS that are used. Matrices are stored by columns, and each letter among
 * the arguments has its length at the end. */
#ifndef KRYLOV_SCHUR_LAPACK_H
#define KRYLOV_SCHUR_LAPACK_H

#include <complex.h>
#include <stddef.h>

typedef double complex number;

double dznrm2_(const int *n, const number *x, const int *incx);
void zgemv_(const char *trans, const int *m, const int *n, const number *alpha, const number *a,
            const int *lda, const number *x, const int *incx, const number *beta, number *y, const int *incy,
            size_t);
void zgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const number *alpha, const number *a, const int *lda, const number *b, const int *ldb,
            const number *beta, number *c, const int *ldc, size_t, size_t);
void zgees_(const char *jobvs, const char *sort, int (*select)(const number *), const int *n, number *a,
            const int *lda, int *sdim, number *w, number *vs, const int *ldvs, number *work, const int *lwork,
            double *rwork, int *bwork, int *info, size_t, size_t);
void ztrexc_(const char *compq, const int *n, number *t, const int *ldt, number *q, const int *ldq,
             const int *ifst, const int *ilst, int *info, size_t);

/* Present only in OpenBLAS. */
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));

/* Returns the former count. The order of a sum depends on it, and ranks may have different counts. */
static inline int swap_blas_threads(int count)
{
    if (!openblas_get_num_threads || !openblas_set_num_threads)
        return 1;
    const int former = openblas_get_num_threads();
    if (former != count)
        openblas_set_num_threads(count);
    return former;
}

static inline double length_of(int count, const number *x)
{
    return dznrm2_(&count, x, &(int){1});
}

/* y = alpha A x + beta y, or with `form` "C" the same for the conjugate transpose. */
static inline void multiply(const char *form, int rows, int columns, number alpha, const number *a,
                            int stride, const number *x, number beta, number *y)
{
    zgemv_(form, &rows, &columns, &alpha, a, &stride, x, &(int){1}, &beta, y, &(int){1}, 1);
}

#endif
