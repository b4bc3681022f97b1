/* Takes the grids of one mesh together. */
#include "joined.h"
#include "lattice.h"

#include <stdlib.h>
#include <string.h>

static bool follows(const brio_grid *grid)
{
    return grid->size > offsetof(brio_grid, first) && grid->first;
}

static bool is_usual(const brio_grid *grid)
{
    const brio_shape *shape = grid->shape;
    const bool is_known =
        is_simplex(shape) || is_prism(shape) || is_pyramid(shape) || shape->vertex_count == 1 << shape->dim;
    return shape->dim > 0 && is_known && grid->order >= 1 && grid->order <= MAX_ORDER;
}

/* The arrays and their values, in one allocation; or NULL. */
static brio_array *join_cell_arrays(const joined_grid *joined)
{
    const brio_grid *whole = &joined->whole;
    size_t width = 0;
    for (int a = 0; a < whole->cell_array_count; a++)
        width += whole->cell_arrays[a].components;
    brio_array *arrays =
        malloc((whole->cell_array_count + 1) * sizeof *arrays + width * whole->cell_count * sizeof(double));
    if (!arrays)
        return NULL;
    double *next = (double *)(arrays + whole->cell_array_count);
    for (int a = 0; a < whole->cell_array_count; a++) {
        arrays[a] = whole->cell_arrays[a];
        arrays[a].values = next;
        for (int b = 0; b < joined->block_count; b++) {
            const size_t count = (size_t)joined->blocks[b]->cell_count * arrays[a].components;
            memcpy(next, joined->blocks[b]->cell_arrays[a].values, count * sizeof *next);
            next += count;
        }
    }
    return arrays;
}

/* Returns false if memory is short. */
static bool join(joined_grid *joined, const brio_grid *const *grids, int left)
{
    brio_grid *whole = &joined->whole;
    memcpy(whole, grids[0], offsetof(brio_grid, first));
    joined->blocks = grids;
    for (joined->block_count = 1; joined->block_count < left && follows(grids[joined->block_count]);
         joined->block_count++) {
        whole->cell_count += grids[joined->block_count]->cell_count;
        whole->surface_count += grids[joined->block_count]->surface_count;
    }
    whole->cell_nodes = NULL;
    whole->surface_cells = NULL;
    whole->surface_faces = NULL;
    if (joined->block_count > 1)
        whole->cell_arrays = join_cell_arrays(joined);
    return joined->block_count == 1 || whole->cell_arrays;
}

brio_status write_joined(brio_context *context, const char *format, const brio_frame *frame,
                         brio_status (*write)(void *self, const brio_frame *frame), void *self)
{
    for (int g = 0; g < frame->grid_count; g++)
        if (!is_usual(frame->grids[g]))
            return brio_fail(context, NULL, "%s cannot show a %s cell of order %d. Take it out of `formats`.",
                             format, frame->grids[g]->shape->name, frame->grids[g]->order);
    joined_grid *meshes = calloc(frame->grid_count + 1, sizeof *meshes);
    const brio_grid **wholes = calloc(frame->grid_count + 1, sizeof *wholes);
    brio_frame copy = {0};
    memcpy(&copy, frame, frame->size < sizeof copy ? frame->size : sizeof copy);
    copy.grids = wholes;
    copy.grid_count = 0;
    bool has_room = meshes && wholes;
    for (int g = 0; has_room && g < frame->grid_count; g += meshes[copy.grid_count++].block_count) {
        has_room = join(&meshes[copy.grid_count], frame->grids + g, frame->grid_count - g);
        wholes[copy.grid_count] = &meshes[copy.grid_count].whole;
    }
    const brio_status status =
        has_room ? write(self, &copy)
                 : brio_fail(context, NULL, "Memory ran out. Take %s out of `formats`.", format);
    for (int m = 0; m < copy.grid_count; m++)
        if (meshes[m].block_count > 1)
            free((void *)meshes[m].whole.cell_arrays);
    free(meshes);
    free(wholes);
    return status;
}

const int64_t *nodes_of_cell(const brio_grid *whole, int64_t cell, int *count)
{
    const brio_grid *const *block = joined_of(whole)->blocks;
    for (; cell >= (*block)->cell_count; block++)
        cell -= (*block)->cell_count;
    *count = (*block)->nodes_per_cell;
    return (*block)->cell_nodes + cell * *count;
}
