/* The study [response]: its options, its results and its files. */
#include "response.h"

#include "common.h"

#include <math.h>

enum { USUAL_POINTS = 51, MOST_POINTS = 100000 };

typedef struct {
    brio_context *context;
    const char *prefix;
    const char *parameter;
    double from;
    double to;
    int points;
} Response;

static const brio_option options[] = {
    {"parameter", BRIO_OPTION_TEXT, NULL, "The parameter that is shaken about its value"},
    {"from", BRIO_OPTION_NUMBER, "", "The first angular frequency; without it there is only the last"},
    {"to", BRIO_OPTION_NUMBER, NULL, "The last angular frequency"},
    {"points", BRIO_OPTION_INTEGER, "", "How many even frequencies; by default 51"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->time = BRIO_RATES;
    declaration->shake(declaration, "parameter", brio_option_text(context, "parameter"));
}

static void declare_results(void *self, brio_declaration *declaration)
{
    ((Response *)self)->prefix = declaration->prefix;
}

static brio_status create(brio_context *context, void **self)
{
    const double to = brio_option_number(context, "to");
    double from = to;
    const bool has_range = brio_option_numbers(context, "from", 1, &from) > 0;
    double points = has_range ? USUAL_POINTS : 1;
    brio_option_numbers(context, "points", 1, &points);
    if (!(from >= 0 && to >= 0 && isfinite(from + to)))
        return brio_fail(context, to >= 0 ? "from" : "to", "a frequency must be finite, and at least 0.");
    if (points > 1 && !has_range)
        return brio_fail(context, "points", "%g points need a range. Give \"from\" too.", points);
    if (points < (from == to ? 1 : 2) || points > MOST_POINTS)
        return brio_fail(context, "points",
                         "points is %g, but must be from 2 to %d. For one frequency, give only \"to\".",
                         points, MOST_POINTS);
    const Response response = {.context = context,
                               .parameter = brio_option_text(context, "parameter"),
                               .from = from,
                               .to = to,
                               .points = from == to ? 1 : (int)points};
    *self = g_memdup2(&response, sizeof response);
    return BRIO_OK;
}

/* From -pi to pi. The sign of a zero decides nothing. */
static double phase_of(Complex answer)
{
    return atan2(cimag(answer) + 0.0, creal(answer) + 0.0);
}

/* The table has the gains and the phases at the points that were asked for. The plot has every gain found. */
static brio_result write_file(const Response *response, const Sweep *sweep, bool is_plot)
{
    brio_discrete *problem = sweep->transfer.problem;
    const int count = sweep->transfer.quantity_count;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(labels, g_strdup("frequency"));
    for (int q = 0; q < count; q++) {
        g_ptr_array_add(labels, g_strconcat(problem->result_name(problem, q), "_gain", NULL));
        if (!is_plot)
            g_ptr_array_add(labels, g_strconcat(problem->result_name(problem, q), "_phase", NULL));
    }
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < sweep->samples->len; i++) {
        const Sample *sample = sweep_sample(sweep, i);
        if (!sample->is_asked && (!is_plot || sweep->is_unbounded))
            continue;
        g_array_append_vals(rows, &sample->frequency, 1);
        for (int q = 0; q < count; q++) {
            const double parts[] = {cabs(sample->answers[q]), phase_of(sample->answers[q])};
            g_array_append_vals(rows, parts, is_plot ? 1 : 2);
        }
    }
    g_autofree char *name = g_strconcat(response->prefix, "response", NULL);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = rows->len / labels->len,
                                .column_count = (int)labels->len,
                                .labels = (const char *const *)labels->pdata,
                                .values = (const double *)rows->data,
                                .is_scattered = response->points == 1};
    return (is_plot ? problem->plot : problem->write_table)(problem, &curves);
}

