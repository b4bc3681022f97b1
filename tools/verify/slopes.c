/* Judging a derivative s by the secants D(h) = (f(x + h) - f(x))/h, for h of each sign and of many sizes.
 *
 * No one h suits: a long one crosses kinks, and a short one drowns in rounding. So s is suspect only where
 * the secants of three sizes in a row agree far better with each other than with s. The plugin's own
 * derivatives at that distance from x then decide:
 *
 *     they are all s            the derivative is lost all around;
 *     they differ widely        x is on a kink, and s is let pass;
 *     they agree, but not s     s is wrong at x alone, unless shorter secants bend smoothly to it.
 *
 * Numbers that cancel within the plugin can fake all this. They show when it is made to round up or down. */
#include "verify/slopes.h"

#include <fenv.h>
#include <float.h>
#include <string.h>

enum { STEP_COUNT = 14, USUAL_STEP = 2, NEIGHBOUR_COUNT = 24 };
static const double LONGEST_STEP = 0.03; /* each is a tenth of the one before */
static const double TOLERANCE = 1e-5;
static const double UNDERFLOW = 1e-100; /* the complex step may lose the derivative of a smaller number */

/* The work on one input. Rows that are NULL have not been needed yet. */
typedef struct {
    const Sample *sample;
    const Slot *input;
    Row *results;
    Row *scales; /* of each output: the numbers that it is summed from */
    Row *slopes;
    Row steps[STEP_COUNT];
    Row *moved[STEP_COUNT][2];  /* the results a step behind, and ahead */
    Row *nearby[STEP_COUNT][2]; /* the least and the greatest slopes a step away */
} Ladder;

/* One derivative at one point. */
typedef struct {
    Ladder *ladder;
    guint output;
    int point;
    double slope;
} Claim;

typedef struct {
    double behind;
    double ahead;
    double noise;
} Secants;

static double size_of(const Sample *sample, const Slot *input, int point)
{
    const double least = sample->sizes ? sample->sizes[input->index] : 0;
    const double size = fmax(fabs(sample->values[input->index][point]), least);
    return size > 0 ? size : 1;
}

static double step_at(const Sample *sample, const Slot *input, int point, int k)
{
    static const double tenths[STEP_COUNT] = {1,    1e-1, 1e-2, 1e-3,  1e-4,  1e-5,  1e-6,
                                              1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13};
    return LONGEST_STEP * tenths[k] * size_of(sample, input, point);
}

static void take_step(Ladder *ladder, int k)
{
    const Sample *sample = ladder->sample;
    Row centre;
    memcpy(centre, sample->values[ladder->input->index], sizeof centre);
    for (int point = 0; point < POINT_COUNT; point++)
        ladder->steps[k][point] =
            fabs(centre[point]) + step_at(sample, ladder->input, point, k) - fabs(centre[point]);
    for (int side = 0; side < 2; side++) {
        for (int point = 0; point < POINT_COUNT; point++)
            set_input(sample->values, ladder->input, point,
                      centre[point] + (2 * side - 1) * ladder->steps[k][point]);
        ladder->moved[k][side] = fixture_call(sample->fixture, sample->values, NO_SLOT, BRIO_PORTABLE);
    }
    for (int point = 0; point < POINT_COUNT; point++)
        set_input(sample->values, ladder->input, point, centre[point]);
}

static inline Secants secants_at(const Claim *claim, int k)
{
    Ladder *ladder = claim->ladder;
    if (!ladder->moved[k][0])
        take_step(ladder, k);
    const double per_step = 1 / ladder->steps[k][claim->point];
    const double centre = ladder->results[claim->output][claim->point];
    return (Secants){(centre - ladder->moved[k][0][claim->output][claim->point]) * per_step,
                     (ladder->moved[k][1][claim->output][claim->point] - centre) * per_step,
                     8 * DBL_EPSILON * fabs(centre) * per_step};
}

/* How far a slope lies outside the two secants; and from the nearest, and the farthest, of them and their
 * mean. */
static double gap_of(Secants d, double slope)
{
    return fmax(0, fmax(fmin(d.behind, d.ahead) - slope, slope - fmax(d.behind, d.ahead)));
}

static double nearest(Secants d, double slope)
{
    return fmin(fabs((d.behind + d.ahead) / 2 - slope), fmin(fabs(d.behind - slope), fabs(d.ahead - slope)));
}

