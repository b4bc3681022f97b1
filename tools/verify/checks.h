/* The tables of checks, and the checks that several kinds share. */
#pragma once

#include "verify/test-case.h"

#include <brio/equation-abi.h>

extern const Check component_checks[]; /* for every kind */

/* For the functions of equations and materials, in this order. */
extern const Check batch_checks[];
extern const Check derivative_checks[];
extern const Check rest_checks[];
extern const Check history_checks[]; /* if there is a state */
extern const Check side_checks[];    /* if there are terms between cells */
extern const Check calling_checks[];

extern const Check eigensolver_checks[];
extern const Check element_checks[];
extern const Check equation_checks[];
extern const Check estimator_checks[];
extern const Check geometry_checks[];
extern const Check material_checks[];
extern const Check mesh_checks[];
extern const Check mesher_checks[];
extern const Check node_update_checks[];
extern const Check solver_checks[];
extern const Check study_checks[];
extern const Check tableau_checks[]; /* in place of the next, for a stepper that has stages */
extern const Check time_stepper_checks[];
extern const Check writer_checks[];

/* The equation that a component is, or that a node update brings; else NULL. */
const brio_equation *equation_of(const BrioComponent *component);

/* The coefficients of that equation, or of a material; else NULL. */
const brio_coefficient *coefficients_of(const BrioComponent *component);

/* The stages of a time stepper; NULL if it has none. */
const struct brio_tableau *tableau_of(const BrioComponent *component);

/* component.c */

/* Whether a key can be typed, has a line of help, and is not yet in `keys`, to which it is added. */
bool check_key(TestCase *test, GHashTable *keys, const char *name, const char *help);

/* state.c */

/* Whether the plugin's static variables are the same after a second use, with other numbers. */
bool check_statics(TestCase *test);

#define STATICS_CHECK                                                                                        \
    {                                                                                                        \
        "keeps nothing in static variables", check_statics,                                                  \
            "Threads and instances all share them. Make scratch space a local variable, and keep the "       \
            "rest in the instance that `create` makes.",                                                     \
            false                                                                                            \
    }

enum { THREAD_COUNT = 4 };

/* The numbers that a plugin gives for inputs that depend on `thread` alone. */
typedef GBytes *ThreadJob(const void *data, int thread);

/* Whether threads that run at once get what each gets alone. */
bool check_threads(TestCase *test, ThreadJob *job, const void *data);

#define THREADS_REMEDY                                                                                       \
    "Brio calls it from several threads at once. Write only to outputs and to local variables."

/* tracked.c: geometry objects, node updates and meshes, which all give a tracked position. */

typedef struct Placement {
    BrioInstance *instance;
    int dim;
    brio_status (*place)(TestCase *test, const struct Placement *placement, brio_tracked *position);
    const void *data; /* which point */
} Placement;

/* Whether the plugin gives all coordinates. It may refuse if `refused` is not NULL. */
bool find_position(TestCase *test, const Placement *placement, brio_tracked position[3], bool *refused);

/* Whether the position's derivatives by the test case's unknowns agree with differences. */
bool check_position_slopes(TestCase *test, const Placement *placement);

/* Whether the plugin fails, rather than give NaN, when a formula that it calls does. */
bool check_failure_passed_on(TestCase *test, const Placement *placement);

/* Whether it looks at the length of each formula before it calls it. */
bool check_formula_lengths(TestCase *test);

#define SLOPES_REMEDY                                                                                        \
    "Newton's method needs them exact. Taking .value, or brio_constant(), drops a derivative: compute "      \
    "with <brio/tracked.h>, check the partials of each brio_chain(), and keep no tracked number from one "   \
    "call to the next."

#define FAILURE_REMEDY "Return BRIO_FAILED as soon as a call that takes the tape does."

#define LENGTHS_CHECK                                                                                        \
    {                                                                                                        \
        "refuses formulas with too many components", check_formula_lengths,                                  \
            "brio_call() stores all that the user has typed. Test component_count in `create`, and "         \
            "return brio_fail(...) if it is wrong.",                                                         \
            false                                                                                            \
    }
