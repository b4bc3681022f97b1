/* The mass matrix M of a field's pinned values: c . M c is the integral of the square of the change c.
 *
 * Its vectors are plain arrays, with an entry for each of `dofs`. */
#pragma once

#include "derivatives/inputs.h"

/* It owns its arrays. M = B' B, where B has a row for each quadrature point. */
typedef struct {
    int64_t count;
    int64_t *dofs;
    double *roots;  /* of the diagonal */
    double measure; /* of the regions or boundaries, times the number of components */

    GArray *starts;  /* int64_t: of each row of B, and its end */
    GArray *columns; /* int32_t */
    GArray *entries; /* double: each column is divided by its root, so that B' B has a unit diagonal */
    double largest;  /* a bound on the eigenvalues of that; 0 until it is needed */
} Mass;

/* For one of the inputs' fields, on the present mesh. It is a mistake if none of its values are pinned. */
brio_result mass_new(brio_discrete *problem, const Inputs *inputs, int field, Mass **mass);
void mass_free(Mass *mass);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Mass, mass_free)

/* The field's entries of a vector of all dofs. The caller frees them. */
double *mass_gather(const Mass *mass, brio_discrete *problem, brio_vector *dofs);

/* dofs += weight x the entries. */
void mass_scatter(const Mass *mass, brio_discrete *problem, double weight, const double *x,
                  brio_vector *dofs);

/* x = M^-1 x */
void mass_solve(const Mass *mass, double *x);

/* x = S x or S' x, where S' M S is nearly the identity. */
void mass_whiten(Mass *mass, bool transposed, double *x);

double array_dot(int64_t count, const double *x, const double *y);
