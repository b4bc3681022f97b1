/* A few numbers with names, in the order in which they were first set. */
#pragma once

#include <glib.h>

typedef struct {
    char *name;
    double value;
} BrioNamedNumber;

/* An array of BrioNamedNumber, which owns the names. */
GArray *brio_numbers_new(void);

/* NULL if there is none of that name. */
double *brio_numbers_find(const GArray *numbers, const char *name);
void brio_numbers_set(GArray *numbers, const char *name, double value);

/* To and from a variant of type a{sd}. */
GVariant *brio_numbers_pack(const GArray *numbers);
void brio_numbers_unpack(GArray *numbers, GVariant *packed);
