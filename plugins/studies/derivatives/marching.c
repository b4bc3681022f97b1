/* Derivatives at the end of a march, from the study that marches. */
#include "derivatives/derivatives.h"
#include "derivatives/eigenvalues.h"
#include "time/adjoint.h"

#include <string.h>

brio_result record_march(void *self, brio_discrete *problem)
{
    (void)self;
    void *march = NULL;
    const MarchService *service = problem->find_study(problem, MARCH_SERVICE, 0, &march);
    if (service)
        service->record(march, problem);
    return BRIO_SUCCESS;
}

static const MarchService *find_march(brio_discrete *problem, const Inputs *inputs, void **march)
{
    const MarchService *service = problem->find_study(problem, MARCH_SERVICE, 0, march);
    if (!service)
        brio_fail(inputs->context, NULL, "the study that marches this problem in time offers no gradients.");
    return service;
}

brio_result march_for_inputs(brio_discrete *problem, const Inputs *inputs)
{
    void *march = NULL;
    const MarchService *service = find_march(problem, inputs, &march);
    return service ? service->march_again(march, problem) : BRIO_BAD_INPUT;
}

/* `pull_back` would take a result for a constant. */
static brio_result refuse_results(brio_discrete *problem, const Inputs *inputs, const char *formula)
{
    const char *name = NULL;
    for (int i = problem->overview(problem)->quantity_count; (name = problem->result_name(problem, i)); i++)
        if (formula_mentions(formula, name) &&
            !g_strv_contains((const char *const *)inputs->parameters, name)) {
            brio_fail(inputs->context, NULL,
                      "%s has no gradient in a march. Use quantities and unknowns, or remove [time].", name);
            return BRIO_BAD_INPUT;
        }
    return BRIO_SUCCESS;
}

brio_result differentiate_march(brio_discrete *problem, const Inputs *inputs, int count,
                                char *const *formulas, Derivatives *found)
{
    void *march = NULL;
    const MarchService *service = find_march(problem, inputs, &march);
    if (!service)
        return BRIO_BAD_INPUT;
    const size_t width = inputs->parameter_count;
    g_autofree double *slopes = g_new0(double, count *width + 1);
    g_autofree brio_vector **by_pinned = g_new(brio_vector *, count + 1);
    for (int i = 0; i < count; i++) {
        BRIO_TRY(refuse_results(problem, inputs, formulas[i]));
        by_pinned[i] = found[i].by_pinned;
    }
    const MarchGradient gradient = {.count = count,
                                    .formulas = (const char *const *)formulas,
                                    .name_count = inputs->parameter_count,
                                    .names = (const char *const *)inputs->parameters,
                                    .by_names = slopes,
                                    .by_pinned = inputs->field_count > 0 ? by_pinned : NULL};
    BRIO_TRY(service->differentiate(march, problem, &gradient));
    for (int i = 0; i < count; i++) {
        memcpy(found[i].by_parameters, slopes + i * width, width * sizeof(double));
        BRIO_TRY(problem->value(problem, formulas[i], &found[i].value));
    }
    return BRIO_SUCCESS;
}