static double farthest(Secants d, double slope)
{
    return fmax(fabs(d.behind - slope), fabs(d.ahead - slope));
}

/* NaN if any of the secants is. */
static double distance(Secants a, Secants b)
{
    return (fabs(a.behind - b.behind) + fabs(a.ahead - b.ahead)) / 2;
}

/* Moves all the unknowns and the input at random, by about a step. Neighbours come in opposite pairs. */
static Row *neighbour_of(const Ladder *ladder, int k, int number)
{
    const Sample *sample = ladder->sample;
    g_autoptr(GRand) random = g_rand_new_with_seed(number / 2);
    Row *values = fixture_copy(sample->fixture, sample->values);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, sample->fixture->inputs) {
        const double share =
            g_rand_double_range(random, 0.1, 1) * (g_rand_boolean(random) == number % 2 ? 1 : -1);
        for (int point = 0; point < POINT_COUNT && (input->role == SLOT_UNKNOWN || input == ladder->input);
             point++)
            set_input(values, input, point,
                      values[input->index][point] + share * step_at(sample, input, point, k));
    }
    return values;
}

static void look_around(Ladder *ladder, int k)
{
    const Fixture *fixture = ladder->sample->fixture;
    Row **range = ladder->nearby[k];
    for (int number = 0; number < NEIGHBOUR_COUNT; number++) {
        g_autofree Row *values = neighbour_of(ladder, k, number);
        g_autofree Row *slopes = fixture_slopes(fixture, values, ladder->input);
        for (int end = 0; end < 2 && number == 0; end++)
            range[end] = g_memdup2(slopes, fixture->outputs->len * sizeof(Row));
        for (guint i = 0; i < fixture->outputs->len; i++)
            for (int point = 0; point < POINT_COUNT; point++) {
                range[0][i][point] = fmin(range[0][i][point], slopes[i][point]);
                range[1][i][point] = fmax(range[1][i][point], slopes[i][point]);
            }
    }
}

/* Whether shorter secants than those of step k tend to the slope. To leap to it is no such thing: that is an
 * iteration which stops before its first turn. */
static bool bends_to_slope(const Claim *claim, int k)
{
    const double first = farthest(secants_at(claim, k), claim->slope);
    double last = first;
    bool is_steady = true;
    for (k++; k < STEP_COUNT && secants_at(claim, k).noise < first / 20; k++) {
        const double next = farthest(secants_at(claim, k), claim->slope);
        if (next < first / 100)
            return fabs(last - first) > first / 100;
        is_steady &= next <= last + first / 100;
        last = next;
    }
    return is_steady && last < 0.9 * first;
}

/* The result at x + h, or with h = 0 the slope, when the processor rounds in some way. */
static double round_as(const Claim *claim, double h, int mode)
{
    const Sample *sample = claim->ladder->sample;
    const Slot *input = claim->ladder->input;
    g_autofree Row *values = fixture_copy(sample->fixture, sample->values);
    set_input(values, input, claim->point, values[input->index][claim->point] + h);
    (void)fesetround(mode);
    g_autofree Row *results = h == 0 ? fixture_slopes(sample->fixture, values, input)
                                     : fixture_call(sample->fixture, values, NO_SLOT, BRIO_PORTABLE);
    (void)fesetround(FE_TONEAREST);
    return results[claim->output][claim->point];
}

static double rounding_at(const Claim *claim, double h)
{
    const double usual = round_as(claim, h, FE_TONEAREST);
    return fabs(round_as(claim, h, FE_UPWARD) - usual) + fabs(round_as(claim, h, FE_DOWNWARD) - usual) +
           fabs(round_as(claim, h, FE_TOWARDZERO) - usual);
}

static bool is_beyond_rounding(const Claim *claim, int k, double gap)
{
    const double h = claim->ladder->steps[k - 1][claim->point];
    return gap > 2 * (rounding_at(claim, 0) + (rounding_at(claim, h) + rounding_at(claim, -h)) / h);
}

/* Whether the claim holds only where the input is just what it is, and not for the next numbers either side.
 */
