/* Copies of some of a march's frames, evenly spaced, each with one array. */
#include "film.h"

#include "../joined.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCKS_OF_A_GRID = 20, BLOCKS_OF_A_FRAME = 4 };
static const size_t MOST_BYTES = (size_t)256 << 20;

/* NULL stays NULL. */
static void *keep(still *copy, const void *data, size_t size)
{
    void *block = data ? malloc(size + 1) : NULL;
    copy->is_whole &= block || !data;
    if (!block)
        return NULL;
    copy->blocks[copy->block_count++] = memcpy(block, data, size);
    copy->bytes += size;
    return block;
}

static const char *keep_text(still *copy, const char *text)
{
    return text ? keep(copy, text, strlen(text) + 1) : NULL;
}

static const brio_array *keep_array(still *copy, const brio_array *array, int64_t node_count)
{
    const brio_array kept = {keep_text(copy, array->name), keep_text(copy, array->role), array->components,
                             keep(copy, array->values, node_count * array->components * sizeof(double))};
    return keep(copy, &kept, sizeof kept);
}

/* The cells of one shape. It has the nodes and the array of `whole`, the copy of its mesh. */
static const brio_grid *keep_cells(still *copy, const brio_grid *grid, const brio_grid *whole)
{
    brio_grid kept = *whole;
    kept.shape = grid->shape;
    kept.nodes_per_cell = grid->nodes_per_cell;
    kept.lattice = keep(copy, grid->lattice, grid->nodes_per_cell * sizeof *grid->lattice);
    kept.cell_count = grid->cell_count;
    kept.cell_nodes = keep(copy, grid->cell_nodes, grid->cell_count * grid->nodes_per_cell * sizeof(int64_t));
    kept.surface_count = grid->surface_count;
    kept.surface_cells = keep(copy, grid->surface_cells, grid->surface_count * sizeof(int64_t));
    kept.surface_faces = keep(copy, grid->surface_faces, grid->surface_count * sizeof(int));
    return keep(copy, &kept, sizeof kept);
}

/* A joined grid, as the copy is too. `array` may be NULL. The shapes last as long as the run. */
static const brio_grid *keep_mesh(still *copy, const brio_grid *grid, const brio_array *array)
{
    const size_t size_of_points = 3 * grid->node_count * sizeof(double);
    joined_grid kept = *joined_of(grid);
    kept.whole.name = keep_text(copy, grid->name);
    kept.whole.lattice = keep(copy, grid->lattice, grid->nodes_per_cell * sizeof *grid->lattice);
    kept.whole.positions = keep(copy, grid->positions, size_of_points);
    kept.whole.undeformed = keep(copy, grid->undeformed, size_of_points);
    kept.whole.array_count = array != NULL;
    kept.whole.arrays = array ? keep_array(copy, array, grid->node_count) : NULL;
    kept.whole.cell_array_count = 0;
    kept.whole.cell_arrays = NULL;
    const brio_grid **shapes = keep(copy, kept.blocks, kept.block_count * sizeof(void *));
    for (int b = 0; shapes && b < kept.block_count; b++)
        shapes[b] = keep_cells(copy, shapes[b], &kept.whole);
    kept.blocks = shapes;
    return keep(copy, &kept, sizeof kept);
}

static void clear_still(still *copy)
{
    for (int i = 0; i < copy->block_count; i++)
        free(copy->blocks[i]);
    free(copy->blocks);
}

static still copy_frame(const brio_frame *frame, int grid, const brio_array *array)
{
    still copy = {.time = frame->times[frame->index], .grid = grid};
    size_t block_count = BLOCKS_OF_A_FRAME;
    for (int g = 0; g < frame->grid_count; g++)
        block_count += BLOCKS_OF_A_GRID * (size_t)joined_of(frame->grids[g])->block_count;
    copy.blocks = calloc(block_count, sizeof(void *));
    copy.is_whole = copy.blocks != NULL;
    const brio_grid **grids =
        copy.blocks ? keep(&copy, frame->grids, frame->grid_count * sizeof(void *)) : NULL;
    if (!grids)
        return copy;
    for (int g = 0; g < frame->grid_count; g++)
        grids[g] = keep_mesh(&copy, frame->grids[g], g == grid ? array : NULL);
    copy.frame = (brio_frame){.size = sizeof(brio_frame),
                              .title = keep_text(&copy, frame->title),
                              .caption = keep_text(&copy, frame->caption),
                              .index = frame->index,
                              .grid_count = frame->grid_count,
                              .grids = grids};
    return copy;
}

static bool is_due(const film *reel, int index)
{
    return reel->count == 0 || (index - reel->stills[0].frame.index) % (1 << reel->halvings) == 0;
}

static bool is_full(const film *reel)
{
    size_t bytes = 0;
    for (int i = 0; i < reel->count; i++)
        bytes += reel->stills[i].bytes;
    return reel->count > 1 && (reel->count >= MOST_STILLS || bytes > MOST_BYTES);
}

static void thin(film *reel)
{
    int kept = 0;
    reel->halvings++;
    for (int i = 0; i < reel->count; i++)
        if (is_due(reel, reel->stills[i].frame.index))
            reel->stills[kept++] = reel->stills[i];
        else
            clear_still(&reel->stills[i]);
    reel->count = kept;
}

void film_add(film *reel, const brio_frame *frame, int grid, const brio_array *array)
{
    const bool is_repeat = reel->count > 0 && reel->stills[reel->count - 1].frame.index >= frame->index;
    if (is_repeat || !(frame->last || is_due(reel, frame->index)))
        return;
    still copy = copy_frame(frame, grid, array);
    if (copy.is_whole)
        reel->stills[reel->count++] = copy;
    else
        clear_still(&copy);
    while (!frame->last && is_full(reel))
        thin(reel);
}

void film_clear(film *reel)
{
    for (int i = 0; i < reel->count; i++)
        clear_still(&reel->stills[i]);
    reel->count = 0;
    reel->halvings = 0;
}
