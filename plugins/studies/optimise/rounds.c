/* Calls of NLopt, each from the best design so far.
 *
 * Few variables go to SLSQP. Many go to L-BFGS, which knows no constraints, and so is given the augmented
 * Lagrangian f_0 + sum (m_k'^2 - m_k^2) / (2 r), where m_k' = m_k + r f_k, but at least 0 for an inequality.
 *
 * NLopt has fixed thresholds, and begins with a unit Hessian. So each round has variables y = (x - x_0) / L,
 * in which the first step and the first gradient are near 1, however near the optimum is. */
#include "optimise.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

enum { MOST_DENSE = 150, REMEMBERED_STEPS = 60 };

/* The first step, for a gradient of 1. It is cut tenfold after each round that gains nothing. */
static const double FIRST_REACH = 0.3;
enum { MOST_IDLE_ROUNDS = 3 };
/* A round ends after so many designs in a row that are no better. */
enum { MOST_IDLE_TRIALS = 25 };

static const double FIRST_PENALTY = 30;
/* The multipliers are renewed when the gradient is below this share of their change. */
static const double RENEWAL = 0.03;

/* It owns its arrays and its trials. */
typedef struct {
    Search *search;
    bool is_dense;
    double reach;
    double penalty;      /* r */
    double *multipliers; /* m */

    nlopt_opt solver;
    double length; /* L */
    Trial *start;  /* where the round has begun */
    Trial *lowest; /* of the augmented Lagrangian */
    double *y;     /* that NLopt has last asked about */
    Trial *last;   /* for that; NULL if the design has failed */
    int idle_trials;
    bool is_over;
    brio_result result;
} Round;

static bool is_finished(const Search *search)
{
    return search->best->error <= search->study->tolerance ||
           search->study->steps >= search->study->most_steps;
}

static void end(Round *round)
{
    round->is_over = true;
    nlopt_force_stop(round->solver);
}

static void visit(Round *round, const double *y)
{
    Search *search = round->search;
    if (round->is_over || memcmp(y, round->y, search->count * sizeof(double)) == 0)
        return;
    memcpy(round->y, y, search->count * sizeof(double));
    g_clear_pointer(&round->last, trial_free);
    g_autofree double *x = g_new(double, search->count);
    for (int64_t j = 0; j < search->count; j++)
        x[j] = CLAMP(round->start->x[j] + round->length * y[j], search->low[j], search->high[j]);
    const guint accepted = search->study->history->len;
    if (isfinite(array_dot(search->count, x, x)))
        round->result = search_try(search, x, &round->last);
    round->idle_trials = search->study->history->len > accepted ? 0 : round->idle_trials + 1;
    if (round->result != BRIO_SUCCESS || is_finished(search) || round->idle_trials >= MOST_IDLE_TRIALS)
        end(round);
}

/* The augmented Lagrangian, with m' in `renewed`. SLSQP is given f_0 alone. */
static long double augment(const Round *round, const Trial *trial, double *renewed)
{
    const Optimise *study = round->search->study;
    long double sum = trial->values[0];
    for (int k = 1; k < study->count && !round->is_dense; k++) {
        long double change = round->penalty * trial->values[k];
        if (!study->is_equality[k])
            change = fmaxl(change, -round->multipliers[k]);
        renewed[k] = round->multipliers[k] + (double)change;
        sum += change * (2 * round->multipliers[k] + change) / (2 * round->penalty);
    }
    return sum;
}

static double distance(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum = hypot(sum, a[k] - b[k]);
    return sum;
}

/* The value in the round's units, and its gradient by y. */
static double weigh(Round *round, const Trial *trial, double *gradient)
{
    const Search *search = round->search;
    g_autofree double *renewed = g_new0(double, search->study->count);
    const long double lowest = augment(round, round->lowest, renewed);
    const long double first = augment(round, round->start, renewed);
    const long double value = augment(round, trial, renewed);
    const double left = lagrangian_gradient(search, trial, renewed, gradient);
    for (int64_t j = 0; j < search->count; j++)
        gradient[j] *= round->reach / round->length;
    if (!round->is_dense && value < lowest) {
        trial_free(round->lowest);
        round->lowest = trial_copy(search, trial);
        round->idle_trials = 0;
        if (left < RENEWAL * distance(search->study->count, renewed, round->multipliers))
            end(round);
    }
    return (double)(value - first) * round->reach / (round->length * round->length);
}

/* For a design that has failed. SLSQP halves its step at an infinite value. L-BFGS is shown a parabola that
 * is least a quarter of the way there. */
static double repel(Round *round, double *gradient)
{
    const Search *search = round->search;
    const double value = weigh(round, round->lowest, gradient);
    double slope = 0;
    for (int64_t j = 0; j < search->count; j++) {
        slope += gradient[j] * (round->y[j] - (round->lowest->x[j] - round->start->x[j]) / round->length);
        gradient[j] *= -3;
    }
    return round->is_dense ? HUGE_VAL : value + fabs(slope);
}

