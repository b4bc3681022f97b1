/* A study: what is done with a problem, such as a steady solve, a march in time or a continuation.
 *
 * A problem file chooses one by a section of the study's name, or by [study NAME]. The kernel calls
 * `declare`, reads the problem, calls the component's `create`, and then calls `run`.
 *
 * Since 1.1. */
#ifndef BRIO_STUDY_H
#define BRIO_STUDY_H

#include <brio/discrete.h>
#include <brio/host.h>

typedef enum {
    BRIO_STEADY, /* t and every time derivative are 0, and cost nothing */
    BRIO_RATES,  /* t is 0, but time derivatives stay in the equations, for a shifted Jacobian */
    /* The problem has a clock and a history. The kernel reads `begin`, `start`, `step` and the time
     * stepper from the study's section. */
    BRIO_MARCHING,
} brio_time_use;

/* What a study needs of the problem. It arrives as zeros, which ask for nothing. Text is copied,
 * and a call with NULL for a parameter's or a column's name asks for nothing. */
typedef struct brio_declaration {
    size_t size;
    brio_time_use time;

    /* It starts from the initial state, and so runs first; a problem has one such study, by default
     * `steady`. Any other starts from the last state that has been accepted. */
    bool starts;
    /* It goes through many states, and takes a shorter step by itself when Newton's method fails. */
    bool takes_steps;

    /* A parameter that it will set, which the option `key` names. */
    void (*vary)(struct brio_declaration *declaration, const char *key, const char *parameter);
    /* An option that holds a formula for `value`, to be checked with the rest of the problem. The
     * quantities in one that is differentiated are solved for along with the fields. */
    void (*use_formula)(struct brio_declaration *declaration, const char *key, bool is_differentiated);
    /* A column of the trace: a varied parameter, or a result that the study adds before each `accept`. */
    void (*add_column)(struct brio_declaration *declaration, const char *name);
    /* Adds a column that the frames' captions give, and that branch.png plots the quantities against: all,
     * or the one that the option `plot_key` names if it is given. */
    void (*add_abscissa)(struct brio_declaration *declaration, const char *name, const char *plot_key);
    /* A column, in whose rows above 0 branch.png is dashed. */
    void (*dash_by)(struct brio_declaration *declaration, const char *name);

    /* As `vary`, for a parameter that has time derivatives. A mesh that it shapes moves. */
    void (*shake)(struct brio_declaration *declaration, const char *key, const char *parameter);
    /* As `vary`, but the name may be a field's too. Returns whether it is. */
    bool (*vary_input)(struct brio_declaration *declaration, const char *key, const char *name);

    int lateness;     /* after the one that starts, studies run in the order of this, and then of the file */
    bool is_unsteady; /* its states are no steady solutions, though it does not march */
    int refinement;   /* for the whole problem; see brio_overview. A variant has its own. */

    /* The kernel's, for as long as the study lives: what goes before the names of its results and files. It
     * is "", or "NAME_" if several sections choose this plugin. */
    const char *prefix;

    /* As `use_formula`, for an option that holds any number of them with commas between. None is solved for
     * along with the fields, which `pull_back` does not need. */
    void (*use_formulas)(struct brio_declaration *declaration, const char *key);

    /* It marches, and takes the stages of the overview's `tableau`. Other studies refuse such a stepper. */
    bool takes_stages;
} brio_declaration;

typedef struct brio_study {
    size_t size;

    /* May be NULL. Only brio_option_text() and brio_option_member() work yet. They give what the user has
     * typed, unchecked, and NULL for a key that is absent even if it is required or has a default. That text
     * lasts only until `declare` returns. */
    void (*declare)(brio_context *context, brio_declaration *declaration);

    /* Does the study, or after a restart what is left of it. To fail, pass on a result of the table's;
     * or call brio_fail() for a mistake in an option, and return BRIO_BAD_INPUT. */
    brio_result (*run)(void *self, brio_discrete *problem);

    /* The rest may be NULL. */

    /* Called after `create`, for the columns and the formulas that depend on the values of options. */
    void (*declare_results)(void *self, brio_declaration *declaration);
    /* Called before the first study runs, after a restart too. */
    brio_result (*begin)(void *self, brio_discrete *problem);
    /* Called for each state that any study accepts, before it is recorded. The state is put back afterwards.
     */
    brio_result (*observe)(void *self, brio_discrete *problem);
} brio_study;

#endif
