/* Reading a geometry object as a function. */
#include "read/geometry.h"

#include "evaluate/functions.h"

#include <brio/geometry.h>

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioFunction *function = definition->object;
    if (function->data && !brio_instance_start(function->data, error))
        return false;
    if (!function->data) {
        function->data = brio_instance_for(&reader->model->host, BRIO_KIND_GEOMETRY, definition->section,
                                           NULL, NULL, error);
        if (!function->data)
            return false;
        g_ptr_array_add(reader->model->geometries, function->data);
    }
    const BrioInstance *instance = function->data;
    brio_function *abi = &function->abi;
    ((const brio_geometry *)instance->functions)
        ->dimensions(instance->self, &abi->argument_count, &abi->component_count);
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
