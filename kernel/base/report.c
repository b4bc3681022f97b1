/* What a run tells of itself: progress on standard error, and where its time went. */
#include "base/report.h"

#include <stdio.h>
#include <unistd.h>

static const char *const phase_names[BRIO_PHASE_COUNT] = {
    [BRIO_PHASE_OTHER] = "other",
    [BRIO_PHASE_INPUT] = "problem file and plugins",
    [BRIO_PHASE_MESH] = "mesh, numbering, transfer",
    [BRIO_PHASE_PATTERN] = "sparsity pattern",
    [BRIO_PHASE_CONSTRAINTS] = "constrained dofs",
    [BRIO_PHASE_RESIDUAL] = "residual assembly",
    [BRIO_PHASE_JACOBIAN] = "Jacobian assembly",
    [BRIO_PHASE_ANALYSE] = "solver: analyse",
    [BRIO_PHASE_FACTOR] = "solver: factor or set up",
    [BRIO_PHASE_SOLVE] = "solver: solve",
    [BRIO_PHASE_CHECKS] = "checks on the matrix",
    [BRIO_PHASE_ESTIMATE] = "error estimates",
    [BRIO_PHASE_QUANTITIES] = "quantities",
    [BRIO_PHASE_OUTPUT] = "output",
};

void brio_report_start(BrioReport *report)
{
    const gint64 now = g_get_monotonic_time();
    *report = (BrioReport){.quiet = true, .started = now, .last_line = now, .phase_started = now};
}

void brio_report_clear(BrioReport *report)
{
    if (report->line_open)
        (void)fputs("\r\033[K", stderr);
    report->line_open = false;
}

G_GNUC_PRINTF(3, 0) static void print(BrioReport *report, bool stays, const char *format, va_list arguments)
{
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    brio_report_clear(report);
    (void)fprintf(stderr, "%s%s", line, stays ? "\n" : "");
    report->line_open = !stays;
    report->last_line = g_get_monotonic_time();
}

void brio_report_line(BrioReport *report, const char *format, ...)
{
    if (report->quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    print(report, true, format, arguments);
    va_end(arguments);
}

void brio_report_passing(BrioReport *report, const char *format, ...)
{
    if (report->quiet)
        return;
    const bool terminal = isatty(STDERR_FILENO);
    if (g_get_monotonic_time() - report->last_line < (terminal ? G_USEC_PER_SEC / 20 : G_USEC_PER_SEC))
        return;
    va_list arguments;
    va_start(arguments, format);
    print(report, !terminal, format, arguments);
    va_end(arguments);
}

void brio_warn_with(BrioReport *report, const char *location, const char *format, va_list arguments)
{
    if (!report->warnings) {
        report->warnings = g_ptr_array_new_with_free_func(g_free);
        report->warned = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    if (!g_hash_table_add(report->warned, g_strconcat(format, location, NULL)))
        return;
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    char *text = location ? g_strdup_printf("%s: %s", location, message) : g_strdup(message);
    g_ptr_array_add(report->warnings, text);
    brio_report_clear(report);
    if (!report->is_mute)
        (void)fprintf(stderr, "warning: %s\n", text);
}

void brio_warn_at(BrioReport *report, const char *location, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    brio_warn_with(report, location, format, arguments);
    va_end(arguments);
}

void brio_report_forget_warnings(BrioReport *report)
{
    g_clear_pointer(&report->warnings, g_ptr_array_unref);
    g_clear_pointer(&report->warned, g_hash_table_unref);
}

double brio_report_elapsed(const BrioReport *report)
{
    return (double)(g_get_monotonic_time() - report->started) / G_USEC_PER_SEC;
}

static void switch_phase(BrioReport *report, BrioPhase phase)
{
    const gint64 now = g_get_monotonic_time();
    report->seconds[report->phase] += (double)(now - report->phase_started) / G_USEC_PER_SEC;
    report->phase_started = now;
    report->phase = phase;
}

BrioTimer brio_timer_start(BrioReport *report, BrioPhase phase)
{
    const BrioTimer timer = {report, report->phase};
    switch_phase(report, phase);
    report->entries[phase]++;
    return timer;
}

void brio_timer_stop(BrioTimer *timer)
{
    switch_phase(timer->report, timer->outer);
}

char *brio_report_profile(BrioReport *report)
{
    switch_phase(report, report->phase);
    const double total = brio_report_elapsed(report);
    GString *table = g_string_new(NULL);
    g_string_append_printf(table, "%-28s %10s %7s %7s\n", "phase", "seconds", "share", "times");
    for (int i = 1; i <= BRIO_PHASE_COUNT; i++) {
        const int phase = i % BRIO_PHASE_COUNT; /* "other" comes last */
        g_string_append_printf(table, "%-28s %10.4f %6.1f%% %7d\n", phase_names[phase],
                               report->seconds[phase], 100 * report->seconds[phase] / total,
                               report->entries[phase]);
    }
    g_string_append_printf(table, "%-28s %10.4f\n", "total", total);
    return g_string_free(table, FALSE);
}
