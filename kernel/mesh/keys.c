/* Keys, and a hash table of them that chains its entries by their highest vertex. */
#include "mesh/keys.h"

#include <math.h>
#include <string.h>

/* Weights are rounded to multiples of 1 / WHOLE, which the usual fractions are exactly. */
enum { WHOLE = 55440 };

typedef struct {
    BrioKey key;
    int number;
    int next; /* in its chain, from 1; 0 at the end */
} Entry;

/* Vertices are numbered along the mesh, so chains keep neighbouring keys together in memory. */
struct BrioKeyTable {
    GArray *entries;
    GArray *chains; /* for each vertex */
};

BrioKey brio_key_pattern(unsigned mask, const double *weights, int tag)
{
    BrioKey key = {.tag = (guint16)tag};
    for (int v = 0; mask >> v && key.count < BRIO_KEY_VERTICES; v++)
        if (mask >> v & 1) {
            key.weights[key.count] = weights ? (guint16)lround(weights[v] * WHOLE) : 0;
            key.vertices[key.count++] = v;
        }
    return key;
}

BrioKey brio_key_renumber(const BrioKey *key, const int *numbers)
{
    BrioKey sorted = {.count = key->count, .tag = key->tag};
    for (int i = 0; i < key->count; i++) {
        const int vertex = numbers[key->vertices[i]];
        int at = i;
        for (; at > 0 && sorted.vertices[at - 1] > vertex; at--) {
            sorted.vertices[at] = sorted.vertices[at - 1];
            sorted.weights[at] = sorted.weights[at - 1];
        }
        sorted.vertices[at] = vertex;
        sorted.weights[at] = key->weights[i];
    }
    return sorted;
}

BrioKeyTable *brio_key_table_new(void)
{
    BrioKeyTable *table = g_new(BrioKeyTable, 1);
    table->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    table->chains = g_array_new(FALSE, TRUE, sizeof(int));
    return table;
}

void brio_key_table_free(BrioKeyTable *table)
{
    g_array_unref(table->entries);
    g_array_unref(table->chains);
    g_free(table);
}

static guint chain_of(const BrioKey *key)
{
    return key->vertices[key->count - 1];
}

int brio_key_table_find(const BrioKeyTable *table, const BrioKey *key)
{
    int link = chain_of(key) < table->chains->len ? g_array_index(table->chains, int, chain_of(key)) : 0;
    while (link) {
        const Entry *entry = &g_array_index(table->entries, Entry, link - 1);
        if (memcmp(&entry->key, key, sizeof *key) == 0)
            return entry->number;
        link = entry->next;
    }
    return -1;
}

int brio_key_table_add(BrioKeyTable *table, const BrioKey *key, int number)
{
    const int known = brio_key_table_find(table, key);
    if (known >= 0)
        return known;
    if (chain_of(key) >= table->chains->len)
        g_array_set_size(table->chains, 2 * chain_of(key) + 1);
    int *first = &g_array_index(table->chains, int, chain_of(key));
    const Entry entry = {*key, number, *first};
    g_array_append_val(table->entries, entry);
    *first = (int)table->entries->len;
    return number;
}
