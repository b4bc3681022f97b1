/* The checks at the states that solves start from, which random numbers never hit: rest, uniform fields, and
 * tensors with equal principal values. */
#include "verify/slopes.h"

#include <string.h>

typedef enum { AT_REST, UNIFORM, PARTLY_AT_REST, EQUAL_VALUES, SITUATION_COUNT } Situation;

static const char *const SITUATIONS[] = {"At rest", "With uniform fields", "With some unknowns at rest",
                                         "With equal principal values"};

/* What is wrong at some values, or NULL. `usual` are the results at values that are nothing special. */
typedef char *Finder(const Fixture *fixture, Row *values, Row *usual, Situation situation);

static bool is_vector(const Slot *input)
{
    return input->field &&
           (input->field->components == BRIO_VECTOR || input->field->components == BRIO_UP_TO_3);
}

/* Which entry of a tensor an unknown is, as 3 i + j, or -1. */
static int entry_of(const Slot *input)
{
    if (input->part == PART_GRADIENT && is_vector(input))
        return 3 * input->component + input->axis;
    const bool is_matrix = input->part == PART_VALUE && input->field->components == BRIO_MATRIX;
    return is_matrix || input->part == PART_TENSOR ? input->component : -1;
}

/* Whether a result that a solve needs is a number in `usual`, and none in `results`. */
static bool is_lost(const Fixture *fixture, Row *usual, Row *results, guint output, int point)
{
    return !slot_at(fixture->outputs, output)->is_only_shown && isfinite(usual[output][point]) &&
           !isfinite(results[output][point]);
}

static const Slot *first_lost(const Fixture *fixture, Row *usual, Row *values)
{
    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (is_lost(fixture, usual, results, i, point))
                return slot_at(fixture->outputs, i);
    return NULL;
}

static Row *call_with(const Fixture *fixture, Row *values, const Slot *input, double shift, double factor)
{
    Row centre;
    memcpy(centre, values[input->index], sizeof centre);
    for (int point = 0; point < POINT_COUNT; point++)
        set_input(values, input, point, factor * centre[point] + shift);
    Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    for (int point = 0; point < POINT_COUNT; point++)
        set_input(values, input, point, centre[point]);
    return results;
}

/* A term that grows without bound as the input tends to 0, as 1/u and log(u) do; or NULL. */
static const Slot *find_pole(const Fixture *fixture, const Slot *input)
{
    g_autofree Row *at_zero = call_with(fixture, fixture->values, input, 0, 0);
    g_autofree Row *usual = call_with(fixture, fixture->values, input, 0, 1);
    g_autofree Row *near = call_with(fixture, fixture->values, input, 0, 1e-4);
    g_autofree Row *nearer = call_with(fixture, fixture->values, input, 0, 1e-8);
    g_autofree Row *nearest = call_with(fixture, fixture->values, input, 0, 1e-12);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int p = 0; p < POINT_COUNT; p++)
            if (is_lost(fixture, usual, at_zero, i, p) &&
                !(fabs(nearest[i][p] - nearer[i][p]) <=
                  0.5 * fabs(nearer[i][p] - near[i][p]) + 1e-9 * fabs(near[i][p])))
                return slot_at(fixture->outputs, i);
    return NULL;
}

/* Whether the plugin needs this tensor to have an inverse: a zero in its first row is too much for it. */
static bool must_be_regular(const Fixture *fixture, const Slot *entry)
{
    g_autofree Row *usual = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        if (input->field == entry->field && input->part == entry->part && entry_of(input) < 3)
            memset(values[input->index], 0, sizeof(Row));
    return first_lost(fixture, usual, values) != NULL;
}

/* Some unknowns are never 0 in a problem that makes sense: a density, a conformation, or the gradient of a
 * position. They rest at 1, or at the identity. */
static void choose_rest(TestCase *test, const Fixture *fixture, bool tells)
{
    const brio_equation_needs *needs = &fixture->tables.needs;
    BRIO_FOR_EACH_ELEMENT (Slot, input, fixture->inputs) {
        if (input->role != SLOT_UNKNOWN || !input->field || input->rest != 0)
            continue;
        const bool is_position = input->part == PART_GRADIENT && (needs->deforms_shape || needs->cell_dim);
        if (entry_of(input) >= 0) {
            input->rest = entry_of(input) % 4 == 0 && (is_position || must_be_regular(fixture, input));
            continue;
        }
        const Slot *pole = input->part == PART_VALUE ? find_pole(fixture, input) : NULL;
        if (pole && tells)
            test_remark(test, "%s is infinite where %s is 0, so a problem must start that field elsewhere.",
                        pole->name, input->name);
        input->rest = pole != NULL;
    }
}

