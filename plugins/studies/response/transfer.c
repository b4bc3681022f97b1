/* The polynomials that take the input to the residual, and the unknowns to the quantities. */
#include "response.h"

#include <math.h>

/* The step of the differences is sought among FIRST_STEP x STEP_RATIO^k, for |k| up to STEP_RANGE. */
static const double FIRST_STEP = 1e-4;
static const double STEP_RATIO = 16;
enum { STEP_RANGE = 10 };
/* It is good if a shorter one agrees to the first of these, and useless unless one does to the second. */
static const double GOOD_AGREEMENT = 1e-9;
static const double LEAST_AGREEMENT = 1e-4;
/* No simple fraction, so that two differences of rounded numbers do not agree by chance. */
static const double SHORTER = 0.618;

typedef struct {
    Transfer *transfer;
    const char *parameter;
    double origin;
    brio_vector *base; /* the steady state's dofs */
} Shaker;

/* Gives the parameter a change, and makes the rates of it and of every dof s and s^2 times their changes. */
static brio_result shake(const Shaker *shaker, double change, double s)
{
    brio_discrete *problem = shaker->transfer->problem;
    g_auto(Scratch) offset = scratch_new(problem, BRIO_ALL_DOFS);
    BRIO_TRY(problem->set_parameter(problem, shaker->parameter, shaker->origin + change));
    for (int order = 1; order <= 2; order++) {
        const double weight = pow(s, order);
        problem->axpby(problem, -weight, shaker->base, 0, offset.vector);
        BRIO_TRY(problem->set_rate(problem, order, weight, offset.vector));
        BRIO_TRY(problem->set_parameter_rate(problem, shaker->parameter, order, weight * change));
    }
    return BRIO_SUCCESS;
}

/* f and d, by a central difference. */
static brio_result differentiate(const Shaker *shaker, double step, double s, double *direct)
{
    brio_discrete *problem = shaker->transfer->problem;
    const int64_t order = shaker->transfer->pencil->order;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree double *values = g_new0(double, shaker->transfer->quantity_count + 1);
    for (int side = 1; side >= -1; side -= 2) {
        BRIO_TRY(shake(shaker, side * step, s));
        BRIO_TRY(problem->residual(problem, residual.vector));
        BRIO_TRY(quantities_measure(problem, values));
        const double *rows = scratch_entries(&residual);
        for (int64_t i = 0; i < order + shaker->transfer->quantity_count; i++) {
            const double value = i < order ? rows[i] : values[i - order];
            direct[i] = side > 0 ? value : (direct[i] - value) / (2 * step);
        }
    }
    return problem->go_on(problem);
}

/* What is known of the step for one output. Output 0 is f, and the others are the quantities' d. */
typedef struct {
    double step;
    double mismatch; /* of a shorter step with that one; infinite until one agrees */
    double first_size;
    double vanishing_step; /* the least at which the derivative seems to go to 0 with the step; or 0 */
} Choice;

/* Compares an output's rows by a step and by a shorter one, with each row over its size. */
static void judge(const double *const rows[2], const double *row_sizes, int64_t count, double step,
                  Choice *choice)
{
    double difference = 0;
    double size = 0;
    for (int64_t i = 0; i < count; i++) {
        if (!isfinite(rows[0][i] - rows[1][i]))
            return;
        difference = fmax(difference, fabs(rows[0][i] - rows[1][i]) / row_sizes[i]);
        size = fmax(size, fabs(rows[0][i]) / row_sizes[i]);
    }
    if (step == choice->step)
        choice->first_size = size;
    if (step <= choice->step && size <= LEAST_AGREEMENT * choice->first_size)
        choice->vanishing_step = step;
    if (difference < choice->mismatch * size && difference <= LEAST_AGREEMENT * size &&
        choice->mismatch > GOOD_AGREEMENT) {
        choice->mismatch = difference / size;
        choice->step = step;
    }
}

static brio_result try_step(const Shaker *shaker, const double *row_sizes, double step, Choice *choices)
{
    const Transfer *transfer = shaker->transfer;
    const int64_t order = transfer->pencil->order;
    double *const *f = transfer->direct;
    for (int k = 0; k < 2; k++) {
        const brio_result result =
            differentiate(shaker, k ? SHORTER * step : step, transfer->shifts[1], f[k]);
        if (result != BRIO_SUCCESS) /* the step is too long */
            return result == BRIO_STOPPED ? result : BRIO_SUCCESS;
    }
    judge((const double *[]){f[0], f[1]}, row_sizes, order, step, choices);
    for (int q = 0; q < transfer->quantity_count; q++)
        judge((const double *[]){f[0] + order + q, f[1] + order + q}, &(double){1}, 1, step, &choices[q + 1]);
    return BRIO_SUCCESS;
}

/* The parameter may be 0, and then nothing tells its units but the outputs. The search goes on while f has no
 * good step, or a quantity that the parameter changes has none. */
