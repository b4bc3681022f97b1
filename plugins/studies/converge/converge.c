/* The study [converge]: its options, its results and its warnings. */
#include "converge.h"

#include <math.h>

enum { DEFAULT_LEVELS = 3, LAST = 1000 };

static const char *const SUFFIXES[] = {"_order", "_error", "_extrapolated"};
/* Goes before a result's name if that is the user's. */
static const char SPARE_PREFIX[] = "converge_";

static const brio_option options[] = {
    {"levels", BRIO_OPTION_TEXT, "3", "How many solves, each with cells and time steps half as large"},
    {0},
};

/* 0 if the text is no number of levels. */
static int count_levels(const char *text)
{
    gint64 count = DEFAULT_LEVELS;
    return !text || g_ascii_string_to_signed(text, 10, 2, MOST_LEVELS, &count, NULL) ? (int)count : 0;
}

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->refinement = MAX(count_levels(brio_option_text(context, "levels")) - 1, 0);
    declaration->lateness = LAST;
}

static void free_series(gpointer series)
{
    g_free(((Series *)series)->name);
    g_free(series);
}

static brio_status create(brio_context *context, void **self)
{
    const char *text = brio_option_text(context, "levels");
    const Converge converge = {.context = context,
                               .level_count = count_levels(text),
                               .series = g_ptr_array_new_with_free_func(free_series)};
    *self = g_memdup2(&converge, sizeof converge);
    if (converge.level_count == 0)
        return brio_fail(context, "levels",
                         "levels is \"%s\", but must be a plain whole number from 2 to %d.", text,
                         MOST_LEVELS);
    return BRIO_OK;
}

static void destroy(void *self)
{
    g_ptr_array_unref(((Converge *)self)->series);
    g_free(self);
}

/* The coarser levels are solved from the beginning, with the steps that the file has now. */
static void warn_of_other_steps(const Converge *converge, brio_discrete *problem)
{
    static const char *const keys[] = {"step",   "tolerance", "next-step", "max-step",
                                       "plugin", "start",     "begin"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys) && problem->overview(problem)->past_count > 0; i++)
        if (problem->has_changed(problem, keys[i]))
            brio_warn(
                converge->context, NULL,
                "\"%s\" has changed since the checkpoint, so the levels have not marched alike, and the "
                "errors may be wrong. Run without the checkpoint.",
                keys[i]);
}

/* Sets to NaN, which leaves them out, the results that this study has given a checkpoint. */
static void forget_results(const Converge *converge, brio_discrete *problem)
{
    g_autoptr(GPtrArray) own = g_ptr_array_new_with_free_func(g_free);
    const char *name = NULL;
    for (int i = 0; (name = problem->result_name(problem, i)); i++)
        for (size_t s = 0; s < G_N_ELEMENTS(SUFFIXES); s++)
            if (g_str_has_suffix(name, SUFFIXES[s]) && !converge_find(converge, name))
                g_ptr_array_add(own, g_strdup(name));
    for (guint i = 0; i < own->len; i++)
        (void)problem->add_result(problem, own->pdata[i], NAN); /* it refuses a quantity's name */
}

static brio_result begin(void *self, brio_discrete *problem)
{
    Converge *converge = self;
    if (problem->overview(problem)->is_variant)
        return BRIO_SUCCESS;
    if (problem->overview(problem)->refinement != converge->level_count - 1) {
        brio_fail(converge->context, NULL, "another section refines the problem too. Keep one of them.");
        return BRIO_BAD_INPUT;
    }
    warn_of_other_steps(converge, problem);
    if (problem->overview(problem)->has_point_state && problem->overview(problem)->past_count == 0)
        brio_warn(
            converge->context, NULL,
            "the answer depends on the history of the load, and these errors leave out that of its steps. "
            "Apply the load by [time], whose steps are halved too.");
    BRIO_TRY(converge_solve_coarser(converge, problem));
    forget_results(converge, problem);
    return BRIO_SUCCESS;
}

static brio_result add_results(const Converge *converge, brio_discrete *problem, const Series *series)
{
    const double numbers[] = {series->estimate.order, series->estimate.error, series->estimate.extrapolated};
    for (size_t s = 0; s < G_N_ELEMENTS(SUFFIXES); s++) {
        g_autofree char *name = g_strconcat(series->name, SUFFIXES[s], NULL);
        if (isnan(numbers[s]) || (!converge_find(converge, name) &&
                                  problem->add_result(problem, name, numbers[s]) == BRIO_SUCCESS))
            continue;
        g_autofree char *spare = g_strconcat(SPARE_PREFIX, name, NULL);
        brio_warn(converge->context, NULL, "the name %s is taken, so that estimate is printed as %s.", name,
                  spare);
        BRIO_TRY(problem->add_result(problem, spare, numbers[s]));
    }
    return BRIO_SUCCESS;
}

/* One warning has all the doubtful results, by their kinds. */
static void warn_of_doubts(const Converge *converge)
{
    static const char *const doubts[VERDICT_COUNT] = {
        [UNSTEADY] = "The order is not steady, so the error is a cautious one, for",
        [OSCILLATING] = "The order is not steady, since the changes alternate in sign, for",
        [DIVERGING] = "The order is not steady, and the changes do not shrink, so the error is a guess, for",
        [RECOUNTED] = "The count is not the same on all levels for",
        [MISSING] = "No error is known, since one of the two finest levels has no value, for"};
    g_autoptr(GString) text = g_string_new(NULL);
    for (Verdict verdict = UNSTEADY; verdict < VERDICT_COUNT; verdict++) {
        int count = 0;
        for (guint i = 0; i < converge->series->len; i++) {
            const Series *series = converge->series->pdata[i];
            if (series->estimate.verdict == verdict)
                g_string_append_printf(text, "%s %s", count++ ? "," : doubts[verdict], series->name);
        }
        g_string_append(text, count > 0 ? ". " : "");
    }
    if (text->len == 0)
        return;
    text->str[0] = g_ascii_tolower(text->str[0]);
    brio_warn(converge->context, NULL, "%sSee converge.csv, and add a level or start from a finer one.",
              text->str);
}

/* Elements of degree p give an integral, an eigenvalue or the value at a vertex with the order 2 p. */
static int best_order(brio_discrete *problem)
{
    int order = 1;
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; problem->view_field(problem, f, &field); f++)
        order = MAX(order, MAX(2 * field.degree, field.stepper_order));
    return order;
}

static brio_result run(void *self, brio_discrete *problem)
{
    Converge *converge = self;
    if (problem->overview(problem)->is_variant)
        return BRIO_SUCCESS;
    BRIO_TRY(converge_read_level(converge, problem, converge->level_count - 1));
    converge_find_noise(converge, problem);
    bool is_unchecked = false;
    for (guint i = 0; i < converge->series->len; i++) {
        Series *series = converge->series->pdata[i];
        series->estimate =
            estimate_error(converge->level_count, series->values, series->noise, best_order(problem));
        is_unchecked |= series->estimate.verdict == UNCHECKED;
        BRIO_TRY(add_results(converge, problem, series));
    }
    if (is_unchecked)
        brio_announce(problem,
                      "two levels show no order, so an error from two is that of a first-order method");
    if (converge->series->len == 0)
        brio_warn(converge->context, NULL,
                  "the run prints no number to find the error of. Add a [quantity].");
    warn_of_doubts(converge);
    return converge_write(converge, problem);
}

static const brio_study functions = {
    .size = sizeof functions, .declare = declare, .run = run, .begin = begin};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "converge",
    .summary = "An error bar for each printed number, from solves with finer cells and time steps",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
