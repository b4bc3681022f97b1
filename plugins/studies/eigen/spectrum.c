/* Finding the spectrum of a state, and making results of it. */
#include "eigen.h"

#include <math.h>

/* dK/dp is a difference over this share of the distance to the nearest critical value; within a factor 30. */
static const double STEP_SHARE = 3e-3;
enum { MOST_STEP_CHANGES = 4 };

void eigen_forget(Eigen *eigen)
{
    eigen->is_found = false;
    eigen->spectrum = (Spectrum){0};
    g_clear_pointer(&eigen->pencil, pencil_free);
    g_clear_pointer(&eigen->modes, g_array_unref);
    g_clear_pointer(&eigen->region, g_free);
}

/* Takes the pencil. */
static brio_result search_pencil(Eigen *eigen, brio_discrete *problem, Pencil *pencil)
{
    eigen_forget(eigen);
    eigen->pencil = pencil;
    if (!pencil->terms[1] && !pencil->terms[2] && pencil->order > 0) {
        if (eigen->parameter)
            return brio_solve_failed(
                problem, "the Jacobian does not change with %s here, so that has no critical value.",
                eigen->parameter);
        brio_fail(eigen->context, NULL,
                  "no equation has a time derivative, so nothing grows or vibrates. Give one, such as a "
                  "density; or "
                  "look for critical values with \"parameter\".");
        return BRIO_BAD_INPUT;
    }
    g_auto(Search)
        search = {problem, pencil, eigen->solver, eigen->solver_self, .wants_real = eigen->parameter != NULL};
    search_begin(&search);
    brio_result result = BRIO_SUCCESS;
    if (pencil->order > 0)
        result = isnan(eigen->most_frequency) ? search_nearest(&search, eigen->near, eigen->count)
                                              : search_strip(&search, eigen->most_frequency, eigen->count);
    eigen->modes = g_steal_pointer(&search.modes);
    eigen->region = search.region ? g_steal_pointer(&search.region) : g_strdup("everywhere");
    return eigen_pass_on(problem, pencil->problem, result);
}

static brio_result find_in_time(Eigen *eigen, brio_discrete *problem)
{
    Pencil *pencil = NULL;
    BRIO_TRY(eigen_make_pencil(eigen, problem, &pencil));
    BRIO_TRY(search_pencil(eigen, problem, pencil));
    g_assert(eigen->modes);
    modes_sort(eigen->modes);
    for (guint i = 0; i < eigen->modes->len; i++) {
        const Mode *mode = &g_array_index(eigen->modes, Mode, i);
        eigen->spectrum.unstable += mode->is_unstable * (pencil->is_real && cimag(mode->value) > 0 ? 2 : 1);
    }
    g_array_set_size(eigen->modes, MIN(eigen->modes->len, (guint)eigen->count));
    return BRIO_SUCCESS;
}

static int compare_values(gconstpointer first, gconstpointer second)
{
    const double difference = creal(((const Mode *)first)->value - ((const Mode *)second)->value);
    return (difference > 0) - (difference < 0);
}

/* The right step of the difference shows only in the answer. It is no more than a hundredth of a parameter
 * that is not 0 until then, since that may have to keep its sign. */
static brio_result find_critical(Eigen *eigen, brio_discrete *problem)
{
    double value = 0;
    BRIO_TRY(problem->value(problem, eigen->parameter, &value));
    double step = STEP_SHARE * (value != 0 ? fabs(value) : 1);
    for (int changes = 0; changes <= MOST_STEP_CHANGES; changes++) {
        Pencil *pencil = NULL;
        const brio_result result = eigen_make_critical_pencil(eigen, problem, step, &pencil);
        if (result == BRIO_SOLVE_FAILED && changes < MOST_STEP_CHANGES) {
            step /= 1e3;
            continue;
        }
        BRIO_TRY(result);
        BRIO_TRY(search_pencil(eigen, problem, pencil));
        g_assert(eigen->modes);
        const double distance =
            eigen->modes->len ? cabs(g_array_index(eigen->modes, Mode, 0).value) : step / STEP_SHARE;
        const double better = STEP_SHARE * fmax(distance, fabs(value));
        if (better < 30 * step && step < 30 * better)
            break;
        step = better;
    }
    g_array_sort(eigen->modes, compare_values);
    return BRIO_SUCCESS;
}

char *eigen_name(const Eigen *eigen, const char *word, int number)
{
    return number ? g_strdup_printf("%s%s_%d", eigen->prefix, word, number)
                  : g_strconcat(eigen->prefix, word, NULL);
}

static brio_result set_result(const Eigen *eigen, brio_discrete *problem, const char *word, int number,
                              double value)
{
    g_autofree char *name = eigen_name(eigen, word, number);
    return problem->add_result(problem, name, value);
}

brio_result eigen_report(const Eigen *eigen, brio_discrete *problem)
{
    const Spectrum *spectrum = &eigen->spectrum;
    for (int i = 0; i < eigen->count; i++) {
        const Complex s = i < spectrum->count ? spectrum->modes[i].value : NAN * (1 + I);
        if (eigen->parameter) {
            BRIO_TRY(set_result(eigen, problem, "critical", i + 1, eigen->origin + creal(s)));
            continue;
        }
        BRIO_TRY(set_result(eigen, problem, "growth", i + 1, creal(s)));
        BRIO_TRY(set_result(eigen, problem, "frequency", i + 1, cimag(s)));
    }
    return eigen->parameter ? BRIO_SUCCESS
                            : set_result(eigen, problem, "unstable", 0,
                                         eigen->is_found ? (double)spectrum->unstable : NAN);
}

brio_result eigen_find(void *self, brio_discrete *problem, const Spectrum **spectrum)
{
    Eigen *eigen = self;
    const uint64_t fingerprint = problem->fingerprint(problem);
    *spectrum = &eigen->spectrum;
    if (eigen->is_found && fingerprint == eigen->fingerprint)
        return eigen_report(eigen, problem);
    eigen_forget(eigen);
    BRIO_TRY(eigen_report(eigen, problem));
    BRIO_TRY(eigen->parameter ? find_critical(eigen, problem) : find_in_time(eigen, problem));
    eigen->is_found = true;
    eigen->fingerprint = fingerprint;
    eigen->spectrum.pencil = eigen->pencil;
    eigen->spectrum.count = (int)eigen->modes->len;
    eigen->spectrum.modes = (const Mode *)eigen->modes->data;
    return eigen_report(eigen, problem);
}
