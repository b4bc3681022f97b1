/* A curve of critical points in two parameters: what its section asks for, and how far it has come. */
#pragma once

#include "bifurcations/point.h"
#include "common.h"

/* What may end a curve, other than the end of its parameter. */
typedef enum { MINIMUM, CUSP, GOAL_COUNT } Goal;

/* The study's variables. Whole numbers are kept as doubles like the rest. */
typedef struct {
    double steps_taken;
    double next_step;
    double is_finished;
    double met;               /* 1 + the goal that the present state is, or 0 */
    double slopes[AMPLITUDE]; /* of the two parameters and the frequency, by the arc length */
    Landmark point;
} Progress;

typedef struct {
    brio_context *context;
    const char *prefix;
    const char *parameters[2]; /* the continuation's, and its own */
    const char *stop;          /* or NULL */
    double to;                 /* NaN if it has no end of its own */
    double step;
    double least_step;
    double most_step;
    double most_steps;
    bool stops_at[GOAL_COUNT];

    /* While it runs. */
    brio_discrete *problem;
    Progress now;
    Progress accepted;
    Point *point;          /* the present one */
    Coordinates tangent;   /* in its scaled coordinates */
    brio_vector *velocity; /* du/ds; the state keeps it */
    GPtrArray *rows;       /* of the table; each holds the coordinates before AMPLITUDE */
} Curve;

extern const char *const curve_goal_words[GOAL_COUNT];

/* steps.c */

/* Makes the point of the present state, which is near the curve, and puts it on the curve. The first keeps
 * its second parameter. */
brio_result curve_settle(Curve *curve, bool is_first);

/* A step from the accepted state, of at most this length, which it stores. It is cut short at a goal and at
 * the end. */
brio_result curve_step(Curve *curve, double *distance);

/* follow.c */
brio_result curve_follow(void *self, brio_discrete *problem);

/* files.c */

/* Makes so many rows part of the state; after a restart, with the checkpoint's numbers. */
void curve_keep_rows(Curve *curve, int count);

/* Makes results and a row of the present point. */
brio_result curve_record(Curve *curve);

/* Writes the accepted rows. */
brio_result curve_write(const Curve *curve);
