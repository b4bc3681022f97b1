/* The study [time]: its options. */
#include "march.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* By default it gives up below these fractions of `step`. */
static const double LEAST_FIXED_STEP = 1e-3;
static const double LEAST_VARIED_STEP = 1e-10;

static const brio_option options[] = {
    {"step", BRIO_OPTION_NUMBER, NULL, "The time step; with a tolerance, the first"},
    {"end", BRIO_OPTION_NUMBER, NULL, "The time to stop at"},
    {"begin", BRIO_OPTION_NUMBER, "0", "The time to start at"},
    {"tolerance", BRIO_OPTION_NUMBER, "", "Vary the step to keep its relative error below this"},
    {"min-step", BRIO_OPTION_NUMBER, "", "Give up rather than take a smaller step"},
    {"max-step", BRIO_OPTION_NUMBER, "", "Take no larger step"},
    {"next-step", BRIO_OPTION_TEXT, "", "Each later step, as a formula in the time at its start"},
    {"stop", BRIO_OPTION_TEXT, "", "A condition that ends the march early"},
    {"gradient-memory", BRIO_OPTION_NUMBER, "1000",
     "Megabytes of states to keep for a gradient; with more, it marches twice"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    (void)context;
    declaration->time = BRIO_MARCHING;
    declaration->starts = true;
    declaration->takes_steps = true;
    declaration->takes_stages = true;
    declaration->use_formula(declaration, "next-step", false);
    declaration->use_formula(declaration, "stop", false);
}

static brio_status create(brio_context *context, void **self)
{
    March march = {.context = context,
                   .begin = brio_option_number(context, "begin"),
                   .end = brio_option_number(context, "end"),
                   .most_step = INFINITY,
                   .stop = brio_option_text(context, "stop"),
                   .step_formula = brio_option_text(context, "next-step")};
    if (!read_positive(context, "step", &march.nominal_step) ||
        !read_positive(context, "tolerance", &march.tolerance))
        return BRIO_FAILED;
    march.least_step = march.nominal_step * (march.tolerance > 0 ? LEAST_VARIED_STEP : LEAST_FIXED_STEP);
    if (!read_positive(context, "min-step", &march.least_step) ||
        !read_positive(context, "max-step", &march.most_step) ||
        !read_positive(context, "gradient-memory", &march.most_bytes))
        return BRIO_FAILED;
    march.most_bytes *= 1e6;
    if (march.end < march.begin)
        return brio_fail(context, "end", "end is %g, but must be at least %g.", march.end, march.begin);
    if (march.nominal_step <=
        16 * DBL_EPSILON * fmax(fabs(march.begin), march.tolerance > 0 ? 0 : fabs(march.end)))
        return brio_fail(
            context, "step",
            "a step of %g is too small to change t, which is %g. Count the time from nearer the start.",
            march.nominal_step, fmax(fabs(march.begin), fabs(march.end)));
    *self = malloc(sizeof march);
    if (!*self)
        return brio_fail(context, NULL, "out of memory");
    *(March *)*self = march;
    return BRIO_OK;
}

static void destroy(void *self)
{
    March *march = self;
    if (march->tape)
        tape_free(march->tape);
    free(march);
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = march_run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "time",
    .summary = "A march in time, with fixed steps or steps that follow the error",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
    .extension = march_extension,
};

BRIO_PLUGIN(&component);
