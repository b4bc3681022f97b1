/* What an [eigen] offers to other studies: `find_study` gives a SpectrumService for the name
 * SPECTRUM_SERVICE. */
#pragma once

#include "pencils/pencil.h"

#define SPECTRUM_SERVICE "spectrum"

/* Q(value) vector = 0. In a real pencil the frequency is at least 0, and if above 0 stands for a pair. */
typedef struct {
    Complex value;
    Complex *vector; /* for the pencil's unknowns */
    double residual;
    bool is_unstable;
} Mode;

/* It belongs to the [eigen], and lasts until that is asked about another state. */
typedef struct {
    const Pencil *pencil;
    int count;
    const Mode *modes; /* numbered as the results are */
    int unstable;
} Spectrum;

typedef struct {
    size_t size;
    const char *(*prefix)(void *self); /* of its results */

    /* NULL; or its key `parameter`. The pencil is then K + (p - p_0) dK/dp, and a mode's value is p - p_0. */
    const char *(*parameter)(void *self);

    /* Of the present state, which it leaves as it is. It sets the results, and is quick for the last state.
     */
    brio_result (*find)(void *self, brio_discrete *problem, const Spectrum **spectrum);

    /* Only the pencil in time, of the section's normal mode if it has one. The caller frees it. */
    brio_result (*make_pencil)(void *self, brio_discrete *problem, Pencil **pencil);
} SpectrumService;
