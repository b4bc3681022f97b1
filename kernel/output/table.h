/* Named columns of numbers, as CSV and as curves. */
#pragma once

#include "base/error.h"

typedef struct {
    GPtrArray *names;
    GArray *numbers; /* [row][column] */
} BrioTable;

BrioTable *brio_table_new(void);
void brio_table_free(BrioTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioTable, brio_table_free)

static inline guint brio_table_length(const BrioTable *table)
{
    return table->numbers->len / table->names->len;
}

/* The rows from `first` on; with the header if `with_header`. */
GString *brio_table_csv(const BrioTable *table, bool with_header, guint first);

/* A table of some of the columns, whose indices are in `columns`. */
BrioTable *brio_table_select(const BrioTable *table, const GArray *columns);

/* A number in few digits that read back exactly, in any locale. */
void brio_append_number(GString *text, double number);
