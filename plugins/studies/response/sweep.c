/* Solving at one frequency after another, and locating the peaks between them. */
#include "response.h"

#include <math.h>

enum { POWER_STEPS = 5, MOST_RESONANCE_SAMPLES = 400, MOST_PEAK_STEPS = 60, MOST_CANDIDATES = 8 };

/* Frequencies that differ by less than this fraction are one. */
static const double RESOLUTION = 1e-8;
/* A peak that is narrower than this fraction of its frequency has no damping to speak of. */
static const double LEAST_WIDTH = 2e-7;
/* A peak is located once its neighbours' gains are within this fraction of its own. */
static const double FLAT = 1e-9;
/* A sample within a resonance's half-width has more than this share of its gain. */
static const double LEAST_SHARE = 0.5;
static const double GOLDEN_SECTION = 0.381966;

void sweep_clear(Sweep *sweep)
{
    for (guint i = 0; i < sweep->samples->len; i++)
        g_free(sweep_sample(sweep, i)->answers);
    g_array_unref(sweep->samples);
    factors_free(sweep->factors);
    transfer_clear(&sweep->transfer);
}

/* Q(s)^-1 Q'(s) has an eigenvalue of about 1 / (s - pole) for each pole near s. This spoils x. */
static brio_result estimate_pole(const Sweep *sweep, Complex s, Complex *x, Complex *pole)
{
    const Pencil *pencil = sweep->transfer.pencil;
    *pole = NAN;
    for (int step = 0; step < POWER_STEPS && vector_norm(pencil->order, x) > 0; step++) {
        g_autofree Complex *image = vector_new(pencil->order);
        vector_scale(pencil->order, 1 / vector_norm(pencil->order, x), x);
        pencil_multiply_slope(pencil, s, 1, x, image);
        BRIO_TRY(factors_solve(sweep->factors, false, image));
        *pole = s - 1 / vector_dot(pencil->order, x, image);
        memcpy(x, image, pencil->order * sizeof(Complex));
    }
    return BRIO_SUCCESS;
}

static brio_result solve(const Sweep *sweep, Sample *sample)
{
    const Transfer *transfer = &sweep->transfer;
    const Complex s = I * sample->frequency;
    g_autofree Complex *x = vector_new(transfer->pencil->order);
    transfer_force(transfer, s, x);
    BRIO_TRY(factors_take(sweep->factors, pencil_at(transfer->pencil, s)));
    if (transfer->pencil->order > 0)
        BRIO_TRY(factors_solve(sweep->factors, false, x));
    if (!isfinite(vector_norm(transfer->pencil->order, x)))
        return brio_solve_failed(transfer->problem, "the matrix is singular.");
    for (int q = 0; q < transfer->quantity_count; q++)
        sample->answers[q] = transfer_answer(transfer, s, x, q);
    return estimate_pole(sweep, s, x, &sample->pole);
}

/* How many samples lie below a frequency. */
static guint place_of(const Sweep *sweep, double frequency)
{
    guint place = sweep->samples->len;
    while (place > 0 && sweep_sample(sweep, place - 1)->frequency >= frequency)
        place--;
    return place;
}

/* A frequency that hits an undamped resonance is moved off it. */
brio_result sweep_add(Sweep *sweep, double frequency, bool is_asked, Sample *made)
{
    brio_discrete *problem = sweep->transfer.problem;
    g_autofree Complex *answers = vector_new(sweep->transfer.quantity_count + 1);
    *made = (Sample){.frequency = frequency, .answers = answers, .is_asked = is_asked};
    BRIO_TRY(problem->go_on(problem));
    brio_show_progress(problem, "response at the frequency %.8g", frequency);
    brio_result result = solve(sweep, made);
    if (result == BRIO_SOLVE_FAILED && !is_asked) {
        made->frequency *= 1 + RESOLUTION / 4;
        result = solve(sweep, made);
    }
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(
            problem,
            "at the frequency %g, the equations have no one solution. If that is a resonance "
            "which nothing damps, add damping or choose other frequencies. The solver says: %s",
            frequency, problem->message(problem));
    BRIO_TRY(result);
    made->answers = g_steal_pointer(&answers);
    g_array_insert_vals(sweep->samples, place_of(sweep, made->frequency), made, 1);
    return BRIO_SUCCESS;
}

/* Whether a pole lies between two samples, with neither of them near the top of its resonance. */
static bool is_missed(const Sweep *sweep, Complex pole)
{
    const guint place = place_of(sweep, cimag(pole));
    if (!isfinite(cabs(pole)) || place == 0 || place == sweep->samples->len)
        return false;
    const double distance = fmin(cimag(pole) - sweep_sample(sweep, place - 1)->frequency,
                                 sweep_sample(sweep, place)->frequency - cimag(pole));
    return distance > fmax(fabs(creal(pole)) / 2, RESOLUTION * cimag(pole));
}

/* A frequency that wants a sample, or NaN: a pole's, or the middle of a gap that could hide one. No pole is
 * much nearer to a sample than its own, so two samples' discs that meet leave no room for another. */
