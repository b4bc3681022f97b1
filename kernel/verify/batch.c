/* The checks of a function of a batch of points, which equations and materials share. */
#include "formula/lanes.h"
#include "verify/rig.h"

#include <string.h>

bool on_each_rig(Trial *trial, bool (*check)(Trial *, const Rig *))
{
    g_autoptr(GPtrArray) rigs =
        equation_of(trial->subject->component) ? equation_rigs(trial) : material_rigs(trial);
    for (guint i = 0; rigs && i < rigs->len; i++)
        if (!check(trial, rigs->pdata[i]))
            return false;
    return rigs != NULL;
}

/* The largest finite result at a point. */
static double size_at(const Rig *rig, Row *results, int point)
{
    double size = 0;
    for (guint i = 0; i < rig->outputs->len; i++)
        size = isfinite(results[i][point]) ? MAX(size, fabs(results[i][point])) : size;
    return size;
}

/* The first output that differs by more than rounding, or NULL. `other` has the points `shift` later. */
static const Slot *first_difference(const Rig *rig, Row *results, Row *other, int shift)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        const double allowed = 1e-9 * size_at(rig, results, point) + 1e-12;
        for (guint i = 0; i < rig->outputs->len; i++)
            if (isfinite(results[i][point]) &&
                !(fabs(results[i][point] - other[i][(point + shift) % POINT_COUNT]) <= allowed))
                return slot_at(rig->outputs, i);
    }
    return NULL;
}

/* A state may make no sense, and then NaN is right; but not at every point. */
static bool is_finite_somewhere(Trial *trial, const Rig *rig)
{
    g_autofree Row *values = rig_copy_values(rig);
    g_autofree Row *results = rig_call(rig, values, NO_SLOT, BRIO_PORTABLE);
    if (memcmp((void *)values, (void *)rig->values, rig->input_count * sizeof(Row)) != 0)
        return trial_fail(trial, "It writes to its inputs.");
    for (guint i = 0; i < rig->outputs->len; i++) {
        bool is_finite = false;
        for (int point = 0; point < POINT_COUNT; point++)
            is_finite |= isfinite(results[i][point]);
        if (!is_finite)
            return trial_fail(trial, "With dim = %d, %s is NaN or infinite at every point, or is never set.",
                              rig->dim, slot_at(rig->outputs, i)->name);
    }
    return true;
}

bool gives_numbers(Trial *trial)
{
    return on_each_rig(trial, is_finite_somewhere);
}

