/* A study of convergence. The run itself is the finest level, and the coarser ones are variants of it. */
#pragma once

#include "estimate.h"

#include <brio/study.h>

#include <glib.h>

enum { MOST_LEVELS = 12 };

/* One printed number. */
typedef struct {
    char *name;
    double values[MOST_LEVELS]; /* NaN on a level that lacks it */
    double noise;
    Estimate estimate;
} Series;

typedef struct {
    brio_context *context;
    int level_count;
    double cells[MOST_LEVELS]; /* NaN on a level that has failed */
    double unknowns[MOST_LEVELS];
    GPtrArray *series; /* which it owns */
} Converge;

/* levels.c */

/* Solves all levels but the finest, and gives the problem the meshes of that. */
brio_result converge_solve_coarser(Converge *converge, brio_discrete *problem);

/* Takes in the results of a problem that has been solved. */
brio_result converge_read_level(Converge *converge, brio_discrete *problem, int level);

/* NULL if no level has had that result. */
Series *converge_find(const Converge *converge, const char *name);

/* noise.c: sets each series' noise, from the finest level. */
void converge_find_noise(const Converge *converge, brio_discrete *problem);

/* files.c */
brio_result converge_write(const Converge *converge, brio_discrete *problem);