/* Entry (i, j) of a I + b n n^T. At some points b is 0, at some a is, and at some n is an axis. */
static double repeated_entry(const Fixture *fixture, int entry, int point)
{
    const double n[3] = {1, point % 2 ? 0.6 : 0, point % 2 && fixture->dim == 3 ? -0.3 : 0};
    const double size = 0.004 * (point + 1) * (point % 5 == 2 ? -1 : 1);
    const double a = point % 3 == 1 ? 0 : size;
    const double b = point % 3 == 0 ? 0 : 0.7 * size;
    return a * (entry % 4 == 0) + b * n[entry / 3] * n[entry % 3];
}

/* A random bit for each point and each of a field's values, gradients and rates. */
static bool is_chosen(const Fixture *fixture, const Slot *input, int point)
{
    const guint32 field = input->field ? input->field - fixture->tables.equation.fields : 0;
    const guint32 key = (field * 4 + input->part) * POINT_COUNT + point + 1;
    return key * key * 2654435761U >> 31;
}

static Row *make_situation(const Fixture *fixture, Row *usual, Situation situation)
{
    Row *values = fixture_copy(fixture, usual);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++) {
            const bool rests = situation == AT_REST || (situation == UNIFORM && input->part != PART_VALUE) ||
                               (situation == PARTLY_AT_REST && is_chosen(fixture, input, point));
            if (rests)
                set_input(values, input, point, input->rest);
            if (situation == EQUAL_VALUES && entry_of(input) >= 0)
                set_input(values, input, point,
                          input->rest + repeated_entry(fixture, entry_of(input), point));
        }
    start_state(fixture, values);
    return values;
}

static char *find_in_situations(const Fixture *fixture, Row *usual_values, Finder *find)
{
    g_autofree Row *usual = fixture_call(fixture, usual_values, NO_SLOT, BRIO_PORTABLE);
    for (Situation situation = 0; situation < SITUATION_COUNT; situation++) {
        g_autofree Row *values = make_situation(fixture, usual_values, situation);
        g_autofree char *finding = find(fixture, values, usual, situation);
        if (finding)
            return g_strdup_printf("%s: %s", SITUATIONS[situation], finding);
    }
    return NULL;
}

static char *find_with_defaults(const Fixture *fixture, Finder *find, double factor, bool *makes_sense)
{
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    take_defaults(fixture, values, factor);
    start_state(fixture, values);
    g_autofree Row *usual = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    *makes_sense = true;
    for (guint i = 0; i < fixture->outputs->len; i++) {
        bool is_kept = false;
        for (int point = 0; point < POINT_COUNT; point++)
            is_kept |= isfinite(usual[i][point]) && isfinite(results[i][point]);
        *makes_sense &= is_kept;
    }
    return find_in_situations(fixture, values, find);
}

static Finder find_hole;

/* u^n is singular at 0 with the trial values of n, which may be none that its author means. So a singularity
 * counts only if it stays with the defaults, and with required coefficients that are ten times as large. */
static bool is_regular(TestCase *test, const Fixture *fixture, Finder *find)
{
    choose_rest(test, fixture, find == find_hole);
    bool makes_sense = false;
    g_autofree char *with_trials = find_in_situations(fixture, fixture->values, find);
    g_autofree char *with_defaults = find_with_defaults(fixture, find, 1, &makes_sense);
    const char *finding = with_defaults || makes_sense ? with_defaults : with_trials;
    g_autofree char *with_larger = finding ? find_with_defaults(fixture, find, 10, &makes_sense) : NULL;
    if (finding && (with_larger || !makes_sense))
        return test_fail(test, "%s", finding);
    if (with_trials)
        test_remark(test, "Coefficients below 1 can make it singular. %s", with_trials);
    return true;
}

/* A term that is a number at rest, and none just beside it; or NULL. */
static char *find_edge(const Fixture *fixture, Row *values, Row *results, const Slot *input, double shift)
{
    g_autofree Row *beside = call_with(fixture, values, input, shift, 1);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (is_lost(fixture, results, beside, i, point))
                return g_strdup_printf(
                    "with dim = %d, %s is NaN as soon as %s is %s %g, as rounding will make it.",
                    fixture->dim, slot_at(fixture->outputs, i)->name, input->name,
                    shift < 0 ? "below" : "above", input->rest);
    return NULL;
}

