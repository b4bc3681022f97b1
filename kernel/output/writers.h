/* The [output] section: which writers there are, and the frames and curves that they are given. */
#pragma once

#include "discrete/discrete.h"
#include "output/table.h"

typedef struct {
    BrioReader *reader;
    BrioSection *own_section;
    int every;
    GPtrArray *instances;
    GPtrArray *grids;
    GArray *times; /* of the frames so far */
    GArray *shown; /* of BrioShown */
    char *title;
} BrioWriters;

BrioWriters *brio_writers_new(BrioReader *reader, GError **error);
void brio_writers_free(BrioWriters *writers);

/* Makes `grids`, which are otherwise made only if there is a writer. */
bool brio_writers_find_grids(BrioWriters *writers, GError **error);

/* Writes the present state as the frame at `time`, which is a new one unless the last has that time. */
bool brio_writers_write(BrioWriters *writers, BrioEvaluation *evaluation, double time, const char *caption,
                        bool is_last, GError **error);

/* Gives the present state to the writers, in a frame of which the caller has filled in all but the title and
 * the grids. One that is not new goes to them only if it is the last. */
bool brio_writers_write_frame(BrioWriters *writers, BrioEvaluation *evaluation, brio_frame frame, bool is_new,
                              GError **error);

/* Adds a field's part of a vector of a state's dofs to later frames, in place of any of that name. `dofs` may
 * be NULL. */
void brio_writers_show(BrioWriters *writers, const char *name, const BrioField *field, const BrioState *state,
                       const BrioVector *dofs);

bool brio_writers_plot(BrioWriters *writers, brio_curves curves, GError **error);
