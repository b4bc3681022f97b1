/* The history of the values: filling it at the start, and moving it on with each step. */
#include "system/system.h"

#include <string.h>

/* The initial rates come from differences over this fraction of the first step. */
static const double DIFFERENCE_STEP = 1. / 8;

static double *rates(const BrioStore *store, int order)
{
    return store->levels[store->level_count - 3 + order];
}

double brio_system_combine(const BrioSystem *system, const brio_weights *weights, int value)
{
    const BrioStore *store = &system->store;
    double sum = weights->rate * rates(store, 1)[value] + weights->acceleration * rates(store, 2)[value];
    for (int level = 0; level < store->level_count - 2; level++)
        sum += weights->value[level] * store->levels[level][value];
    return sum;
}

void brio_system_weigh_history(BrioSystem *system)
{
    BrioStore *store = &system->store;
    for (guint i = 0; system->model->clock->options && i < system->model->fields->len; i++) {
        const BrioField *field = system->model->fields->pdata[i];
        const BrioSlice *slice = &system->slices[i];
        for (int order = 1; order <= 2 && field->kind != BRIO_FIELD_REFERENCE; order++) {
            brio_weights weights = field->stepper->weights[order];
            weights.value[0] = 0;
            for (int value = slice->first; value < slice->first + slice->count; value++)
                store->past[order][value] = brio_system_combine(system, &weights, value);
        }
    }
}

/* Sets the derivatives at the start by central differences, of fourth order, of the initial formulas. */
static bool differentiate_initial(BrioSystem *system, double step, GError **error)
{
    static const double weights[3][5] = {{0}, {1, -8, 0, 8, -1}, {-1, 16, -30, 16, -1}};
    BrioStore *store = &system->store;
    const double delta = DIFFERENCE_STEP * step;
    for (int point = 0; point < 5; point++) {
        if (!brio_system_evaluate_initial(system, system->model->clock->start + (point - 2) * delta, error))
            return false;
        for (int order = 1; order <= 2; order++) {
            const double weight = weights[order][point] / (12 * pow(delta, order));
            for (int value = 0; value < store->count; value++)
                rates(store, order)[value] += weight * (store->levels[0][value] - store->levels[1][value]);
        }
    }
    return true;
}

bool brio_system_start(BrioSystem *system, double step, GError **error)
{
    BrioStore *store = &system->store;
    BrioClock *clock = system->model->clock;
    const bool exact = clock->is_exact;
    const size_t size = store->count * sizeof(double);
    BrioMoment moment = {.time = clock->start, .at_start = true};
    for (int k = 0; k <= BRIO_MAX_PAST; k++)
        moment.steps[k] = step;
    brio_clock_set(clock, &moment);

    for (int level = store->level_count - 3; exact && level > 0; level--) {
        if (!brio_system_evaluate_initial(system, clock->start - level * step, error))
            return false;
        memcpy(store->levels[level], store->levels[0], size);
    }
    for (int order = 1; order <= 2 && store->level_count > 1; order++)
        memset(rates(store, order), 0, size);
    if ((exact && !differentiate_initial(system, step, error)) ||
        !brio_system_evaluate_initial(system, clock->start, error))
        return false;
    for (int level = store->level_count - 3; !exact && level > 0; level--)
        memcpy(store->levels[level], store->levels[0], size);
    brio_system_weigh_history(system);
    return true;
}

void brio_system_advance(BrioSystem *system, double step, double time)
{
    BrioStore *store = &system->store;
    for (guint i = 0; i < system->model->fields->len; i++) {
        const BrioField *field = system->model->fields->pdata[i];
        const BrioSlice *slice = &system->slices[i];
        for (int order = 1; order <= 2 && field->kind != BRIO_FIELD_REFERENCE; order++)
            for (int value = slice->first; value < slice->first + slice->count; value++)
                rates(store, order)[value] =
                    field->stepper->weights[order].value[0] * store->levels[0][value] +
                    store->past[order][value];
    }
    double *oldest = store->levels[store->level_count - 3];
    memmove(store->levels + 2, store->levels + 1, (store->level_count - 4) * sizeof(double *));
    store->levels[1] = memcpy(oldest, store->levels[0], store->count * sizeof(double));

    BrioMoment moment = {.time = time, .steps = {step}};
    memcpy(moment.steps + 1, system->model->clock->now.steps, BRIO_MAX_PAST * sizeof(double));
    brio_clock_set(system->model->clock, &moment);
    brio_system_weigh_history(system);
}
