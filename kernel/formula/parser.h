/* Reading formulas into expressions. */
#pragma once

#include "formula/expression.h"

/* What a piece of a formula gives: a number, or the components of a vector or a matrix. */
typedef struct {
    int count;
    BrioNode at[BRIO_MAX_ENTRIES];
} BrioTensor;

static inline BrioTensor brio_tensor_of(BrioNode node)
{
    return (BrioTensor){1, {node}};
}

typedef enum { BRIO_NOT_FOUND, BRIO_FOUND, BRIO_LOOKUP_FAILED } BrioLookup;

/* The names that a formula may use besides pi, yes, no and the mathematical functions. */
typedef struct BrioNamespace {
    BrioPool *pool;
    BrioLookup (*find)(const struct BrioNamespace *names, const char *name, BrioTensor *value,
                       GError **error);
    /* The rest may be NULL. */
    BrioLookup (*call)(const struct BrioNamespace *names, const char *name, int count,
                       const BrioTensor *arguments, BrioTensor *value, GError **error);
    void (*list)(const struct BrioNamespace *names, GPtrArray *list); /* for "did you mean" */
    int *depth; /* shared with the formulas that this one is read for */
    void *data;
    bool pads; /* a vector of 2 components that meets one of 3, or a matrix of 9, gains a 0 */
} BrioNamespace;

/* The components of formulas with commas between. Messages do not say where the text is from. */
GPtrArray *brio_formula_parse(const BrioNamespace *names, const char *text, GError **error);
