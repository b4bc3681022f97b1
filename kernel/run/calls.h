/* How a function of the table checks its arguments, and how it ends: its error stays with the run, and the
 * study gets a result. */
#pragma once

#include "run/run.h"

static inline brio_result brio_result_of(const GError *error)
{
    static const brio_result results[] = {
        [BRIO_ERROR_SOLVE] = BRIO_SOLVE_FAILED, [BRIO_ERROR_INPUT] = BRIO_BAD_INPUT,
        [BRIO_ERROR_UNPLACED] = BRIO_BAD_INPUT, [BRIO_ERROR_OUTPUT] = BRIO_WRITE_FAILED,
        [BRIO_ERROR_STOPPED] = BRIO_STOPPED,    [BRIO_ERROR_FINAL] = BRIO_OUT_OF_MEANS};
    return error ? results[error->code] : BRIO_SUCCESS;
}

/* Returns `holds`. If it is false, notes that the table's `function` has not got what it `needs`. */
static inline bool brio_table_expect(brio_discrete *table, bool holds, const char *function,
                                     const char *needs)
{
    BrioRun *run = (BrioRun *)table;
    if (!holds && !run->misuse)
        brio_refuse(&run->misuse, NULL, "the study has misused `%s`, which needs %s.", function, needs);
    return holds;
}

static inline bool brio_table_expect_idle(brio_discrete *table, const char *function)
{
    return brio_table_expect(table, !((BrioRun *)table)->is_in_border, function,
                             "to be called outside a border's `evaluate`");
}

/* Takes the error, which may be NULL, as the run's last failure. A misuse comes before it. */
static inline brio_result brio_table_return(brio_discrete *table, GError *error)
{
    BrioRun *run = (BrioRun *)table;
    if (run->misuse) {
        g_clear_error(&error);
        error = g_error_copy(run->misuse);
    }
    if (error) {
        g_clear_error(&run->failure);
        run->failure = error;
    }
    return brio_result_of(error);
}

static inline BrioDiscrete *brio_table_problem(const brio_discrete *table)
{
    return ((const BrioRun *)table)->discrete;
}
