/* The functions of whole vectors and matrices. */
#pragma once

#include "formula/parser.h"

/* How many arguments it takes; 0 if it is none of them. */
int brio_tensor_arity(const char *name);

bool brio_tensor_call(BrioPool *pool, const char *name, const BrioTensor *arguments, BrioTensor *value,
                      GError **error);

BrioTensor brio_tensor_identity(BrioPool *pool, int side);

/* The complex numbers whose real and imaginary parts these are, in turn. */
BrioTensor brio_tensor_paired(BrioPool *pool, const BrioTensor *parts);

/* Component k of a x b. */
BrioNode brio_cross(BrioPool *pool, const BrioNode a[3], const BrioNode b[3], int k);

/* Inverts the first `dim` rows and columns by Cramer's rule, and returns the determinant. */
BrioNode brio_invert(BrioPool *pool, int dim, BrioNode matrix[3][3], BrioNode inverse[3][3]);
