/* What a sparsity pattern is made from: every cell, and every residual at a node, joins some rows to
 * some columns. */
#ifndef BRIO_CLIQUES_H
#define BRIO_CLIQUES_H

#include "system/assembly.h"

/* Its rows, as indices on this rank, and then its columns are in a common list; -1 stands for none. */
typedef struct {
    size_t first;
    int row_count;
    int column_count;
    guint32 *targets; /* [row][column], a pack apart: where to note each entry's place; may be NULL */
} BrioClique;

/* Gives the matrix its rows, their columns, and room for the entries. */
bool brio_matrix_fill_rows(BrioMatrix *matrix, const GArray *cliques, const int *lines, int width,
                           GError **error);

#endif
