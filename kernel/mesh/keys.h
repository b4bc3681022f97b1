/* Names for the vertices, edges, faces and nodes that cells share, by topology alone.
 *
 * A point on the boundary of a cell is named by the vertices that have a weight there and by those
 * weights. Every cell that has the point gives it the same name, whatever its orientation. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { BRIO_KEY_VERTICES = 4 };

typedef struct {
    int vertices[BRIO_KEY_VERTICES];    /* ascending */
    guint16 weights[BRIO_KEY_VERTICES]; /* all zero in the name of a whole edge or face */
    guint16 count;
    guint16 tag; /* tells apart the nodes at one point */
} BrioKey;

/* A key whose vertices are still local to the cell: the bits of `mask`, with `weights` or NULL. */
BrioKey brio_key_pattern(unsigned mask, const double *weights, int tag);

/* The key with each vertex v replaced by numbers[v]. */
BrioKey brio_key_renumber(const BrioKey *key, const int *numbers);

/* A map from keys to numbers that are not negative. It is flat, for the sake of speed and memory. */
typedef struct BrioKeyTable BrioKeyTable;

BrioKeyTable *brio_key_table_new(void);
void brio_key_table_free(BrioKeyTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioKeyTable, brio_key_table_free)

/* The key's number, or -1. */
int brio_key_table_find(const BrioKeyTable *table, const BrioKey *key);

/* The key's number, which is `number` if the key is new. */
int brio_key_table_add(BrioKeyTable *table, const BrioKey *key, int number);
