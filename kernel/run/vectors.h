/* The vectors that studies hold, and the table's functions on them. */
#pragma once

#include "run/run.h"

/* A handle on a vector. It owns its name and its entries. */
struct brio_vector {
    brio_vector_kind kind;
    char *name;       /* of one that the state keeps, or NULL */
    BrioVector *own;  /* of any other; NULL until it is used */
    int layout_count; /* the problem's, when that was made */
};

void brio_handle_free(brio_vector *handle);

/* What it stands for on the present layout. NULL, which notes a misuse of the table's `function`, unless it
 * is one of the run's vectors and of this kind. */
BrioVector *brio_handle_vector(brio_discrete *table, brio_vector *handle, brio_vector_kind kind,
                               const char *function);

/* Fills in the table's functions for vectors, and those that read and replace the state. */
void brio_table_add_vectors(brio_discrete *table);
