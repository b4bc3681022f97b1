/* The study [optimise]: its options, its meshes, and how it ends. */
#include "optimise.h"

#include "common.h"

#include <math.h>
#include <string.h>

enum { LATENESS = 10 };

/* Where noise stops the search short of the tolerance, a design with this error is still an optimum. */
static const double NOISY_ERROR = 1e-5;

static const brio_option options[] = {
    {"minimise", BRIO_OPTION_TEXT, "",
     "A formula in quantities, unknowns, parameters and results of [eigen]"},
    {"maximise", BRIO_OPTION_TEXT, "", "Or one to make as large as can be"},
    {"vary", BRIO_OPTION_TEXT, NULL, "Parameters; or fields, which stand for their pinned values"},
    {"bounds *", BRIO_OPTION_NUMBERS, "", "The least and the greatest value of one of those"},
    {"subject-to", BRIO_OPTION_TEXT, "", "Comparisons by ==, <= or >=, with commas between"},
    {"tolerance", BRIO_OPTION_NUMBER, "1e-8", "Stop at this share of the first gradient"},
    {"max-steps", BRIO_OPTION_INTEGER, "500", "The most designs to solve for"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->lateness = LATENESS;
    declaration->use_formula(declaration, "minimise", false);
    declaration->use_formula(declaration, "maximise", false);
    declaration->use_formulas(declaration, "subject-to");
    inputs_declare(context, declaration, "vary");
}

static void declare_results(void *self, brio_declaration *declaration)
{
    Optimise *study = self;
    Inputs *inputs = &study->inputs;
    study->prefix = declaration->prefix;
    inputs_read(study->context, declaration, "vary", inputs);
    study->ranges = g_new(Range, inputs->parameter_count + inputs->field_count);
    for (int i = 0; i < inputs->parameter_count + inputs->field_count; i++) {
        const bool is_field = i >= inputs->parameter_count;
        const char *name = is_field ? inputs->fields[i - inputs->parameter_count] : inputs->parameters[i];
        g_autofree char *key = g_strconcat("bounds ", name, NULL);
        double bounds[2] = {-INFINITY, INFINITY};
        brio_option_numbers(study->context, key, 2, bounds);
        study->ranges[i] = (Range){name, bounds[0], bounds[1], 0};
        declaration->add_column(declaration, is_field ? NULL : name);
    }
}

static brio_status check_bounds(brio_context *context)
{
    g_auto(GStrv) names = split_list(brio_option_text(context, "vary"));
    const char *key = NULL;
    for (int i = 0; (key = brio_option_member(context, "bounds", i)); i++) {
        const char *name = strchr(key, ' ') + 1;
        double bounds[2] = {0};
        if (!g_strv_contains((const char *const *)names, name))
            return brio_fail(context, key, "%s is not varied. Add it to \"vary\", or remove its bounds.",
                             name);
        if (brio_option_numbers(context, key, 2, bounds) != 2 || bounds[0] > bounds[1])
            return brio_fail(context, key, "bounds are two numbers, the lesser first. Write: low, high");
    }
    return BRIO_OK;
}

typedef struct {
    const char *text;
    int order; /* of its left side against its right: -1, 0 or 1 */
} Sign;

static const Sign *sign_at(const char *text)
{
    static const Sign signs[] = {{"==", 0}, {"<=", -1}, {">=", 1}, {"<", -1}, {">", 1},
                                 {"≤", -1}, {"≥", 1},   {"⩽", -1}, {"⩾", 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
        if (g_str_has_prefix(text, signs[i].text))
            return &signs[i];
    return NULL;
}

/* The lesser side minus the greater; or NULL unless there is just one comparison outside all brackets. */
static char *read_comparison(const char *text, bool *is_equality)
{
    const char *place = NULL;
    int depth = 0;
    for (const char *at = text; *at; at += sign_at(at) ? strlen(sign_at(at)->text) : 1) {
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        if (depth == 0 && ((place && sign_at(at)) || *at == '&' || *at == '|'))
            return NULL;
        place = depth == 0 && sign_at(at) ? at : place;
    }
    const Sign *sign = place ? sign_at(place) : NULL;
    if (!sign)
        return NULL;
    g_autofree char *left = g_strstrip(g_strndup(text, place - text));
    g_autofree char *right = g_strstrip(g_strdup(place + strlen(sign->text)));
    *is_equality = sign->order == 0;
    return g_strdup_printf("(%s) - (%s)", sign->order > 0 ? right : left, sign->order > 0 ? left : right);
}

static brio_status read_formulas(brio_context *context, Optimise *study)
{
    const char *least = brio_option_text(context, "minimise");
    const char *greatest = brio_option_text(context, "maximise");
    if (!least == !greatest)
        return brio_fail(context, least ? "maximise" : NULL, "give one of \"minimise\" and \"maximise\".");
    g_auto(GStrv) comparisons = split_list(brio_option_text(context, "subject-to"));
    study->sense = least ? 1 : -1;
    study->count = 1 + (int)g_strv_length(comparisons);
    study->formulas = g_new0(char *, study->count + 1);
    study->is_equality = g_new0(bool, study->count);
    study->norms = g_new0(double, study->count);
    study->formulas[0] = g_strdup(least ? least : greatest);
    for (int k = 1; k < study->count; k++) {
        study->formulas[k] = read_comparison(comparisons[k - 1], &study->is_equality[k]);
        if (!study->formulas[k])
            return brio_fail(
                context, "subject-to",
                "\"%s\" is not one comparison. Write each with ==, <= or >=, and put commas between.",
                comparisons[k - 1]);
    }
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **self)
{
    Optimise *study = *self = g_new0(Optimise, 1);
    study->context = context;
    study->history = g_array_new(FALSE, FALSE, 2 * sizeof(double));
    if (!read_positive(context, "tolerance", &study->tolerance) ||
        !read_positive(context, "max-steps", &study->most_steps) || list_check(context, "vary") != BRIO_OK ||
        check_bounds(context) != BRIO_OK)
        return BRIO_FAILED;
    return read_formulas(context, study);
}

static void destroy(void *self)
{
    Optimise *study = self;
    inputs_clear(&study->inputs);
    g_free(study->ranges);
    g_strfreev(study->formulas);
    g_free(study->is_equality);
    g_free(study->norms);
    g_array_unref(study->history);
    g_free(study);
}

static void keep_number(brio_discrete *problem, const char *word, const char *name, double *number)
{
    g_autofree char *whole = g_strconcat(word, " ", name, NULL);
    *number = 0;
    problem->variable(problem, whole, number);
}

/* After a restart the tolerance is still a share of the very first gradient, if the formula is the same. */
static bool keep_numbers(Optimise *study, brio_discrete *problem)
{
    for (int i = 0; i < study->inputs.parameter_count + study->inputs.field_count; i++)
        keep_number(problem, "scale", study->ranges[i].name, &study->ranges[i].scale);
    for (int k = 0; k < study->count; k++)
        keep_number(problem, "norm", study->formulas[k], &study->norms[k]);
    keep_number(problem, "size", study->formulas[0], &study->first_size);
    keep_number(problem, "count of", "adaptations", &study->adaptations);
    study->steps = 0;
    return problem->variable(problem, "steps-taken", &study->steps);
}

/* Whether the best design is an optimum. */
static brio_result conclude(const Search *search)
{
    const Optimise *study = search->study;
    const Trial *best = search->best;
    brio_discrete *problem = search->problem;
    const bool is_tired = study->steps >= study->most_steps;
    /* If the first design was at the optimum already, the first gradient is itself noise. */
    const double noisy = NOISY_ERROR * fmax(1, study->first_size / 100);
    if (best->error <= study->tolerance ||
        (!is_tired && best->error <= noisy && best->violation <= NOISY_ERROR)) {
        brio_announce(problem,
                      "the optimum has %s = %.10g, after %.0f step%s; %.1e of the first gradient is left",
                      study->formulas[0], best->objective, study->steps, plural(study->steps), best->error);
        return BRIO_SUCCESS;
    }
    const char *advice = "Look for a kink in a formula, and for a missing bound.";
    if (is_tired)
        advice = "Raise \"max-steps\" or \"tolerance\", and restart; or look for a missing bound.";
    else if (best->violation > NOISY_ERROR)
        advice = "It breaks the constraints: check that they and the bounds can all hold.";
    return brio_solve_failed(
        problem,
        "no optimum after %.0f steps. The best design is kept; it has %s = %.10g, and %.1e of "
        "the first gradient. %s%s%s",
        study->steps, study->formulas[0], best->objective, best->error, advice,
        search->failure ? " A design has failed: " : "", search->failure ? search->failure : "");
}

static brio_result optimise_on_mesh(Optimise *study, brio_discrete *problem, bool is_new)
{
    g_auto(Search) search = {.study = study, .problem = problem};
    BRIO_TRY(search_begin(&search, is_new));
    BRIO_TRY(search_run(&search));
    return conclude(&search);
}

/* The mesh is frozen during a search. It is then adapted to the optimum, and the search goes on from there.
 */
static brio_result optimise(Optimise *study, brio_discrete *problem)
{
    const bool is_restart = keep_numbers(study, problem);
    BRIO_TRY(optimise_on_mesh(study, problem, !is_restart || problem->has_changed(problem, NULL)));
    while (problem->overview(problem)->is_steady &&
           study->adaptations < problem->overview(problem)->adaptations) {
        bool changed = false;
        BRIO_TRY(problem->adapt(problem, &changed));
        if (!changed)
            break;
        study->adaptations++;
        BRIO_TRY(solve_for_inputs(problem, &study->inputs));
        BRIO_TRY(optimise_on_mesh(study, problem, true));
    }
    return BRIO_SUCCESS;
}

/* Of the last accepted state. */
static brio_result report(const Optimise *study, brio_discrete *problem)
{
    g_autofree char *steps = g_strconcat(study->prefix, "optimise_steps", NULL);
    problem->add_summary(problem, steps, study->steps);
    BRIO_TRY(problem->reject(problem));
    BRIO_TRY(problem->observe(problem));
    for (int i = 0; i < study->inputs.parameter_count; i++) {
        g_autofree char *name = g_strconcat(study->prefix, study->inputs.parameters[i], NULL);
        double value = 0;
        BRIO_TRY(problem->value(problem, study->inputs.parameters[i], &value));
        BRIO_TRY(problem->add_result(problem, name, value));
    }
    g_autofree char *name = g_strconcat(study->prefix, "optimise", NULL);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = study->history->len,
                                .column_count = 2,
                                .labels = (const char *const[]){"step", study->formulas[0]},
                                .values = (const double *)study->history->data};
    return study->history->len > 1 ? problem->plot(problem, &curves) : BRIO_SUCCESS;
}

static brio_result run(void *self, brio_discrete *problem)
{
    g_array_set_size(((Optimise *)self)->history, 0);
    const brio_result result = optimise(self, problem);
    if (result != BRIO_SUCCESS && result != BRIO_SOLVE_FAILED)
        return result;
    g_autofree char *failure = g_strdup(problem->message(problem));
    BRIO_TRY(report(self, problem));
    return result == BRIO_SUCCESS ? result : brio_solve_failed(problem, "%s", failure);
}

static brio_result begin(void *self, brio_discrete *problem)
{
    BRIO_TRY(refuse_point_state(((const Optimise *)self)->context, problem));
    return record_march(self, problem);
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = run,
                                     .declare_results = declare_results,
                                     .begin = begin};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "optimise",
    .summary =
        "The parameters and fields that make a result least or greatest, within bounds and constraints",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
