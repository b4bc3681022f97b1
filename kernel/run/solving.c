/* Residuals, Jacobians, linear solves and Newton's method, as a study calls for them. */
#include "run/solving.h"

#include "discrete/operators.h"
#include "evaluate/point.h"
#include "newton/diagnosis.h"
#include "run/calls.h"
#include "run/vectors.h"

#include <math.h>
#include <string.h>

/* A study's border, as Newton's method takes it. */
typedef struct {
    BrioRun *run;
    const brio_border *given;
    GPtrArray *parameters;
    GPtrArray *gradients; /* the handles that its `evaluate` is given */
} Border;

/* FNV-1a, a number at a time, with a rotation so that two changes of sign do not cancel. */
static guint64 mix(guint64 hash, double number)
{
    guint64 bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return ((hash << 5 | hash >> 59) ^ bits) * 0x100000001b3U;
}

guint64 brio_run_mark(const BrioRun *run)
{
    const BrioState *state = run->discrete->state;
    guint64 hash = mix(mix(0xcbf29ce484222325U, run->discrete->layout_count), state->moment.time);
    for (guint i = 0; i < run->discrete->model->parameters->len; i++)
        hash = mix(hash, state->parameters[i]);
    for (int i = 0; i < state->layout->unknown_count; i++)
        hash = mix(hash, state->values[state->layout->free_dofs[i]]);
    brio_state_find_pinned_changes(run->discrete->state);
    for (int dof = 0; state->pinned_changes && dof < state->layout->dof_count; dof++)
        hash = mix(hash, state->pinned_changes[dof]);
    return hash;
}

static uint64_t fingerprint(brio_discrete *table)
{
    return brio_run_mark((BrioRun *)table);
}

static const BrioParameter *find_varied(const BrioDiscrete *discrete, const char *name, GError **error)
{
    name = name ? name : "";
    const BrioParameter *parameter = brio_names_find(discrete->reader, BRIO_PARAMETER_NAME, name);
    if (parameter && parameter->varies)
        return parameter;
    brio_refuse(error, NULL, "\"%s\" is no parameter that a study has declared that it varies.", name);
    return NULL;
}

/* What the varied parameters in its formula have added to it. */
static double part_of_others(const brio_discrete *table, const BrioParameter *parameter)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(brio_table_problem(table));
    return brio_evaluate_at(&evaluation, parameter->formula, NULL).value -
           evaluation.state->parameters[parameter->index];
}

static brio_result set_parameter(brio_discrete *table, const char *name, double value)
{
    GError *error = NULL;
    const BrioParameter *parameter = find_varied(brio_table_problem(table), name, &error);
    if (isnan(value) && parameter)
        brio_refuse(&error, NULL, "the parameter %s cannot be NaN. Check how its value is computed.", name);
    else if (parameter)
        brio_discrete_set_parameter(brio_table_problem(table), parameter,
                                    value - part_of_others(table, parameter), &error);
    return brio_table_return(table, error);
}

static brio_result set_parameter_rate(brio_discrete *table, const char *name, int order, double rate)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    const BrioParameter *parameter = find_varied(discrete, name, &error);
    if (parameter && brio_table_expect(table, parameter->is_shaken && (order == 1 || order == 2), __func__,
                                       "a parameter that is shaken, and the order 1 or 2"))
        discrete->state->parameters[order * discrete->model->parameters->len + parameter->index] = rate;
    brio_discrete_outdate(discrete);
    return brio_table_return(table, error);
}

static brio_result residual(brio_discrete *table, brio_vector *handle)
{
    GError *error = NULL;
    BrioVector *vector = brio_handle_vector(table, handle, BRIO_UNKNOWNS, __func__);
    if (vector)
        brio_discrete_residual(brio_table_problem(table), vector, &error);
    return brio_table_return(table, error);
}

static brio_result jacobian(brio_discrete *table, double shift, brio_jacobian **made)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    g_autoptr(BrioMatrix) matrix = NULL;
    *made = NULL;
    if (brio_table_expect(table, shift == 0 || discrete->model->clock.has_rates, __func__,
                          "the declaration BRIO_RATES for a shift") &&
        brio_discrete_jacobian(discrete, isnan(shift) ? NULL : &shift, &matrix, &error)) {
        *made = g_rc_box_acquire((void *)matrix);
        g_hash_table_insert(((BrioRun *)table)->matrices, matrix, GINT_TO_POINTER(discrete->layout_count));
    }
    return brio_table_return(table, error);
}

