/* Newton's method, kept away from the solutions that are known. */
#pragma once

#include "pencils/factors.h"

/* It borrows the problem, and owns the rest. Its vectors are of the unknowns. */
typedef struct {
    brio_discrete *problem;
    int64_t order;
    double *guess;
    double *scales; /* of each unknown's field: the largest in the guess and in the solutions */
    double *shares; /* of each unknown in its field's integral */
    double unit;    /* the scale of a field that has always been 0 */
    Factors *factors;
    GPtrArray *solutions; /* of arrays, in the order in which they were found */
} Search;

/* The present state is the first guess. */
brio_result search_begin(Search *search, brio_discrete *problem);
void search_clear(Search *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

/* Adds the present state to the solutions. */
brio_result search_add(Search *search);

/* Looks for one more solution, and leaves it as the present state if it finds one. */
brio_result search_find(Search *search, bool *is_found);

void search_set(const Search *search, const double *unknowns);
