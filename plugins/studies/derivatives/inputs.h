/* What a formula is differentiated by: parameters, and the pinned values of fields. */
#pragma once

#include "pencils/vector.h"

/* It owns its names. */
typedef struct {
    brio_context *context;
    const char *key; /* of the option that lists them */
    int parameter_count;
    int field_count;
    GStrv parameters;
    GStrv fields;
} Inputs;

/* The items between the commas that are outside all brackets, without spaces round them. NULL has none. */
GStrv split_list(const char *text);

/* For a study's `declare`. */
void inputs_declare(brio_context *context, brio_declaration *declaration, const char *key);

/* For its `declare_results`; since only a declaration tells a field from a parameter. */
void inputs_read(brio_context *context, brio_declaration *declaration, const char *key, Inputs *inputs);

/* For its `create`: refuses a list with an empty item, or with one twice. */
brio_status list_check(brio_context *context, const char *key);

void inputs_clear(Inputs *inputs);

/* Adds step x direction[i] to each parameter, in addition to what the others do to it by its formula. */
brio_result inputs_move(brio_discrete *problem, const Inputs *inputs, double step, const double *direction);

/* The change of a parameter that counts as large: its size, or 1 if it is 0. */
double parameter_scale(brio_discrete *problem, const char *name);
