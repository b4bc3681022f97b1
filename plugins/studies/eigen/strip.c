/* The least stable eigenvalues up to a frequency.
 *
 * Discs go up the imaginary axis until they overlap. Real shifts far to the right then look for what grows
 * too fast for those. Last, more discs close any gap between the axis and the least growth that is wanted. */
#include "search.h"

#include <math.h>

/* A disc on the axis counts only where it reaches this share of its radius to the right of its centre. */
static const double OVERLAP = 0.5;
/* Its centre is this share of the last radius to the right of the axis. */
static const double STAND_OFF = 0.1;
/* A shift is moved if an eigenvalue is this much nearer to it than the edge of its disc. */
static const double TOO_NEAR = 1e-4;
/* Real shifts are this factor apart. A mode shows at one if its Cayley transform has this modulus. */
static const double PROBE_RATIO = 30;
static const double LEAST_CAYLEY = 1.02;
enum { LEAST_EACH = 12, MOST_DOUBLINGS = 3, MOST_DISCS = 200, MOST_PROBES = 5, PROBE_APPLICATIONS = 40 };

typedef struct {
    Search *search;
    double lowest; /* frequency */
    double highest;
    int count;
    int each;     /* how many eigenvalues a disc has at first */
    double depth; /* the growth down to which the discs are to reach */
    Disc last;
} Strip;

static bool is_inside(const Strip *strip, Complex s)
{
    return fabs(cimag(s)) <= strip->highest;
}

/* The growth of the last of the least stable modes that are wanted; minus infinity if there are too few. */
static double least_wanted_growth(const Strip *strip)
{
    GArray *modes = strip->search->modes;
    modes_sort(modes);
    int count = 0;
    for (guint i = 0; i < modes->len; i++) {
        count += is_inside(strip, g_array_index(modes, Mode, i).value);
        if (count == strip->count)
            return creal(g_array_index(modes, Mode, i).value);
    }
    return -INFINITY;
}

/* Half the range of frequency in which a disc reaches from the depth to the axis and beyond; NaN for none. */
static double half_height(const Disc *disc, double depth)
{
    if (isinf(disc->radius))
        return INFINITY;
    const double width =
        fmax(fmax(creal(disc->centre) - depth, -creal(disc->centre)), OVERLAP * disc->radius);
    return sqrt(disc->radius * disc->radius - width * width);
}

/* The lowest frequency that no disc covers. */
static double lowest_gap(const Strip *strip)
{
    const GArray *discs = strip->search->discs;
    double gap = strip->lowest;
    for (bool has_risen = true; has_risen;) {
        has_risen = false;
        for (guint i = 0; i < discs->len; i++) {
            const Disc *disc = &g_array_index(discs, Disc, i);
            const double height = half_height(disc, strip->depth);
            if (cimag(disc->centre) - height <= gap && gap < cimag(disc->centre) + height) {
                gap = cimag(disc->centre) + height;
                has_risen = true;
            }
        }
    }
    return gap;
}

/* Adds a disc at a point, or beside it if an eigenvalue is there. */
static brio_result add_disc(Strip *strip, Complex centre)
{
    Search *search = strip->search;
    BRIO_TRY(search_shift(search, centre));
    BRIO_TRY(search_add_disc(search, strip->each, &strip->last));
    const double least_offset = 1e-7 * pencil_fast_rate(search->pencil);
    const bool hides_others = strip->last.is_limited && strip->last.nearest < least_offset;
    if (!hides_others &&
        !(strip->last.nearest < TOO_NEAR * strip->last.radius && isfinite(strip->last.radius)))
        return BRIO_SUCCESS;
    search_drop_disc(search);
    const double scale = hides_others ? fmax(strip->highest, 1e3 * least_offset) : strip->last.radius;
    BRIO_TRY(search_shift(search, centre + STAND_OFF * scale));
    return search_add_disc(search, strip->each, &strip->last);
}

/* Doubles the eigenvalues of the last disc while it is too small for the depth, or too few modes are known.
 */
static brio_result widen_disc(Strip *strip, bool needs_count)
{
    for (int doublings = 1; doublings <= MOST_DOUBLINGS && !strip->last.is_limited; doublings++) {
        const bool lacks_modes = needs_count && isinf(least_wanted_growth(strip));
        strip->depth = fmax(strip->depth, fmin(least_wanted_growth(strip), 0));
        if (!lacks_modes && half_height(&strip->last, strip->depth) > 0.25 * strip->last.radius)
            break;
        search_drop_disc(strip->search);
        BRIO_TRY(search_add_disc(strip->search, strip->each << doublings, &strip->last));
    }
    return BRIO_SUCCESS;
}

/* Each disc is put where one like the last would just close the lowest gap. */
static brio_result close_gaps(Strip *strip)
{
    double height = half_height(&strip->last, strip->depth);
    for (double gap; (gap = lowest_gap(strip)) <= strip->highest;) {
        if (strip->search->discs->len >= MOST_DISCS || !(strip->last.radius > 0))
            return brio_solve_failed(strip->search->pencil->problem,
                                     "%u shifts have searched the frequencies only up to %g. Lower "
                                     "\"max-frequency\", or use \"near\".",
                                     strip->search->discs->len, gap);
        const double frequency = fmin(gap + 0.8 * (height > 0 ? height : 0), (gap + strip->highest) / 2);
        BRIO_TRY(add_disc(strip, strip->depth / 2 + STAND_OFF * strip->last.radius + I * frequency));
        BRIO_TRY(widen_disc(strip, false));
        if (!(half_height(&strip->last, strip->depth) > 0.25 * strip->last.radius))
            strip->depth /= 2; /* so deep a search would cost too much */
        height = half_height(&strip->last, strip->depth) / (lowest_gap(strip) > gap ? 1 : 2);
    }
    return BRIO_SUCCESS;
}

