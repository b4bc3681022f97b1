/* A run of a problem: one steady solve, a march in time, or a path in a parameter. */
#ifndef BRIO_SOLVE_RUN_H
#define BRIO_SOLVE_RUN_H

#include "output/output.h"
#include "solve/adapt.h"
#include "solve/newton.h"

/* How far a run has come. With a snapshot and the output's record, this is all that a checkpoint holds. */
typedef struct {
    double steps_taken; /* whole numbers, kept as doubles like the rest */
    double next_step;
    double is_finished;
    double weight;    /* of the unknowns in a continuation's arc length; 0 before its first solve */
    double slope;     /* d parameter / d arc length */
    double target;    /* the present value of what a continuation steps */
    double last_fold; /* the parameter there */
    double fold_count;
} BrioProgress;

typedef struct BrioContinuation BrioContinuation;

typedef struct {
    BrioModel *model;
    BrioSystem *system;
    BrioNewton *newton;
    BrioAdapter *adapter;
    BrioOutput *output;
    BrioContinuation *continuation; /* may be NULL */

    BrioProgress progress;
    int iterations;                  /* of Newton's method, since the last accepted state */
    BrioSnapshot *accepted;          /* the last accepted state; NULL before the first */
    BrioSnapshot *accepted_jacobian; /* the state of the Jacobian that Newton's method kept then, or NULL */
    double checkpoint_due;           /* in seconds of the run */
} BrioRun;

/* Reads and checks the whole problem, and sets its initial state. */
BrioRun *brio_run_new(const BrioDocument *document, BrioWorkplace *workplace, GError **error);
void brio_run_free(BrioRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioRun, brio_run_free)

/* Goes on to the end, writing the output. After a failure the state is the last one accepted. */
bool brio_run_finish(BrioRun *run, GError **error);

/* For the three kinds of run. */

bool brio_run_solve(BrioRun *run, const BrioBorder *border, GError **error);

/* Measures the present state, records it, and keeps it to come back to. Fails if asked to stop. */
bool brio_run_accept(BrioRun *run, GError **error);

/* Goes back to the last accepted state. */
bool brio_run_retreat(BrioRun *run, GError **error);

bool brio_run_march(BrioRun *run, GError **error);

/* continuation.c, path.c */
GPtrArray *brio_continuation_parameters(const BrioDocument *document);
BrioContinuation *brio_continuation_new(BrioModel *model, const BrioSection *section, GError **error);
void brio_continuation_free(BrioContinuation *continuation);
bool brio_run_follow(BrioRun *run, GError **error);

/* checkpoint.c */
#define BRIO_CHECKPOINT_FILE "checkpoint.brio"
bool brio_checkpoint_write(BrioRun *run, GError **error);
bool brio_checkpoint_read(BrioRun *run, const char *path, GError **error);
bool brio_checkpoint_decode(BrioRun *run, GBytes *bytes, GError **error);

/* jacobian-check.c: compares the Jacobian with differences near the present state, which it spoils.
 * Appends a line for each block to `table`, and stores the worst relative difference. */
bool brio_run_check_jacobian(BrioRun *run, GString *table, double *worst, GError **error);

#endif
