/* A search for eigenvalues, which covers a region with discs. Each disc's eigenvalues are all known. */
#pragma once

#include "shift-invert.h"

#include "pencils/spectrum.h"

typedef struct {
    Complex centre;
    double radius;   /* infinite if no other eigenvalue is finite */
    double nearest;  /* the distance to an eigenvalue, or infinite */
    bool is_limited; /* asking for more eigenvalues would not widen it */
} Disc;

/* It borrows the first four, and owns the rest. */
typedef struct {
    brio_discrete *problem;
    const Pencil *pencil;
    const brio_eigensolver *solver;
    void *solver_self;
    bool wants_real; /* only real eigenvalues count */

    Factors *factors;
    ShiftInvert transform;
    GArray *discs;
    GArray *modes; /* those in the discs */
    char *region;  /* what has been searched, in words */
} Search;

/* discs.c */

/* The caller has filled in what it borrows. */
void search_begin(Search *search);
void search_clear(Search *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

/* Moves the shift to a point; or if the pencil is singular there, a little to the right. */
brio_result search_shift(Search *search, Complex shift);
/* Adds the disc about the shift that has `count` eigenvalues, and its new modes. */
brio_result search_add_disc(Search *search, int count, Disc *disc);
/* Takes the last disc away again. */
void search_drop_disc(Search *search);
bool search_has_covered(const Search *search, Complex s);

/* Runs the eigensolver on the present transformation. The caller fills in the counts and the tolerances, and
 * frees the pairs' arrays. */
brio_result search_run(Search *search, brio_eigenproblem problem, brio_eigenpairs *pairs);

/* Sorts by falling growth; and where growths agree, by rising frequency. */
void modes_sort(GArray *modes);

/* nearest.c: leaves the `count` modes that are nearest to a point. */
brio_result search_nearest(Search *search, Complex point, int count);

/* strip.c: leaves the modes up to a frequency, among which are the `count` least stable. */
brio_result search_strip(Search *search, double most_frequency, int count);