static void free_jacobian(brio_discrete *table, brio_jacobian *matrix)
{
    brio_table_expect(table, !matrix || g_hash_table_remove(((BrioRun *)table)->matrices, matrix), __func__,
                      "a Jacobian that has not been freed");
}

bool brio_table_is_current(brio_discrete *table, const brio_jacobian *matrix, const char *function)
{
    gpointer made_on = NULL;
    const bool is_live = g_hash_table_lookup_extended(((BrioRun *)table)->matrices, matrix, NULL, &made_on);
    return brio_table_expect(table,
                             is_live && GPOINTER_TO_INT(made_on) == brio_table_problem(table)->layout_count,
                             function, "a Jacobian of the present mesh that has not been freed");
}

static brio_result multiply(brio_discrete *table, brio_jacobian *matrix, brio_vector *x, brio_vector *product)
{
    const BrioVector *from = brio_handle_vector(table, x, BRIO_UNKNOWNS, __func__);
    BrioVector *to = brio_handle_vector(table, product, BRIO_UNKNOWNS, __func__);
    if (from && to && brio_table_is_current(table, matrix, __func__)) {
        g_autoptr(BrioVector) factor = brio_vector_clone(from);
        g_autoptr(BrioVector) bound = brio_vector_clone(from);
        brio_matrix_multiply((BrioMatrix *)matrix, factor, factor, to, bound);
    }
    return brio_table_return(table, NULL);
}

static brio_result factor(brio_discrete *table, brio_jacobian *matrix)
{
    if (!brio_table_expect_idle(table, __func__) ||
        (matrix && !brio_table_is_current(table, matrix, __func__)))
        return brio_table_return(table, NULL);
    BrioDiscrete *discrete = brio_table_problem(table);
    const BrioSystem system = brio_discrete_system(discrete);
    GError *error = NULL;
    discrete->newton->can_reuse = false;
    if (matrix) {
        BrioScales *scales = brio_scales_new(discrete->model->context, ((BrioMatrix *)matrix)->sparsity);
        if (brio_diagnose(scales, (BrioMatrix *)matrix, &system, &error))
            brio_linear_solver_factor(discrete->newton->solver, (BrioMatrix *)matrix, &error);
        brio_scales_free(scales);
    } else {
        brio_newton_linearise(discrete->newton, &system, &error);
    }
    ((BrioRun *)table)->factored_layout = error ? -1 : discrete->layout_count;
    return brio_table_return(table, error);
}

static brio_result solve(brio_discrete *table, brio_vector *right_side, brio_vector *solution)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    BrioLinearSolver *solver = discrete->newton->solver;
    const BrioVector *from = brio_handle_vector(table, right_side, BRIO_UNKNOWNS, __func__);
    BrioVector *to = brio_handle_vector(table, solution, BRIO_UNKNOWNS, __func__);
    const bool is_factored =
        brio_linear_solver_matrix(solver) && ((BrioRun *)table)->factored_layout == discrete->layout_count;
    GError *error = NULL;
    if (from && to &&
        brio_table_expect(table, is_factored, __func__, "a `factor` on the present mesh first")) {
        g_autoptr(BrioVector) given = brio_vector_clone(from);
        brio_linear_solver_solve(solver, given, to, 0, &error);
    }
    return brio_table_return(table, error);
}

static double get_in_border(void *data, int index)
{
    const Border *border = data;
    return border->run->discrete->state
        ->parameters[((BrioParameter *)border->parameters->pdata[index])->index];
}

static bool set_in_border(void *data, int index, double value, GError **error)
{
    const Border *border = data;
    return brio_discrete_set_parameter(border->run->discrete, border->parameters->pdata[index], value, error);
}

