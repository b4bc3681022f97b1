/* Copies of some of a march's frames, evenly spaced, each with one array. */
#include "film.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCKS_OF_A_GRID = 16, BLOCKS_OF_A_FRAME = 4 };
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

/* `array` may be NULL, and so may `first`, the copy of the mesh's first grid. The shape lasts as long as the
 * run. */
static const brio_grid *keep_grid(still *copy, const brio_grid *grid, const brio_array *array,
                                  const brio_grid *first)
{
    const size_t size_of_points = 3 * grid->node_count * sizeof(double);
    const brio_grid kept = {
        .size = sizeof kept,
        .name = keep_text(copy, grid->name),
        .shape = grid->shape,
        .dim = grid->dim,
        .order = grid->order,
        .nodes_per_cell = grid->nodes_per_cell,
        .lattice = keep(copy, grid->lattice, grid->nodes_per_cell * sizeof *grid->lattice),
        .node_count = grid->node_count,
        .positions = keep(copy, grid->positions, size_of_points),
        .undeformed = keep(copy, grid->undeformed, size_of_points),
        .cell_count = grid->cell_count,
        .cell_nodes = keep(copy, grid->cell_nodes, grid->cell_count * grid->nodes_per_cell * sizeof(int64_t)),
        .surface_count = grid->surface_count,
        .surface_cells = keep(copy, grid->surface_cells, grid->surface_count * sizeof(int64_t)),
        .surface_faces = keep(copy, grid->surface_faces, grid->surface_count * sizeof(int)),
        .array_count = array != NULL,
        .arrays = array ? keep_array(copy, array, grid->node_count) : NULL,
        .first = first};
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
    copy.blocks = calloc(BLOCKS_OF_A_FRAME + BLOCKS_OF_A_GRID * (size_t)frame->grid_count, sizeof(void *));
    copy.is_whole = copy.blocks != NULL;
    const brio_grid **grids =
        copy.blocks ? keep(&copy, frame->grids, frame->grid_count * sizeof(void *)) : NULL;
    if (!grids)
        return copy;
    for (int g = 0, first = 0; g < frame->grid_count; g++) {
        const brio_grid *own = frame->grids[g];
        first = own->size > offsetof(brio_grid, first) && own->first ? first : g;
        grids[g] = keep_grid(&copy, own, first == grid ? array : NULL, first < g ? grids[first] : NULL);
    }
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
