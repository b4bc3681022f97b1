/* The discrete problem F(t, u, du/dt, d2u/dt2, p) = 0, which is all that a study sees.
 *
 * The dofs are all the coefficients of the fields, the moving nodes, the global unknowns and the
 * quantities. The unknowns u are those that no condition holds; the others follow from them. F has one
 * row for each unknown.
 *
 * Call these functions from one thread. Under MPI every rank makes the same calls, and gets the same
 * numbers. After any result but BRIO_SUCCESS, `message` says why. A call with wrong arguments, such as a
 * vector of the wrong kind, does nothing; from then on every result is BRIO_BAD_INPUT, and the study fails.
 *
 * This table is not yet frozen: it may change until ABI 1.1 is released. */
#ifndef BRIO_DISCRETE_H
#define BRIO_DISCRETE_H

#include <brio/brio.h>

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

typedef struct brio_discrete brio_discrete;

/* Both are opaque and belong to the kernel, which frees with the problem those that are left. */
typedef struct brio_vector brio_vector;
typedef struct brio_jacobian brio_jacobian;

typedef enum { BRIO_UNKNOWNS, BRIO_ALL_DOFS } brio_vector_kind;

/* How things stand. The kernel owns it, and renews it at each call of `overview`. */
typedef struct brio_overview {
    size_t size;
    int64_t unknown_count;
    int64_t cell_count;
    double time;
    int past_count;        /* how many earlier states the history holds */
    const double *steps;   /* [past_count]: steps[0] led to `time`, and steps[k] is k steps older */
    bool has_history;      /* `start` has given a history from before the first step */
    int iterations;        /* the most that one Newton solve has taken since the last accept or reject */
    int adaptations;       /* how often [adapt] asks to adapt for one state */
    int first_adaptations; /* and for the first */
    double seconds;        /* since the problem was made */

    double newton_tolerance; /* of the scaled norm of a step */
} brio_overview;

/* A [field] or an [unknown], and where it lies in a vector of all dofs. */
typedef struct brio_field_view {
    size_t size; /* which the caller sets */
    const char *name;
    int64_t first;
    int64_t count;
    int components;    /* those of a node follow each other */
    int time_order;    /* the highest time derivative that is taken of it */
    int stepper_order; /* 0 if the problem does not march */
    double scale;      /* the size that Newton's method last measured it by; 0 if it has not */
} brio_field_view;

/* Parameters as further unknowns of Newton's method, with as many further equations g(u, p) = 0. */
typedef struct brio_border {
    size_t size;
    int count;
    const char *const *parameters; /* [count]; the study has declared that it varies them */
    const double *scales;          /* [count], above 0: the change of each that counts as large */

    /* Stores g[count] for the present state; and, unless `gradients` is NULL, each dg/du in its vector.
     * It must not change the state. */
    brio_result (*evaluate)(void *data, double *g, brio_vector *const *gradients);
    void *data;
} brio_border;

struct brio_discrete {
    size_t size;
    const brio_overview *(*overview)(brio_discrete *problem);
    /* Fills in the view of one, in the order of the file. Returns false past the last. */
    bool (*view_field)(brio_discrete *problem, int index, brio_field_view *view);

    /* Vectors. A new one is zero. When the mesh changes, so does a vector's length, and it is zero again. */

    brio_vector *(*new_vector)(brio_discrete *problem, brio_vector_kind kind);
    void (*free_vector)(brio_discrete *problem, brio_vector *vector);
    /* The vector of all dofs that has this name. It is part of the state: it is moved to an adapted mesh,
     * put back by `reject`, and checkpointed. It starts as zero. */
    brio_vector *(*keep)(brio_discrete *problem, const char *name);
    /* Its entries, which last until the mesh changes or a state is rejected. `count` may be NULL. */
    double *(*local_array)(brio_discrete *problem, brio_vector *vector, int64_t *count);
    /* Between vectors of the two kinds only the unknowns are copied. */
    void (*copy)(brio_discrete *problem, brio_vector *to, brio_vector *from);
    /* y = a x + b y, and x . y, for vectors of one kind. With b = 0, y is not read. */
    void (*axpby)(brio_discrete *problem, double a, brio_vector *x, double b, brio_vector *y);
    double (*dot)(brio_discrete *problem, brio_vector *x, brio_vector *y);
    /* The largest change of an unknown relative to its field's scale, as Newton's method last found that
     * on this mesh; NaN if it has not. */
    double (*scaled_norm)(brio_discrete *problem, brio_vector *change);

    /* The state. */

    /* The dofs as they were `age` time steps ago, up to past_count; with 0, the present ones. */
    void (*get)(brio_discrete *problem, int age, brio_vector *vector);
    void (*set)(brio_discrete *problem, brio_vector *vector);
    brio_result (*set_parameter)(brio_discrete *problem, const char *name, double value);
    /* A formula in the parameters, the time, the global unknowns and the quantities. */
    brio_result (*value)(brio_discrete *problem, const char *formula, double *value);
    /* Its derivative by the unknowns. Declare the formula as differentiated if it uses a quantity. */
    brio_result (*gradient)(brio_discrete *problem, const char *formula, brio_vector *gradient);

    /* Time, for a study that has declared BRIO_MARCHING. */

