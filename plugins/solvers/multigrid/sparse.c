/* The memory of sparse matrices, and their products. */
#include "sparse.h"

sparse sparse_new(int row_count, int column_count)
{
    return (sparse){
        .row_count = row_count, .column_count = column_count, .starts = g_new0(int64_t, row_count + 2)};
}

void sparse_clear(sparse *a)
{
    g_free(a->starts);
    g_free(a->columns);
    g_free(a->entries);
    *a = (sparse){0};
}

void sparse_reserve(sparse *a, int64_t count)
{
    a->capacity = count;
    a->columns = g_renew(int, a->columns, count + 1);
    a->entries = g_renew(double, a->entries, count + 1);
}

void sparse_multiply(void *a, double *x, double *y)
{
    for (int row = 0; row < ((const sparse *)a)->row_count; row++)
        y[row] = sparse_row_times(a, row, x);
}

/* A counting sort. While the entries are placed, starts[j + 1] is where the next of row j goes. */
sparse sparse_transpose(const sparse *a)
{
    sparse t = sparse_new(a->column_count, a->row_count);
    sparse_reserve(&t, a->starts[a->row_count]);
    for (int64_t at = 0; at < a->starts[a->row_count]; at++)
        t.starts[a->columns[at] + 2]++;
    for (int j = 0; j < t.row_count; j++)
        t.starts[j + 2] += t.starts[j + 1];
    for (int row = 0; row < a->row_count; row++)
        for (int64_t at = a->starts[row]; at < a->starts[row + 1]; at++) {
            const int64_t to = t.starts[a->columns[at] + 1]++;
            t.columns[to] = row;
            t.entries[to] = a->entries[at];
        }
    return t;
}

/* Gustavson's method: row i of A B is the sum over k of a_ik times row k of B. */
sparse sparse_product(const sparse *a, const sparse *b)
{
    sparse c = sparse_new(a->row_count, b->column_count);
    g_autofree double *sums = g_new0(double, b->column_count + 1);
    g_autofree int *last_rows = g_new0(int, b->column_count + 1); /* that had each column, from 1 */
    g_autofree int *met = g_new0(int, b->column_count + 1);
    for (int row = 0; row < a->row_count; row++) {
        int count = 0;
        for (int64_t at = a->starts[row]; at < a->starts[row + 1]; at++) {
            const int k = a->columns[at];
            const double factor = a->entries[at];
            for (int64_t in_b = b->starts[k]; in_b < b->starts[k + 1]; in_b++) {
                const int column = b->columns[in_b];
                met[count] = column;
                count += last_rows[column] <= row;
                last_rows[column] = row + 1;
                sums[column] += factor * b->entries[in_b];
            }
        }
        sparse_begin_row(&c, row);
        for (int i = 0; i < count; i++) {
            sparse_append(&c, row, met[i], sums[met[i]]);
            sums[met[i]] = 0;
        }
    }
    sparse_reserve(&c, c.starts[c.row_count]);
    return c;
}

double *sparse_diagonal(const sparse *a)
{
    double *diagonal = g_new0(double, a->row_count + 1);
    for (int row = 0; row < a->row_count; row++)
        for (int64_t at = a->starts[row]; at < a->starts[row + 1]; at++)
            if (a->columns[at] == row)
                diagonal[row] = a->entries[at];
    return diagonal;
}