static double objective(unsigned count, const double *y, double *wanted, void *data)
{
    Round *round = data;
    g_autofree double *unwanted = g_new(double, count);
    double *gradient = wanted ? wanted : unwanted;
    visit(round, y);
    return round->last ? weigh(round, round->last, gradient) : repel(round, gradient);
}

typedef struct {
    Round *round;
    int function;
} Constraint;

static double constraint(unsigned count, const double *y, double *gradient, void *data)
{
    const Constraint *which = data;
    Round *round = which->round;
    visit(round, y);
    const Trial *trial = round->last ? round->last : round->start;
    if (gradient)
        memcpy(gradient, gradient_of(round->search, trial, which->function), count * sizeof(double));
    return (double)trial->values[which->function] / round->length;
}

static void set_bounds(const Round *round)
{
    const Search *search = round->search;
    g_autofree double *low = g_new(double, search->count);
    g_autofree double *high = g_new(double, search->count);
    for (int64_t j = 0; j < search->count; j++) {
        low[j] = (search->low[j] - round->start->x[j]) / round->length;
        high[j] = (search->high[j] - round->start->x[j]) / round->length;
    }
    nlopt_set_lower_bounds(round->solver, low);
    nlopt_set_upper_bounds(round->solver, high);
}

/* However NLopt ends, the best design is judged by its own error. */
static void call_nlopt(Round *round)
{
    const Search *search = round->search;
    g_autofree Constraint *constraints = g_new(Constraint, search->study->count);
    g_autofree double *y = g_new0(double, search->count);
    round->solver = nlopt_create(round->is_dense ? NLOPT_LD_SLSQP : NLOPT_LD_LBFGS, (unsigned)search->count);
    nlopt_set_min_objective(round->solver, objective, round);
    nlopt_set_vector_storage(round->solver, REMEMBERED_STEPS);
    nlopt_set_maxeval(round->solver, (int)fmin(10 * search->study->most_steps + 100, G_MAXINT));
    nlopt_set_xtol_abs1(round->solver, 1e-14);
    set_bounds(round);
    for (int k = 1; k < search->study->count && round->is_dense; k++) {
        constraints[k] = (Constraint){round, k};
        if (search->study->is_equality[k])
            nlopt_add_equality_constraint(round->solver, constraint, &constraints[k], 0);
        else
            nlopt_add_inequality_constraint(round->solver, constraint, &constraints[k], 0);
    }
    double least = 0;
    nlopt_optimize(round->solver, y, &least);
    nlopt_destroy(round->solver);
}

/* Runs from `lowest`. */
static void run_round(Round *round)
{
    const Search *search = round->search;
    g_autoptr(Trial) start = round->start = trial_copy(search, round->lowest);
    round->y = g_new0(double, search->count);
    g_autofree double *renewed = g_new0(double, search->study->count);
    g_autofree double *gradient = g_new(double, search->count);
    augment(round, start, renewed);
    const double left =
        round->is_dense ? start->error : lagrangian_gradient(search, start, renewed, gradient);
    round->length = round->reach * fmin(fmax(left, start->violation), 1);
    round->last = trial_copy(search, start);
    round->idle_trials = 0;
    round->is_over = false;
    if (round->length > 0)
        call_nlopt(round);
    g_clear_pointer(&round->last, trial_free);
    g_free(round->y);

    augment(round, round->lowest, renewed);
    memcpy(round->multipliers, renewed, search->study->count * sizeof(double));
    if (round->lowest->violation > fmax(start->violation / 4, search->study->tolerance))
        round->penalty *= 4;
}

static bool suits_slsqp(const Search *search)
{
    int64_t equalities = 0;
    for (int k = 1; k < search->study->count; k++)
        equalities += search->study->is_equality[k];
    return search->count <= MOST_DENSE && equalities <= search->count;
}

brio_result search_run(Search *search)
{
    g_autofree double *multipliers = g_new0(double, search->study->count);
    Round round = {search,        suits_slsqp(search), FIRST_REACH,
                   FIRST_PENALTY, multipliers,         .lowest = trial_copy(search, search->best)};
    trial_judge(search, round.lowest, multipliers);
    for (int idle = 0; idle < MOST_IDLE_ROUNDS && round.result == BRIO_SUCCESS && !is_finished(search);) {
        g_autoptr(Trial) before = trial_copy(search, search->best);
        if (round.is_dense) {
            trial_free(round.lowest);
            round.lowest = trial_copy(search, search->best);
        }
        run_round(&round);
        const bool has_gained =
            search->best->error < before->error / 2 ||
            before->values[0] - search->best->values[0] > 1e-3 * pow(before->error, 2) + 1e-9;
        idle = has_gained ? 0 : idle + 1;
        round.reach = FIRST_REACH * pow(0.1, idle);
    }
    trial_free(round.lowest);
    return round.result;
}