static bool evaluate_border(void *data, double *g, BrioVector *const *gradients, GError **error)
{
    const Border *border = data;
    BrioRun *run = border->run;
    brio_vector *const *handles = (brio_vector *const *)border->gradients->pdata;
    g_clear_error(&run->failure);
    run->is_in_border = true;
    const brio_result result = border->given->evaluate(border->given->data, g, gradients ? handles : NULL);
    run->is_in_border = false;
    for (int j = 0; gradients && j < border->given->count; j++) {
        const BrioVector *found = brio_handle_vector(&run->table, handles[j], BRIO_UNKNOWNS, "newton");
        if (found)
            brio_vector_copy(gradients[j], found);
    }
    if (brio_table_return(&run->table, NULL) == BRIO_SUCCESS && result == BRIO_SUCCESS)
        return true;
    if (!run->failure)
        return brio_give_up(error, "the study's own equations could not be evaluated.");
    g_propagate_error(error, g_steal_pointer(&run->failure));
    return false;
}

/* Solves with the border; or, if there is a vector for it, differentiates by its parameter. */
static brio_result use_border(brio_discrete *table, const brio_border *given, BrioVector *derivative)
{
    BrioRun *run = (BrioRun *)table;
    GError *error = NULL;
    g_autoptr(GPtrArray) parameters = g_ptr_array_new();
    g_autoptr(GPtrArray) gradients = g_ptr_array_new();
    for (int j = 0; j < given->count && !error; j++) {
        g_ptr_array_add(parameters, (gpointer)find_varied(run->discrete, given->parameters[j], &error));
        g_ptr_array_add(gradients, table->new_vector(table, BRIO_UNKNOWNS));
    }
    const BrioBorder border = {&(Border){run, given, parameters, gradients},
                               given->count,
                               given->scales,
                               get_in_border,
                               set_in_border,
                               given->evaluate ? evaluate_border : NULL};
    const BrioSystem system = brio_discrete_system(run->discrete);
    if (!error && derivative) {
        brio_newton_parameter_derivative(run->discrete->newton, &system, &border, derivative, &error);
    } else if (!error) {
        g_clear_pointer(&run->failed, brio_state_unref);
        if (brio_discrete_solve(run->discrete, &border, &error))
            run->solved_mark = brio_run_mark(run);
        else if (error->code == BRIO_ERROR_SOLVE)
            run->failed = brio_state_copy(run->discrete->state);
        run->iterations = MAX(run->iterations, run->discrete->newton->iterations);
        run->factored_layout = error ? -1 : run->discrete->layout_count;
    }
    BRIO_FOR_EACH (brio_vector, handle, gradients)
        table->free_vector(table, handle);
    return brio_table_return(table, error);
}

static brio_result parameter_derivative(brio_discrete *table, const char *name, double scale,
                                        brio_vector *derivative)
{
    BrioVector *vector = brio_handle_vector(table, derivative, BRIO_UNKNOWNS, __func__);
    if (!vector || !brio_table_expect(table, scale > 0, __func__, "a scale above 0"))
        return brio_table_return(table, NULL);
    return use_border(table, &(brio_border){.count = 1, .parameters = &name, .scales = &scale}, vector);
}

static bool is_complete(const brio_border *border)
{
    bool is_whole = border->count > 0 && border->parameters && border->scales && border->evaluate;
    for (int j = 0; j < border->count; j++)
        is_whole = is_whole && border->scales[j] > 0;
    return is_whole;
}

static brio_result newton(brio_discrete *table, const brio_border *border)
{
    const bool is_plain = !border || border->count == 0;
    if (!brio_table_expect_idle(table, __func__) ||
        !brio_table_expect(table, is_plain || is_complete(border), __func__,
                           "a border with parameters, scales above 0 and `evaluate`"))
        return brio_table_return(table, NULL);
    return use_border(table, is_plain ? &(brio_border){0} : border, NULL);
}

void brio_table_add_solving(brio_discrete *table)
{
    table->set_parameter = set_parameter;
    table->set_parameter_rate = set_parameter_rate;
    table->fingerprint = fingerprint;
    table->residual = residual;
    table->jacobian = jacobian;
    table->free_jacobian = free_jacobian;
    table->multiply = multiply;
    table->parameter_derivative = parameter_derivative;
    table->factor = factor;
    table->solve = solve;
    table->newton = newton;
}
