/* The study [gradient]: its options, and its run. */
#include "gradient.h"

#include "common.h"

/* It runs after [optimise], and so at the optimum. */
enum { LATENESS = 20 };

static const brio_option options[] = {
    {"of", BRIO_OPTION_TEXT, NULL, "Quantities, unknowns, results of [eigen], or formulas in those"},
    {"by", BRIO_OPTION_TEXT, NULL, "Parameters; or fields, which stand for their pinned values"},
    {"check", BRIO_OPTION_NUMBER, "no", "Solve again for small changes, and check that Taylor's order is 2"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->lateness = LATENESS;
    declaration->use_formulas(declaration, "of");
    inputs_declare(context, declaration, "by");
}

static void declare_results(void *self, brio_declaration *declaration)
{
    Gradient *gradient = self;
    gradient->prefix = declaration->prefix;
    inputs_read(gradient->context, declaration, "by", &gradient->inputs);
}

static bool is_name(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!g_ascii_isalnum(*at) && *at != '_' && !(*at & 0x80))
            return false;
    return !g_ascii_isdigit(*text);
}

static brio_status create(brio_context *context, void **self)
{
    Gradient *gradient = *self = g_new0(Gradient, 1);
    gradient->context = context;
    gradient->formulas = split_list(brio_option_text(context, "of"));
    gradient->count = (int)g_strv_length(gradient->formulas);
    gradient->names = g_new0(char *, gradient->count + 1);
    for (int i = 0; i < gradient->count; i++) {
        const char *formula = gradient->formulas[i];
        gradient->names[i] = is_name(formula) ? g_strdup(formula) : g_strdup_printf("formula_%d", i + 1);
    }
    return list_check(context, "of") == BRIO_OK ? list_check(context, "by") : BRIO_FAILED;
}

static void destroy(void *self)
{
    Gradient *gradient = self;
    inputs_clear(&gradient->inputs);
    g_strfreev(gradient->formulas);
    g_strfreev(gradient->names);
    g_free(gradient);
}

static brio_result find_and_report(const Gradient *gradient, brio_discrete *problem, Derivatives *found)
{
    const Inputs *inputs = &gradient->inputs;
    g_autoptr(GPtrArray) masses = g_ptr_array_new_with_free_func((GDestroyNotify)mass_free);
    for (int f = 0; f < inputs->field_count; f++) {
        Mass *mass = NULL;
        BRIO_TRY(mass_new(problem, inputs, f, &mass));
        g_ptr_array_add(masses, mass);
    }
    const brio_result result = differentiate(problem, inputs, gradient->count, gradient->formulas, found);
    if (result != BRIO_SOLVE_FAILED)
        BRIO_TRY(result);
    g_autofree char *failure = g_strdup(problem->message(problem));
    BRIO_TRY(gradient_report(gradient, problem, masses, found));
    if (result != BRIO_SUCCESS)
        return brio_solve_failed(problem, "%s", failure);
    int64_t count = inputs->parameter_count;
    for (guint f = 0; f < masses->len; f++)
        count += ((const Mass *)masses->pdata[f])->count;
    brio_announce(problem, "%d gradient%s by %lld input%s", gradient->count, plural(gradient->count),
                  (long long)count, plural((double)count));
    if (brio_option_number(gradient->context, "check") != 0)
        return gradient_check(gradient, problem, masses, found);
    return BRIO_SUCCESS;
}

static brio_result run(void *self, brio_discrete *problem)
{
    const Gradient *gradient = self;
    g_autofree Derivatives *found = g_new(Derivatives, gradient->count);
    for (int i = 0; i < gradient->count; i++)
        found[i] = derivatives_new(problem, &gradient->inputs);
    const brio_result result = find_and_report(gradient, problem, found);
    for (int i = 0; i < gradient->count; i++)
        derivatives_clear(&found[i]);
    return result;
}

static brio_result begin(void *self, brio_discrete *problem)
{
    BRIO_TRY(refuse_point_state(((const Gradient *)self)->context, problem));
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
    .name = "gradient",
    .summary = "Derivatives of results by parameters, shapes and fields, by the adjoint method",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
