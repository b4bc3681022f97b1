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
    char *title;
} BrioWriters;

BrioWriters *brio_writers_new(BrioReader *reader, GError **error);
void brio_writers_free(BrioWriters *writers);

/* Writes the present state as the frame at `time`, which is a new one unless the last has that time. */
bool brio_writers_write(BrioWriters *writers, BrioEvaluation *evaluation, double time, const char *caption,
                        bool is_last, GError **error);

/* Plots the table's columns against its first. */
bool brio_writers_plot(BrioWriters *writers, const char *name, const BrioTable *table, GError **error);
