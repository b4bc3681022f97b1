/* The study [optimise]: what its section asks for, and the search for the best design on one mesh.
 *
 * The search sees functions f_k(x) that have no units: the formulas, each divided by the norm of its first
 * gradient. It makes f_0 least, subject to f_k = 0 or f_k <= 0 for the others. */
#pragma once

#include "design.h"

/* It owns its inputs and its arrays. */
typedef struct {
    brio_context *context;
    const char *prefix;
    Inputs inputs;
    Range *ranges;
    int count;         /* of formulas: the objective, and then the constraints */
    GStrv formulas;    /* of a constraint: its lesser side minus its greater */
    bool *is_equality; /* [count] */
    double sense;      /* 1 to minimise, and -1 to maximise */
    double tolerance;
    double most_steps;

    /* These, and the scales of the ranges, are in checkpoints. */
    double *norms;     /* [count]: what each formula is divided by; 0 before the first gradient */
    double first_size; /* |f_0| at the first design, but at least 1 */
    double steps;      /* how many designs have been tried */
    double adaptations;

    GArray *history; /* for the picture: the step and the objective of each accepted design */
} Optimise;

/* A design that has been solved. It owns its arrays. */
typedef struct {
    double *x;
    long double *values; /* [function]; see trials.c for the precision */
    double *gradients;   /* [function][variable] */
    double objective;    /* as the user knows it */

    double violation;  /* of the constraints */
    double error;      /* how far it is from the conditions of an optimum, the violation included */
    double multiplier; /* the norm of Lagrange's multipliers */
} Trial;

/* It owns the design, the bounds and the trial. */
typedef struct {
    Optimise *study;
    brio_discrete *problem;
    Design *design;
    int64_t count; /* of variables */
    double *low;
    double *high;
    Trial *best;   /* the one that the last accepted state has */
    char *failure; /* why the last design that failed did; or NULL */
} Search;

static inline const double *gradient_of(const Search *search, const Trial *trial, int function)
{
    return trial->gradients + function * search->count;
}

/* trials.c */

/* Begins at the present state, which must be a solution. It is accepted if it is `new`. */
brio_result search_begin(Search *search, bool is_new);
void search_clear(Search *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

/* Solves for a design, and accepts it if it is the best so far. The trial is NULL if the design fails. */
brio_result search_try(Search *search, const double *x, Trial **trial);

Trial *trial_copy(const Search *search, const Trial *trial);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* optimality.c */

/* Fills in the last three members of a trial, and the multipliers unless they are NULL. */
void trial_judge(const Search *search, Trial *trial, double *multipliers);

/* The gradient of f_0 + the sum of multipliers[k] f_k. Returns the norm of what the bounds leave of it. */
double lagrangian_gradient(const Search *search, const Trial *trial, const double *multipliers,
                           double *gradient);

/* rounds.c */

/* Runs NLopt until the best design meets the tolerance, the steps are used up, or nothing is gained. */
brio_result search_run(Search *search);