static bool is_tie(const Claim *claim, double gap)
{
    const Sample *sample = claim->ladder->sample;
    const Slot *input = claim->ladder->input;
    const double centre = sample->values[input->index][claim->point];
    g_autofree Row *values = fixture_copy(sample->fixture, sample->values);
    for (int sign = -1; sign <= 1; sign += 2) {
        set_input(values, input, claim->point,
                  centre + sign * 2 * DBL_EPSILON * size_of(sample, input, claim->point));
        g_autofree Row *slopes = fixture_slopes(sample->fixture, values, input);
        if (fabs(slopes[claim->output][claim->point] - claim->slope) < gap / 2)
            return false;
    }
    return true;
}

/* Whether the same term has a kink in the same input at any of the points. */
static bool has_kink(const Claim *claim, double gap)
{
    for (Claim other = {claim->ladder, claim->output, 0, 0}; other.point < POINT_COUNT; other.point++) {
        const Secants longer = secants_at(&other, USUAL_STEP + 2);
        const Secants shorter = secants_at(&other, USUAL_STEP + 3);
        const double bend = fabs(shorter.ahead - shorter.behind);
        if (bend > gap / 100 && distance(longer, shorter) < bend / 100)
            return true;
    }
    return false;
}

/* At u = 0 both terms of a max(u, 0) + b min(u, 0) count, so the slope is a + b. That is a kink even if a =
 * b, and Newton's method is not held up by it as it is by a slope that is missing. */
static bool counts_two_branches(const Claim *claim, int k, double gap)
{
    const bool is_steeper = fabs(claim->slope) > fabs(secants_at(claim, k).ahead);
    return (is_steeper || has_kink(claim, gap)) && is_tie(claim, gap);
}

typedef enum { UNDECIDED, RIGHT, WRONG } Verdict;

static Verdict ask_neighbours(const Claim *claim, int k, double gap)
{
    Ladder *ladder = claim->ladder;
    if (!ladder->nearby[k][0])
        look_around(ladder, k);
    const double least = ladder->nearby[k][0][claim->output][claim->point];
    const double most = ladder->nearby[k][1][claim->output][claim->point];
    if (claim->slope - least < gap / 4 && most - claim->slope < gap / 4)
        return WRONG;
    if (!(most - least < gap / 8))
        return UNDECIDED;
    return bends_to_slope(claim, k) || counts_two_branches(claim, k, gap) ? RIGHT : WRONG;
}

/* The step whose secants show the claim to be wrong, or 0. */
static int refute(const Claim *claim)
{
    const Ladder *ladder = claim->ladder;
    const double slope = claim->slope;
    const Secants usual = secants_at(claim, USUAL_STEP);
    const double miss = fabs((usual.behind + usual.ahead) / 2 - slope);
    if (miss <= TOLERANCE * fabs(slope) + usual.noise)
        return 0;
    const double allowed = TOLERANCE * fabs(slope) + 1e-12 * ladder->scales[claim->output][claim->point] /
                                                         size_of(ladder->sample, ladder->input, claim->point);
    if (miss <= allowed)
        return 0;
    if (!isfinite(slope))
        return ladder->sample->demands_numbers && isfinite(usual.behind + usual.ahead) ? USUAL_STEP : 0;

    double closest = INFINITY;
    bool was_suspect = false;
    for (int k = 1; k + 1 < STEP_COUNT; k++) {
        const Secants longer = secants_at(claim, k - 1);
        const Secants d = secants_at(claim, k);
        if (k >= USUAL_STEP && nearest(d, slope) <= allowed + d.noise)
            return 0;
        const Secants shorter = secants_at(claim, k + 1);
        const double doubt = distance(longer, d) + distance(d, shorter) + shorter.noise;
        const double gap = gap_of(d, slope);
        closest = fmin(closest, nearest(longer, slope));
        const bool is_suspect = gap > 10 * doubt + allowed && closest > gap / 10;
        const Verdict verdict = is_suspect ? ask_neighbours(claim, k, gap) : UNDECIDED;
        if (verdict == WRONG && is_beyond_rounding(claim, k, gap))
            return k;
        if (verdict == RIGHT || (was_suspect && !is_suspect))
            return 0;
        was_suspect = is_suspect;
    }
    return 0;
}

static char *describe(const Claim *claim, int k)
{
    const Ladder *ladder = claim->ladder;
    const Fixture *fixture = ladder->sample->fixture;
    const Slot *input = ladder->input;
    const Secants d = secants_at(claim, k + 1);
    return g_strdup_printf(
        "With dim = %d, the derivative of %s by %s is %.9g, but differences give %.6g, where %s is %.6g%s.",
        fixture->dim, slot_at(fixture->outputs, claim->output)->name, input->name, claim->slope + 0.,
        (d.behind + d.ahead) / 2 + 0., input->name, ladder->sample->values[input->index][claim->point],
        fixture->tangent_slot && input->role == SLOT_UNKNOWN ? "; it comes from the material's own tangent"
                                                             : "");
}

