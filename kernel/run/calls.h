/* How a function of the table ends: its error stays with the run, and the study gets a result. */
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

/* Takes the error, which may be NULL, as the run's last failure. */
static inline brio_result brio_table_return(brio_discrete *table, GError *error)
{
    if (error) {
        g_clear_error(&((BrioRun *)table)->failure);
        ((BrioRun *)table)->failure = error;
    }
    return brio_result_of(error);
}

static inline BrioDiscrete *brio_table_problem(const brio_discrete *table)
{
    return ((const BrioRun *)table)->discrete;
}
