/* The rows of a sparsity pattern, each the union of the columns of its cliques.
 *
 * A row's columns are marked in a bitmap, which sorts them. The components of a node have the same
 * cliques, and so copy the columns of the first. */
#include "algebra/cliques.h"

#include <string.h>

enum { WORD_BITS = 64, FEW_WORDS = 48 };

/* One row of one clique. */
typedef struct {
    int clique;
    int row;
} Incidence;

typedef struct {
    BrioSparsity *sparsity;
    const BrioClique *cliques;
    const int *lines;
    int width;
    size_t *starts; /* of each row's incidences */
    Incidence *incidences;

    guint64 *marks; /* a bit for each column; clear between rows */
    int *words;     /* those of `marks` that are not zero */
    int word_count;
    int *offsets; /* of each column in the row at hand */
} Rows;

static const int *columns_of(const Rows *rows, const BrioClique *clique)
{
    return rows->lines + clique->first + clique->row_count;
}

/* Lists the cliques of each row. Returns a bound on the number of entries. */
static size_t index_rows(Rows *rows, guint clique_count)
{
    const int64_t row_count = rows->sparsity->abi.row_count;
    size_t *starts = rows->starts;
    size_t most = row_count;
    for (const BrioClique *clique = rows->cliques; clique < rows->cliques + clique_count; clique++)
        for (int i = 0; i < clique->row_count; i++)
            if (rows->lines[clique->first + i] >= 0) {
                starts[rows->lines[clique->first + i] + 2]++;
                most += clique->column_count;
            }
    for (int64_t row = 0; row < row_count; row++)
        starts[row + 2] += starts[row + 1];

    rows->incidences = g_new0(Incidence, starts[row_count + 1] + 1);
    for (guint c = 0; c < clique_count; c++)
        for (int i = 0; i < rows->cliques[c].row_count; i++) {
            const int row = rows->lines[rows->cliques[c].first + i];
            if (row >= 0)
                rows->incidences[starts[row + 1]++] = (Incidence){(int)c, i};
        }
    return most;
}

static inline void mark(Rows *rows, int column)
{
    guint64 *word = &rows->marks[(unsigned)column / WORD_BITS];
    rows->words[rows->word_count] = (int)((unsigned)column / WORD_BITS);
    rows->word_count += *word == 0;
    *word |= G_GUINT64_CONSTANT(1) << (unsigned)column % WORD_BITS;
}

static int compare_words(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void sort_words(int count, int *words)
{
    if (count > FEW_WORDS)
        qsort(words, count, sizeof *words, compare_words);
    for (int i = 1; i < count; i++) {
        const int word = words[i];
        int at = i;
        for (; at > 0 && words[at - 1] > word; at--)
            words[at] = words[at - 1];
        words[at] = word;
    }
}

/* Stores the row's columns, the diagonal among them, and returns how many there are. */
static int unite_columns(Rows *rows, int64_t row, int64_t *columns)
{
    rows->word_count = 0;
    mark(rows, (int)(rows->sparsity->abi.first_row + row));
    for (size_t at = rows->starts[row]; at < rows->starts[row + 1]; at++) {
        const BrioClique *clique = &rows->cliques[rows->incidences[at].clique];
        const int *own = columns_of(rows, clique);
        for (int j = 0, count = clique->column_count; j < count; j++)
            if (own[j] >= 0)
                mark(rows, own[j]);
    }
    sort_words(rows->word_count, rows->words);

    int length = 0;
    for (int w = 0; w < rows->word_count; w++) {
        for (guint64 bits = rows->marks[rows->words[w]]; bits; bits &= bits - 1) {
            const int column = rows->words[w] * WORD_BITS + __builtin_ctzll(bits);
            rows->offsets[column] = length;
            columns[length++] = column;
        }
        rows->marks[rows->words[w]] = 0;
    }
    return length;
}

/* Whether the row's columns are those of the row before: it has the same cliques, and neither has a
 * diagonal that the other lacks. */
static bool repeats_last(const Rows *rows, int64_t row)
{
    const size_t *starts = rows->starts;
    if (row == 0 || starts[row + 1] - starts[row] != starts[row] - starts[row - 1])
        return false;
    for (size_t i = 0; i < starts[row + 1] - starts[row]; i++)
        if (rows->incidences[starts[row] + i].clique != rows->incidences[starts[row - 1] + i].clique)
            return false;
    if (starts[row + 1] == starts[row])
        return false;

    const BrioClique *clique = &rows->cliques[rows->incidences[starts[row]].clique];
    const int64_t diagonal = rows->sparsity->abi.first_row + row;
    bool has_this = false;
    bool has_last = false;
    for (int j = 0; j < clique->column_count; j++) {
        has_this |= columns_of(rows, clique)[j] == diagonal;
        has_last |= columns_of(rows, clique)[j] == diagonal - 1;
    }
    return has_this && has_last;
}

static void fill_scatter_maps(const Rows *rows, int64_t row, int64_t start)
{
    const size_t width = rows->width;
    for (size_t at = rows->starts[row]; at < rows->starts[row + 1]; at++) {
        const BrioClique *clique = &rows->cliques[rows->incidences[at].clique];
        if (!clique->scatter_map)
            continue;
        const int *own = columns_of(rows, clique);
        const int count = clique->column_count;
        guint32 *map = clique->scatter_map + rows->incidences[at].row * (count * width);
        for (int j = 0; j < count; j++)
            if (own[j] >= 0)
                map[j * width] = (guint32)(start + rows->offsets[own[j]]);
    }
}

static void fill(Rows *rows)
{
    BrioSparsity *sparsity = rows->sparsity;
    int64_t length = 0;
    for (int64_t row = 0; row < sparsity->abi.row_count; row++) {
        int64_t *columns = sparsity->columns + sparsity->row_starts[row];
        if (repeats_last(rows, row))
            memcpy(columns, columns - length, length * sizeof *columns);
        else
            length = unite_columns(rows, row, columns);
        fill_scatter_maps(rows, row, sparsity->row_starts[row]);
        sparsity->row_starts[row + 1] = sparsity->row_starts[row] + length;
        sparsity->longest_row = MAX(sparsity->longest_row, length);
    }
}

bool brio_sparsity_fill(BrioSparsity *sparsity, const GArray *cliques, const int *lines, int width,
                        GError **error)
{
    const size_t word_count = sparsity->abi.order / WORD_BITS + 2;
    g_autofree size_t *starts = g_new0(size_t, sparsity->abi.row_count + 2);
    g_autofree guint64 *marks = g_new0(guint64, word_count);
    g_autofree int *words = g_new0(int, word_count);
    g_autofree int *offsets = g_new0(int, sparsity->abi.order + 1);
    Rows rows = {sparsity, (const BrioClique *)cliques->data, lines, width, starts, NULL, marks, words, 0,
                 offsets};
    const size_t most = index_rows(&rows, cliques->len);

    /* Pages that are never touched cost nothing, and go back when the length is known. */
    sparsity->columns = g_try_new(int64_t, most + 1);
    if (sparsity->columns)
        fill(&rows);
    g_free(rows.incidences);
    if (!sparsity->columns)
        return brio_sparsity_refuse_size(most, error);

    const size_t count = brio_sparsity_entry_count(sparsity);
    sparsity->abi.columns = sparsity->columns = g_renew(int64_t, sparsity->columns, count + 1);
    return count < BRIO_NO_ENTRY || brio_sparsity_refuse_size(count, error);
}
