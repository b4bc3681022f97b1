/* The life of a component that works for one section. */
#include "plugin/instance.h"

BrioInstance *brio_instance_new(const BrioHost *host, const BrioComponent *component,
                                const BrioSection *section)
{
    BrioInstance *instance = g_new0(BrioInstance, 1);
    instance->abi.host = host->services;
    instance->host = host;
    instance->component = component;
    instance->functions = component->abi.functions;
    if (!section) {
        instance->own_section =
            brio_section_new(brio_kind_name(component->abi.kind), "", component->abi.name);
        section = instance->own_section;
    }
    instance->options = brio_options_new(section, &host->interpreter);
    brio_options_allow(instance->options, component->abi.options);
    instance->borrowed = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free);
    instance->outputs = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    return instance;
}

bool brio_instance_start(BrioInstance *instance, GError **error)
{
    const brio_component *abi = &instance->component->abi;
    if (!brio_options_check(instance->options, abi->name, error))
        return false;
    brio_registry_use(instance->host->registry, instance->component);
    if (abi->create)
        return brio_instance_check(instance, abi->create(&instance->abi, &instance->self), BRIO_ERROR_INPUT,
                                   error);
    instance->self = &instance->abi;
    return true;
}

BrioInstance *brio_instance_for(const BrioHost *host, brio_kind kind, const BrioSection *section,
                                const char *fallback, const brio_option *schema, GError **error)
{
    const BrioComponent *component =
        brio_registry_choose(host->registry, kind, section, "plugin", fallback, error);
    if (!component)
        return NULL;
    g_autoptr(BrioInstance) instance = brio_instance_new(host, component, section);
    brio_options_allow(instance->options, schema);
    brio_options_allow_one(instance->options, (brio_option){"plugin", BRIO_OPTION_TEXT, "", ""});
    return brio_instance_start(instance, error) ? g_steal_pointer(&instance) : NULL;
}

void brio_instance_free(BrioInstance *instance)
{
    if (!instance)
        return;
    if (instance->self && instance->component->abi.destroy)
        instance->component->abi.destroy(instance->self);
    g_ptr_array_unref(instance->borrowed);
    g_hash_table_unref(instance->outputs);
    brio_options_free(instance->options);
    g_clear_pointer(&instance->own_section, brio_section_free);
    g_clear_error(&instance->failure);
    g_free(instance);
}

bool brio_instance_check(BrioInstance *instance, brio_status status, BrioErrorCode code, GError **error)
{
    g_autoptr(GError) failure = g_steal_pointer(&instance->failure);
    if (status == BRIO_OK)
        return true;
    const char *name = instance->component->abi.name;
    if (!failure)
        brio_refuse(&failure, NULL, "it failed and gave no reason; its author should call brio_fail()");
    if (failure->code == BRIO_ERROR_UNPLACED) {
        g_prefix_error(&failure, "%s: ", name);
        if (code == BRIO_ERROR_INPUT)
            brio_options_blame(instance->options, NULL, &failure);
        failure->code = code;
    }
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

bool brio_instance_check_tape(BrioInstance *instance, brio_status status, BrioTape *tape)
{
    GError *error = NULL;
    if (status != BRIO_OK && !instance->failure && tape->offered) {
        brio_tape_fail(tape, g_steal_pointer(&tape->offered));
        return false;
    }
    if (brio_instance_check(instance, status, BRIO_ERROR_INPUT, &error))
        return true;
    brio_tape_fail(tape, error);
    return false;
}
