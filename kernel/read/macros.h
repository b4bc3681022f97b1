/* The [define] section: formulas and functions with names. Each is read again wherever it is used. */
#pragma once

#include "formula/parser.h"
#include "read/names.h"

/* It owns its name and its arguments. */
typedef struct {
    const BrioEntry *entry;
    char *name;
    char **arguments; /* NULL unless it is a function */
    bool is_open;     /* it is being read */
} BrioMacro;

bool brio_macros_declare(BrioReader *reader, GError **error);

/* Begins a use of it. Returns the aliases for its arguments, which borrow the tensors. */
GHashTable *brio_macro_open(BrioReader *reader, BrioMacro *macro, int count, const BrioTensor *arguments,
                            GError **error);

/* Ends that, with what its text has given; or with NULL and an error, which it places. */
bool brio_macro_close(BrioMacro *macro, const GPtrArray *parsed, BrioTensor *value, GError **error);
