/* The study [deflation]: its options, its checkpoints, its results and its files. */
#include "search.h"

#include "common.h"
#include "pencils/quantities.h"

#include <math.h>

enum { MOST_SOLUTIONS = 999 };

typedef struct {
    brio_context *context;
    const char *prefix;
    const char *order; /* a formula, or NULL */
    int count;
    double found; /* how many solutions the state keeps */
} Deflation;

typedef struct {
    double key;
    const double *unknowns;
} Ranked;

static const brio_option options[] = {
    {"count", BRIO_OPTION_INTEGER, "4", "The most solutions to look for, the first included"},
    {"order", BRIO_OPTION_TEXT, "", "A quantity that numbers them, rising; by default they are as found"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    (void)context;
    declaration->use_formula(declaration, "order", false);
}

static void declare_results(void *self, brio_declaration *declaration)
{
    ((Deflation *)self)->prefix = declaration->prefix;
}

static brio_status create(brio_context *context, void **self)
{
    const double count = brio_option_number(context, "count");
    if (count < 1 || count > MOST_SOLUTIONS)
        return brio_fail(context, "count", "count is %g, but must be from 1 to %d.", count, MOST_SOLUTIONS);
    const Deflation deflation = {
        .context = context, .order = brio_option_text(context, "order"), .count = (int)count};
    *self = g_memdup2(&deflation, sizeof deflation);
    return BRIO_OK;
}

/* The part of the state that holds a solution, for checkpoints. */
static Scratch kept_solution(brio_discrete *problem, int index)
{
    g_autofree char *name = g_strdup_printf("solution-%d", index + 1);
    return (Scratch){problem, problem->keep(problem, name)};
}

/* Goes back to the first solution, and accepts that again with the present one kept beside it. */
static brio_result keep_present(Deflation *deflation, brio_discrete *problem)
{
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, dofs.vector);
    BRIO_TRY(problem->reject(problem));
    g_auto(Scratch) kept = kept_solution(problem, (int)deflation->found);
    problem->copy(problem, kept.vector, dofs.vector);
    deflation->found++;
    return problem->accept(problem, false);
}

static brio_result take_guess(brio_discrete *problem, Search *search)
{
    Excursion excursion = excursion_begin(problem);
    brio_result result = problem->start(problem, 1);
    if (result == BRIO_SUCCESS)
        result = search_begin(search, problem);
    excursion_end(&excursion);
    return result;
}

static brio_result begin(const Deflation *deflation, brio_discrete *problem, Search *search)
{
    BRIO_TRY(take_guess(problem, search));
    BRIO_TRY(search_add(search));
    for (int index = 1; index < MIN(deflation->found, deflation->count); index++) {
        g_auto(Scratch) kept = kept_solution(problem, index);
        problem->set(problem, kept.vector);
        BRIO_TRY(search_add(search));
    }
    return BRIO_SUCCESS;
}

static brio_result find_all(Deflation *deflation, Search *search)
{
    brio_discrete *problem = search->problem;
    for (bool is_found = true; is_found && deflation->found < deflation->count;) {
        BRIO_TRY(search_find(search, &is_found));
        if (is_found) {
            BRIO_TRY(search_add(search));
            BRIO_TRY(keep_present(deflation, problem));
        }
    }
    return BRIO_SUCCESS;
}

static int compare_keys(gconstpointer first, gconstpointer second)
{
    const double a = ((const Ranked *)first)->key;
    const double b = ((const Ranked *)second)->key;
    return (a > b) - (a < b);
}

static brio_result rank(const Deflation *deflation, const Search *search, GArray *ranking)
{
    for (guint k = 0; k < search->solutions->len; k++) {
        Ranked ranked = {k, search->solutions->pdata[k]};
        search_set(search, ranked.unknowns);
        if (deflation->order)
            BRIO_TRY(search->problem->value(search->problem, deflation->order, &ranked.key));
        g_array_append_val(ranking, ranked);
    }
    g_array_sort(ranking, compare_keys);
    return BRIO_SUCCESS;
}

/* Of the present state. It adds a row to the table. */
static brio_result report_one(const Deflation *deflation, brio_discrete *problem, int number, GArray *rows)
{
    const int count = quantity_count(problem);
    g_autofree char *word = g_strdup_printf("%d", number);
    g_autofree double *row = g_new0(double, count + 1);
    row[0] = number;
    BRIO_TRY(quantities_measure(problem, row + 1));
    g_array_append_vals(rows, row, count + 1);
    for (int q = 0; q < count; q++)
        BRIO_TRY(quantity_report(problem, deflation->prefix, q, word, row[q + 1]));
    g_autofree char *name = g_strdup_printf("%ssolution-%d", deflation->prefix, number);
    g_autofree char *caption = g_strdup_printf("solution %d", number);
    return problem->write_frame(problem, name, caption, 0, NULL);
}

static brio_result report(const Deflation *deflation, const Search *search)
{
    brio_discrete *problem = search->problem;
    g_autoptr(GArray) ranking = g_array_new(FALSE, FALSE, sizeof(Ranked));
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    g_autofree char *name = g_strconcat(deflation->prefix, "solutions", NULL);
    BRIO_TRY(rank(deflation, search, ranking));
    BRIO_TRY(problem->add_result(problem, name, ranking->len));
    for (guint k = 0; k < ranking->len; k++) {
        search_set(search, g_array_index(ranking, Ranked, k).unknowns);
        BRIO_TRY(report_one(deflation, problem, (int)k + 1, rows));
    }
    for (int number = (int)ranking->len + 1; number <= deflation->found; number++) {
        g_autofree char *word = g_strdup_printf("%d", number); /* a restart has lowered `count` */
        for (int q = 0; q < quantity_count(problem); q++)
            BRIO_TRY(quantity_report(problem, deflation->prefix, q, word, NAN));
    }
    brio_announce(problem, "%u solution%s; %s", ranking->len, plural(ranking->len),
                  (int)ranking->len < deflation->count ? "no other was found from this first guess"
                                                       : "\"count\" asks for no more");
    return quantities_write(problem, name, "solution", rows, true);
}

static brio_result run(void *self, brio_discrete *problem)
{
    Deflation *deflation = self;
    if (!problem->overview(problem)->is_steady) {
        brio_fail(deflation->context, NULL, "it finds steady solutions. Remove it, or the march in time.");
        return BRIO_BAD_INPUT;
    }
    deflation->found = 1;
    problem->variable(problem, "solutions", &deflation->found);
    g_auto(Search) search = {0};
    BRIO_TRY(begin(deflation, problem, &search));
    BRIO_TRY(find_all(deflation, &search));
    BRIO_TRY(report(deflation, &search));
    if (!problem->has_changed(problem, NULL))
        return BRIO_SUCCESS;
    BRIO_TRY(problem->reject(problem));
    return problem->accept(problem, true);
}

static brio_result check_problem(void *self, brio_discrete *problem)
{
    return refuse_point_state(((const Deflation *)self)->context, problem);
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = run,
                                     .declare_results = declare_results,
                                     .begin = check_problem};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "deflation",
    .summary = "Other steady solutions, from the same first guess",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = g_free,
};

BRIO_PLUGIN(&component);
