/* A run of a problem: its studies in turn, with the states that they accept and the output of those.
 *
 * A run owns all that it points to, except the studies' live variables. */
#pragma once

#include "discrete/remeshing.h"
#include "output/output.h"

#include <brio/discrete.h>

/* The last state that a study has accepted. With the output's record, it is all that a checkpoint holds. */
typedef struct {
    BrioState *state;      /* NULL before the first */
    BrioState *linearised; /* at the Jacobian that Newton's method kept then, or NULL */
    guint study;
    GArray *variables; /* that study's, of BrioNamedNumber */
    bool is_finished;  /* every study has ended */

    /* While it is still the state of a checkpoint. */
    GVariant *origin;   /* that checkpoint's extras; else NULL */
    GPtrArray *changes; /* each "[section] key" that has changed since, and bears on the state */
} BrioAccepted;

typedef struct BrioRun {
    brio_discrete table; /* first, so that it leads to its run */
    BrioDiscrete *discrete;
    BrioOutput *output;
    BrioRemeshing *remeshing;  /* or NULL */
    bool awaits_remeshing;     /* that is why its study has been stopped */
    struct BrioRun *successor; /* the run that goes on from there, until the caller takes it */
    struct BrioRun *parent;    /* of a variant; it owns this one */
    GPtrArray *studies;        /* in the order in which they run */
    bool takes_steps;          /* as the first has declared */
    guint study;               /* the one that is running */

    BrioAccepted accepted;
    BrioState *failed;   /* where Newton's method last gave up, since a state was accepted; or NULL */
    int iterations;      /* the most of one Newton solve, since a state was accepted or rejected */
    guint64 solved_mark; /* brio_run_mark() of the last solution, or 0 */
    bool is_outdated;    /* its checkpoint is the end of another problem, so it has written nothing */

    int folder;              /* the descriptor that holds the output folder, or -1 */
    bool resumes;            /* the same command serves to start it and to go on with it */
    bool writes_checkpoints; /* as it goes and at the end; any run writes one when it is stopped */
    bool spares_checkpoint;  /* it keeps the one in its folder, even if that run had finished */
    char *checkpoint_source; /* the real path of the one that it started from, or NULL */
    double checkpoint_due;   /* in seconds of the run */

    /* What the table has handed out, or been given. */
    GHashTable *variables; /* a name -> the study's number */
    GHashTable *vectors;
    GHashTable *factors;
    GHashTable *snapshots;
    GHashTable *variants;
    GPtrArray *donors;    /* the data of the fields' donors, whose runs are among the variants */
    GPtrArray *gathered;  /* the arrays of the last view of a Jacobian */
    GHashTable *matrices; /* a matrix -> the problem's layout_count when it was made */
    int factored_layout;  /* the same for the one that the solver has */
    bool is_in_border;    /* Newton's method is waiting for a study's own equations */
    brio_overview overview;
    GError *failure;
    GError *misuse; /* the first wrong call; every later one fails with it */
} BrioRun;

/* Reads and checks the whole problem, and sets its initial state. `variant` may be NULL. */
BrioRun *brio_run_new(brio_discrete table, const BrioDocument *document, BrioContext *context,
                      const brio_variant *variant, GError **error);
void brio_run_free(BrioRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioRun, brio_run_free)

/* Runs the studies that are left. */
bool brio_run_studies(BrioRun *run, GError **error);

/* Goes on to the end, writing the output. After a failure the state is the last one accepted. If it
 * succeeds but is outdated, a new run must solve the problem from the beginning; if it has a
 * successor, that one goes on. */
bool brio_run_finish(BrioRun *run, GError **error);
