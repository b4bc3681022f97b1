/* The places of the cells, and sharing the cells out among threads. */
#include "cells.h"

#include <stdlib.h>
#include <string.h>

/* The sinks of two chunks lie a cache line apart. */
enum { SINK_SPACING = 16, LEAST_CHUNK_LENGTH = 32, PACK_BYTES = 32 };

typedef struct colour {
    chunk of_sum;
    void (*job)(const chunk *chunk, void *data);
    void *data;
    int chunks[MOST_CHUNKS];
} colour;

static void find_places(const cells *cells, cell_sum *sum, int index)
{
    const int count = sum->tables.function_count;
    const int lines = cells->components * count;
    g_autofree int *given = g_new0(int, lines);
    int *places = sum->places = g_new(int, (size_t)sum->batch_count *lines *LANES);
    for (int b = 0; b < sum->batch_count; b++, places += (size_t)lines * LANES) {
        const int sink = cells->first_sink + b / sum->chunk_length * SINK_SPACING;
        for (int lane = 0; lane < LANES; lane++) {
            if (b * LANES + lane < sum->cell_count)
                cells->jacobian->places(cells->jacobian, index, b * LANES + lane, given);
            else
                memset(given, -1, lines * sizeof(int));
            for (int c = 0; c < cells->components; c++)
                for (int a = 0; a < count; a++) {
                    const int place = given[sum->tables.functions[a] * cells->components + c];
                    places[(c * count + a) * LANES + lane] = place < 0 ? sink : place;
                }
        }
    }
}

/* Each chunk takes the first colour that no earlier chunk with one of its places has. */
static void choose_colours(const cells *cells, cell_sum *sum)
{
    g_autofree uint64_t *users = g_new0(uint64_t, cells->length);
    for (int first = 0, k = 0; first < sum->batch_count; first += sum->chunk_length, k++) {
        const int *end = batch_places(cells, sum, MIN(first + sum->chunk_length, sum->batch_count));
        uint64_t conflicts = 0;
        for (const int *place = batch_places(cells, sum, first); place < end; place++) {
            conflicts |= users[*place];
            users[*place] |= UINT64_C(1) << k;
        }
        int c = 0;
        while (sum->colours[c] & conflicts)
            c++;
        sum->colours[c] |= UINT64_C(1) << k;
        sum->colour_count = MAX(sum->colour_count, c + 1);
    }
}

static void make_sum(const cells *cells, cell_sum *sum, int index)
{
    const brio_cell_sum *given = &cells->jacobian->sums[index];
    sum->tables = tables_of(given);
    sum->cell_count = given->cell_count;
    sum->batch_count = (given->cell_count + LANES - 1) / LANES;
    sum->batches = g_new0(batch, sum->batch_count);
    sum->chunk_length = MAX(LEAST_CHUNK_LENGTH, (sum->batch_count + MOST_CHUNKS - 1) / MOST_CHUNKS);
    for (int j = 0; j < given->trial_count; j++)
        sum->trial_kinds[given->trials[j].component] |= 1U << kind_of(&given->trials[j]);
    find_places(cells, sum, index);
    choose_colours(cells, sum);
}

static bool all_have_kinds(int count, const brio_factor *factors)
{
    for (int i = 0; i < count; i++)
        if (!has_kind(&factors[i]))
            return false;
    return true;
}

cells *cells_new(const brio_cell_jacobian *jacobian)
{
    const int components = jacobian->rows->blocks[0].components;
    size_t longest = 0;
    for (const brio_cell_sum *sum = jacobian->sums; sum < jacobian->sums + jacobian->sum_count; sum++) {
        if (!all_have_kinds(sum->test_count, sum->tests) || !all_have_kinds(sum->trial_count, sum->trials))
            return NULL;
        longest = MAX(longest, (size_t)MAX(sum->point_count, sum->basis->count));
    }
    if (components > MOST_COMPONENTS || longest == 0)
        return NULL;
    const int first_sink = (int)jacobian->rows->order + jacobian->link_count;
    cells *made = g_new(cells, 1);
    *made = (cells){.jacobian = jacobian,
                    .order = (int)jacobian->rows->order,
                    .first_sink = first_sink,
                    .length = first_sink + MOST_CHUNKS * SINK_SPACING,
                    .components = components,
                    .sum_count = jacobian->sum_count,
                    .sums = g_new0(cell_sum, jacobian->sum_count),
                    .scratch = g_new0(void *, jacobian->worker_count + 1)};
    for (int i = 0; i < made->sum_count; i++)
        make_sum(made, &made->sums[i], i);
    for (int worker = 0; worker < jacobian->worker_count; worker++)
        made->scratch[worker] =
            g_aligned_alloc0((2 * KINDS * components + 2) * longest, PACK_BYTES, PACK_BYTES);
    cells_take_links(made);
    return made;
}

void cells_free(cells *cells)
{
    for (cell_sum *sum = cells->sums; sum < cells->sums + cells->sum_count; sum++) {
        for (int b = 0; b < sum->batch_count; b++) {
            g_free(sum->batches[b].derivatives);
            g_free(sum->batches[b].numbers);
        }
        tables_clear(&sum->tables);
        g_free(sum->batches);
        g_free(sum->places);
    }
    for (void **scratch = cells->scratch; *scratch; scratch++)
        g_aligned_free(*scratch);
    sparse_clear(&cells->links[0]);
    sparse_clear(&cells->links[1]);
    g_free((void *)cells->scratch);
    g_free(cells->sums);
    g_free(cells);
}

void cells_take_links(cells *cells)
{
    const brio_cell_jacobian *jacobian = cells->jacobian;
    for (int of_rows = 0; of_rows < 2; of_rows++) {
        sparse *links = &cells->links[of_rows];
        sparse_clear(links);
        *links = sparse_new(jacobian->link_count, cells->order);
        for (int k = 0; k < jacobian->link_count; k++) {
            const brio_link link = jacobian->link(jacobian, k, of_rows);
            sparse_begin_row(links, k);
            for (int i = 0; i < link.count; i++)
                sparse_append(links, k, link.entries[i].unknown, link.entries[i].weight);
        }
    }
}

static void run_chunk(void *data, int index, int worker)
{
    const colour *colour = data;
    chunk chunk = colour->of_sum;
    chunk.first = colour->chunks[index] * chunk.sum->chunk_length;
    chunk.end = MIN(chunk.first + chunk.sum->chunk_length, chunk.sum->batch_count);
    chunk.worker = worker;
    colour->job(&chunk, colour->data);
}

void cells_run(const cells *cells, void (*job)(const chunk *chunk, void *data), void *data)
{
    for (const cell_sum *sum = cells->sums; sum < cells->sums + cells->sum_count; sum++)
        for (int c = 0; c < sum->colour_count; c++) {
            colour colour = {{.cells = cells, .sum = sum}, job, data, {0}};
            int count = 0;
            for (int k = 0; k < MOST_CHUNKS; k++)
                if (sum->colours[c] >> k & 1)
                    colour.chunks[count++] = k;
            cells->jacobian->run(cells->jacobian, count, run_chunk, &colour);
        }
}
