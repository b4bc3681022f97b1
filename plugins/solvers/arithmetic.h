/* A matrix as a library is given it: as it comes if it is real, and with half the rows if it is complex.
 *
 * The first row of a block [a -b; b a] is the conjugate of its entry. So the even rows of the real form,
 * read as columns, are the conjugate transpose, just as the rows of a real matrix are its transpose. A vector
 * is the same in both forms. */
#ifndef SOLVERS_ARITHMETIC_H
#define SOLVERS_ARITHMETIC_H

#include "scaling.h"

/* Starts as zeros. */
typedef struct arithmetic {
    int width;           /* the doubles in a number: 1 or 2 */
    brio_matrix pattern; /* with its hints, and no entries */
} arithmetic;

/* Returns false if memory has run out. */
bool arithmetic_choose(arithmetic *form, const brio_matrix *matrix);

void arithmetic_free(arithmetic *form);

/* Stores this rank's entries of R A C, or their conjugates, in the order of the pattern. */
void pack_entries(const arithmetic *form, const scaling *scales, const brio_matrix *matrix, double *entries);

/* Conjugates so many numbers, which does nothing to real ones. */
static inline void conjugate(const arithmetic *form, double *numbers, int64_t count)
{
    for (int64_t i = 0; form->width == 2 && i < count; i++)
        numbers[2 * i + 1] = -numbers[2 * i + 1];
}

#endif
