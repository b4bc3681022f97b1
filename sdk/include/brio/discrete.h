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
 * Since 1.1. */
#ifndef BRIO_DISCRETE_H
#define BRIO_DISCRETE_H

#include <brio/brio.h>
#include <brio/writer.h>

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

typedef struct brio_discrete brio_discrete;

/* These are opaque and belong to the kernel, which frees with the problem those that are left. */
typedef struct brio_vector brio_vector;
typedef struct brio_jacobian brio_jacobian;
typedef struct brio_factors brio_factors;
typedef struct brio_snapshot brio_snapshot;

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

    /* Every cell has been split so many times more than the file says. A study halves its own steps in time
     * as often. */
    int refinement;
    bool is_variant;   /* `new_variant` has made this problem */
    bool is_steady;    /* the states of the running study are steady solutions */
    bool has_accepted; /* a state, in this process or before a restart */

    int quantity_count; /* with the global unknowns: how many names `result_name` gives before the results */
    bool starts_steady; /* `start` solves for a steady state, and has not been called when a study begins */
    /* An equation or a material has a state at its points, which `accept` keeps. F is then that of one step
     * from the state that was last kept, and no derivative looks through that. */
    bool has_point_state;

    /* NULL, or the stages of the problem's time stepper, as <brio/time-stepper.h> has them. */
    const struct brio_tableau *tableau;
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
    int degree;        /* the highest of the elements on its mesh; 0 for an [unknown] */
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

/* A square matrix in compressed rows, all of which every rank has. Columns ascend in each row, and the
 * diagonal is always stored. */
typedef struct brio_sparse {
    size_t size;
    int64_t order;
    const int64_t *row_starts; /* [order + 1] */
    const int64_t *columns;
    const double *entries;
    /* For `factor_sparse`. Each unknown has order / unknown_count rows, which follow each other. */
    bool symmetric;
    bool is_complex; /* as in <brio/solver.h> */
} brio_sparse;

/* The reverse mode of differentiation, for the number L = formula + multipliers . F + weights . dofs.
 * Any pointer may be NULL. The cost does not depend on how many derivatives there are. */
typedef struct brio_adjoint {
    size_t size;
    const char *formula;      /* as for `value` */
    brio_vector *multipliers; /* of the unknowns' kind */
    brio_vector *weights;     /* of all dofs */
    const double *shift;      /* as for `jacobian`; with NULL, rates change as Newton's method has them */

    brio_vector *by_unknowns;
    brio_vector *by_pinned;     /* of all dofs: by what `change_pinned` adds to each */
    brio_vector *by_offsets[3]; /* of all dofs, for the orders 1 and 2: by the offsets of `set_rate` */

    /* By varied parameters, and by the results in the formula. That by a parameter is exact but for what it
     * does through `hermite` cells and their ties, through bounds, through the weights of `fluid-load`, and
     * through the reference nodes and the initial values that plugins read. A difference shows whether it
     * does any. */
    int name_count;
    const char *const *names;
    double *by_names;
} brio_adjoint;

/* Takes a point of a quadrature: its weight, with the measure, and the shape functions of some dofs there. */
typedef void brio_point_visitor(void *data, double weight, int count, const int64_t *dofs,
                                const double *shapes);

/* The direction in which nothing changes in a problem, but its disturbances do. */
typedef enum {
    BRIO_NO_SPAN,
    BRIO_SPAN_Z,     /* across a plane mesh */
    BRIO_SPAN_ANGLE, /* about the y axis */
} brio_span;

/* Another reading of the same file.
 *
 * With a span z, every equation has its three-dimensional form, and every vector three components. In its
 * Jacobians the dofs change by exp(wave z) and the test functions by exp(-wave z). That is a polynomial in
 * the real number `wave`, of degree 6 at most, from which a study gets the mode exp(i k z). Global unknowns
 * are held. So are the dofs on the axis that must vanish; and a scalar that is pinned at a point is free. */
