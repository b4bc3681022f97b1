/* Sparse matrices in compressed rows, whose columns are in no order. */
#ifndef MULTIGRID_SPARSE_H
#define MULTIGRID_SPARSE_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* It owns its arrays. */
typedef struct sparse {
    int row_count;
    int column_count;
    int64_t *starts; /* [row_count + 1] */
    int *columns;
    double *entries;
    int64_t capacity;
} sparse;

/* One with no entries yet. Fill it row by row, with sparse_begin_row() and sparse_append(). */
sparse sparse_new(int row_count, int column_count);
void sparse_clear(sparse *a);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sparse, sparse_clear)

/* Makes room for so many entries in all. */
void sparse_reserve(sparse *a, int64_t count);

/* The row that is being filled ends at starts[row + 1]. */
static inline void sparse_append(sparse *a, int row, int column, double entry)
{
    const int64_t at = a->starts[row + 1]++;
    if (at == a->capacity)
        sparse_reserve(a, 2 * at + 64);
    a->columns[at] = column;
    a->entries[at] = entry;
}

static inline void sparse_begin_row(sparse *a, int row)
{
    a->starts[row + 1] = a->starts[row];
}

/* (A x)_row */
static inline double sparse_row_times(const sparse *a, int row, const double *x)
{
    double sum = 0;
    for (int64_t at = a->starts[row]; at < a->starts[row + 1]; at++)
        sum += a->entries[at] * x[a->columns[at]];
    return sum;
}

/* y = A x, as a `linear_map`. */
void sparse_multiply(void *a, double *x, double *y);

sparse sparse_transpose(const sparse *a);
sparse sparse_product(const sparse *a, const sparse *b);

/* The caller frees it. */
double *sparse_diagonal(const sparse *a);

#endif