static bool ignores_unasked(Trial *trial, const Rig *rig)
{
    g_autofree Row *results = rig_call(rig, rig->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *values = rig_copy_values(rig);
    for (guint i = 0; i < rig->inputs->len; i++) {
        const Slot *input = slot_at(rig->inputs, i);
        if (input->role != SLOT_UNASKED)
            continue;
        for (int point = 0; point < POINT_COUNT; point++)
            values[input->index][point] = NAN;
        g_autofree Row *without = rig_call(rig, values, NO_SLOT, BRIO_PORTABLE);
        const Slot *output = first_difference(rig, results, without, 0);
        if (output)
            return trial_fail(trial, "%s depends on %s, which needs %s.", output->name, input->name,
                              input->need);
    }
    return true;
}

static bool reads_what_it_declares(Trial *trial)
{
    return on_each_rig(trial, ignores_unasked);
}

static Row *find_differences(const Rig *rig, Row *values, int by, double step)
{
    Row centre;
    memcpy(centre, values[by], sizeof centre);
    Row *sides[2];
    for (int side = 0; side < 2; side++) {
        for (int point = 0; point < POINT_COUNT; point++)
            values[by][point] = centre[point] + (side ? step : -step);
        sides[side] = rig_call(rig, values, NO_SLOT, BRIO_PORTABLE);
    }
    memcpy(values[by], centre, sizeof centre);
    for (guint i = 0; i < rig->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            sides[1][i][point] = (sides[1][i][point] - sides[0][i][point]) / (2 * step);
    g_free(sides[0]);
    return sides[1];
}

/* A derivative is right if differences agree with it for one of two steps: the shorter is for points
 * near a kink or a pole. At rest, where kinks are usual, it only has to be finite. */
static bool has_slopes_by(Trial *trial, const Rig *rig, Row *values, const Slot *input, bool at_rest)
{
    g_autofree Row *results = rig_call(rig, values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *slopes = rig_call(rig, values, input->index, BRIO_PORTABLE);
    g_autofree Row *coarse = find_differences(rig, values, input->index, 1e-5);
    g_autofree Row *fine = find_differences(rig, values, input->index, 1e-7);
    for (int point = 0; point < POINT_COUNT; point++) {
        const double size = size_at(rig, results, point);
        for (guint i = 0; i < rig->outputs->len; i++) {
            const double slope = slopes[i][point];
            const double gap = MIN(fabs(slope - coarse[i][point]), fabs(slope - fine[i][point]));
            const bool is_right =
                isfinite(slope) && (at_rest || gap <= 1e-5 * fabs(slope) + 1e-8 * size + 1e-10);
            if (!is_right && isfinite(results[i][point] + coarse[i][point] + fine[i][point]))
                return trial_fail(
                    trial, "With dim = %d, the derivative of %s by %s is %.9g, but differences give %.9g.",
                    rig->dim, slot_at(rig->outputs, i)->name, input->name, slope, coarse[i][point]);
        }
    }
    return true;
}

static bool has_slopes(Trial *trial, const Rig *rig)
{
    for (guint i = 0; i < rig->inputs->len; i++)
        if (slot_at(rig->inputs, i)->role <= SLOT_SETTING &&
            !has_slopes_by(trial, rig, rig->values, slot_at(rig->inputs, i), false))
            return false;
    return true;
}

static bool has_exact_derivatives(Trial *trial)
{
    return on_each_rig(trial, has_slopes);
}

static bool has_slopes_at_rest(Trial *trial, const Rig *rig)
{
    g_autofree Row *values = rig_values_at_rest(rig);
    for (guint i = 0; i < rig->inputs->len; i++)
        if (slot_at(rig->inputs, i)->role == SLOT_STATE &&
            !has_slopes_by(trial, rig, values, slot_at(rig->inputs, i), true))
            return false;
    return true;
}

static bool has_derivatives_at_rest(Trial *trial)
{
    return on_each_rig(trial, has_slopes_at_rest);
}

static bool copies_agree(Trial *trial, const Rig *rig)
{
    static const char *const names[] = {"portable", "AVX2", "AVX-512"};
    const int best = (int)brio_lanes_choose()->instruction_set;
    for (int i = -1; i < (int)rig->inputs->len; i++) {
        const int by = i < 0 ? NO_SLOT : slot_at(rig->inputs, i)->index;
        g_autofree Row *portable = rig_call(rig, rig->values, by, BRIO_PORTABLE);
        for (int set = BRIO_AVX2; set <= best; set++) {
            g_autofree Row *wide = rig_call(rig, rig->values, by, (brio_instruction_set)set);
            const Slot *output = first_difference(rig, portable, wide, 0);
            if (output)
                return trial_fail(trial, "With dim = %d, the %s copy gives another %s%s than the portable.",
                                  rig->dim, names[set], i < 0 ? "" : "derivative of ", output->name);
        }
    }
    return true;
}

static bool agrees_in_simd(Trial *trial)
{
    if (brio_lanes_choose()->instruction_set == BRIO_PORTABLE)
        return trial_skip(trial, "only the portable copy runs here");
    return on_each_rig(trial, copies_agree);
}

/* The results with every point moved `shift` places on. */
static Row *call_shifted(const Rig *rig, int shift)
{
    g_autofree Row *values = g_new(Row, rig->input_count);
    for (int slot = 0; slot < rig->input_count; slot++)
        for (int point = 0; point < POINT_COUNT; point++)
            values[slot][(point + shift) % POINT_COUNT] = rig->values[slot][point];
    return rig_call(rig, values, NO_SLOT, BRIO_PORTABLE);
}

static bool ignores_order(Trial *trial, const Rig *rig)
{
    const int shift = POINT_COUNT / 2;
    g_autofree Row *results = call_shifted(rig, 0);
    g_autofree Row *shifted = call_shifted(rig, shift);
    const Slot *output = first_difference(rig, results, shifted, shift);
    return !output || trial_fail(trial, "The same points in another order give another %s.", output->name);
}

static bool has_no_memory(Trial *trial)
{
    return on_each_rig(trial, ignores_order);
}

static GBytes *call_on_thread(const void *data, int thread)
{
    const Rig *rig = data;
    return g_bytes_new_take(call_shifted(rig, thread), rig->outputs->len * sizeof(Row));
}

static bool races_well(Trial *trial, const Rig *rig)
{
    return check_threads(trial, call_on_thread, rig);
}

static bool runs_on_threads(Trial *trial)
{
    return on_each_rig(trial, races_well);
}

const Check batch_checks[] = {
    {"gives numbers", gives_numbers,
     "Read only what is declared: second gradients need .needs.hessians, tangents .needs.cell_dim, and code "
     "for one dimension .needs.dim. Coefficients are tried between 0.1 and 0.4; choose others with "
     "--set NAME=NUMBER.",
     true},
    {"reads only the inputs that it declares", reads_what_it_declares,
     "Add that to its declaration. Brio computes nothing that was not asked for.", false},
    {"has exact derivatives", has_exact_derivatives,
     "Something breaks the complex step: fabs(), cabs(), creal(), brio_real(), a function of <math.h>, or a "
     "cast or an assignment to double. Keep each number a brio_scalar, and use brio_abs(), brio_pow() and "
     "the like, or brio_lift(). To leave out a coefficient that is a switch, use --set NAME=NUMBER.",
     false},
    {"has finite derivatives at rest", has_derivatives_at_rest,
     "Newton's method starts there. Use brio_sqrt() and brio_pow(), which allow for a zero vector, or add a "
     "small number to what vanishes.",
     false},
    {"gives the same in each instruction set", agrees_in_simd,
     "The vectorised copies take several points at once. Set each variable before reading it, stay inside "
     "arrays, and share nothing between points.",
     false},
    {"treats each point by itself", has_no_memory,
     "Points come in any order, and many times over. What a point must remember belongs in a field.", false},
    {"runs on several threads", runs_on_threads, THREADS_REMEDY, false},
    {0},
};
