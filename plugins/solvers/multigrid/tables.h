/* The shape functions of one sum at its points.
 *
 * A kind is the value, 0, or the derivative by local coordinate kind - 1. On a quad or a brick whose
 * functions and points are products of those on a line, both are put in lexicographic order, x fastest. */
#ifndef MULTIGRID_TABLES_H
#define MULTIGRID_TABLES_H

#include <brio/matrix-free.h>

enum { KINDS = 4, MOST_A_SIDE = 12 };

/* NOLINTBEGIN(bugprone-macro-parentheses): it takes a type */
#define TABLES_IN(real)                                                                                      \
    struct {                                                                                                 \
        real *weights;                                                                                       \
        real *whole[KINDS];                     /* [point][function]; NULL for a kind that no factor has */  \
        real values[MOST_A_SIDE * MOST_A_SIDE]; /* on a line: [point][function] */                           \
        real slopes[MOST_A_SIDE * MOST_A_SIDE]; /* [point][point], of the polynomial through the points */   \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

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

static inline bool has_kind(const brio_factor *factor)
{
    return factor->derivative[0] + factor->derivative[1] + factor->derivative[2] <= 1;
}

static inline unsigned kind_of(const brio_factor *factor)
{
    return factor->derivative[0] + 2 * factor->derivative[1] + 3 * factor->derivative[2];
}

/* Every factor must have a kind. */
tables tables_of(const brio_cell_sum *sum);
void tables_clear(tables *tables);

#endif
