/* One check of one component: the stand-in for a problem that it runs in, and what the check finds. */
#ifndef BRIO_VERIFY_TRIAL_H
#define BRIO_VERIFY_TRIAL_H

#include "formula/expression.h"
#include "plugin/instance.h"

typedef struct Trial Trial;

/* Returns false once it has called trial_fail() or trial_skip(). */
typedef bool CheckFunction(Trial *trial);

typedef struct {
    const char *title; /* what a sound plugin does; NULL ends a table */
    CheckFunction *run;
    const char *remedy;
    bool is_gate; /* the later checks make no sense unless it passes */
} Check;

typedef struct {
    const BrioComponent *component;
    BrioRegistry *registry;
    const BrioSection *settings; /* those of --set */
    const char *scratch;         /* a folder that is removed afterwards */
    CheckFunction *use;          /* the first check of its kind, which just puts it to work */
} Subject;

struct Trial {
    BrioHost host; /* first, so that an instance leads to its trial */
    BrioWorkplace workplace;
    const Subject *subject;
    const void *functions; /* the component's table */
    const BrioSection *options;
    GPtrArray *instances;
    GPtrArray *kept; /* memory that outlasts them */
    GRand *random;

    char *finding; /* the first thing that went wrong, or why the check was skipped */
    bool is_skipped;
    char *refusal; /* the message of the plugin's last failure */

    /* Each component of a formula has an unknown added to it, which is 0 unless a check moves it. */
    BrioPool *pool;
    BrioTape tape;
    GPtrArray *formulas;
    GArray *unknowns;
    GPtrArray *unknown_names;

    bool varies_options; /* numbers are a little larger than as typed */
    bool formulas_fail;
    bool long_formulas_fail; /* those with BRIO_MAX_COMPONENTS */
    int failed_calls;
};

Trial *trial_new(const Subject *subject, const BrioSection *options);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Both return false. */
bool trial_fail(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool trial_skip(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A new instance, which lasts as long as the trial; NULL after a finding. */
BrioInstance *trial_start(Trial *trial);

/* For a call that may fail: whether it has. To fail with no message is a finding. */
bool trial_is_refused(Trial *trial, BrioInstance *instance, brio_status status);

/* For one that should not: whether it has succeeded. */
bool trial_succeeds(Trial *trial, BrioInstance *instance, brio_status status);

static inline double trial_random(Trial *trial, double least, double most)
{
    return g_rand_double_range(trial->random, least, most);
}

/* formulas.c: options, with no problem file behind them. */

BrioInterpreter trial_interpreter(Trial *trial);
void trial_formula_free(gpointer formula);

/* A plugin that has seen a formula's text, and no variable in it, may rely on its being constant. */
void trial_reveal_formula(const brio_function *function);

/* Adds an unknown, takes its name, and returns its index. */
int trial_add_unknown(Trial *trial, char *name);

/* `base` plus an unknown. */
brio_tracked trial_unknown(Trial *trial, int index, double base);

/* options.c */

/* The row of the schema that has a key, or the family of it; NULL if there is none. */
const brio_option *find_option(const BrioComponent *component, const char *key);

/* The settings that the component takes, and guesses for the other options that it needs. */
BrioSection *choose_options(const Subject *subject);

/* Whether it may need an option that cannot be guessed, such as a file, and has been given none. */
bool lacks_options(const Subject *subject);

#endif