static brio_result choose_steps(const Shaker *shaker, Choice *choices)
{
    const Transfer *transfer = shaker->transfer;
    g_autoptr(Matrix) matrix = pencil_at(transfer->pencil, I * transfer->shifts[1]);
    g_autofree double *scales = matrix_column_scales(matrix);
    g_autofree double *row_sizes = g_new0(double, matrix->order + 1);
    for (int64_t row = 0; row < matrix->order; row++)
        row_sizes[row] = matrix_row_norm(matrix, row, scales);
    const double first = FIRST_STEP * (shaker->origin != 0 ? fabs(shaker->origin) : 1);
    for (int output = 0; output <= transfer->quantity_count; output++)
        choices[output] = (Choice){first, INFINITY, NAN, 0};
    bool is_done = false;
    for (int k = 0; k <= 2 * STEP_RANGE && !is_done; k++) {
        BRIO_TRY(try_step(shaker, row_sizes, first * pow(STEP_RATIO, k % 2 ? -(k + 1) / 2 : k / 2), choices));
        is_done = choices[0].mismatch <= GOOD_AGREEMENT;
        for (int output = 1; output <= transfer->quantity_count; output++)
            is_done &= choices[output].mismatch <= GOOD_AGREEMENT ||
                       (choices[output].first_size == 0 && choices[0].step <= first);
    }
    if (isinf(choices[0].mismatch) && choices[0].vanishing_step == 0)
        return brio_solve_failed(
            transfer->problem, "the equations have no derivative by %s at %g. Shake it about another value.",
            shaker->parameter, shaker->origin);
    for (int output = 0; output <= transfer->quantity_count; output++)
        if (isinf(choices[output].mismatch))
            choices[output].step = output == 0 ? choices[0].vanishing_step : choices[0].step;
    return BRIO_SUCCESS;
}

/* Each output at shift k, by its own step. */
static brio_result find_direct(const Shaker *shaker, const Choice *choices, int k)
{
    const Transfer *transfer = shaker->transfer;
    const int64_t order = transfer->pencil->order;
    g_autofree double *other = g_new0(double, order + transfer->quantity_count + 1);
    BRIO_TRY(differentiate(shaker, choices[0].step, transfer->shifts[k], transfer->direct[k]));
    for (int q = 0; q < transfer->quantity_count; q++) {
        if (choices[q + 1].step == choices[0].step)
            continue;
        BRIO_TRY(differentiate(shaker, choices[q + 1].step, transfer->shifts[k], other));
        transfer->direct[k][order + q] = other[order + q];
    }
    return BRIO_SUCCESS;
}

static brio_result find_gradients(Transfer *transfer, int k)
{
    brio_discrete *problem = transfer->problem;
    const int64_t order = transfer->pencil->order;
    g_auto(Scratch) gradient = scratch_new(problem, BRIO_UNKNOWNS);
    transfer->gradients[k] = g_new0(double, transfer->quantity_count *order + 1);
    for (int q = 0; q < transfer->quantity_count; q++) {
        const brio_adjoint adjoint = {.size = sizeof adjoint,
                                      .formula = problem->result_name(problem, q),
                                      .shift = &transfer->shifts[k],
                                      .by_unknowns = gradient.vector};
        BRIO_TRY(problem->pull_back(problem, &adjoint));
        memcpy(transfer->gradients[k] + q * order, scratch_entries(&gradient), order * sizeof(double));
    }
    return BRIO_SUCCESS;
}

brio_result transfer_find(Transfer *transfer, brio_discrete *problem, const char *parameter, double rate)
{
    *transfer = (Transfer){.problem = problem,
                           .quantity_count = quantity_count(problem),
                           .shifts = {0, rate, -rate, rate / 2, -rate / 2}};
    g_auto(Scratch) base = scratch_new(problem, BRIO_ALL_DOFS);
    Shaker shaker = {transfer, parameter, 0, base.vector};
    problem->get(problem, 0, base.vector);
    BRIO_TRY(problem->value(problem, parameter, &shaker.origin));
    BRIO_TRY(pencil_of_state(problem, &transfer->pencil));
    for (int k = 0; k < SHIFT_COUNT; k++) {
        transfer->direct[k] = g_new0(double, transfer->pencil->order + transfer->quantity_count + 1);
        BRIO_TRY(find_gradients(transfer, k));
    }
    g_autofree Choice *choices = g_new0(Choice, transfer->quantity_count + 1);
    BRIO_TRY(choose_steps(&shaker, choices));
    for (int k = 0; k < SHIFT_COUNT; k++)
        BRIO_TRY(find_direct(&shaker, choices, k));
    return shake(&shaker, 0, 0);
}

void transfer_clear(Transfer *transfer)
{
    pencil_free(transfer->pencil);
    for (int k = 0; k < SHIFT_COUNT; k++) {
        g_free(transfer->direct[k]);
        g_free(transfer->gradients[k]);
    }
}

/* Lagrange's polynomial that is 1 at shift k. */
static Complex weight_of(const Transfer *transfer, int k, Complex s)
{
    Complex weight = 1;
    for (int other = 0; other < SHIFT_COUNT; other++)
        if (other != k)
            weight *= (s - transfer->shifts[other]) / (transfer->shifts[k] - transfer->shifts[other]);
    return weight;
}

/* Here and below the sample at 0 is taken out, so that a constant has no rounding. */
void transfer_force(const Transfer *transfer, Complex s, Complex *x)
{
    double *const *f = transfer->direct;
    for (int64_t i = 0; i < transfer->pencil->order; i++)
        x[i] = -f[0][i];
    for (int k = 1; k < SHIFT_COUNT; k++) {
        const Complex weight = weight_of(transfer, k, s);
        for (int64_t i = 0; i < transfer->pencil->order; i++)
            x[i] -= weight * (f[k][i] - f[0][i]);
    }
}

Complex transfer_answer(const Transfer *transfer, Complex s, const Complex *x, int quantity)
{
    const int64_t order = transfer->pencil->order;
    Complex samples[SHIFT_COUNT];
    for (int k = 0; k < SHIFT_COUNT; k++) {
        samples[k] = transfer->direct[k][order + quantity];
        for (int64_t i = 0; i < order; i++)
            samples[k] += transfer->gradients[k][quantity * order + i] * x[i];
    }
    Complex answer = samples[0];
    for (int k = 1; k < SHIFT_COUNT; k++)
        answer += weight_of(transfer, k, s) * (samples[k] - samples[0]);
    return answer;
}
