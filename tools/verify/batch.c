/* The checks of a function of a batch of points, which equations and materials share. */
#include "formula/lanes.h"
#include "verify/fixture.h"

#include <string.h>

/* The largest finite result at a point. */
static double size_at(const Fixture *fixture, Row *results, int point)
{
    double size = 0;
    for (guint i = 0; i < fixture->outputs->len; i++)
        size = isfinite(results[i][point]) ? MAX(size, fabs(results[i][point])) : size;
    return size;
}

const Slot *first_difference(const Fixture *fixture, Row *results, Row *other, int shift)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        const double allowed = 1e-9 * size_at(fixture, results, point) + 1e-12;
        for (guint i = 0; i < fixture->outputs->len; i++)
            if (isfinite(results[i][point]) &&
                !(fabs(results[i][point] - other[i][(point + shift) % POINT_COUNT]) <= allowed))
                return slot_at(fixture->outputs, i);
    }
    return NULL;
}

/* A state may make no sense, and then NaN is right; but not at every point. */
static bool is_finite_somewhere(TestCase *test, const Fixture *fixture)
{
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    if (memcmp((void *)values, (void *)fixture->values, fixture->input_count * sizeof(Row)) != 0)
        return test_fail(test, "It writes to its inputs.");
    for (guint i = 0; i < fixture->outputs->len; i++) {
        bool is_finite = false;
        for (int point = 0; point < POINT_COUNT; point++)
            is_finite |= isfinite(results[i][point]);
        if (!is_finite)
            return test_fail(test, "With dim = %d, %s is NaN or infinite at every point, or is never set.",
                             fixture->dim, slot_at(fixture->outputs, i)->name);
    }
    return true;
}

bool gives_numbers(TestCase *test)
{
    return on_each_fixture(test, is_finite_somewhere);
}

static bool ignores_unasked(TestCase *test, const Fixture *fixture)
{
    g_autofree Row *results = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    for (guint i = 0; i < fixture->inputs->len; i++) {
        const Slot *input = slot_at(fixture->inputs, i);
        if (input->role != SLOT_UNASKED)
            continue;
        for (int point = 0; point < POINT_COUNT; point++)
            values[input->index][point] = NAN;
        g_autofree Row *without = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
        const Slot *output = first_difference(fixture, results, without, 0);
        if (output)
            return test_fail(test, "%s depends on %s, which needs %s.", output->name, input->name,
                             input->need);
    }
    return true;
}

static bool reads_what_it_declares(TestCase *test)
{
    return on_each_fixture(test, ignores_unasked);
}

static bool copies_agree(TestCase *test, const Fixture *fixture)
{
    static const char *const names[] = {"portable", "AVX2", "AVX-512"};
    const int best = (int)brio_lanes_choose()->instruction_set;
    for (int i = -1; i < (int)fixture->inputs->len; i++) {
        const int by = i < 0 ? NO_SLOT : slot_at(fixture->inputs, i)->index;
        if (i >= 0 && fixture->tangent_slot && slot_at(fixture->inputs, i)->role == SLOT_UNKNOWN)
            continue;
        g_autofree Row *portable = fixture_call(fixture, fixture->values, by, BRIO_PORTABLE);
        for (int set = BRIO_AVX2; set <= best; set++) {
            g_autofree Row *wide = fixture_call(fixture, fixture->values, by, (brio_instruction_set)set);
            const Slot *output = first_difference(fixture, portable, wide, 0);
            if (output)
                return test_fail(test, "With dim = %d, the %s copy gives another %s%s than the portable.",
                                 fixture->dim, names[set], i < 0 ? "" : "derivative of ", output->name);
        }
    }
    return true;
}

static bool agrees_in_simd(TestCase *test)
{
    if (brio_lanes_choose()->instruction_set == BRIO_PORTABLE)
        return test_skip(test, "only the portable copy runs here");
    return on_each_fixture(test, copies_agree);
}

/* The results with every point moved `shift` places on. */
static Row *call_shifted(const Fixture *fixture, int shift)
{
    g_autofree Row *values = g_new(Row, fixture->input_count);
    for (int slot = 0; slot < fixture->input_count; slot++)
        for (int point = 0; point < POINT_COUNT; point++)
            values[slot][(point + shift) % POINT_COUNT] = fixture->values[slot][point];
    return fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
}

static bool ignores_order(TestCase *test, const Fixture *fixture)
{
    const int shift = POINT_COUNT / 2;
    g_autofree Row *results = call_shifted(fixture, 0);
    g_autofree Row *shifted = call_shifted(fixture, shift);
    const Slot *output = first_difference(fixture, results, shifted, shift);
    return !output || test_fail(test, "The same points in another order give another %s.", output->name);
}

static bool has_no_memory(TestCase *test)
{
    return on_each_fixture(test, ignores_order);
}

static GBytes *call_on_thread(const void *data, int thread)
{
    const Fixture *fixture = data;
    return g_bytes_new_take(call_shifted(fixture, thread), fixture->outputs->len * sizeof(Row));
}

static bool races_well(TestCase *test, const Fixture *fixture)
{
    return check_threads(test, call_on_thread, fixture);
}

static bool runs_on_threads(TestCase *test)
{
    return on_each_fixture(test, races_well);
}

const Check batch_checks[] = {
    {"gives numbers", gives_numbers,
     "Read only what is declared: second gradients need .needs.hessians, tangents .needs.cell_dim, and code "
     "for one dimension .needs.dim. Coefficients are tried between 0.1 and 0.4; choose others with "
     "--set NAME=NUMBER.",
     true},
    {"reads only the inputs that it declares", reads_what_it_declares,
     "Add that to its declaration. Brio computes nothing that was not asked for.", false},
    {0},
};

const Check calling_checks[] = {
    {"gives the same in each instruction set", agrees_in_simd,
     "The vectorised copies take several points at once. Set each variable before reading it, stay inside "
     "arrays, and share nothing between points.",
     false},
    {"treats each point by itself", has_no_memory,
     "Points come in any order, and many times over. What a point must remember belongs in its state.",
     false},
    {"runs on several threads", runs_on_threads, THREADS_REMEDY, false},
    {0},
};
