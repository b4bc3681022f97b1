/* Telling which modes have changed their stability between two states.
 *
 * A count does not, since two crossings may cancel. So each unstable mode is paired with the one at the other
 * state that has most nearly its shape. */
#include "watch.h"

#include <math.h>

/* Modes are paired if the square of their cosine is above this. That of a double mode's copies is at least
 * 1/2.
 */
static const double LEAST_LIKENESS = 0.3;
/* An oscillator's two eigenvalues have one shape, so an unstable partner is preferred by this much. */
static const double PREFERENCE = 0.02;
/* Eigenvalues are copies of one if they agree to this share. */
static const double SAME_VALUE = 1e-5;

static void clear_mode(gpointer mode)
{
    g_free(((Mode *)mode)->vector);
}

void sight_clear(Sight *sight)
{
    g_clear_pointer(&sight->modes, g_array_unref);
    g_free(sight->sizes);
    *sight = (Sight){0};
}

brio_result sight_take(brio_discrete *problem, int section, Sight *sight)
{
    void *self = NULL;
    const SpectrumService *service = problem->find_study(problem, SPECTRUM_SERVICE, section, &self);
    const Spectrum *spectrum = NULL;
    sight_clear(sight);
    if (service->parameter(self))
        return BRIO_SUCCESS;
    BRIO_TRY(service->find(self, problem, &spectrum));
    const Pencil *pencil = spectrum->pencil;
    *sight = (Sight){.is_known = true,
                     .is_real = pencil->is_real,
                     .is_plain = pencil->problem == problem,
                     .order = pencil->order,
                     .unstable = spectrum->unstable,
                     .modes = g_array_new(FALSE, FALSE, sizeof(Mode))};
    g_array_set_clear_func(sight->modes, clear_mode);
    double rate = 0;
    for (int i = 0; i < spectrum->count; i++) {
        Mode mode = spectrum->modes[i];
        mode.vector = vector_copy(pencil->order, mode.vector);
        g_array_append_val(sight->modes, mode);
        rate = fmax(rate, cabs(mode.value));
    }
    g_autoptr(Matrix) typical = pencil_at(pencil, rate + I * rate);
    sight->sizes = matrix_column_scales(typical);
    return BRIO_SUCCESS;
}

static Mode *mode_of(const Sight *sight, guint index)
{
    return &g_array_index(sight->modes, Mode, index);
}

void sight_inherit(Sight *sight, const Sight *old)
{
    sight->unstable = old->unstable;
    for (guint i = 0; i < sight->modes->len; i++) {
        Mode *mode = mode_of(sight, i);
        double least = INFINITY;
        for (guint j = 0; j < old->modes->len; j++) {
            const double distance = cabs(mode_of(old, j)->value - mode->value);
            if (distance < least)
                mode->is_unstable = mode_of(old, j)->is_unstable;
            least = fmin(least, distance);
        }
    }
}

/* The square of the cosine between two modes. */
static double likeness(const Sight *sight, const Complex *x, const Complex *y)
{
    Complex both = 0;
    double first = 0;
    double second = 0;
    for (int64_t i = 0; i < sight->order; i++) {
        const Complex a = x[i] / sight->sizes[i];
        const Complex b = y[i] / sight->sizes[i];
        both += conj(a) * b;
        first += creal(conj(a) * a);
        second += creal(conj(b) * b);
    }
    return creal(conj(both) * both) / (first * second);
}

/* Among modes of one shape, the nearest in value. NULL if none is like it. */
static const Mode *find_partner(const Sight *own, const Mode *mode, const Sight *other)
{
    const Mode *partner = NULL;
    double best = LEAST_LIKENESS;
    for (guint j = 0; j < other->modes->len; j++) {
        const Mode *rival = mode_of(other, j);
        const double gap = cabs(rival->value - mode->value) / (cabs(rival->value) + cabs(mode->value));
        const double nearness = 1 - gap + 1e-3 * cabs(mode->value) / (cabs(rival->value) + cabs(mode->value));
        const double merit =
            likeness(own, mode->vector, rival->vector) + PREFERENCE * (rival->is_unstable + nearness / 2);
        if (merit > best)
            partner = rival;
        best = fmax(best, merit);
    }
    return partner;
}

/* Adds a mode to the suspect that has its eigenvalue, if there is one from `first` on. */
static bool join(GArray *suspects, guint first, const Mode *mode, int weight)
{
    for (guint i = first; i < suspects->len; i++) {
        Suspect *suspect = &g_array_index(suspects, Suspect, i);
        const double size = fmax(cabs(mode->value), cabs(suspect->partner));
        if (cabs(suspect->value - mode->value) > SAME_VALUE * size || suspect->count == MOST_BORDERS)
            continue;
        suspect->vectors[suspect->count++] = mode->vector;
        suspect->weight += weight;
        return true;
    }
    return false;
}

/* With `suspects_all`, an unstable partner is no excuse. */
static void add_suspects(const Sight *own, const Sight *other, Suspect pattern, bool suspects_all,
                         GArray *suspects)
{
    const guint first = suspects->len;
    for (guint i = 0; i < own->modes->len; i++) {
        const Mode *mode = mode_of(own, i);
        if (!mode->is_unstable)
            continue;
        const Mode *partner = find_partner(own, mode, other);
        const int weight = (own->is_real && cimag(mode->value) > 0 ? 2 : 1) * (pattern.rises ? 1 : -1);
        if ((partner && partner->is_unstable && !suspects_all) || join(suspects, first, mode, weight))
            continue;
        Suspect suspect = pattern;
        suspect.weight = weight;
        suspect.vectors[suspect.count++] = mode->vector;
        suspect.value = mode->value;
        suspect.has_partner = partner && !partner->is_unstable;
        suspect.partner = suspect.has_partner ? partner->value : 0;
        g_array_append_val(suspects, suspect);
    }
}

void sights_compare(const Sight *near, const Sight *far, int section, GArray *suspects)
{
    const guint first = suspects->len;
    const Suspect rising = {.section = section, .rises = true, .is_plain = far->is_plain};
    const Suspect falling = {.section = section, .is_plain = far->is_plain};
    add_suspects(far, near, rising, false, suspects);
    add_suspects(near, far, falling, false, suspects);
    int change = far->unstable - near->unstable;
    for (guint i = first; i < suspects->len; i++)
        change -= g_array_index(suspects, Suspect, i).weight;
    if (change == 0)
        return;
    /* The shapes have misled. */
    g_array_set_size(suspects, first);
    add_suspects(far, near, rising, change > 0, suspects);
    add_suspects(near, far, falling, change < 0, suspects);
}
