/* Comparing the Jacobian with central differences of the residual.
 *
 * The state is first shaken, so that no term hides behind a zero. Each component of each field then
 * moves in a random direction. No one step suits every problem, so several are tried: a right
 * Jacobian agrees at one of them, and a wrong one at none. */
#include "model/scope.h"
#include "solve/run.h"

#include <float.h>

enum { STEP_COUNT = 9, SHAKE_COUNT = 14 };
static const double CLOSE_ENOUGH = 1e-8;

typedef struct {
    BrioSystem *system;
    BrioGauge *gauge;
    int count;
    double *values;
    double *direction;
    double *product; /* J direction */
    double *bound;   /* |J| |direction| */
    double *terms;   /* |J| |values|, whose rounding is the differences' noise */
    double *residuals[2];
} Check;

static const BrioStrand *strand_of(const Check *check, int equation)
{
    return &g_array_index(check->gauge->strands, BrioStrand, check->gauge->strand_of[equation]);
}

/* A random direction in one strand, or in all for -1, as large as each field or else 1. */
static void choose_direction(const Check *check, int strand, GRand *random)
{
    g_autofree double *sizes = g_new0(double, check->gauge->strands->len + 1);
    for (int i = 0; i < check->count; i++)
        sizes[strand_of(check, i)->first] = MAX(sizes[strand_of(check, i)->first], fabs(check->values[i]));
    for (int i = 0; i < check->count; i++) {
        const double size = sizes[strand_of(check, i)->first];
        const double number = g_rand_double_range(random, 0.2, 1) * (g_rand_boolean(random) ? 1 : -1);
        check->direction[i] =
            strand < 0 || check->gauge->strand_of[i] == strand ? number * (size > 0 ? size : 1) : 0;
    }
}

static bool evaluate(const Check *check, double distance, double *residual, GError **error)
{
    BrioStore *store = &check->system->store;
    for (int i = 0; i < check->count; i++)
        store->levels[0][store->free_values[i]] = check->values[i] + distance * check->direction[i];
    return brio_assemble_residual(check->system, residual, error);
}

static bool try_evaluate(const Check *check, double distance, double *residual)
{
    g_autoptr(GError) ignored = NULL;
    return evaluate(check, distance, residual, &ignored);
}

/* Moves the values as far as leaves room to move three times as far. */
static bool shake(const Check *check, GRand *random, GError **error)
{
    choose_direction(check, -1, random);
    double distance = 0.03;
    for (int tries = 0; tries < SHAKE_COUNT && !try_evaluate(check, 3 * distance, check->residuals[0]);
         tries++)
        distance /= 10;
    for (int i = 0; i < check->count; i++)
        check->values[i] += distance * check->direction[i];
    return evaluate(check, 0, check->residuals[0], error);
}

/* Lowers least[field's first strand] to the relative difference that this step shows in its rows. */
static void compare(const Check *check, double step, bool allows_noise, double *least)
{
    const guint count = check->gauge->strands->len;
    g_autofree double *misses = g_new0(double, 2 * (size_t)count + 1);
    double *scales = misses + count;
    for (int i = 0; i < check->count; i++) {
        const int first = strand_of(check, i)->first;
        const double difference = (check->residuals[1][i] - check->residuals[0][i]) / (2 * step);
        const double noise =
            allows_noise ? 10 * DBL_EPSILON * (check->terms[i] + fabs(check->residuals[0][i])) / step : 0;
        const double miss = fabs(difference - check->product[i]) - noise;
        misses[first] = isnan(miss) ? INFINITY : MAX(misses[first], miss);
        scales[first] = MAX(scales[first], MAX(check->bound[i], fabs(difference)));
    }
    for (guint s = 0; s < count; s++)
        least[s] = MIN(least[s], misses[s] == 0 ? 0 : isinf(misses[s]) ? 1 : misses[s] / scales[s]);
}

static double check_strand(const Check *check, const BrioMatrix *matrix, int strand, GRand *random,
                           GString *table)
{
    const GArray *strands = check->gauge->strands;
    choose_direction(check, strand, random);
    for (int i = 0; i < check->count; i++)
        check->residuals[0][i] = fabs(check->direction[i]);
    brio_matrix_multiply(matrix, &check->system->model->host.workplace->team, check->direction,
                         check->residuals[0], check->product, check->bound);

    g_autofree double *least = g_new0(double, strands->len);
    for (guint s = 0; s < strands->len; s++)
        least[s] = 1;
    guint worst = 0;
    for (int k = 0, tried = 0; k < STEP_COUNT && least[worst] > CLOSE_ENOUGH; k++) {
        const double step = pow(10, -3 - k);
        if (try_evaluate(check, -step, check->residuals[0]) && try_evaluate(check, step, check->residuals[1]))
            compare(check, step, tried++ == 0, least);
        for (guint s = 0; s < strands->len; s++)
            worst = least[s] > least[worst] ? s : worst;
    }
    const BrioStrand *column = &g_array_index(strands, BrioStrand, strand);
    g_autofree char *name = brio_component_name(column->field, column->component);
    g_string_append_printf(table, "by %-14s %.1e, in the equations of %s\n", name, least[worst],
                           g_array_index(strands, BrioStrand, worst).field->name);
    return least[worst];
}

bool brio_run_check_jacobian(BrioRun *run, GString *table, double *worst, GError **error)
{
    BrioSystem *system = run->system;
    const BrioClock *clock = run->model->clock;
    if (clock->options)
        brio_system_advance(system, run->progress.next_step, clock->now.time + run->progress.next_step);
    const size_t length = system->store.free_count + 1;
    g_autofree double *all = g_new0(double, 7 * length);
    g_autoptr(BrioGauge) gauge = brio_gauge_new(system);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const Check check = {system,
                         gauge,
                         system->store.free_count,
                         all,
                         all + length,
                         all + 2 * length,
                         all + 3 * length,
                         all + 4 * length,
                         {all + 5 * length, all + 6 * length}};
    brio_store_copy_free(&system->store, check.values);
    const BrioMatrix *matrix = shake(&check, random, error) ? brio_assemble_jacobian(system, error) : NULL;
    if (!matrix)
        return false;
    for (int i = 0; i < check.count; i++)
        check.bound[i] = fabs(check.values[i]);
    brio_matrix_multiply(matrix, &run->model->host.workplace->team, check.values, check.bound, check.product,
                         check.terms);

    *worst = 0;
    for (guint strand = 0; strand < gauge->strands->len; strand++) {
        const double difference = check_strand(&check, matrix, (int)strand, random, table);
        *worst = MAX(*worst, difference);
    }
    return true;
}
