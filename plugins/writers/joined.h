/* A mesh that mixes shapes comes as a grid for each. The writers here take those together. */
#ifndef WRITERS_JOINED_H
#define WRITERS_JOINED_H

#include <brio/writer.h>

/* `whole` has the nodes, the arrays and the counts of the mesh, and the shape of the first block. Its cells
 * and its surface are those of each block in turn, and only the blocks list them. */
typedef struct {
    brio_grid whole;
    int block_count;
    const brio_grid *const *blocks;
} joined_grid;

/* Calls `write` with a frame that has the `whole` of each mesh. Fails unless every block has one of the usual
 * shapes, and an order that the writers know. */
brio_status write_joined(brio_context *context, const char *format, const brio_frame *frame,
                         brio_status (*write)(void *self, const brio_frame *frame), void *self);

/* These take a grid of that frame. */
static inline const joined_grid *joined_of(const brio_grid *whole)
{
    return (const joined_grid *)whole;
}

/* The nodes of a cell. Also gives their number. */
const int64_t *nodes_of_cell(const brio_grid *whole, int64_t cell, int *count);

#endif
