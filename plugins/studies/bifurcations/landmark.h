/* A fold, a branch point or a Hopf point; and how a study that ends on one tells the next. */
#pragma once

#include "pencils/spectrum.h"

typedef enum { NO_POINT, FOLD, BRANCH, HOPF, KIND_COUNT } Kind;

/* These are a study's variables, so whole numbers are kept as doubles like the rest. */
typedef struct {
    double kind;
    double section;      /* which [eigen] has the mode, unless it is a fold's */
    double multiplicity; /* of its eigenvalue */
    double is_collision; /* two undamped modes meet there, as in flutter */
    double frequency;
    double span;      /* a change of the parameter that counts as large */
    double rate;      /* and one of the eigenvalue */
    double amplitude; /* and the largest entry of one of the state; 0 if it is not known */
} Landmark;

static inline void landmark_keep(Landmark *landmark, brio_discrete *problem)
{
    problem->variable(problem, "point-kind", &landmark->kind);
    problem->variable(problem, "point-section", &landmark->section);
    problem->variable(problem, "point-multiplicity", &landmark->multiplicity);
    problem->variable(problem, "point-is-collision", &landmark->is_collision);
    problem->variable(problem, "point-frequency", &landmark->frequency);
    problem->variable(problem, "point-span", &landmark->span);
    problem->variable(problem, "point-rate", &landmark->rate);
    problem->variable(problem, "point-amplitude", &landmark->amplitude);
}

static inline const char *landmark_name(const Landmark *landmark)
{
    return landmark->kind == FOLD ? "fold" : landmark->kind == BRANCH ? "branch point" : "Hopf point";
}

#define LANDMARK_SERVICE "landmark"

typedef struct {
    size_t size;
    /* The parameter whose values the points are. */
    const char *(*parameter)(void *self);
    /* What the last state is that the study has accepted in this process, or has taken from a checkpoint. */
    Landmark (*last)(void *self);
} LandmarkService;
