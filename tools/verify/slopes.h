/* Comparing a plugin's derivatives with differences at given points, term by term. */
#pragma once

#include "verify/fixture.h"

typedef struct {
    const Fixture *fixture;
    Row *values;
    unsigned roles;      /* a bit for the role of each input to differentiate by */
    const double *sizes; /* NULL, or for each input slot: the least size that steps are fractions of */
    bool demands_numbers; /* a derivative that is not finite, where differences are, is wrong too */
} Sample;

/* Describes the first derivative that is certainly wrong, or returns NULL. The caller frees the text.
 * At a kink, any derivative that holds on one side of it is right. */
char *find_wrong_slope(const Sample *sample);

/* Likewise for a term that has an imaginary part of its own, which is read as a huge derivative. */
char *find_imaginary_part(const Fixture *fixture, Row *values);
