/* Reading formulas into expressions. */
#ifndef BRIO_FORMULA_PARSER_H
#define BRIO_FORMULA_PARSER_H

#include "formula/expression.h"

/* What a piece of a formula gives: a number, or the components of a vector or a matrix. */
typedef struct {
    int count;
    BrioNode at[BRIO_MAX_COMPONENTS];
} BrioVector;

static inline BrioVector brio_vector_of(BrioNode node)
{
    return (BrioVector){1, {node}};
}

typedef enum { BRIO_NOT_FOUND, BRIO_FOUND, BRIO_LOOKUP_FAILED } BrioLookup;

/* The names that a formula may use besides pi, yes, no and the mathematical functions. */
typedef struct BrioScope {
    BrioPool *pool;
    BrioLookup (*find)(const struct BrioScope *scope, const char *name, BrioVector *value, GError **error);
    /* The rest may be NULL. */
    BrioLookup (*call)(const struct BrioScope *scope, const char *name, int count,
                       const BrioVector *arguments, BrioVector *value, GError **error);
    void (*list)(const struct BrioScope *scope, GPtrArray *names); /* for "did you mean" */
    int *depth; /* shared with the formulas that this one is read for */
    void *data;
} BrioScope;

/* The components of formulas with commas between. Messages do not say where the text is from. */
GPtrArray *brio_formula_parse(const BrioScope *scope, const char *text, GError **error);

#endif
