/* What a sparsity is made from: every cell, and every residual at a node, joins some rows to some columns.
 *
 *     lines   | ... | row row row | column column column column | ...
 *                   ^ first
 */
#pragma once

#include "algebra/matrix.h"

/* A scatter map counts entries in 32 bits, and this stands for none. */
#define BRIO_NO_ENTRY G_MAXUINT32

/* Its rows are indices on this rank. A row or a column of -1 stands for none. */
typedef struct {
    size_t first;
    int row_count;
    int column_count;
    guint32 *scatter_map; /* [row][column], `width` apart: where to note each entry's index; may be NULL */
} BrioClique;

/* Gives the sparsity its rows and their columns, and fills in the cliques' scatter maps. */
bool brio_sparsity_fill(BrioSparsity *sparsity, const GArray *cliques, const int *lines, int width,
                        GError **error);
