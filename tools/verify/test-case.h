/* One check of one component: the stand-in for a problem that it runs in, and what the check finds. */
#pragma once

#include "formula/program.h"
#include "plugin/instance.h"

typedef struct TestCase TestCase;

enum { EXCUSE_LENGTH = 200 };

/* Returns false once it has called test_fail() or test_skip(). */
typedef bool CheckFunction(TestCase *test);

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
    char *excuse;                /* EXCUSE_LENGTH bytes that outlast a crash */
    CheckFunction *use;          /* the first check of its kind, which just puts it to work */
} Subject;

struct TestCase {
    BrioHost host; /* first, so that an instance leads to its test case */
    BrioContext context;
    const Subject *subject;
    const void *functions; /* the component's table */
    const BrioSection *options;
    GPtrArray *instances;
    GPtrArray *kept; /* memory that outlasts them */
    GRand *random;

    char *finding; /* the first thing that went wrong, or why the check was skipped */
    bool is_skipped;
    char *remark;  /* the first thing that the author should know, though the check passes */
    char *refusal; /* the message of the plugin's last failure */

    /* Each component of a formula has an unknown added to it, which is 0 unless a check moves it. */
    BrioPool *pool;
    BrioProgramCache *programs;
    BrioTape tape;
    GPtrArray *formulas;
    GArray *unknowns;
    GPtrArray *unknown_names;

    bool varies_options; /* numbers are a little larger than as typed */
    bool formulas_fail;
    bool long_formulas_fail; /* those with BRIO_MAX_COMPONENTS */
    int failed_calls;
};

static inline TestCase *test_of_tape(BrioTape *tape)
{
    return (TestCase *)((char *)tape - offsetof(TestCase, tape));
}

TestCase *test_case_new(const Subject *subject, const BrioSection *options);
void test_case_free(TestCase *test);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestCase, test_case_free)

/* Both return false. */
bool test_fail(TestCase *test, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool test_skip(TestCase *test, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Takes a finding, which may be NULL, and returns whether it is. */
bool test_find(TestCase *test, char *finding);

void test_remark(TestCase *test, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* From now on a crash, or a call that takes long, skips the check for this reason and does not fail it. */
void test_excuse(TestCase *test, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A new instance, which lasts as long as the test case; NULL after a finding. */
BrioInstance *test_start(TestCase *test);

/* For a call that may fail: whether it has. To fail with no message is a finding. */
bool test_is_refused(TestCase *test, BrioInstance *instance, brio_status status);

/* For one that should not: whether it has succeeded. */
bool test_succeeds(TestCase *test, BrioInstance *instance, brio_status status);

static inline double test_random(TestCase *test, double least, double most)
{
    return g_rand_double_range(test->random, least, most);
}

/* formulas.c: options, with no problem file behind them. */

BrioInterpreter test_interpreter(TestCase *test);
void test_formula_free(gpointer formula);

/* A plugin that has seen a formula's text, and no variable in it, may rely on its being constant. */
void test_reveal_formula(const brio_function *function);

/* Adds an unknown, takes its name, and returns its index. */
int test_add_unknown(TestCase *test, char *name);

/* `base` plus an unknown. */
brio_tracked test_unknown(TestCase *test, int index, double base);

/* study.c: what a key that a study needs is given, unless --set gives it. */
const char *guess_for_study(const brio_option *row);

/* options.c */

/* The row of the schema that has a key, or the family of it; NULL if there is none. */
const brio_option *find_option(const BrioComponent *component, const char *key);

/* The settings that the component takes, and guesses for the other options that it needs. */
BrioSection *choose_options(const Subject *subject);

/* Whether it may need an option that cannot be guessed, such as a file, and has been given none. */
bool lacks_options(const Subject *subject);
