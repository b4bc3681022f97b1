/* From the real form of a complex matrix back to the complex one. */
#include "arithmetic.h"

#include "common.h"

/* A new array of every other item. */
static void *even_items(const void *items, int64_t count, size_t size)
{
    char *kept = calloc((size_t)count + 1, size);
    for (int64_t i = 0; kept && i < count; i++)
        memcpy(kept + i * size, (const char *)items + 2 * i * size, size);
    return kept;
}

static bool halve_pattern(brio_matrix *half, const brio_matrix *matrix)
{
    int64_t *starts = NEW_ARRAY(int64_t, half->row_count + 1);
    int64_t *columns = NEW_ARRAY(int64_t, entry_count(matrix) / 4);
    half->row_starts = starts;
    half->columns = columns;
    if (!starts || !columns)
        return false;
    for (int64_t row = 0; row < half->row_count; row++) {
        starts[row + 1] = starts[row];
        for (int64_t at = matrix->row_starts[2 * row]; at < matrix->row_starts[2 * row + 1]; at += 2)
            columns[starts[row + 1]++] = matrix->columns[at] / 2;
    }
    return true;
}

bool arithmetic_choose(arithmetic *form, const brio_matrix *matrix)
{
    arithmetic_free(form);
    brio_matrix *pattern = &form->pattern;
    memcpy(pattern, matrix, offsetof(brio_matrix, is_complex));
    pattern->entries = NULL;
    form->width = is_complex(matrix) ? 2 : 1;
    if (form->width == 1)
        return true;

    const int64_t count = matrix->row_count / 2;
    pattern->order /= 2;
    pattern->first_row /= 2;
    pattern->row_count = count;
    pattern->row_blocks = even_items(matrix->row_blocks, count, sizeof(int));
    pattern->row_components = even_items(matrix->row_components, count, sizeof(int));
    pattern->row_nodes = even_items(matrix->row_nodes, count, sizeof(int64_t));
    pattern->row_positions = even_items(matrix->row_positions, count, sizeof(double[3]));
    pattern->row_masses = NULL; /* no ordering reads them */
    return halve_pattern(pattern, matrix) && pattern->row_blocks && pattern->row_components &&
           pattern->row_nodes && pattern->row_positions;
}

void arithmetic_free(arithmetic *form)
{
    if (form->width == 2) {
        free((void *)form->pattern.row_starts);
        free((void *)form->pattern.columns);
        free((void *)form->pattern.row_blocks);
        free((void *)form->pattern.row_components);
        free((void *)form->pattern.row_nodes);
        free((void *)form->pattern.row_positions);
    }
    *form = (arithmetic){0};
}

void pack_entries(const arithmetic *form, const scaling *scales, const brio_matrix *matrix, double *entries)
{
    for (int64_t row = 0; row < matrix->row_count; row += form->width)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            *entries++ = scaled_entry(scales, matrix, row, at);
}