/* Looks for growing modes from a real shift, and adds a disc at each that is new. */
static brio_result probe(Strip *strip, double shift)
{
    Search *search = strip->search;
    BRIO_TRY(search_shift(search, shift));
    shift = creal(search->transform.shift);
    search->transform.is_cayley = true;
    const brio_eigenproblem problem = {.count = strip->count + 2,
                                       .tolerance = 1e-2,
                                       .least_modulus = LEAST_CAYLEY,
                                       .most_applications = PROBE_APPLICATIONS};
    brio_eigenpairs pairs;
    const brio_result result = search_run(search, problem, &pairs);
    g_autofree Complex *values = (Complex *)pairs.values;
    g_free(pairs.vectors);
    BRIO_TRY(result);
    for (int k = 0; k < pairs.count; k++) {
        Complex s = shift + 2 * shift / (values[k] - 1);
        const bool may_be_inside = fabs(cimag(s)) <= strip->highest + 0.1 * cabs(s);
        const double frequency = search->pencil->is_real ? fabs(cimag(s)) : cimag(s);
        s = creal(s) + I * CLAMP(frequency, strip->lowest, strip->highest);
        if (may_be_inside && creal(s) > fmax(0, 0.5 * least_wanted_growth(strip)) &&
            !search_has_covered(search, s))
            BRIO_TRY(add_disc(strip, s + 0.05 * creal(s)));
    }
    return BRIO_SUCCESS;
}

/* The least stable mode that is known; or 0 if none grows. */
static Complex fastest_mode(const Strip *strip)
{
    GArray *modes = strip->search->modes;
    modes_sort(modes);
    for (guint i = 0; i < modes->len; i++)
        if (is_inside(strip, g_array_index(modes, Mode, i).value) &&
            g_array_index(modes, Mode, i).is_unstable)
            return g_array_index(modes, Mode, i).value;
    return 0;
}

/* A mode that grows fast may have faster neighbours. Discs go on to its right until one finds none. */
static brio_result pass_fastest(Strip *strip)
{
    Complex passed = 0;
    for (Complex s; (s = fastest_mode(strip)) != passed && strip->search->discs->len < MOST_DISCS; passed = s)
        if (!search_has_covered(strip->search, s + creal(s)))
            BRIO_TRY(add_disc(strip, s + STAND_OFF * creal(s)));
    return BRIO_SUCCESS;
}

/* Returns the furthest shift in `reach`. */
static brio_result probe_right(Strip *strip, double *reach)
{
    const double nearest = fmax(strip->highest, strip->last.radius);
    const double fastest = pencil_fast_rate(strip->search->pencil);
    const int count = (int)fmin(1 + fmax(0, ceil(log(fastest / nearest) / log(PROBE_RATIO))), MOST_PROBES);
    const Disc on_axis = strip->last;
    *reach = nearest * pow(PROBE_RATIO, count - 1);
    for (int k = count - 1; k >= 0; k--)
        BRIO_TRY(probe(strip, nearest * pow(PROBE_RATIO, k)));
    BRIO_TRY(pass_fastest(strip));
    strip->last = on_axis;
    return BRIO_SUCCESS;
}

/* Drops the modes that lie outside, or deeper than the search has gone at every frequency. */
static void keep_inside(const Strip *strip)
{
    GArray *modes = strip->search->modes;
    for (guint i = modes->len; i > 0; i--) {
        const Complex s = g_array_index(modes, Mode, i - 1).value;
        if (!is_inside(strip, s) || creal(s) < strip->depth - 2e-6 * cabs(s))
            g_array_remove_index(modes, i - 1);
    }
}

brio_result search_strip(Search *search, double most_frequency, int count)
{
    Strip strip = {.search = search,
                   .lowest = search->pencil->is_real ? 0 : -most_frequency,
                   .highest = most_frequency,
                   .count = count,
                   .each = MAX(LEAST_EACH, 2 * count + 2)};
    BRIO_TRY(add_disc(&strip, 0));
    const Disc first = strip.last;
    BRIO_TRY(close_gaps(&strip));
    if (isinf(least_wanted_growth(&strip)) && isfinite(strip.last.radius)) {
        BRIO_TRY(add_disc(&strip, -first.radius / 2));
        BRIO_TRY(widen_disc(&strip, true));
    }
    double reach = INFINITY;
    if (isfinite(strip.last.radius))
        BRIO_TRY(probe_right(&strip, &reach));
    const double deepest = creal(strip.last.centre) - OVERLAP * strip.last.radius;
    const double wanted = least_wanted_growth(&strip);
    strip.depth = fmin(isinf(wanted) ? deepest : wanted, 0);
    BRIO_TRY(close_gaps(&strip));
    keep_inside(&strip);
    search->region = isinf(strip.last.radius)
                         ? g_strdup("everywhere")
                         : g_strdup_printf("frequencies up to %g and growths from %.3g, with %u shift%s; and "
                                           "for fast growth, up to %.1g",
                                           most_frequency, strip.depth, search->discs->len,
                                           search->discs->len == 1 ? "" : "s", 10 * reach);
    return BRIO_SUCCESS;
}
