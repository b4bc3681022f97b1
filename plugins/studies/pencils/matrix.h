/* Square complex matrices in compressed rows, whole on every rank. NULL stands for a matrix of zeros. */
#pragma once

#include "pencils/vector.h"

/* It owns its arrays. Columns ascend in each row. */
typedef struct {
    int64_t order;
    int64_t *starts; /* [order + 1] */
    int64_t *columns;
    Complex *entries;
} Matrix;

void matrix_free(Matrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Matrix, matrix_free)

/* The problem's Jacobian at its present state. */
brio_result matrix_of_jacobian(brio_discrete *problem, double shift, Matrix **matrix);

/* *sum += a x added. The sum has an entry wherever either has, even if that is 0. */
void matrix_add(Matrix **sum, Complex a, const Matrix *added);

/* Drops the entries whose modulus is at most `least`, and the matrix if none is left. */
void matrix_prune(Matrix **matrix, double least);

/* The conjugate transpose. */
Matrix *matrix_adjoint(const Matrix *matrix);

/* y += a A x; or y += a A^H x. */
void matrix_multiply(const Matrix *matrix, Complex a, const Complex *x, Complex *y);
void matrix_multiply_adjoint(const Matrix *matrix, Complex a, const Complex *x, Complex *y);

/* The sum over j of |A_ij| weights_j, where NULL stands for ones. */
double matrix_row_norm(const Matrix *matrix, int64_t row, const double *weights);
double matrix_largest_entry(const Matrix *matrix);
bool matrix_is_real(const Matrix *matrix);

/* The factors d_j with which, after scaling the rows too, each column's largest entry is near 1. An unknown
 * divided by its d_j has no units to speak of. The caller frees them. */
double *matrix_column_scales(const Matrix *matrix);
