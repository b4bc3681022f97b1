/* The memory of a model. */
#include "model/model.h"

#include "plugin/host.h"

static void free_function(gpointer data)
{
    g_clear_pointer(&((BrioFunction *)data)->formulas, g_ptr_array_unref);
    g_free(data);
}

static void free_mesh(gpointer data)
{
    BrioMesh *mesh = data;
    g_hash_table_unref(mesh->elements);
    brio_instance_free(mesh->motion);
    brio_instance_free(mesh->instance);
    brio_coarse_free(mesh->coarse);
    brio_subdomain_free(mesh->placed);
    if (mesh->map != mesh->reference_map)
        g_free(mesh->map);
    g_free(mesh->reference_map);
    g_free(mesh->plain_map);
    g_free(mesh->origin_map);
    g_clear_pointer(&mesh->stored, brio_stored_free);
    g_clear_pointer(&mesh->anchors, brio_anchors_free);
    brio_subdomain_free(mesh->axis);
    g_free(mesh);
}

static void free_field(gpointer data)
{
    BrioField *field = data;
    if (field->quantity) {
        brio_subdomain_free(field->quantity->subdomain);
        g_clear_pointer(&field->quantity->point, g_ptr_array_unref);
    }
    g_free(field->quantity);
    brio_options_free(field->options);
    brio_subdomain_free(field->subdomain);
    g_free(field);
}

static void free_equation(gpointer data)
{
    BrioEquation *equation = data;
    brio_instance_free(equation->instance);
    brio_instance_free(equation->geometry);
    brio_instance_free(equation->tabulator);
    brio_instance_free(equation->material);
    g_clear_pointer(&equation->own_outputs, g_array_unref);
    g_ptr_array_unref(equation->memories);
    brio_subdomain_free(equation->inner_faces);
    g_ptr_array_unref(equation->fields);
    brio_subdomain_free(equation->subdomain);
    g_clear_pointer(&equation->point, g_ptr_array_unref);
    g_free(equation->inputs);
    g_free(equation);
}

static void free_condition(gpointer data)
{
    brio_subdomain_free(((BrioCondition *)data)->subdomain);
    brio_subdomain_free(((BrioCondition *)data)->first_wall);
    g_free(data);
}

BrioModel *brio_model_new(const BrioDocument *document, BrioContext *context, GError **error)
{
    BrioRegistry *registry = brio_registry_new(document, error);
    if (!registry)
        return NULL;
    const BrioModel model = {
        .source = brio_document_copy(document),
        .document = brio_document_copy(document),
        .context = context,
        .host = {.services = &brio_kernel_host, .context = context, .registry = registry},
        .pool = brio_pool_new(),
        .lanes = brio_lanes_choose(),
        .clock.has_rates = document->keeps_rates,
        .clock.steppers = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free),
        .parameters = g_ptr_array_new_with_free_func(g_free),
        .geometries = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free),
        .functions = g_ptr_array_new_with_free_func(free_function),
        .meshes = g_ptr_array_new_with_free_func(free_mesh),
        .fields = g_ptr_array_new_with_free_func(free_field),
        .equations = g_ptr_array_new_with_free_func(free_equation),
        .integrals = g_ptr_array_new_with_free_func(g_free),
        .point_terms = g_ptr_array_new_with_free_func(g_free),
        .nodal_terms = g_ptr_array_new_with_free_func(g_free),
        .conditions = g_ptr_array_new_with_free_func(free_condition)};
    return g_memdup2(&model, sizeof model);
}

void brio_model_free(BrioModel *model)
{
    GPtrArray *const lists[] = {model->conditions, model->nodal_terms, model->point_terms,
                                model->integrals,  model->equations,   model->meshes,
                                model->fields,     model->geometries,  model->clock.steppers,
                                model->functions,  model->parameters};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_ptr_array_unref(lists[i]);
    brio_pool_free(model->pool);
    brio_registry_free(model->host.registry);
    brio_document_free(model->document);
    brio_document_free(model->source);
    g_free(model);
}

BrioField *brio_model_add_field(BrioModel *model, BrioFieldKind kind, const BrioSection *section)
{
    const BrioField field = {.kind = kind,
                             .index = (int)model->fields->len,
                             .name = section->name,
                             .role = "",
                             .section = section};
    g_ptr_array_add(model->fields, g_memdup2(&field, sizeof field));
    return model->fields->pdata[field.index];
}

BrioFunction *brio_model_add_function(BrioModel *model, BrioFunctionEvaluator *evaluate)
{
    const BrioFunction function = {.abi.size = sizeof(brio_function), .evaluate = evaluate};
    g_ptr_array_add(model->functions, g_memdup2(&function, sizeof function));
    return model->functions->pdata[model->functions->len - 1];
}

void brio_model_add_integral(BrioModel *model, BrioIntegral integral)
{
    const bool is_small = integral.point || integral.subdomain->junctions;
    g_ptr_array_add(is_small ? model->point_terms : model->integrals, g_memdup2(&integral, sizeof integral));
}

GPtrArray *brio_model_results(const BrioModel *model)
{
    GPtrArray *results = g_ptr_array_new();
    BRIO_FOR_EACH (BrioField, field, model->fields)
        if (!field->mesh)
            g_ptr_array_add(results, field);
    return results;
}

bool brio_model_remembers(const BrioModel *model)
{
    BRIO_FOR_EACH (const BrioEquation, equation, model->equations)
        if (equation->memories->len > 0)
            return true;
    return false;
}
