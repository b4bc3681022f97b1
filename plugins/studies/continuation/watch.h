/* Following the modes of each [eigen] along a path, and locating the points where they cross the axis. */
#pragma once

#include "bifurcations/point.h"

/* A copy of one state's spectrum. */
typedef struct {
    bool is_known;
    bool is_real;
    bool is_plain; /* it is of no normal mode */
    int64_t order;
    int unstable;
    GArray *modes;
    double *sizes; /* of their unknowns */
} Sight;

/* Unstable modes with one eigenvalue, at one end of a step, that are not so at the other. */
typedef struct {
    int section;
    bool rises; /* they are at its far end */
    bool is_plain;
    int weight; /* what they add to `unstable` */
    int count;
    Complex *vectors[MOST_BORDERS]; /* the sight's */
    Complex value;
    bool has_partner;
    Complex partner; /* the eigenvalue at the other end */
} Suspect;

/* A located point. It owns its state. */
typedef struct {
    Landmark landmark;
    double parameter;
    double fraction; /* of the step */
    double slack;
    brio_snapshot *state;
} Crossing;

/* sights.c */

/* Of the present state. It is not known if the section has no growths, or finds no eigenvalues. */
brio_result sight_take(brio_discrete *problem, int section, Sight *sight);
void sight_clear(Sight *sight);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sight, sight_clear)

/* Gives the modes of a state on a new mesh the stability that they had on the old one. */
void sight_inherit(Sight *sight, const Sight *old);

/* Adds the suspects of both ends of a step. */
void sights_compare(const Sight *near, const Sight *far, int section, GArray *suspects);
