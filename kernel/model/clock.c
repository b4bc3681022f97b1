/* The [time] section and its steppers. */
#include "model/clock.h"

#include "base/defaults.h"

#include <math.h>

static const brio_option schema[] = {
    {"step", BRIO_OPTION_NUMBER, NULL, "The time step; with a tolerance, the first"},
    {"end", BRIO_OPTION_NUMBER, NULL, "The time to stop at"},
    {"begin", BRIO_OPTION_NUMBER, "0", "The time to start at"},
    {"start", BRIO_OPTION_TEXT, "impulsive",
     "impulsive, or exact: the history comes from the initial formulas"},
    {"tolerance", BRIO_OPTION_NUMBER, "", "Vary the step to keep its relative error below this"},
    {"min-step", BRIO_OPTION_NUMBER, "", "Give up rather than take a smaller step"},
    {"max-step", BRIO_OPTION_NUMBER, "", "Take no larger step"},
    {"next-step", BRIO_OPTION_FORMULA, "", "Each later step, as a formula in the time at its start"},
    {0},
};

static void free_stepper(gpointer data)
{
    brio_instance_free(((BrioStepper *)data)->instance);
    g_free(data);
}

BrioClock *brio_clock_new(void)
{
    BrioClock *clock = g_new0(BrioClock, 1);
    clock->steppers = g_ptr_array_new_with_free_func(free_stepper);
    clock->now.at_start = true;
    return clock;
}

static BrioStepper *add_stepper(BrioClock *clock, BrioInstance *instance)
{
    BrioStepper *stepper = g_new0(BrioStepper, 1);
    stepper->instance = instance;
    g_ptr_array_add(clock->steppers, stepper);
    return stepper;
}

bool brio_clock_read(BrioClock *clock, const BrioHost *host, const BrioSection *section, GError **error)
{
    if (!section)
        return true;
    BrioInstance *instance =
        brio_instance_for(host, BRIO_KIND_TIME_STEPPER, section, BRIO_DEFAULT_TIME_STEPPER, schema, error);
    if (!instance)
        return false;
    add_stepper(clock, instance);
    BrioOptions *options = clock->options = instance->options;
    clock->start = clock->now.time = brio_options_number(options, "begin");
    const int start =
        brio_options_word(options, "start", (const char *const[]){"impulsive", "exact", NULL}, error);
    clock->is_exact = start == 1;
    clock->earliest = clock->is_exact ? -INFINITY : clock->start;
    return start >= 0 && brio_options_positive(options, "step", error) &&
           brio_options_positive(options, "tolerance", error) &&
           brio_options_positive(options, "min-step", error) &&
           brio_options_positive(options, "max-step", error) &&
           brio_options_in_range(options, "end", clock->start, INFINITY, error);
}

void brio_clock_free(BrioClock *clock)
{
    g_ptr_array_unref(clock->steppers);
    g_free(clock);
}

BrioStepper *brio_clock_stepper(BrioClock *clock, const BrioHost *host, const BrioSection *section,
                                GError **error)
{
    const BrioEntry *entry = brio_section_find(section, "stepper");
    if (!entry)
        return clock->steppers->pdata[0];
    const BrioComponent *component =
        brio_registry_require(host->registry, BRIO_KIND_TIME_STEPPER, entry->text, entry->place, error);
    if (!component)
        return NULL;
    for (guint i = 0; i < clock->steppers->len; i++)
        if (((BrioStepper *)clock->steppers->pdata[i])->instance->component == component)
            return clock->steppers->pdata[i];
    BrioStepper *stepper = add_stepper(clock, brio_instance_new(host, component, NULL));
    return brio_instance_start(stepper->instance, error) ? stepper : NULL;
}

static int past_count(const BrioStepper *stepper, int formula)
{
    const brio_time_stepper *functions = stepper->instance->functions;
    return functions->past_count(stepper->instance->self, (brio_step_formula)formula);
}

bool brio_clock_reserve(BrioClock *clock, BrioStepper *stepper, int time_order, GError **error)
{
    for (int formula = BRIO_STEP_ERROR; formula <= MAX(time_order, 1); formula++) {
        const int count = past_count(stepper, formula);
        if (count < 1 || count > BRIO_MAX_PAST)
            return brio_refuse(error, brio_options_place(clock->options, NULL),
                               "%s asks for %d past values; a time stepper may use from 1 to %d.",
                               stepper->instance->component->abi.name, count, BRIO_MAX_PAST);
        clock->past_count = MAX(clock->past_count, count);
    }
    return true;
}

void brio_clock_set(BrioClock *clock, const BrioMoment *moment)
{
    clock->now = *moment;
    for (guint i = 0; i < clock->steppers->len; i++) {
        BrioStepper *stepper = clock->steppers->pdata[i];
        const brio_time_stepper *functions = stepper->instance->functions;
        for (int formula = BRIO_STEP_ERROR; formula <= BRIO_SECOND_DERIVATIVE; formula++) {
            brio_weights *weights = &stepper->weights[formula];
            *weights = (brio_weights){0};
            if (moment->at_start) {
                weights->rate = formula == BRIO_FIRST_DERIVATIVE;
                weights->acceleration = formula == BRIO_SECOND_DERIVATIVE;
            } else if (past_count(stepper, formula) <= clock->past_count) {
                functions->weights(stepper->instance->self, (brio_step_formula)formula, moment->steps,
                                   weights);
            }
        }
    }
}
