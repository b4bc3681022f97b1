/* The one number at each node or cell that a picture shows of an array, and where it lives. */
#ifndef PNG_SUBJECT_H
#define PNG_SUBJECT_H

#include "patch.h"
#include "scale.h"

typedef struct {
    const brio_grid *grid;
    const brio_array *array;
    bool on_cells;
    bool on_faces;  /* each cell has BRIO_MAX_FACES values */
    double *values; /* for free(); NaN where there is none */
    range span;
    bool everywhere;
    bool *hidden;  /* the cells that are cut away, for free(); or NULL */
    label meaning; /* such as " (magnitude)"; "" for a scalar */
} subject;

/* A vector gives its magnitude, or its only component that is not zero; a matrix its von Mises
 * equivalent; a position how far it has moved. Returns false if memory is short. */
bool subject_make(subject *shown, const brio_grid *grid, const brio_array *array, bool on_cells);

/* Whether it is a derived unit vector, such as a normal, whose magnitude would show nothing. */
bool subject_is_direction(const subject *shown);

/* Where node n of a patch has its entry, in `values` and in the array. */
static inline int64_t subject_index(const subject *shown, const patch *shape, int n)
{
    if (shown->on_faces)
        return BRIO_MAX_FACES * shape->cell + shape->face;
    return shown->on_cells ? shape->cell : shape->nodes[n];
}

bool subject_fills_cell(const subject *shown, int64_t cell);
bool subject_fills_patch(const subject *shown, const patch *shape);

/* Whether it lives on CELLS, on SURFACE_FACES, or on some others of ALL_FACES. */
patch_kind subject_home(const subject *shown);

#endif
