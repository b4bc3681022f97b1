/* A march in time: what its section asks for, and how far it has come.
 *
 * A stepper needs a smooth history. Where there is none, at the start and after a switch in a formula, the
 * march takes Runge-Kutta steps of the stepper's order until there is. A stepper with stages needs only the
 * last rates, and those only if its first stage is explicit. */
#pragma once

#include "../common.h"
#include "tape.h"

#include <brio/time-stepper.h>

typedef struct {
    brio_context *context;
    double begin;
    double end;
    double nominal_step;
    double tolerance; /* 0 if steps are not chosen by their error */
    double least_step;
    double most_step;
    const char *step_formula; /* or NULL */
    const char *stop;         /* likewise */
    double most_bytes;        /* of the tape */

    int refinement; /* how often these have been halved */

    /* While it runs. The numbers are the study's variables. */
    brio_discrete *problem;
    int adaptations; /* as in the overview */
    int first_adaptations;
    double steps_taken;
    double next_step;
    double rough_steps; /* how many more must be taken with no history */
    double is_adapted;  /* the mesh is already that of the first step */
    double has_range;
    brio_vector *error;  /* of each dof in the last step; these three only with a tolerance */
    brio_vector *lowest; /* the range that each dof has gone through; the state keeps both */
    brio_vector *highest;

    Tape *tape; /* NULL unless a study has asked for the adjoint */

    /* A march that is taken again accepts no state, so it keeps the last itself. */
    bool is_repeat;
    brio_snapshot *accepted;
    double had_range;
} March;

/* march.c */

brio_result march_run(void *self, brio_discrete *problem);

/* These are its parts. The first does nothing if it has been called before. */
void march_prepare(March *march, brio_discrete *problem);
void march_rewind(March *march);
brio_result march_begin(March *march);
brio_result march_to_end(March *march);
brio_result march_solve_step(const March *march, double step, double time, bool predicts);

/* again.c */

/* As the service's. */
brio_result march_again(void *self, brio_discrete *problem);

/* Gives the tape the solves from the mark before the step of this index, up to that step's. */
brio_result march_refill(const March *original, guint last);

/* sweep.c */
const void *march_extension(const char *name);

/* runge-kutta.c */

/* The stages of a step, which is rough if it has no history; NULL for one by a multistep formula. */
const brio_tableau *march_tableau(const March *march, bool is_rough);

/* Whether it is diagonally implicit, and its last stage is at the end of the step. */
bool march_is_sound(const brio_tableau *tableau);

static inline int first_implicit_stage(const brio_tableau *tableau)
{
    return tableau->a[0][0] == 0;
}

/* Whether the present step has stages. */
static inline bool march_has_stages(const March *march)
{
    return march_tableau(march, march->rough_steps > 0) != NULL;
}

/* Solves for the step that has begun at time `from`. With a tolerance it sets the error. */
brio_result march_runge_kutta(const March *march, double from, double step, double time, bool predicts);

/* steps.c */

/* The highest order of the fields' steppers. */
int march_order(const March *march);

/* How near two times must be to count as the same. */
double march_slack(const March *march, double step);

/* The shortest step that may be taken now. */
double march_least_step(const March *march);

/* Shortens a step to land where it must, and returns the time that it leads to. Stores whether a formula
 * switches there. */
double march_fit_step(const March *march, double *step, bool *switches);

/* Stores whether a step that has been solved is good enough, and sets the length of the next. */
brio_result march_judge(March *march, double step, bool *is_good);

/* error.c: takes the present state into the range, and returns the step's error over what is allowed, in the
 * field where that is largest. Stores the order of that field's stepper. */
double march_error_ratio(March *march, int *order);
