/* Shape functions from a space and its nodes, by inverting the Vandermonde matrix.
 *
 * The space is given by generators. Each is a sum of terms, and a term is a product of powers of the local
 * coordinates and of the shape's vertex weights. */
#ifndef ELEMENTS_SPAN_H
#define ELEMENTS_SPAN_H

#include <brio/element.h>

enum { MAX_DEGREE = 8 };
enum { MAX_WEIGHTS = 5, MAX_PRODUCTS = 285 }; /* those of the pyramid of the greatest degree */

typedef struct product {
    uint8_t of_local[3];
    uint8_t of_weight[MAX_WEIGHTS];
} product;

typedef struct span span;

/* An empty space of `count` generators with this many components, or NULL if memory is short. */
span *span_new(const brio_shape *shape, int components, int count);
void span_free(span *self);

/* Adds `factor` times a product to one component of a generator. */
void span_add_term(span *self, int generator, int component, product powers, double factor);

/* Combines the generators into functions that are 1 at their own node and 0 at the others. `directions` is
 * NULL for scalars. Returns false if memory is short, or if the nodes do not fix a member of the space. */
bool span_make_nodal(span *self, const brio_basis_node *nodes, const double (*directions)[3]);

/* As `evaluate` of brio_element. */
void span_evaluate(const span *self, const double local[3], const int derivative[3], double *values);

#endif