static double find_missed(const Sweep *sweep)
{
    for (guint i = 0; i < sweep->samples->len; i++)
        if (is_missed(sweep, sweep_sample(sweep, i)->pole))
            return cimag(sweep_sample(sweep, i)->pole);
    for (guint i = 1; i < sweep->samples->len; i++) {
        const Sample *low = sweep_sample(sweep, i - 1);
        const Sample *high = sweep_sample(sweep, i);
        const double gap = high->frequency - low->frequency;
        const double reach = cabs(low->pole - I * low->frequency) + cabs(high->pole - I * high->frequency);
        if (reach < 0.8 * gap && gap > LEAST_WIDTH * high->frequency)
            return low->frequency + gap / 2;
    }
    return NAN;
}

brio_result sweep_add_resonances(Sweep *sweep)
{
    for (int count = 0; count < MOST_RESONANCE_SAMPLES; count++) {
        const double frequency = find_missed(sweep);
        if (isnan(frequency))
            return BRIO_SUCCESS;
        BRIO_TRY(sweep_add(sweep, frequency, false, &(Sample){0}));
    }
    sweep->has_gaps = true;
    return BRIO_SUCCESS;
}

/* Three neighbouring samples, of which the middle one has the most gain. At an end of the range it is there
 * twice. */
typedef struct {
    double frequency[3];
    double gain[3];
} Bracket;

static Bracket bracket_at(const Sweep *sweep, int quantity, guint index)
{
    const guint indices[] = {MAX(index, 1) - 1, index, MIN(index + 1, sweep->samples->len - 1)};
    Bracket bracket;
    for (int k = 0; k < 3; k++) {
        bracket.frequency[k] = sweep_sample(sweep, indices[k])->frequency;
        bracket.gain[k] = cabs(sweep_sample(sweep, indices[k])->answers[quantity]);
    }
    return bracket;
}

/* Near a resonance 1 / gain^2 is a parabola. If its vertex is at the middle already, the wider side is cut
 * short. Every third trial is a golden section, which is sure to shrink the bracket. */
static double next_trial(const Bracket *bracket, int step)
{
    const double middle = bracket->frequency[1];
    const double left = bracket->frequency[0] - middle;
    const double right = bracket->frequency[2] - middle;
    const double rise_left = pow(bracket->gain[1] / bracket->gain[0], 2) - 1;
    const double rise_right = pow(bracket->gain[1] / bracket->gain[2], 2) - 1;
    const double vertex = (rise_left * right * right - rise_right * left * left) /
                          (2 * (rise_left * right - rise_right * left));
    const double wider = right > -left ? right : left;
    if (step % 3 == 2 && left * right != 0)
        return middle + GOLDEN_SECTION * wider;
    return middle + (fabs(vertex) > 0.01 * fabs(wider) ? vertex : 0.01 * wider);
}

static brio_result climb(Sweep *sweep, int quantity, Bracket *bracket)
{
    double *frequency = bracket->frequency;
    double *gain = bracket->gain;
    for (int step = 0; step < MOST_PEAK_STEPS; step++) {
        if (frequency[2] - frequency[0] <= RESOLUTION * frequency[2] ||
            fmin(gain[0], gain[2]) >= (1 - FLAT) * gain[1])
            break;
        Sample sample;
        BRIO_TRY(sweep_add(sweep, next_trial(bracket, step), false, &sample));
        const int side = sample.frequency > frequency[1] ? 2 : 0;
        const bool is_higher = cabs(sample.answers[quantity]) > gain[1];
        if (is_higher) {
            frequency[2 - side] = frequency[1];
            gain[2 - side] = gain[1];
        }
        frequency[is_higher ? 1 : side] = sample.frequency;
        gain[is_higher ? 1 : side] = cabs(sample.answers[quantity]);
    }
    return BRIO_SUCCESS;
}

static int compare_brackets(gconstpointer first, gconstpointer second)
{
    const double a = ((const Bracket *)first)->gain[1];
    const double b = ((const Bracket *)second)->gain[1];
    return (a < b) - (a > b);
}

/* Whether the gain falls to half within LEAST_WIDTH of a peak that lies on a pole. */
static brio_result test_bound(Sweep *sweep, int quantity, double frequency, double *gain)
{
    Sample beside = *sweep_sample(sweep, place_of(sweep, frequency));
    if (!(cabs(beside.pole - I * frequency) < LEAST_WIDTH * frequency))
        return BRIO_SUCCESS;
    BRIO_TRY(sweep_add(sweep, frequency * (1 - LEAST_WIDTH), false, &beside));
    if (cabs(beside.answers[quantity]) < *gain / 2)
        *gain = INFINITY;
    return BRIO_SUCCESS;
}

brio_result sweep_find_peak(Sweep *sweep, int quantity, double *gain, double *frequency)
{
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Bracket));
    for (guint i = 0; i < sweep->samples->len; i++) {
        const Bracket bracket = bracket_at(sweep, quantity, i);
        if (bracket.gain[1] >= fmax(bracket.gain[0], bracket.gain[2]))
            g_array_append_val(candidates, bracket);
    }
    g_array_sort(candidates, compare_brackets);
    *gain = NAN;
    *frequency = NAN;
    for (guint i = 0; i < MIN(candidates->len, MOST_CANDIDATES); i++) {
        Bracket *bracket = &g_array_index(candidates, Bracket, i);
        if (bracket->gain[1] < LEAST_SHARE * *gain)
            break;
        BRIO_TRY(climb(sweep, quantity, bracket));
        if (i == 0 || bracket->gain[1] > *gain) {
            *gain = bracket->gain[1];
            *frequency = bracket->frequency[1];
        }
    }
    return isnan(*gain) ? BRIO_SUCCESS : test_bound(sweep, quantity, *frequency, gain);
}
