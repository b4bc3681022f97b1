/* The record of a march, for its adjoint.
 *
 * It has the length of every step, and the state after about the square root of their number, which are its
 * marks. It has every solve too, until they outgrow its memory. After that the solves between two marks are
 * found again when they are needed. */
#pragma once

#include <brio/study.h>

#include <glib.h>

/* A solution of F = 0, at the end of a step or of a stage. */
typedef struct {
    brio_snapshot *state;
    double weight;      /* of a stage, and else 0: the rate of order k is weight^k x dof + offsets[k - 1] */
    double *offsets[2]; /* of a stage */
} Solve;

typedef struct {
    double length;
    double time;
    bool is_rough; /* it is taken with no history */
    int64_t dof_count;
    brio_snapshot *end; /* of a mark, and of the first step; else NULL */
    GArray *solves;     /* of Solve: those that its result follows from, or none */
    GPtrArray *meshes;  /* with the solves: a snapshot from before each change of the mesh */
} Step;

/* It owns its steps and all that they point to. The problem frees the snapshots that are left. */
typedef struct {
    brio_discrete *problem;
    GPtrArray *steps;
    Step *pending; /* the one that is being tried */
    guint stride;  /* between marks */
    double bytes;
    double most_bytes;
    bool is_sparse;    /* the solves have outgrown the memory */
    bool is_refilling; /* they are kept all the same */
    bool has_lengths;  /* of all steps to the end */
    uint64_t end_mark; /* the fingerprint of the end of the march whose states it has; 0 before that */
} Tape;

Tape *tape_new(brio_discrete *problem, double most_bytes);
void tape_free(Tape *tape);

/* Forgets the states, and unless it has the lengths of all steps, those too. */
void tape_rewind(Tape *tape);
void tape_drop_solves(const Tape *tape, Step *step);

/* The rest do nothing for NULL. */

void tape_try_step(Tape *tape, double length, double time, bool is_rough);
/* Adds the present state. `offsets` is NULL unless it is a stage's. */
void tape_add_solve(Tape *tape, double weight, brio_vector *const *offsets);
/* The pending step's solves so far have been trials. */
void tape_forget_trials(Tape *tape);
/* As the table's `adapt`, which `tape` may be NULL for. */
brio_result tape_adapt(Tape *tape, brio_discrete *problem, bool *changed);
/* The present state is the end of the march. */
void tape_finish(Tape *tape);
/* Makes the pending step, whose end is the present state, the one of this index. */
void tape_keep_step(Tape *tape, guint index);
