/* Reading how a problem goes on in time. */
#include "read/clock.h"

#include "base/defaults.h"
#include "model/symbols.h"

static const brio_option schema[] = {
    {"step", BRIO_OPTION_NUMBER, NULL, "The first time step"},
    {"begin", BRIO_OPTION_NUMBER, "0", "The time to start at"},
    {"start", BRIO_OPTION_TEXT, "consistent", "consistent, impulsive, exact or steady"},
    {"plugin", BRIO_OPTION_TEXT, "", "The time stepper; in a [study] section, the study"},
    {0},
};

static const brio_tableau *tableau_of(const BrioComponent *stepper)
{
    return brio_component_extension(stepper, BRIO_TABLEAU);
}

bool brio_clock_read(BrioReader *reader, GError **error)
{
    BrioModel *model = reader->model;
    BrioClock *clock = &model->clock;
    if (!clock->section)
        return true;
    const char *key = g_str_equal(clock->section->kind, "study") ? "stepper" : "plugin";
    const BrioComponent *component = brio_registry_choose(
        model->host.registry, BRIO_KIND_TIME_STEPPER, clock->section, key, BRIO_DEFAULT_TIME_STEPPER, error);
    if (!component)
        return false;
    clock->tableau = tableau_of(component);
    if (clock->tableau && !clock->takes_stages)
        return brio_refuse(error, clock->section->location,
                           "%s has stages, which this study cannot take. Choose a stepper such as bdf2.",
                           component->abi.name);
    BrioInstance *stepper = brio_instance_new(&model->host, component, clock->section);
    g_ptr_array_add(clock->steppers, stepper);
    brio_options_allow(stepper->options, schema);
    brio_options_let_pass(stepper->options, clock->others);
    brio_options_allow_one(stepper->options, (brio_option){key, BRIO_OPTION_TEXT, "", "The time stepper"});
    if (!brio_instance_start(stepper, error))
        return false;
    const int start =
        brio_options_word(stepper->options, "start",
                          (const char *const[]){"consistent", "impulsive", "exact", "steady", NULL}, error);
    clock->starts_steady = start > BRIO_EXACT;
    clock->history = clock->starts_steady ? BRIO_NO_HISTORY : (BrioHistory)MAX(start, 0);
    clock->first_step = ldexp(brio_options_number(stepper->options, "step"), -model->variant.refinement);
    clock->start = reader->loading->state->moment.time = brio_options_number(stepper->options, "begin");
    return start >= 0 && brio_options_positive(stepper->options, "step", error);
}

static bool choose_stepper(BrioModel *model, BrioField *field, GError **error)
{
    GPtrArray *steppers = model->clock.steppers;
    const BrioSection *section =
        field->kind == BRIO_FIELD_POSITION ? field->mesh->motion_section : field->section;
    const BrioEntry *entry = brio_section_find(section, "stepper");
    if (!entry)
        return true;
    const BrioComponent *component = brio_registry_require(model->host.registry, BRIO_KIND_TIME_STEPPER,
                                                           entry->text, entry->location, error);
    if (!component)
        return false;
    for (field->stepper = 0; field->stepper < (int)steppers->len; field->stepper++)
        if (((BrioInstance *)steppers->pdata[field->stepper])->component == component)
            return true;
    if (model->clock.tableau || tableau_of(component))
        return brio_refuse(error, entry->location,
                           "a stepper with stages must step the whole problem. Name it in [time], and remove "
                           "each other \"stepper\".");
    g_ptr_array_add(steppers, brio_instance_new(&model->host, component, NULL));
    return brio_instance_start(steppers->pdata[field->stepper], error);
}

static bool reserve_history(BrioClock *clock, const BrioField *field, GError **error)
{
    const BrioInstance *stepper = clock->steppers->pdata[field->stepper];
    const brio_time_stepper *plugin = stepper->functions;
    for (int formula = BRIO_STEP_ERROR; formula <= MAX(field->time_order, 1); formula++) {
        const int count = plugin->past_count(stepper->self, (brio_step_formula)formula);
        if (count < 1 || count > BRIO_MAX_PAST)
            return brio_refuse(error, clock->section->location,
                               "%s asks for %d past values; a time stepper may use from 1 to %d.",
                               stepper->component->abi.name, count, BRIO_MAX_PAST);
        clock->past_count = MAX(clock->past_count, count);
    }
    return true;
}

bool brio_clock_choose_steppers(BrioModel *model, GError **error)
{
    GHashTableIter nodes;
    g_hash_table_iter_init(&nodes, model->pool->nodes);
    for (BrioExpression *node; g_hash_table_iter_next(&nodes, (gpointer *)&node, NULL);)
        if (brio_is_leaf(node, BRIO_LEAF_FIELD)) {
            BrioField *field = model->fields->pdata[brio_leaf_field(node)->index];
            field->time_order = MAX(field->time_order, node->symbol.time_order);
        }
    BRIO_FOR_EACH (BrioField, field, model->fields)
        if (model->clock.section &&
            !(choose_stepper(model, field, error) && reserve_history(&model->clock, field, error)))
            return false;
    return true;
}
