/* The study [track]: its options. */
#include "bifurcations/words.h"
#include "curve.h"

#include <math.h>
#include <string.h>

const char *const curve_goal_words[GOAL_COUNT] = {[MINIMUM] = "minimum", [CUSP] = "cusp"};

static const brio_option options[] = {
    {"parameter", BRIO_OPTION_TEXT, NULL, "The second parameter to vary, from its value in [parameters]"},
    {"to", BRIO_OPTION_NUMBER, "", "Where it ends"},
    {"step", BRIO_OPTION_NUMBER, NULL, "Its first step"},
    {"min-step", BRIO_OPTION_NUMBER, "", "Give up rather than take a smaller step; by default step / 1000"},
    {"max-step", BRIO_OPTION_NUMBER, "", "Let easy steps grow up to this; by default step"},
    {"max-steps", BRIO_OPTION_INTEGER, "1000", "The most steps to take"},
    {"stop", BRIO_OPTION_TEXT, "", "A condition that ends the curve"},
    {"stop-at", BRIO_OPTION_TEXT, "",
     "End at a minimum of the first parameter, or at a cusp of a fold's curve"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->takes_steps = true;
    declaration->vary(declaration, "parameter", brio_option_text(context, "parameter"));
    declaration->add_column(declaration, brio_option_text(context, "parameter"));
    declaration->use_formula(declaration, "stop", false);
}

static void declare_results(void *self, brio_declaration *declaration)
{
    ((Curve *)self)->prefix = declaration->prefix;
}

static brio_status create(brio_context *context, void **self)
{
    const double step = brio_option_number(context, "step");
    Curve curve = {.context = context,
                   .parameters = {[SECOND] = brio_option_text(context, "parameter")},
                   .stop = brio_option_text(context, "stop"),
                   .to = NAN,
                   .step = step,
                   .least_step = fabs(step) / 1000,
                   .most_step = fabs(step)};
    brio_option_numbers(context, "to", 1, &curve.to);
    if (!read_positive(context, "min-step", &curve.least_step) ||
        !read_positive(context, "max-step", &curve.most_step) ||
        !read_positive(context, "max-steps", &curve.most_steps) ||
        !read_words(context, "stop-at", GOAL_COUNT, curve_goal_words, curve.stops_at))
        return BRIO_FAILED;
    if (step == 0)
        return brio_fail(context, "step", "step must not be 0.");
    *self = g_memdup2(&curve, sizeof curve);
    return BRIO_OK;
}

static brio_result begin(void *self, brio_discrete *problem)
{
    Curve *curve = self;
    void *first = NULL;
    BRIO_TRY(refuse_point_state(curve->context, problem));
    const LandmarkService *service = problem->find_study(problem, LANDMARK_SERVICE, 0, &first);
    curve->parameters[FIRST] = service->parameter(first);
    if (!curve->parameters[FIRST])
        brio_fail(
            curve->context, NULL,
            "there is no point to follow. Add a [continuation] with \"stop-at = fold\", branch or hopf.");
    else if (strcmp(curve->parameters[FIRST], curve->parameters[SECOND]) == 0)
        brio_fail(curve->context, "parameter", "%s is the parameter of [continuation]. Give a second one.",
                  curve->parameters[FIRST]);
    else
        return BRIO_SUCCESS;
    return BRIO_BAD_INPUT;
}

static const char *parameter_of(void *self)
{
    return ((const Curve *)self)->parameters[FIRST];
}

static Landmark last_of(void *self)
{
    return ((const Curve *)self)->accepted.point;
}

/* So a second [track] goes on from the end of the first. */
static const void *extension(const char *name)
{
    static const LandmarkService service = {sizeof service, parameter_of, last_of};
    return strcmp(name, LANDMARK_SERVICE) == 0 ? &service : NULL;
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = curve_follow,
                                     .declare_results = declare_results,
                                     .begin = begin};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "track",
    .summary = "The fold, branch point or Hopf point where a continuation stopped, in a second parameter",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = g_free,
    .extension = extension,
};

BRIO_PLUGIN(&component);