static brio_result report_peak(const Response *response, Sweep *sweep, int q)
{
    brio_discrete *problem = sweep->transfer.problem;
    double gain = 0;
    double frequency = 0;
    BRIO_TRY(sweep_find_peak(sweep, q, &gain, &frequency));
    if (isinf(gain)) {
        sweep->is_unbounded = true;
        brio_warn(
            response->context, NULL,
            "nothing damps the resonance at the frequency %.8g, so the gain of %s has no bound, and its "
            "peak is left out. Add damping, or choose a range without a resonance.",
            frequency, problem->result_name(problem, q));
    }
    BRIO_TRY(quantity_report(problem, response->prefix, q, "peak", isinf(gain) ? NAN : gain));
    return quantity_report(problem, response->prefix, q, "peak_frequency", frequency);
}

static brio_result go_through(const Response *response, Sweep *sweep)
{
    brio_discrete *problem = sweep->transfer.problem;
    Sample last = {0};
    for (int left = response->points - 1; left >= 0; left--) {
        const double share = left ? (double)left / (response->points - 1) : 0;
        BRIO_TRY(sweep_add(sweep, (1 - share) * response->to + share * response->from, true, &last));
    }
    for (int q = 0; last.answers && q < sweep->transfer.quantity_count; q++) {
        BRIO_TRY(quantity_report(problem, response->prefix, q, "gain", cabs(last.answers[q])));
        BRIO_TRY(quantity_report(problem, response->prefix, q, "phase", phase_of(last.answers[q])));
    }
    BRIO_TRY(sweep_add_resonances(sweep));
    if (sweep->has_gaps)
        brio_warn(response->context, "points",
                  "the range has too many resonances to visit, so a higher peak may lie between the points. "
                  "Give more points, or a shorter range.");
    for (int q = 0; q < sweep->transfer.quantity_count; q++)
        BRIO_TRY(report_peak(response, sweep, q));
    brio_announce(problem, "the response to %s at %d frequenc%s, and at %d more for the peaks",
                  response->parameter, response->points, response->points == 1 ? "y" : "ies",
                  (int)sweep->samples->len - response->points);
    return BRIO_SUCCESS;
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
                                 "it needs a steady state, and found none near the end of the march: %s",
                                 problem->message(problem));
    brio_announce(problem, "the response is that of the steady state near the end of the march");
    return result;
}

static brio_result respond(const Response *response, brio_discrete *problem)
{
    g_auto(Sweep)
        sweep = {.factors = factors_new(problem), .samples = g_array_new(FALSE, FALSE, sizeof(Sample))};
    const double highest = fmax(response->from, response->to);
    if (!problem->overview(problem)->is_steady)
        BRIO_TRY(settle(problem));
    BRIO_TRY(transfer_find(&sweep.transfer, problem, response->parameter, highest > 0 ? highest : 1));
    const brio_result result = go_through(response, &sweep);
    g_autofree char *cause = g_strdup(problem->message(problem));
    if (sweep.samples->len > 0) {
        BRIO_TRY(write_file(response, &sweep, false));
        BRIO_TRY(write_file(response, &sweep, true));
    }
    return result == BRIO_SOLVE_FAILED ? brio_solve_failed(problem, "%s", cause) : result;
}

static brio_result run(void *self, brio_discrete *problem)
{
    const Response *response = self;
    if (quantity_count(problem) == 0) {
        brio_fail(response->context, NULL, "a response is that of a quantity. Add a [quantity].");
        return BRIO_BAD_INPUT;
    }
    const brio_result result = respond(response, problem);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem, "[response] failed: %s", problem->message(problem));
    return result;
}

static brio_result begin(void *self, brio_discrete *problem)
{
    return refuse_point_state(((const Response *)self)->context, problem);
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = run,
                                     .declare_results = declare_results,
                                     .begin = begin};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "response",
    .summary = "The linear response of a steady state to a harmonic change of a parameter",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = g_free,
};

BRIO_PLUGIN(&component);