    /* Goes to the initial state on the present mesh, with a history for a first step of this length. */
    brio_result (*start)(brio_discrete *problem, double step);
    /* Makes the present state the newest of the history, and moves the clock on by `step`, to `time`. */
    brio_result (*begin_step)(brio_discrete *problem, double step, double time);
    /* The steppers' estimate of the error that each dof has gained in the step. */
    brio_result (*step_error)(brio_discrete *problem, brio_vector *error);
    /* The last time before a formula of t alone next switches, as `t > 5` or `abs(t - 5)` does; infinite if
     * none does between the two times. A pulse shorter than `spacing` may be missed. */
    double (*next_switch)(brio_discrete *problem, double from, double to, double spacing);

    /* Stages within a step. Their vectors are of all dofs. */

    brio_result (*set_time)(brio_discrete *problem, double time);
    /* The derivative of this order now; or with the age 1, at the start of the step that has begun. */
    brio_result (*get_rate)(brio_discrete *problem, int order, int age, brio_vector *rate);
    /* Makes the present derivatives part of the state, for the steps that follow. Call it after the last
     * stage; or else they are the stepper's again once the state has been rejected, adapted or restarted. */
    brio_result (*store_rates)(brio_discrete *problem);
    /* Makes the derivative of this order, 1 or 2, weight x dof + offset until the next step begins, a
     * state is rejected or the mesh changes. BRIO_RATES is enough for this one, and for present rates. */
    brio_result (*set_rate)(brio_discrete *problem, int order, double weight, brio_vector *offset);

    /* Operators, at the present state. Their vectors are of the unknowns. */

    brio_result (*residual)(brio_discrete *problem, brio_vector *residual);
    /* dF/du + shift dF/d(du/dt) + shift^2 dF/d(d2u/dt2), with the motion of the mesh and of pinned values
     * in it. It serves until the mesh changes. */
    brio_result (*jacobian)(brio_discrete *problem, double shift, brio_jacobian **jacobian);
    void (*free_jacobian)(brio_discrete *problem, brio_jacobian *jacobian);
    brio_result (*multiply)(brio_discrete *problem, brio_jacobian *jacobian, brio_vector *x,
                            brio_vector *product);
    /* dF/dp, by a central difference over a millionth of p, or of `scale` if that is larger. */
    brio_result (*parameter_derivative)(brio_discrete *problem, const char *name, double scale,
                                        brio_vector *derivative);

    /* Solvers. */

    /* Gives the linear solver a Jacobian; with NULL, that of Newton's method at the present state. */
    brio_result (*factor)(brio_discrete *problem, brio_jacobian *jacobian);
    /* Solves with the Jacobian that `factor` or `newton` last gave it. */
    brio_result (*solve)(brio_discrete *problem, brio_vector *right_side, brio_vector *solution);
    /* Solves F = 0 from the present state. `border` may be NULL. After a failure the state means nothing. */
    brio_result (*newton)(brio_discrete *problem, const brio_border *border);

    /* The run. */

    /* Adapts the meshes once, as [adapt] says, and moves the state to them. `changed` may be NULL. */
    brio_result (*adapt)(brio_discrete *problem, bool *changed);
    /* Records the present state as a row of the trace and a frame, and keeps it to come back to and for
     * checkpoints. Unless it is the study's last, this gives BRIO_STOPPED if the user has asked to stop. */
    brio_result (*accept)(brio_discrete *problem, bool is_last);
    /* Goes back to the last accepted state. */
    brio_result (*reject)(brio_discrete *problem);
    /* Makes a number of the study's part of the state until `run` returns: `accept` keeps it, `reject`
     * puts it back, and after a restart this call sets it to the checkpoint's. Returns whether it did. */
    bool (*variable)(brio_discrete *problem, const char *name, double *number);
    /* From a restart until the next `accept`: whether this key of the study's section is not the
     * checkpoint's; or with NULL, any key that bears on the solution. If the checkpoint is of a finished run
     * and the study ends with that still so, the problem is run again from the beginning. */
    bool (*has_changed)(brio_discrete *problem, const char *key);
    /* Adds or replaces a number that is printed, is among the `results` of summary.json, and is the value
     * of the column of its name if the study has added one. */
    brio_result (*add_result)(brio_discrete *problem, const char *name, double value);
    /* The same for a number at the top level of summary.json alone. */
    void (*add_summary)(brio_discrete *problem, const char *name, double value);

    /* Messages; see the wrappers below. */

    void (*say)(brio_discrete *problem, bool is_passing, const char *format, va_list arguments);
    void (*fail)(brio_discrete *problem, const char *format, va_list arguments);
    /* Of the last failure. It lasts until the next. */
    const char *(*message)(brio_discrete *problem);
};

/* Adds a line to the progress report. */
__attribute__((format(printf, 2, 3))) static inline void brio_announce(brio_discrete *problem,
                                                                       const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem->say(problem, false, format, arguments);
    va_end(arguments);
}

/* Shows a line that the next one replaces. It may be called at every step. */
__attribute__((format(printf, 2, 3))) static inline void brio_show_progress(brio_discrete *problem,
                                                                            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem->say(problem, true, format, arguments);
    va_end(arguments);
}

/* Sets the message, in which the last one may be quoted, and returns BRIO_SOLVE_FAILED. */
__attribute__((format(printf, 2, 3))) static inline brio_result brio_solve_failed(brio_discrete *problem,
                                                                                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem->fail(problem, format, arguments);
    va_end(arguments);
    return BRIO_SOLVE_FAILED;
}

/* Returns from the calling function unless the call gives BRIO_SUCCESS. */
#define BRIO_TRY(call)                                                                                       \
    do {                                                                                                     \
        const brio_result brio_tried = (call);                                                               \
        if (brio_tried != BRIO_SUCCESS)                                                                      \
            return brio_tried;                                                                               \
    } while (0)

#endif
