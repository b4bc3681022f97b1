/* The shape functions of one sum at its points.
 *
 * A kind is the value, 0, or the derivative by local coordinate kind - 1. On a quad or a brick whose
 * functions and points are products of those on a line, both are put in lexicographic order, x fastest. */
#ifndef MULTIGRID_TABLES_H
#define MULTIGRID_TABLES_H

#include <brio/matrix-free.h>

enum { KINDS = 4, MOST_A_SIDE = 12 };

#define TABLES_IN(real)                                                                                      \
    struct {                                                                                                 \
        real *weights;                                                                                       \
        real *whole[KINDS];                     /* [point][function]; NULL for a kind that no factor has */  \
        real values[MOST_A_SIDE * MOST_A_SIDE]; /* on a line: [point][function] */                           \
        real slopes[MOST_A_SIDE * MOST_A_SIDE]; /* [point][point], of the polynomial through the points */   \
    }

/* It owns its arrays. */
typedef struct tables {
    int dim;
    int function_count;
    int point_count;
    int functions_a_side; /* these two are 0 unless it is a product */
    int points_a_side;
    int *functions; /* which of the basis's each is */
    int *points;    /* and of the sum's */
    TABLES_IN(double) in_double;
    TABLES_IN(float) in_float;
} tables;

/* That of a factor, or -1 for a second derivative. */
static inline int kind_of(const brio_factor *factor)
{
    const int *by = factor->derivative;
    return by[0] + by[1] + by[2] > 1 ? -1 : by[0] + 2 * by[1] + 3 * by[2];
}

/* Every factor must have a kind. */
tables tables_of(const brio_cell_sum *sum);
void tables_clear(tables *tables);

#endif
