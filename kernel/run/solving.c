/* Residuals, Jacobians, linear solves and Newton's method, as a study calls for them. */
#include "run/solving.h"

#include "discrete/operators.h"
#include "run/calls.h"
#include "run/vectors.h"

#include <math.h>
#include <string.h>

/* A study's border, as Newton's method takes it. */
typedef struct {
    BrioRun *run;
    const brio_border *given;
    GPtrArray *parameters;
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
    return hash;
}

static const BrioParameter *find_varied(const BrioDiscrete *discrete, const char *name, GError **error)
{
    const BrioParameter *parameter = brio_names_find(discrete->reader, BRIO_PARAMETER_NAME, name);
    if (parameter && parameter->varies)
        return parameter;
    brio_refuse(error, NULL, "\"%s\" is no parameter that a study has declared that it varies.", name);
    return NULL;
}

static brio_result set_parameter(brio_discrete *table, const char *name, double value)
{
    GError *error = NULL;
    const BrioParameter *parameter = find_varied(brio_table_problem(table), name, &error);
    if (isnan(value) && parameter)
        brio_refuse(&error, NULL, "the parameter %s cannot be NaN. Check how its value is computed.", name);
    else if (parameter)
        brio_discrete_set_parameter(brio_table_problem(table), parameter, value, &error);
    return brio_table_return(table, error);
}

static brio_result residual(brio_discrete *table, brio_vector *vector)
{
    GError *error = NULL;
    brio_discrete_residual(brio_table_problem(table), brio_handle_vector((BrioRun *)table, vector), &error);
    return brio_table_return(table, error);
}

static brio_result jacobian(brio_discrete *table, double shift, brio_jacobian **made)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    g_autoptr(BrioMatrix) matrix = NULL;
    if (shift != 0 && !discrete->model->clock.has_rates)
        brio_refuse(&error, NULL,
                    "a shifted Jacobian needs time derivatives. Its study must declare BRIO_RATES.");
    else if (brio_discrete_jacobian(discrete, &shift, &matrix, &error))
        g_ptr_array_add(((BrioRun *)table)->matrices, g_rc_box_acquire(matrix));
    *made = error ? NULL : (brio_jacobian *)matrix;
    return brio_table_return(table, error);
}

static void free_jacobian(brio_discrete *table, brio_jacobian *matrix)
{
    g_ptr_array_remove_fast(((BrioRun *)table)->matrices, matrix);
}

static bool check_matrix(const brio_discrete *table, const BrioMatrix *matrix, GError **error)
{
    return (matrix &&
            matrix->sparsity->abi.order == brio_table_problem(table)->state->layout->unknown_count) ||
           brio_refuse(error, NULL,
                       "there is no such Jacobian on the present mesh. Make one, and factor it to solve.");
}

static brio_result multiply(brio_discrete *table, brio_jacobian *matrix, brio_vector *x, brio_vector *product)
{
    GError *error = NULL;
    g_autoptr(BrioVector) factor = brio_vector_clone(brio_handle_vector((BrioRun *)table, x));
    g_autoptr(BrioVector) bound = brio_vector_clone(factor);
    if (check_matrix(table, (BrioMatrix *)matrix, &error))
        brio_matrix_multiply((BrioMatrix *)matrix, factor, factor,
                             brio_handle_vector((BrioRun *)table, product), bound);
    return brio_table_return(table, error);
}

static brio_result factor(brio_discrete *table, brio_jacobian *matrix)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    const BrioSystem system = brio_discrete_system(discrete);
    GError *error = NULL;
    discrete->newton->can_reuse = false;
    if (!matrix)
        brio_newton_linearise(discrete->newton, &system, &error);
    else if (check_matrix(table, (BrioMatrix *)matrix, &error))
        brio_linear_solver_factor(discrete->newton->solver, (BrioMatrix *)matrix, &error);
    return brio_table_return(table, error);
}

static brio_result solve(brio_discrete *table, brio_vector *right_side, brio_vector *solution)
{
    BrioLinearSolver *solver = brio_table_problem(table)->newton->solver;
    GError *error = NULL;
    g_autoptr(BrioVector) given = brio_vector_clone(brio_handle_vector((BrioRun *)table, right_side));
    if (check_matrix(table, brio_linear_solver_matrix(solver), &error))
        brio_linear_solver_solve(solver, given, brio_handle_vector((BrioRun *)table, solution), 0, &error);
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
    const int count = border->given->count;
    g_autofree brio_vector *handles = g_new0(brio_vector, count);
    g_autofree brio_vector **list = g_new(brio_vector *, count);
    for (int j = 0; gradients && j < count; j++) {
        handles[j] = (brio_vector){BRIO_UNKNOWNS, NULL, gradients[j], border->run->discrete->layout_count};
        list[j] = &handles[j];
    }
    g_clear_error(&border->run->failure);
    if (border->given->evaluate(border->given->data, g, gradients ? list : NULL) == BRIO_SUCCESS)
        return true;
    if (!border->run->failure)
        return brio_give_up(error, "the study's own equations could not be evaluated.");
    g_propagate_error(error, g_steal_pointer(&border->run->failure));
    return false;
}

/* Solves with the border; or, if there is a vector for it, differentiates by its parameter. */
static brio_result use_border(brio_discrete *table, const brio_border *given, brio_vector *derivative)
{
    BrioRun *run = (BrioRun *)table;
    GError *error = NULL;
    g_autoptr(GPtrArray) parameters = g_ptr_array_new();
    for (int j = 0; j < given->count && !error; j++)
        g_ptr_array_add(parameters, (gpointer)find_varied(run->discrete, given->parameters[j], &error));
    const BrioBorder border = {
        &(Border){run, given, parameters},       given->count, given->scales, get_in_border, set_in_border,
        given->evaluate ? evaluate_border : NULL};
    const BrioSystem system = brio_discrete_system(run->discrete);
    if (!error && derivative) {
        brio_newton_parameter_derivative(run->discrete->newton, &system, &border,
                                         brio_handle_vector(run, derivative), &error);
    } else if (!error) {
        if (brio_discrete_solve(run->discrete, &border, &error))
            run->solved_mark = brio_run_mark(run);
        run->iterations = MAX(run->iterations, run->discrete->newton->iterations);
    }
    return brio_table_return(table, error);
}

static brio_result parameter_derivative(brio_discrete *table, const char *name, double scale,
                                        brio_vector *derivative)
{
    return use_border(table, &(brio_border){.count = 1, .parameters = &name, .scales = &scale}, derivative);
}

static brio_result newton(brio_discrete *table, const brio_border *border)
{
    return use_border(table, border ? border : &(brio_border){0}, NULL);
}

void brio_table_add_solving(brio_discrete *table)
{
    table->set_parameter = set_parameter;
    table->residual = residual;
    table->jacobian = jacobian;
    table->free_jacobian = free_jacobian;
    table->multiply = multiply;
    table->parameter_derivative = parameter_derivative;
    table->factor = factor;
    table->solve = solve;
    table->newton = newton;
}