/* Away from rest: where a term is NaN after a small change too, the state just makes no sense. */
static char *find_hole(const Fixture *fixture, Row *values, Row *usual, Situation situation)
{
    g_autofree Row *near = fixture_copy(fixture, values);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++)
            set_input(near, input, point,
                      values[input->index][point] + 1e-4 * fixture->values[input->index][point]);
    g_autofree Row *beside = fixture_call(fixture, near, NO_SLOT, BRIO_PORTABLE);
    const Slot *output = first_lost(fixture, situation == AT_REST ? usual : beside, values);
    if (output)
        return g_strdup_printf("with dim = %d, %s is NaN or infinite.", fixture->dim, output->name);

    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    char *finding = NULL;
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int sign = -1; sign <= 1 && !finding && situation == AT_REST && input->role == SLOT_UNKNOWN;
             sign += 2)
            finding = find_edge(fixture, values, results, input, sign * 1e-14);
    return finding;
}

static bool has_no_hole(TestCase *test, const Fixture *fixture)
{
    return is_regular(test, fixture, find_hole);
}

static bool gives_numbers_at_rest(TestCase *test)
{
    return on_each_fixture(test, has_no_hole);
}

/* A term that changes as h^n, with n well between 0 and 1, for steps h of three sizes; or NULL. */
static const Slot *find_cusp(const Fixture *fixture, Row *values, Row *results, const Slot *input,
                             double sign)
{
    g_autofree Row *near = call_with(fixture, values, input, sign * 1e-9, 1);
    g_autofree Row *nearer = call_with(fixture, values, input, sign * 1e-12, 1);
    g_autofree Row *nearest = call_with(fixture, values, input, sign * 1e-15, 1);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int p = 0; p < POINT_COUNT && !slot_at(fixture->outputs, i)->is_only_shown; p++) {
            const double first = (nearer[i][p] - results[i][p]) / (near[i][p] - results[i][p]);
            const double second = (nearest[i][p] - results[i][p]) / (nearer[i][p] - results[i][p]);
            if (first > 2e-3 && first < 0.5 && fabs(second - first) < 0.01 * first)
                return slot_at(fixture->outputs, i);
        }
    return NULL;
}

static char *find_infinite_slope(const Fixture *fixture, Row *values, Row *usual, Situation situation)
{
    (void)usual;
    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs) {
        if (input->role != SLOT_UNKNOWN)
            continue;
        g_autofree Row *slopes = fixture_slopes(fixture, values, input);
        const Slot *output = NULL;
        for (guint i = 0; i < fixture->outputs->len; i++)
            for (int point = 0; point < POINT_COUNT && !output; point++)
                output = is_lost(fixture, results, slopes, i, point) ? slot_at(fixture->outputs, i) : NULL;
        for (int sign = -1; sign <= 1 && !output && situation == AT_REST; sign += 2)
            output = find_cusp(fixture, values, results, input, sign);
        if (output)
            return g_strdup_printf("with dim = %d, the derivative of %s by %s is NaN or infinite.",
                                   fixture->dim, output->name, input->name);
    }
    return NULL;
}

static bool has_finite_slopes(TestCase *test, const Fixture *fixture)
{
    return is_regular(test, fixture, find_infinite_slope);
}

static bool has_finite_derivatives(TestCase *test)
{
    return on_each_fixture(test, has_finite_slopes);
}

static char *find_slip(const Fixture *fixture, Row *values, Row *usual, Situation situation)
{
    (void)usual;
    (void)situation;
    char *finding = find_wrong_slope(&(Sample){fixture, values, 1 << SLOT_UNKNOWN, NULL, false});
    if (finding)
        *finding = g_ascii_tolower(*finding);
    return finding;
}

static bool has_exact_slopes(TestCase *test, const Fixture *fixture)
{
    bool makes_sense = false;
    choose_rest(test, fixture, false);
    return test_find(test, find_in_situations(fixture, fixture->values, find_slip)) &&
           test_find(test, find_with_defaults(fixture, find_slip, 1, &makes_sense));
}

static bool has_exact_derivatives(TestCase *test)
{
    return on_each_fixture(test, has_exact_slopes);
}

const Check rest_checks[] = {
    {"gives numbers at rest", gives_numbers_at_rest,
     "Newton's method starts there. Add a small number to what vanishes under a negative power or in a "
     "denominator, and keep a base from being negative with brio_max(). If a field is never near 0, say "
     "where "
     "it rests with --set FIELD=NUMBER.",
     false},
    {"has finite derivatives at rest", has_finite_derivatives,
     "Newton's method starts there. Use brio_sqrt() and brio_pow(), which allow for a zero vector, or add a "
     "small number to what vanishes. If a field is never near 0, say where it rests with --set FIELD=NUMBER.",
     false},
    {"has exact derivatives at rest and at equal principal values", has_exact_derivatives,
     "A shortcut for this case gives the value but not its derivative. End an iteration that may stop at "
     "once "
     "with brio_root(). In place of eigenvectors, use the functions of <brio/principal.h>. For 0/0, use the "
     "first two terms of a series.",
     false},
    {0},
};
