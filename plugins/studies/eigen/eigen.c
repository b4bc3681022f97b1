/* The study [eigen]: its options, and when it is called. */
#include "eigen.h"

#include "common.h"

#include <math.h>
#include <string.h>

enum { MOST_MODES = 1000 };

static const brio_option options[] = {
    {"count", BRIO_OPTION_INTEGER, "6", "How many modes to find"},
    {"near", BRIO_OPTION_NUMBERS, "", "Take those nearest to this growth and frequency; by default 0, 0"},
    {"max-frequency", BRIO_OPTION_NUMBER, "", "Or take the least stable of all up to this frequency"},
    {"azimuthal", BRIO_OPTION_TEXT, "", "The m of modes exp(i m theta) about the y axis"},
    {"wavenumber", BRIO_OPTION_TEXT, "", "The k of modes exp(i k z) across a plane problem"},
    {"parameter", BRIO_OPTION_TEXT, "",
     "Find the values of this at which the Jacobian is singular, in place of growths"},
    {"eigensolver", BRIO_OPTION_TEXT, "krylov-schur", "The eigensolver"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->time = BRIO_RATES;
    declaration->lateness = -1;
    declaration->vary(declaration, "parameter", brio_option_text(context, "parameter"));
    declaration->use_formula(declaration, "azimuthal", false);
    declaration->use_formula(declaration, "wavenumber", false);
}

static void declare_results(void *self, brio_declaration *declaration)
{
    Eigen *eigen = self;
    eigen->prefix = declaration->prefix;
    for (int number = 1; number <= eigen->count; number++) {
        g_autofree char *first = eigen_name(eigen, eigen->parameter ? "critical" : "growth", number);
        g_autofree char *second = eigen->parameter ? NULL : eigen_name(eigen, "frequency", number);
        declaration->add_column(declaration, first);
        declaration->add_column(declaration, second);
    }
    g_autofree char *unstable = eigen->parameter ? NULL : eigen_name(eigen, "unstable", 0);
    declaration->dash_by(declaration, unstable);
}

static brio_status read_region(brio_context *context, Eigen *eigen)
{
    double near[2] = {0};
    const int given = brio_option_numbers(context, "near", 2, near);
    eigen->near = near[0] + I * near[1];
    brio_option_numbers(context, "max-frequency", 1, &eigen->most_frequency);
    const bool has_strip = !isnan(eigen->most_frequency);
    if (given > 2)
        return brio_fail(context, "near", "near has a growth and a frequency, not %d numbers.", given);
    if (eigen->most_frequency < 0)
        return brio_fail(context, "max-frequency", "max-frequency is %g, but must be at least 0.",
                         eigen->most_frequency);
    if (given > 0 && has_strip)
        return brio_fail(context, "max-frequency",
                         "modes are chosen by \"near\" or by \"max-frequency\", not both. Remove one.");
    if (eigen->parameter && (given > 0 || has_strip))
        return brio_fail(
            context, has_strip ? "max-frequency" : "near",
            "critical values are those nearest to the parameter's own. Remove this key, and set %s.",
            eigen->parameter);
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **self)
{
    Eigen *eigen = *self = g_new(Eigen, 1);
    *eigen = (Eigen){.context = context,
                     .count = (int)brio_option_number(context, "count"),
                     .parameter = brio_option_text(context, "parameter"),
                     .azimuthal = brio_option_text(context, "azimuthal"),
                     .wavenumber = brio_option_text(context, "wavenumber"),
                     .most_frequency = NAN};
    if (eigen->count < 1 || eigen->count > MOST_MODES)
        return brio_fail(context, "count", "count is %d, but must be from 1 to %d.", eigen->count,
                         MOST_MODES);
    if (read_region(context, eigen) != BRIO_OK)
        return BRIO_FAILED;
    const void *functions = NULL;
    const brio_status status =
        brio_borrow(context, BRIO_KIND_EIGENSOLVER, brio_option_text(context, "eigensolver"), &functions,
                    &eigen->solver_self);
    eigen->solver = functions;
    return status;
}

static void destroy(void *self)
{
    eigen_forget(self);
    g_free(self);
}

/* A failure here must not cost the state its row. `run` meets it again, and reports it. */
static brio_result observe(void *self, brio_discrete *problem)
{
    const Eigen *eigen = self;
    const Spectrum *spectrum = NULL;
    if (!problem->overview(problem)->is_steady)
        return BRIO_SUCCESS;
    const brio_result result = eigen_find(self, problem, &spectrum);
    if (result == BRIO_SOLVE_FAILED && eigen->has_run)
        brio_warn(eigen->context, NULL, "a state has no eigenvalues: %s", problem->message(problem));
    if (result == BRIO_SOLVE_FAILED || result == BRIO_STOPPED)
        return BRIO_SUCCESS;
    return result == BRIO_SUCCESS && eigen->has_run ? eigen_write(eigen, problem) : result;
}

/* After a march: solves for the steady state that is near its end. */
static brio_result settle(brio_discrete *problem)
{
    g_auto(Scratch) zero = scratch_new(problem, BRIO_ALL_DOFS);
    BRIO_TRY(problem->set_rate(problem, 1, 0, zero.vector));
    BRIO_TRY(problem->set_rate(problem, 2, 0, zero.vector));
    const brio_result result = problem->newton(problem, NULL);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem,
                                 "[eigen] needs a steady state, and found none near the end of the march: %s",
                                 problem->message(problem));
    brio_announce(problem, "the eigenvalues are those of the steady state near the end of the march");
    return result;
}

static brio_result run(void *self, brio_discrete *problem)
{
    Eigen *eigen = self;
    const Spectrum *spectrum = NULL;
    if (!problem->overview(problem)->is_steady)
        BRIO_TRY(settle(problem));
    const brio_result result = eigen_find(self, problem, &spectrum);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem, "[eigen] failed: %s", problem->message(problem));
    BRIO_TRY(result);
    if (eigen->parameter)
        brio_announce(problem, "%d critical value%s of %s; searched its changes %s", spectrum->count,
                      plural(spectrum->count), eigen->parameter, eigen->region);
    else
        brio_announce(problem, "%d mode%s, with %d unstable eigenvalue%s; searched %s", spectrum->count,
                      plural(spectrum->count), spectrum->unstable, plural(spectrum->unstable), eigen->region);
    eigen->has_run = true;
    return eigen_write(eigen, problem);
}

/* A restart may go on in a later study, and then `run` is not called. */
static brio_result begin(void *self, brio_discrete *problem)
{
    Eigen *eigen = self;
    eigen->has_run = problem->overview(problem)->has_accepted;
    if (problem->overview(problem)->has_point_state)
        brio_warn(
            eigen->context, NULL,
            "a material or an equation remembers its history, which these modes hold fixed. They have no "
            "plastic flow and no relaxation, so a state may be less stable than they show.");
    return BRIO_SUCCESS;
}

static const char *prefix_of(void *self)
{
    return ((const Eigen *)self)->prefix;
}

static const char *parameter_of(void *self)
{
    return ((const Eigen *)self)->parameter;
}

static const void *extension(const char *name)
{
    static const SpectrumService service = {sizeof service, prefix_of, parameter_of, eigen_find,
                                            eigen_make_pencil};
    return strcmp(name, SPECTRUM_SERVICE) == 0 ? &service : NULL;
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = run,
                                     .declare_results = declare_results,
                                     .begin = begin,
                                     .observe = observe};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "eigen",
    .summary = "The growths, frequencies and modes of a steady state; or critical values of a parameter",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
