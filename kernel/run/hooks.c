/* What comes of a call of a study, and the studies that observe each state. */
#include "run/hooks.h"

#include "discrete/values.h"
#include "run/solving.h"

bool brio_study_check(BrioRun *run, const BrioStudy *study, brio_result result, GError **error)
{
    BrioInstance *instance = study->instance;
    if (run->misuse) {
        g_propagate_error(error, g_steal_pointer(&run->misuse));
        return brio_options_blame(instance->options, NULL, error);
    }
    if (result == BRIO_SUCCESS)
        return true;
    if (instance->failure || !run->failure)
        return brio_instance_check(instance, BRIO_FAILED,
                                   result == BRIO_BAD_INPUT ? BRIO_ERROR_INPUT : BRIO_ERROR_SOLVE, error);
    g_propagate_error(error, g_steal_pointer(&run->failure));
    return brio_options_blame(instance->options, NULL, error);
}

bool brio_run_observe(BrioRun *run, GError **error)
{
    BrioDiscrete *discrete = run->discrete;
    if (!brio_communicator_agree(&discrete->model->context->communicator,
                                 brio_discrete_measure(discrete, error), error))
        return false;
    const int iterations = run->iterations;
    BRIO_FOR_EACH (const BrioStudy, study, run->studies) {
        const brio_study *plugin = study->instance->functions;
        if (!plugin->observe)
            continue;
        g_autoptr(BrioState) before = brio_state_copy(discrete->state);
        const guint64 mark = brio_run_mark(run);
        g_clear_error(&run->failure);
        if (!brio_study_check(run, study, plugin->observe(study->instance->self, &run->table), error))
            return false;
        if (!discrete->is_measured || brio_run_mark(run) != mark)
            brio_discrete_restore(discrete, before);
        discrete->is_measured = true;
    }
    run->iterations = iterations;
    return true;
}

bool brio_run_aside(BrioRun *run, const BrioSection *section, GError **error)
{
    g_autoptr(GPtrArray) studies = brio_studies_new();
    if (!brio_studies_add(studies, run->discrete->reader, section, error))
        return false;
    BrioStudy *study = studies->pdata[0];
    study->declaration.prefix = "aside_";
    if (!brio_studies_start(studies, run->output, error))
        return false;
    const brio_study *plugin = study->instance->functions;
    g_autoptr(BrioState) before = brio_state_copy(run->discrete->state);
    const guint64 mark = brio_run_mark(run);
    g_clear_error(&run->failure);
    brio_result result = plugin->begin ? plugin->begin(study->instance->self, &run->table) : BRIO_SUCCESS;
    if (result == BRIO_SUCCESS)
        result = plugin->run(study->instance->self, &run->table);
    if (brio_run_mark(run) != mark)
        brio_discrete_restore(run->discrete, before);
    run->solved_mark = brio_run_mark(run);
    return brio_study_check(run, study, result, error);
}
