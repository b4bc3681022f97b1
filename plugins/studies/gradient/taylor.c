/* Taylor's test: f(p + h d) - f(p) - h df . d falls as h^2 if the gradient is right, and as h if not. */
#include "gradient.h"

#include <math.h>

/* h is a share of each input's scale. It is halved until the remainder is lost in the noise of the solves. */
static const double FIRST_STEP = 1e-2;
enum { LEVELS = 8, MOST_RETREATS = 6 };

/* The noise, as a share of f. */
static const double NOISE = 1e-10;
static const double LEAST_ORDER = 1.8;

/* A change of all inputs. It borrows its array and its vector. */
typedef struct {
    double *parameters;
    brio_vector *pinned;
} Direction;

/* Each input changes by from half of its scale to all of it. No sign differs, since a parameter that is 0 is
 * often at the least value that makes sense. */
static void choose_direction(const Gradient *gradient, brio_discrete *problem, const GPtrArray *masses,
                             const Direction *direction)
{
    g_autoptr(GRand) generator = g_rand_new_with_seed(2);
    for (int i = 0; i < gradient->inputs.parameter_count; i++)
        direction->parameters[i] =
            g_rand_double_range(generator, 0.5, 1) * parameter_scale(problem, gradient->inputs.parameters[i]);
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, dofs.vector);
    for (guint f = 0; f < masses->len; f++) {
        const Mass *mass = masses->pdata[f];
        g_autofree double *values = mass_gather(mass, problem, dofs.vector);
        const double size = sqrt(array_dot(mass->count, values, values) / (double)mass->count);
        for (int64_t i = 0; i < mass->count; i++)
            values[i] = g_rand_double_range(generator, 0.5, 1);
        mass_scatter(mass, problem, size > 0 ? size : 1, values, direction->pinned);
    }
}

static brio_result solve_at(const Gradient *gradient, brio_discrete *problem, const Direction *direction,
                            double step, double *values)
{
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    if (gradient->inputs.field_count > 0) {
        g_auto(Scratch) changes = scratch_new(problem, BRIO_ALL_DOFS);
        g_auto(Scratch) kept = {problem, problem->keep(problem, BRIO_PINNED_CHANGES)};
        problem->copy(problem, changes.vector, kept.vector);
        problem->axpby(problem, step, direction->pinned, 1, changes.vector);
        problem->change_pinned(problem, changes.vector);
    }
    BRIO_TRY(inputs_move(problem, &gradient->inputs, step, direction->parameters));
    BRIO_TRY(solve_for_inputs(problem, &gradient->inputs));
    for (int i = 0; i < gradient->count; i++)
        BRIO_TRY(formula_value(problem, gradient->formulas[i], &values[i]));
    return BRIO_SUCCESS;
}

/* Fills in a row of `table` for each level: the step, and then each formula's value. */
static brio_result sample(const Gradient *gradient, brio_discrete *problem, const Direction *direction,
                          double *table)
{
    double step = FIRST_STEP;
    for (int level = 0, retreats = 0; level < LEVELS;) {
        double *row = table + (ptrdiff_t)level * (gradient->count + 1);
        brio_show_progress(problem, "Taylor's test, with a step of %.2g", step);
        BRIO_TRY(problem->go_on(problem));
        const brio_result result = solve_at(gradient, problem, direction, step, row + 1);
        if (result == BRIO_SOLVE_FAILED && level == 0 && retreats++ < MOST_RETREATS) {
            step /= 30;
            continue;
        }
        BRIO_TRY(result);
        row[0] = step;
        step /= 2;
        level++;
    }
    return BRIO_SUCCESS;
}

/* Turns a column of values into remainders. Returns their order between the two shortest steps at which they
 * are above the noise; or infinity if there are no two. */
static double find_order(double *column, const double *steps, ptrdiff_t stride, double value, double slope)
{
    double order = INFINITY;
    const double noise = NOISE * fmax(fabs(value), fabs(slope));
    for (ptrdiff_t level = 0; level < LEVELS; level++) {
        double *remainder = &column[level * stride];
        *remainder = fabs(*remainder - value - steps[level * stride] * slope);
        if (level > 0 && !(*remainder <= noise))
            order = log2(remainder[-stride] / *remainder);
    }
    return order;
}

static brio_result write_remainders(const Gradient *gradient, brio_discrete *problem, const double *table)
{
    g_autofree const char **labels = g_new(const char *, gradient->count + 1);
    labels[0] = "step";
    for (int i = 0; i < gradient->count; i++)
        labels[i + 1] = gradient->names[i];
    g_autofree char *name = g_strconcat(gradient->prefix, "taylor", NULL);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = LEVELS,
                                .column_count = gradient->count + 1,
                                .labels = labels,
                                .values = table};
    return problem->write_table(problem, &curves);
}

brio_result gradient_check(const Gradient *gradient, brio_discrete *problem, const GPtrArray *masses,
                           const Derivatives *found)
{
    const int width = gradient->count + 1;
    g_autofree double *parameters = g_new0(double, gradient->inputs.parameter_count + 1);
    g_auto(Scratch) pinned = scratch_new(problem, BRIO_ALL_DOFS);
    const Direction direction = {parameters, pinned.vector};
    g_autofree double *table = g_new0(double, (size_t)LEVELS *width);
    choose_direction(gradient, problem, masses, &direction);
    BRIO_TRY(sample(gradient, problem, &direction, table));
    BRIO_TRY(problem->observe(problem)); /* for the results of the present state */

    g_autoptr(GString) wrong = g_string_new("");
    for (int i = 0; i < gradient->count; i++) {
        double slope = array_dot(gradient->inputs.parameter_count, found[i].by_parameters, parameters);
        if (masses->len > 0)
            slope += problem->dot(problem, found[i].by_pinned, pinned.vector);
        const double order = find_order(table + i + 1, table, width, found[i].value, slope);
        g_autofree char *name = g_strconcat(gradient->prefix, gradient->names[i], "_taylor_order", NULL);
        BRIO_TRY(problem->add_result(problem, name, order == INFINITY ? NAN : order));
        if (order == INFINITY)
            brio_announce(problem, "%s is linear in the inputs: Taylor's remainder is only rounding",
                          gradient->formulas[i]);
        if (!(order >= LEAST_ORDER))
            g_string_append_printf(wrong, "%s%.2f for %s", wrong->len ? ", " : "", order,
                                   gradient->formulas[i]);
    }
    BRIO_TRY(write_remainders(gradient, problem, table));
    if (wrong->len == 0)
        return BRIO_SUCCESS;
    return brio_solve_failed(
        problem,
        "the order of Taylor's remainder is %s, and not 2. Look for a formula with a kink "
        "or a jump, for a loose tolerance, and for a wrong Jacobian with `brio check "
        "--jacobian`.",
        wrong->str);
}
