/* One mesh's solution, sampled for the writers. */
#ifndef BRIO_OUTPUT_GRID_H
#define BRIO_OUTPUT_GRID_H

#include "system/system.h"

#include <brio/writer.h>

typedef struct BrioGrid BrioGrid;

/* Finds what is to be sampled: the mesh's fields, and its equations' outputs. */
BrioGrid *brio_grid_new(BrioModel *model, BrioMesh *mesh, GError **error);
void brio_grid_free(BrioGrid *grid);

/* The result lasts until the next call. */
const brio_grid *brio_grid_sample(BrioGrid *grid, BrioSystem *system, GError **error);

#endif
