/* The checks of the derivatives of an equation or a material, away from rest. */
#include "verify/slopes.h"

static const unsigned BY_UNKNOWNS_AND_PLACE = 1 << SLOT_UNKNOWN | 1 << SLOT_PLACE | 1 << SLOT_AXIS;

static bool keeps_real(TestCase *test, const Fixture *fixture)
{
    return test_find(test, find_imaginary_part(fixture, fixture->values));
}

static bool is_real(TestCase *test)
{
    return on_each_fixture(test, keeps_real);
}

/* A material that wraps a foreign routine has a tangent, but no derivative by any of its properties. */
static bool has_constant_properties(const Fixture *fixture)
{
    const brio_coefficient *rows = fixture->tables.coefficients;
    if (fixture->kind != OF_STRESS || !rows[0].name || !(rows[1].name || fixture->tangent_slot))
        return false;
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs) {
        g_autofree Row *slopes =
            input->role == SLOT_COEFFICIENT ? fixture_slopes(fixture, fixture->values, input) : NULL;
        for (guint i = 0; slopes && i < fixture->outputs->len; i++)
            for (int point = 0; point < POINT_COUNT; point++)
                if (fabs(slopes[i][point]) > 0)
                    return false;
    }
    return true;
}

static bool has_slopes(TestCase *test, const Fixture *fixture)
{
    Sample sample = {fixture, fixture->values, BY_UNKNOWNS_AND_PLACE, NULL, true};
    if (!test_find(test, find_wrong_slope(&sample)))
        return false;
    sample.roles = 1 << SLOT_COEFFICIENT;
    g_autofree char *finding = find_wrong_slope(&sample);
    if (!finding || !has_constant_properties(fixture))
        return test_find(test, g_steal_pointer(&finding));
    test_remark(test,
                "It has no derivative by any coefficient. So none of them may depend on a field, or on a "
                "parameter that is continued or that a gradient is taken by.");
    return true;
}

static bool has_exact_derivatives(TestCase *test)
{
    return on_each_fixture(test, has_slopes);
}

/* At half of the points every unknown has the magnitude, and at the others only some do. There the place and
 * the time may have it too. A third of the points have numbers of one sign. */
static void scale_inputs(TestCase *test, const Fixture *fixture, Row *values, double magnitude)
{
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT; point++) {
            const bool is_mixed = point % 2;
            const bool is_chosen = g_rand_boolean(test->random);
            const bool is_negative = point % 3 == 0 ? point % 9 == 0 : g_rand_boolean(test->random);
            const double size = magnitude * pow(10, test_random(test, -0.5, 0));
            if (input->role == SLOT_UNKNOWN && (!is_mixed || is_chosen))
                set_input(values, input, point, input->rest + (is_negative ? -size : size));
            else if ((input->role == SLOT_PLACE || input->role == SLOT_FIXED) && !input->row && is_mixed &&
                     is_chosen)
                values[input->index][point] = copysign(size, values[input->index][point]);
            else if (input->role == SLOT_COEFFICIENT && point % 4 == 1 && is_chosen)
                values[input->index][point] = CLAMP(size, 1e-2, 30);
        }
}

static bool has_slopes_at(TestCase *test, const Fixture *fixture, double magnitude, bool takes_defaults)
{
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    if (takes_defaults)
        take_defaults(fixture, values, 1);
    scale_inputs(test, fixture, values, magnitude);
    make_history(test, fixture, values);
    const bool by_coefficients = !takes_defaults && !has_constant_properties(fixture);
    const Sample sample = {fixture, values, BY_UNKNOWNS_AND_PLACE | by_coefficients << SLOT_COEFFICIENT, NULL, false};
    g_autofree char *finding = find_imaginary_part(fixture, values);
    if (!finding)
        finding = find_wrong_slope(&sample);
    return !finding || test_fail(test, "%s Other inputs are of the size %g.", finding, magnitude);
}

/* A sound plugin may never return from numbers far beyond its physics, so the large ones come last. */
static bool has_derivatives_at_all_sizes(TestCase *test)
{
    static const double magnitudes[] = {1e-6, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1,  0.3, 1,   2,   3,   5,
                                        10,   20,   50,   100,  300,  600,  1500, 4e3, 1e4, 1e5, 1e7, 1e9};
    g_autoptr(GPtrArray) fixtures = make_fixtures(test);
    for (guint m = 0; fixtures && m < G_N_ELEMENTS(magnitudes); m++) {
        if (magnitudes[m] > 1)
            test_excuse(test, "it crashes or does not return with inputs as large as %g", magnitudes[m]);
        BRIO_FOR_EACH (const Fixture, fixture, fixtures)
            if (!has_slopes_at(test, fixture, magnitudes[m], (m + fixture->dim) % 3 == 0))
                return false;
    }
    return fixtures != NULL;
}

const Check derivative_checks[] = {
    {"leaves the imaginary part to the derivative", is_real,
     "Use nothing of <complex.h>: no I, cpow() or csqrt(). For a power, use brio_pow(). For the complex "
     "numbers "
     "of physics, use the brio_pair of <brio/pair.h>, and a field with a component for each part.",
     true},
    {"has exact derivatives", has_exact_derivatives,
     "Something breaks the complex step: fabs(), cabs(), creal(), brio_real(), a function of <math.h>, or a "
     "cast or an assignment to double. Keep each number a brio_scalar, and use brio_abs(), brio_pow() and "
     "the like, or brio_lift(). End an iteration with brio_root(). To leave out a coefficient that is a "
     "switch, use --set NAME=NUMBER.",
     false},
    {"has exact derivatives at small and large values", has_derivatives_at_all_sizes,
     "Look in the branch that such values take for fabs(), a function of <math.h>, or a double. The compiler "
     "shows most of them with -Wconversion -Wno-sign-conversion -Wno-float-conversion.",
     false},
    {0},
};
