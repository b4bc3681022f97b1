/* The study [continuation]: its options. */
#include "bifurcations/words.h"
#include "path.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const brio_option options[] = {
    {"parameter", BRIO_OPTION_TEXT, NULL, "The parameter to vary, from its value in [parameters]"},
    {"method", BRIO_OPTION_TEXT, "",
     "step, control or arc-length; by default step, or control if that key is given"},
    {"control", BRIO_OPTION_TEXT, "", "A formula to step, while the parameter is solved for"},
    {"to", BRIO_OPTION_NUMBER, "", "Where the parameter, or the control, ends"},
    {"step", BRIO_OPTION_NUMBER, NULL, "Its first step"},
    {"min-step", BRIO_OPTION_NUMBER, "", "Give up rather than take a smaller step; by default step / 1000"},
    {"max-step", BRIO_OPTION_NUMBER, "", "Let easy steps grow up to this; by default step"},
    {"max-steps", BRIO_OPTION_INTEGER, "1000", "The most steps to take"},
    {"stop", BRIO_OPTION_TEXT, "", "A condition that ends the path"},
    {"stop-at-fold", BRIO_OPTION_NUMBER, "no", "End at the first fold"},
    {"stop-at", BRIO_OPTION_TEXT, "", "End on the first point of these kinds: fold, branch, hopf"},
    {"switch", BRIO_OPTION_INTEGER, "", "Leave along the new branch at this branch point; 1 is the first"},
    {"plot", BRIO_OPTION_TEXT, "", "The quantity or unknown to plot against the parameter; by default all"},
    {"then *", BRIO_OPTION_NUMBER, "", "A parameter to change at the end, for one more solve"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->starts = true;
    declaration->takes_steps = true;
    const char *parameter = brio_option_text(context, "parameter");
    if (parameter) {
        declaration->vary(declaration, "parameter", parameter);
        declaration->add_abscissa(declaration, parameter, "plot");
    }
    const char *key = NULL;
    for (int i = 0; (key = brio_option_member(context, "then", i)); i++)
        declaration->vary(declaration, key, key + strlen("then "));
    declaration->use_formula(declaration, "stop", false);
    declaration->use_formula(declaration, "control", true);
}

static brio_status read_method(brio_context *context, Path *path)
{
    static const char *const words[] = {
        [BY_PARAMETER] = "step", [BY_CONTROL] = "control", [BY_ARC_LENGTH] = "arc-length"};
    const char *word = brio_option_text(context, "method");
    path->method = path->control ? BY_CONTROL : BY_PARAMETER;
    if (!word)
        return BRIO_OK;
    for (int method = 0; method < 3; method++) {
        if (strcasecmp(word, words[method]) != 0)
            continue;
        path->method = (Method)method;
        if ((path->method == BY_CONTROL) != (path->control != NULL))
            return brio_fail(context, "method", "\"method = control\" and the key \"control\" go together.");
        return BRIO_OK;
    }
    return brio_fail(context, "method", "method cannot be \"%s\". It is one of: step, control, arc-length",
                     word);
}

static brio_status create(brio_context *context, void **self)
{
    const double step = brio_option_number(context, "step");
    Path path = {.context = context,
                 .parameter = brio_option_text(context, "parameter"),
                 .control = brio_option_text(context, "control"),
                 .stop = brio_option_text(context, "stop"),
                 .to = NAN,
                 .step = step,
                 .least_step = fabs(step) / 1000,
                 .most_step = fabs(step),
                 .stops_at = {[FOLD] = brio_option_number(context, "stop-at-fold") != 0}};
    brio_option_numbers(context, "to", 1, &path.to);
    if (read_method(context, &path) != BRIO_OK || !read_positive(context, "min-step", &path.least_step) ||
        !read_positive(context, "max-step", &path.most_step) ||
        !read_positive(context, "max-steps", &path.most_steps) ||
        !read_positive(context, "switch", &path.switch_number) ||
        !read_words(context, "stop-at", KIND_COUNT - FOLD, path_kind_words + FOLD, path.stops_at + FOLD))
        return BRIO_FAILED;
    if (step == 0)
        return brio_fail(context, "step", "step must not be 0.");
    *self = malloc(sizeof path);
    if (!*self)
        return brio_fail(context, NULL, "out of memory");
    *(Path *)*self = path;
    return BRIO_OK;
}

static const char *parameter_of(void *self)
{
    return ((const Path *)self)->parameter;
}

static Landmark last_of(void *self)
{
    return ((const Path *)self)->accepted.point;
}

static const void *extension(const char *name)
{
    static const LandmarkService service = {sizeof service, parameter_of, last_of};
    return strcmp(name, LANDMARK_SERVICE) == 0 ? &service : NULL;
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = path_follow};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "continuation",
    .summary = "A path of steady solutions, by a parameter, a control or arc length",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
    .extension = extension,
};

BRIO_PLUGIN(&component);