static char *judge(Ladder *ladder)
{
    const Fixture *fixture = ladder->sample->fixture;
    for (guint i = 0; i < fixture->outputs->len; i++) {
        if (!fixture_has_slope(fixture, slot_at(fixture->outputs, i), ladder->input))
            continue;
        for (int point = 0; point < POINT_COUNT; point++) {
            const Claim claim = {ladder, i, point, ladder->slopes[i][point]};
            const int k = isfinite(ladder->results[i][point]) ? refute(&claim) : 0;
            if (k)
                return describe(&claim, k);
        }
    }
    return NULL;
}

static void clear_ladder(Ladder *ladder)
{
    for (int k = 0; k < STEP_COUNT; k++)
        for (int side = 0; side < 2; side++) {
            g_free(ladder->moved[k][side]);
            g_free(ladder->nearby[k][side]);
        }
}

/* An output is summed from numbers at least as large as each |x df/dx|. */
static void raise_scales(const Sample *sample, const Slot *input, Row *slopes, Row *scales)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        const double size = size_of(sample, input, point);
        for (guint i = 0; i < sample->fixture->outputs->len; i++) {
            const double term = fabs(slopes[i][point]) * size;
            scales[i][point] = term > scales[i][point] && term < INFINITY ? term : scales[i][point];
        }
    }
}

/* One that should vanish may hold the rounding of the others. */
static void share_scales(const Sample *sample, Row *results, Row *scales)
{
    const guint count = sample->fixture->outputs->len;
    for (int point = 0; point < POINT_COUNT; point++) {
        double largest = 0;
        for (guint i = 0; i < count; i++)
            largest =
                fmax(largest, scales[i][point] + (isfinite(results[i][point]) ? fabs(results[i][point]) : 0));
        for (guint i = 0; i < count; i++)
            scales[i][point] += 1e-3 * largest + UNDERFLOW;
    }
}

char *find_wrong_slope(const Sample *sample)
{
    const Fixture *fixture = sample->fixture;
    g_autofree Row *results = fixture_call(fixture, sample->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *scales = g_new0(Row, fixture->outputs->len + 1);
    g_autoptr(GPtrArray) slopes = g_ptr_array_new_with_free_func(g_free);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs) {
        Row *by_input =
            sample->roles >> input->role & 1 ? fixture_slopes(fixture, sample->values, input) : NULL;
        g_ptr_array_add(slopes, by_input);
        if (by_input)
            raise_scales(sample, input, by_input, scales);
    }

    share_scales(sample, results, scales);
    char *finding = NULL;
    for (guint j = 0; j < slopes->len && !finding; j++) {
        if (!slopes->pdata[j])
            continue;
        Ladder ladder = {.sample = sample,
                         .input = slot_at(fixture->inputs, j),
                         .results = results,
                         .scales = scales,
                         .slopes = slopes->pdata[j]};
        finding = judge(&ladder);
        clear_ladder(&ladder);
    }
    return finding;
}

/* An imaginary part of 1e-17 already reads as a derivative of 1e43, by whichever input. */
char *find_imaginary_part(const Fixture *fixture, Row *values)
{
    const int by[2] = {slot_at(fixture->inputs, 0)->index,
                       slot_at(fixture->inputs, fixture->inputs->len - 1)->index};
    g_autofree Row *results = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *slopes = fixture_call(fixture, values, by[0], BRIO_PORTABLE);
    g_autofree Row *others = fixture_call(fixture, values, by[1], BRIO_PORTABLE);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++) {
            const double slope = slopes[i][point];
            if (isfinite(slope) && fabs(slope) > 1e35 * (1 + fabs(results[i][point])) &&
                fabs(slope - others[i][point]) < 1e-6 * fabs(slope))
                return g_strdup_printf(
                    "With dim = %d, %s has an imaginary part of %.3g. The imaginary part of a "
                    "brio_scalar is taken: it carries the derivative.",
                    fixture->dim, slot_at(fixture->outputs, i)->name, ldexp(slope, -200));
        }
    return NULL;
}
