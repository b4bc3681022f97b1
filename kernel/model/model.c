/* The order in which a problem file is read. */
#include "model/model.h"

#include "formula/lexer.h"

static bool declare_parameters(BrioModel *model, const GPtrArray *varied, GError **error)
{
    const BrioSection *section = brio_document_find(model->document, "parameters", NULL);
    for (guint i = 0; section && i < section->entries->len; i++) {
        const BrioEntry *entry = section->entries->pdata[i];
        if (!brio_is_name(entry->key))
            return brio_refuse(error, entry->place,
                               "formulas could not use \"%s\". A name has letters, digits and _, and "
                               "starts with a letter.",
                               entry->key);
        if (!brio_name_is_free(model, entry->key, entry->place, error))
            return false;
        BrioParameter *parameter = g_new0(BrioParameter, 1);
        parameter->entry = entry;
        parameter->varies =
            varied && g_ptr_array_find_with_equal_func((GPtrArray *)varied, entry->key, g_str_equal, NULL);
        g_hash_table_insert(model->parameters, entry->key, parameter);
    }
    return true;
}

BrioModel *brio_model_new(const BrioDocument *document, BrioWorkplace *workplace, const GPtrArray *varied,
                          GError **error)
{
    g_autoptr(BrioModel) model = g_new0(BrioModel, 1);
    model->document = brio_document_copy(document);
    model->pool = brio_pool_new();
    model->lanes = brio_lanes_choose();
    model->clock = brio_clock_new();
    model->parameters = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    model->fields_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    model->geometries = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, brio_geometry_free);
    model->functions = g_ptr_array_new_with_free_func(g_free);
    model->meshes = g_ptr_array_new_with_free_func((GDestroyNotify)brio_mesh_free);
    model->fields = g_ptr_array_new_with_free_func((GDestroyNotify)brio_field_free);
    model->equations = g_ptr_array_new_with_free_func((GDestroyNotify)brio_equation_free);
    model->integrals = g_ptr_array_new_with_free_func(g_free);
    model->nodal_terms = g_ptr_array_new_with_free_func(g_free);
    model->conditions = g_ptr_array_new_with_free_func((GDestroyNotify)brio_condition_free);
    model->host =
        (BrioHost){workplace, brio_registry_new(model->document, error), brio_model_interpreter(model)};
    if (!model->host.registry || !declare_parameters(model, varied, error) ||
        !brio_meshes_declare(model, error) || !brio_fields_declare(model, error))
        return NULL;
    return g_steal_pointer(&model);
}

static bool read_parameters(BrioModel *model, GError **error)
{
    const BrioSection *section = brio_document_find(model->document, "parameters", NULL);
    for (guint i = 0; section && i < section->entries->len; i++) {
        const BrioEntry *entry = section->entries->pdata[i];
        if (!brio_parameter_read(model, g_hash_table_lookup(model->parameters, entry->key), error))
            return false;
    }
    return true;
}

static bool read_meshes(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) geometries = brio_document_sections(model->document, "geometry");
    for (guint i = 0; i < model->meshes->len; i++)
        if (!brio_mesh_read(model, model->meshes->pdata[i], error))
            return false;
    for (guint i = 0; i < geometries->len; i++)
        if (!brio_geometry_function(model, ((BrioSection *)geometries->pdata[i])->name, error))
            return false;
    return true;
}

static bool read_physics(BrioModel *model, GError **error)
{
    for (guint i = 0; i < model->equations->len; i++)
        if (!brio_equation_bind(model, model->equations->pdata[i], error))
            return false;
    for (guint i = 0; i < model->fields->len; i++) {
        BrioField *field = model->fields->pdata[i];
        if (!brio_field_read(model, field, error) ||
            (field->kind == BRIO_FIELD_UNKNOWN && !brio_unknown_read_residual(model, field, error)))
            return false;
    }
    for (guint i = 0; i < model->equations->len; i++)
        if (!brio_equation_add_terms(model, model->equations->pdata[i], error))
            return false;
    return brio_conditions_read(model, error);
}

static void add_formulas(GPtrArray *formulas, const BrioNode *components)
{
    for (int c = 0; c < BRIO_MAX_COMPONENTS; c++)
        if (components[c])
            g_ptr_array_add(formulas, (gpointer)components[c]);
}

/* Draws into the solve each quantity that an equation, a condition or a plugin's option uses. */
static bool join_quantities(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    for (guint i = 0; i < model->integrals->len; i++)
        g_ptr_array_add(formulas, (gpointer)((BrioIntegral *)model->integrals->pdata[i])->integrand);
    for (guint i = 0; i < model->nodal_terms->len; i++)
        add_formulas(formulas, ((BrioNodalTerm *)model->nodal_terms->pdata[i])->formulas);
    for (guint i = 0; i < model->conditions->len; i++)
        add_formulas(formulas, ((BrioCondition *)model->conditions->pdata[i])->formulas);
    for (guint i = 0; i < model->functions->len; i++) {
        const BrioFunction *function = model->functions->pdata[i];
        if (function->evaluate == model->evaluators.evaluate_formula)
            g_ptr_array_extend(formulas, function->data, NULL, NULL);
    }
    return brio_quantities_join(model, (int)formulas->len, (const BrioNode *)formulas->pdata, error);
}

bool brio_model_read(BrioModel *model, GError **error)
{
    return brio_fields_check(model, error) && brio_equations_declare(model, error) &&
           read_parameters(model, error) &&
           brio_clock_read(model->clock, &model->host, brio_document_find(model->document, "time", NULL),
                           error) &&
           read_meshes(model, error) && read_physics(model, error) && join_quantities(model, error);
}

bool brio_model_choose_steppers(BrioModel *model, GError **error)
{
    for (guint i = 0; model->clock->options && i < model->fields->len; i++) {
        BrioField *field = model->fields->pdata[i];
        const BrioSection *section =
            field->kind == BRIO_FIELD_POSITION ? field->mesh->motion_section : field->section;
        field->stepper = brio_clock_stepper(model->clock, &model->host, section, error);
        if (!field->stepper || !brio_clock_reserve(model->clock, field->stepper, field->time_order, error))
            return false;
    }
    brio_clock_set(model->clock, &model->clock->now);
    return true;
}

void brio_model_free(BrioModel *model)
{
    if (!model)
        return;
    g_clear_pointer(&model->probes, g_hash_table_unref);
    g_clear_pointer(&model->forms, g_ptr_array_unref);
    g_ptr_array_unref(model->conditions);
    g_ptr_array_unref(model->nodal_terms);
    g_ptr_array_unref(model->integrals);
    g_ptr_array_unref(model->equations);
    g_ptr_array_unref(model->meshes);
    g_ptr_array_unref(model->fields);
    g_hash_table_unref(model->geometries);
    for (guint i = 0; i < model->functions->len; i++) {
        BrioFunction *function = model->functions->pdata[i];
        if (function->evaluate == model->evaluators.evaluate_formula)
            g_ptr_array_unref(function->data);
    }
    g_ptr_array_unref(model->functions);
    g_hash_table_unref(model->fields_by_name);
    g_hash_table_unref(model->parameters);
    brio_clock_free(model->clock);
    brio_pool_free(model->pool);
    g_clear_pointer(&model->host.registry, brio_registry_free);
    brio_document_free(model->document);
    g_free(model);
}
