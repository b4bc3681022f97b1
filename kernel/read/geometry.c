/* Reading a geometry object as a function. */
#include "read/geometry.h"

#include "evaluate/geometry.h"
#include "formula/lexer.h"
#include "read/calls.h"

#include <brio/geometry.h>

/* A [table] is the plugin of that name, and has no key "plugin". */
static BrioInstance *start(const BrioHost *host, const BrioSection *section, GError **error)
{
    if (!g_str_equal(section->kind, "table"))
        return brio_instance_for(host, BRIO_KIND_GEOMETRY, section, NULL, NULL, error);
    const BrioComponent *table =
        brio_registry_require(host->registry, BRIO_KIND_GEOMETRY, "table", section->location, error);
    g_autoptr(BrioInstance) instance = table ? brio_instance_new(host, table, section) : NULL;
    return instance && brio_instance_start(instance, error) ? g_steal_pointer(&instance) : NULL;
}

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioFunction *function = definition->object;
    if (function->data && !brio_instance_start(function->data, error))
        return false;
    if (!function->data) {
        function->data = start(&reader->model->host, definition->section, error);
        if (!function->data)
            return false;
        g_ptr_array_add(reader->model->geometries, function->data);
    }
    const BrioInstance *instance = function->data;
    brio_function *abi = &function->abi;
    const brio_geometry *plugin = instance->functions;
    plugin->dimensions(instance->self, &abi->argument_count, &abi->component_count);
    if (plugin->piece) {
        function->piece = brio_model_add_function(reader->model, brio_evaluate_piece);
        function->piece->abi = (brio_function){sizeof(brio_function), 2, 1};
        function->piece->data = function->data;
    }
    function->traits = brio_options_traits(instance->options) & (BRIO_USES_PARAMETER | BRIO_USES_CHANGING);
    if (MIN(abi->argument_count, abi->component_count) < 1 ||
        MAX(abi->argument_count, abi->component_count) > 3)
        return brio_refuse(error, definition->section->location,
                           "a geometry object has from 1 to 3 coordinates and components, not %d and %d.",
                           abi->argument_count, abi->component_count);
    return true;
}

void brio_geometry_declare(BrioReader *reader, const BrioSection *section, BrioInstance *instance)
{
    BrioFunction *function = brio_model_add_function(reader->model, brio_evaluate_geometry);
    function->data = instance;
    BrioDefinition definition = {.object = function, .section = section, .resolve = resolve};
    brio_refuse(&definition.cycle, section->location, "%s is defined by itself. Break the cycle.",
                section->title);
    brio_names_define(reader, BRIO_GEOMETRY_NAME, section->name, definition);
}

bool brio_geometry_check_table(const BrioReader *reader, const BrioSection *section, GError **error)
{
    const char *name = section->name;
    if (!brio_is_name(name) || brio_is_operator(name))
        return brio_refuse(error, section->location,
                           "formulas could not call %s. Give it a name of letters, digits and _ that is "
                           "no operator's, as in [table f].",
                           section->title);
    const BrioSection *rival = brio_document_find(reader->model->document, "geometry", name);
    BRIO_FOR_EACH (const BrioEquation, equation, reader->model->equations)
        if (equation->geometry && g_str_equal(equation->section->name, name))
            rival = equation->section;
    if (rival)
        return brio_refuse(error, section->location,
                           "the name \"%s\" is already taken, at %s. Choose another.", name, rival->location);
    return brio_names_check_free(reader, name, section->location, error);
}