typedef struct brio_variant {
    size_t size;
    int refinement; /* as in the overview */
    brio_span span;
    int azimuthal; /* |m| of the mode exp(i m theta), which decides what vanishes on the axis */
} brio_variant;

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
    /* The derivative by time of a parameter that is shaken, of order 1 or 2, until the next `reject`. */
    brio_result (*set_parameter_rate)(brio_discrete *problem, const char *name, int order, double rate);
    /* Adds a vector of all dofs to what the conditions give the pinned ones, in place of any earlier. It is
     * part of the state, as the kept vector BRIO_PINNED_CHANGES. */
    void (*change_pinned)(brio_discrete *problem, brio_vector *changes);
    /* A copy of the whole state, with its mesh and its history, to come back to any number of times. The
     * rates of `set_rate` are not part of it. */
    brio_snapshot *(*save)(brio_discrete *problem);
    void (*restore)(brio_discrete *problem, brio_snapshot *snapshot);
    void (*free_snapshot)(brio_discrete *problem, brio_snapshot *snapshot);
    /* A hash of the unknowns, the parameters, the pinned changes, the time and the mesh. */
    uint64_t (*fingerprint)(brio_discrete *problem);
    /* A formula in the parameters, the time, the global unknowns, the quantities and the results. */
    brio_result (*value)(brio_discrete *problem, const char *formula, double *value);
    /* Its derivative by the unknowns. Declare the formula as differentiated if it uses a quantity. */
    brio_result (*gradient)(brio_discrete *problem, const char *formula, brio_vector *gradient);

    /* Goes to the initial state on the present mesh, with any history for a first step of this length. */
    brio_result (*start)(brio_discrete *problem, double step);

    /* Time, for a problem in which a study has declared BRIO_MARCHING. */

    /* Makes the present state the newest of the history, and moves the clock on by `step`, to `time`. */
    brio_result (*begin_step)(brio_discrete *problem, double step, double time);
    /* The steppers' estimate of the error that each dof has gained in the step. */
    brio_result (*step_error)(brio_discrete *problem, brio_vector *error);
    /* Each dof's weight, in the stepper's derivative of this order, of its value `level` steps ago. The
     * levels past_count + 1 and + 2 are the rate and the acceleration one step ago. */
    brio_result (*get_step_weights)(brio_discrete *problem, int order, int level, brio_vector *weights);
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
     * in it. With NaN for the shift it is that of Newton's method, in which each field has its stepper's
     * weights. It serves until the mesh changes. */
    brio_result (*jacobian)(brio_discrete *problem, double shift, brio_jacobian **jacobian);
    void (*free_jacobian)(brio_discrete *problem, brio_jacobian *jacobian);
    brio_result (*multiply)(brio_discrete *problem, brio_jacobian *jacobian, brio_vector *x,
                            brio_vector *product);
    /* dF/dp, by a central difference over a millionth of p, or of `scale` if that is larger. */
    brio_result (*parameter_derivative)(brio_discrete *problem, const char *name, double scale,
                                        brio_vector *derivative);
    /* How all dofs change with a change of the unknowns, to first order, at a shift. */
    brio_result (*expand)(brio_discrete *problem, double shift, brio_vector *change, brio_vector *dofs);
    brio_result (*pull_back)(brio_discrete *problem, const brio_adjoint *adjoint);
    /* For each unknown: its field's scale, as in `scaled_norm`, and the integral of the square of its shape
     * function. It assembles a Jacobian, which may be singular. */
    brio_result (*weigh)(brio_discrete *problem, brio_vector *scales, brio_vector *masses);
    /* Integrates over the regions, or else the boundaries, where a field is pinned, for each component in
     * turn. The visitor gets the pinned dofs alone. */
    brio_result (*visit_pinned)(brio_discrete *problem, const char *field, brio_point_visitor *visit,
                                void *data);

    /* Solvers. */

    /* Gives the linear solver a Jacobian; with NULL, that of Newton's method at the present state. */
    brio_result (*factor)(brio_discrete *problem, brio_jacobian *jacobian);
    /* Solves with the Jacobian that `factor` or `newton` last gave it. */
    brio_result (*solve)(brio_discrete *problem, brio_vector *right_side, brio_vector *solution);
    /* Solves F = 0 from the present state. `border` may be NULL. After a failure the state means nothing. */
    brio_result (*newton)(brio_discrete *problem, const brio_border *border);

    /* Matrices that a study makes from Jacobians. Their vectors are plain arrays, whole on every rank. */

    /* The arrays last until the next call. */
    brio_result (*view_jacobian)(brio_discrete *problem, brio_jacobian *jacobian, brio_sparse *view);
    /* Another instance of a linear solver; with NULL for its name, of the problem's own. */
    brio_result (*new_factors)(brio_discrete *problem, const char *solver, brio_factors **factors);
    void (*free_factors)(brio_discrete *problem, brio_factors *factors);
    /* The matrix is copied. It must be for the unknowns of the present mesh. */
    brio_result (*factor_sparse)(brio_discrete *problem, brio_factors *factors, const brio_sparse *matrix);
    /* In these two, NULL stands for the factors that `solve` uses. The first says whether there are any, and
     * whether they serve for the transpose. An iterative solver reduces the residual by `tolerance`, or by
     * that of [solver] if that is larger. */
    bool (*can_solve)(brio_discrete *problem, brio_factors *factors, bool transposed);
    brio_result (*solve_sparse)(brio_discrete *problem, brio_factors *factors, bool transposed,
                                double tolerance, const double *right_side, double *solution);

    /* Variants. Each has a table of its own, and its own messages. */

    brio_result (*new_variant)(brio_discrete *problem, const brio_variant *variant, brio_discrete **made);
    void (*free_variant)(brio_discrete *problem, brio_discrete *variant);
    /* Runs its studies. It writes no files. */
    brio_result (*run_variant)(brio_discrete *variant);
    /* Takes another's meshes, with every cell split so many times, and adapts them no more. If that changes
     * them, it goes to the initial state. */
    brio_result (*take_meshes)(brio_discrete *problem, brio_discrete *from, int splits);
    /* Takes another's meshes, parameters and present dofs. */
    brio_result (*take_state)(brio_discrete *problem, brio_discrete *from);
    void (*set_wave)(brio_discrete *variant, double wave);

    /* Other studies. */

    /* Finds the studies whose component has an extension, in the order in which they run. Returns it, or
     * NULL past the last. */
    const void *(*find_study)(brio_discrete *problem, const char *extension, int index, void **self);
    /* Calls each study's `observe`, as `accept` does, so that the results are those of the present state. */
    brio_result (*observe)(brio_discrete *problem);

    /* The run. */

    /* Gives BRIO_STOPPED if the user has asked to stop. */
    brio_result (*go_on)(brio_discrete *problem);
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
     * of the column of its name if the study has added one. NaN leaves it out. */
    brio_result (*add_result)(brio_discrete *problem, const char *name, double value);
    /* The same for a number at the top level of summary.json alone. */
    void (*add_summary)(brio_discrete *problem, const char *name, double value);
    /* The unknowns and quantities, and then the results; NULL past the last. */
    const char *(*result_name)(brio_discrete *problem, int index);

    /* Files. These do nothing in a run that writes none. */

    /* NAME.csv, with all the columns. */
    brio_result (*write_table)(brio_discrete *problem, const brio_curves *table);
    brio_result (*plot)(brio_discrete *problem, const brio_curves *curves);
    /* Adds a field's part of a vector of all dofs to the frames, until the mesh changes. With NULL for the
     * field it adds each as FIELD_NAME, and moving nodes as mesh_NAME. With NULL for the vector it takes
     * them away. */
    void (*show)(brio_discrete *problem, const char *name, const char *field, brio_vector *dofs);
    /* Writes the present state as a frame with a name. It stands alone if `count` is 0, and then has only
     * what is shown, if anything is. Or else it is the last of a series with these times. */
    brio_result (*write_frame)(brio_discrete *problem, const char *name, const char *caption, int count,
                               const double *times);

    /* Messages; see the wrappers below. */

    void (*say)(brio_discrete *problem, bool is_passing, const char *format, va_list arguments);
    void (*fail)(brio_discrete *problem, const char *format, va_list arguments);
    /* Of the last failure. It lasts until the next. */
    const char *(*message)(brio_discrete *problem);

    /* The transpose of what `adapt` does to each level of the history, on its way from the present mesh to
     * that of a snapshot. It takes `count` arrays of all dofs there, which follow each other, and adds as
     * many of the present mesh to `sums`. It fails where that is not linear or depends on a varied parameter.
     */
    brio_result (*pull_back_transfer)(brio_discrete *problem, brio_snapshot *adapted, int count,
                                      const double *weights, double *sums);
};

#define BRIO_PINNED_CHANGES "pinned-changes"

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
