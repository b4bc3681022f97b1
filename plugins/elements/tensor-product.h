/* Elements on quads and bricks as products of an element on the line, with x running fastest. */
#ifndef ELEMENTS_TENSOR_PRODUCT_H
#define ELEMENTS_TENSOR_PRODUCT_H

#include "instance.h"

/* The degree + 1 shape functions on the line at x, differentiated `order` times. */
typedef void line_functions(const element *self, int degree, double x, int order, double *values);

/* Makes the element's nodes from the degree + 1 nodes on the line. */
static inline void multiply_nodes(element *self, const brio_basis_node *on_line)
{
    const int side = self->basis.degree + 1;
    self->basis.count = 1;
    for (int k = 0; k < self->dim; k++)
        self->basis.count *= side;
    for (int i = 0; i < self->basis.count; i++)
        for (int k = 0, rest = i; k < self->dim; k++, rest /= side) {
            self->nodes[i].local[k] = on_line[rest % side].local[0];
            self->nodes[i].derivative[k] = on_line[rest % side].derivative[0];
        }
}

static inline void multiply_functions(const element *self, int degree, line_functions *on_line,
                                      const double local[3], const int derivative[3], double *values)
{
    /* Nothing varies along a coordinate that the cell does not have. */
    values[0] = 1;
    for (int k = self->dim; k < 3; k++)
        values[0] *= derivative[k] == 0;

    for (int k = 0, count = 1; k < self->dim; k++, count *= degree + 1) {
        double factors[MAX_DEGREE + 1];
        on_line(self, degree, local[k], derivative[k], factors);
        for (int i = 0; i < count; i++) {
            const double so_far = values[i];
            for (int j = 0; j <= degree; j++)
                values[i + j * count] = so_far * factors[j];
        }
    }
}

#endif
