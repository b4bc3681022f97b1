/* One mesh's solution, sampled for the writers. */
#pragma once

#include "discrete/discrete.h"

#include <brio/writer.h>

typedef struct BrioGrid BrioGrid;

/* Finds what is to be sampled: the mesh's fields, and its equations' outputs. */
BrioGrid *brio_grid_new(BrioReader *reader, BrioMesh *mesh, GError **error);
void brio_grid_free(BrioGrid *grid);

/* A further array: a field in another state. It owns the name and the state. */
typedef struct {
    char *name;
    const BrioField *field;
    BrioState *state;
} BrioShown;

/* Adds a brio_grid for each shape to `grids`. They include those of `shown` that are on its mesh, as that is
 * now; and its own arrays unless they are to stand `alone`. They last until the next call. */
bool brio_grid_sample(BrioGrid *grid, BrioEvaluation *evaluation, const GArray *shown, bool alone,
                      GPtrArray *grids, GError **error);
