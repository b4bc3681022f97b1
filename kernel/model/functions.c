/* What options are read as: parameters and numbers, and the functions that plugins call. */
#include "model/scope.h"

#include "formula/lexer.h"

#include <brio/geometry.h>

typedef struct {
    BrioStage stage;
    BrioInstance *own; /* NULL if an equation's section has the instance */
    const BrioFunction *function;
} BrioGeometry;

static BrioFunction *add_function(BrioModel *model, int argument_count, int component_count, unsigned traits,
                                  BrioEvaluator *evaluate, void *data)
{
    BrioFunction *function = g_new0(BrioFunction, 1);
    function->abi = (brio_function){sizeof(brio_function), argument_count, component_count};
    function->traits = traits & (BRIO_USES_PARAMETER | BRIO_USES_CHANGING);
    function->evaluate = evaluate;
    function->data = data;
    g_ptr_array_add(model->functions, function);
    return function;
}

/* Takes the components. */
static BrioFunction *formula_function(BrioModel *model, GPtrArray *components)
{
    g_autoptr(GPtrArray) nodes =
        brio_nodes_under((int)components->len, (const BrioNode *)components->pdata, true);
    unsigned traits = 0;
    int argument_count = 0;
    for (guint i = 0; i < nodes->len; i++) {
        BrioNode node = nodes->pdata[i];
        traits |= node->traits;
        if (node->op == BRIO_OP_LEAF && node->symbol.kind == BRIO_LEAF_ARGUMENT)
            argument_count = MAX(argument_count, node->symbol.index + 1);
    }
    return add_function(model, argument_count, (int)components->len, traits,
                        model->evaluators.evaluate_formula, components);
}

/* The present values of formulas that use only parameters and geometry objects that stand still. */
static GArray *evaluate_constants(BrioModel *model, GPtrArray *components, GError **error)
{
    g_autoptr(GArray) numbers = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(double)), components->len);
    for (guint i = 0; i < components->len; i++) {
        BrioNode node = components->pdata[i];
        brio_tracked value = brio_constant(node->number);
        if (node->op != BRIO_OP_NUMBER) {
            GPtrArray *alone = g_ptr_array_new();
            g_ptr_array_add(alone, (gpointer)node);
            model->evaluators.evaluate_formula(formula_function(model, alone), model->evaluators.tape, NULL,
                                               &value);
        }
        g_array_index(numbers, double, i) = value.value;
    }
    return brio_tape_check(model->evaluators.tape, error) ? g_steal_pointer(&numbers) : NULL;
}

bool brio_parameter_read(BrioModel *model, BrioParameter *parameter, GError **error)
{
    const BrioEntry *entry = parameter->entry;
    if (parameter->stage == BRIO_BEGUN)
        return brio_refuse(error, entry->place,
                           "the parameter %s is defined by itself: the parameters form a cycle. "
                           "Give one of them a value.",
                           entry->key);
    if (parameter->stage == BRIO_DONE)
        return true;
    parameter->stage = BRIO_BEGUN;
    g_autoptr(GPtrArray) formula = g_ptr_array_new();
    g_ptr_array_set_size(formula, 1);
    const BrioSetting setting = {.model = model, .is_constant = true};
    if (!brio_setting_read(&setting, entry->text, 1, (BrioNode *)formula->pdata, error))
        return brio_blame(error, entry->place, entry->key);
    g_autoptr(GArray) value = evaluate_constants(model, formula, error);
    if (!value)
        return brio_blame(error, entry->place, entry->key);

    parameter->value = g_array_index(value, double, 0);
    parameter->formula = formula->pdata[0];
    if (parameter->varies)
        parameter->formula = brio_uniform_leaf(model, &parameter->value, BRIO_USES_PARAMETER);
    else if (!(parameter->formula->traits & BRIO_USES_PARAMETER))
        parameter->formula = brio_number(model->pool, parameter->value);
    parameter->stage = BRIO_DONE;
    return true;
}

static GArray *read_numbers(void *data, const char *text, GError **error)
{
    const BrioSetting setting = {.model = data, .is_constant = true};
    g_autoptr(GPtrArray) components = brio_setting_parse(&setting, text, error);
    for (guint i = 0; components && i < components->len; i++)
        if (((BrioNode)components->pdata[i])->traits & BRIO_USES_PARAMETER) {
            brio_refuse(error, NULL,
                        "this is read once, so it cannot follow a parameter that [continuation] varies. "
                        "Give it a parameter of its own.");
            return NULL;
        }
    return components ? evaluate_constants(data, components, error) : NULL;
}

static void evaluate_geometry(BrioFunction *function, BrioTape *tape, const brio_tracked *xi,
                              brio_tracked *position)
{
    BrioInstance *instance = function->data;
    const brio_status status =
        ((const brio_geometry *)instance->functions)->position(instance->self, &tape->abi, xi, position);
    if (status == BRIO_OK)
        return;
    brio_instance_check_tape(instance, status, tape);
    for (int k = 0; k < function->abi.component_count; k++)
        position[k] = brio_constant(NAN);
}

/* The equation with that name whose plugin is a geometry object too, or NULL. */
static BrioEquation *find_geometric_equation(const BrioModel *model, const char *name)
{
    for (guint i = 0; i < model->equations->len; i++) {
        BrioEquation *equation = model->equations->pdata[i];
        if (equation->geometry && g_str_equal(equation->section->name, name))
            return equation;
    }
    return NULL;
}

static const BrioFunction *read_geometry(BrioModel *model, BrioGeometry *geometry, const BrioSection *section,
                                         BrioInstance *instance, GError **error)
{
    if (!instance)
        instance = geometry->own =
            brio_instance_for(&model->host, BRIO_KIND_GEOMETRY, section, NULL, NULL, error);
    if (!instance || (!geometry->own && !brio_instance_start(instance, error)))
        return NULL;
    int xi_count = 0;
    int dim = 0;
    ((const brio_geometry *)instance->functions)->dimensions(instance->self, &xi_count, &dim);
    if (xi_count >= 1 && xi_count <= 3 && dim >= 1 && dim <= 3)
        return add_function(model, xi_count, dim, brio_options_traits(instance->options), evaluate_geometry,
                            instance);
    brio_refuse(error, section->place,
                "a geometry object has from 1 to 3 coordinates and components, not %d and %d.", xi_count,
                dim);
    return NULL;
}

const BrioFunction *brio_geometry_function(BrioModel *model, const char *name, GError **error)
{
    const BrioSection *section = brio_document_find(model->document, "geometry", name);
    const BrioEquation *equation = section ? NULL : find_geometric_equation(model, name);
    if (!section && !equation)
        return NULL;
    section = section ? section : equation->section;
    BrioGeometry *geometry = g_hash_table_lookup(model->geometries, name);
    if (geometry && geometry->stage == BRIO_BEGUN)
        brio_refuse(error, section->place, "%s is defined by itself. Break the cycle.", section->title);
    if (geometry)
        return geometry->function;

    geometry = g_new0(BrioGeometry, 1);
    g_hash_table_insert(model->geometries, section->name, geometry);
    geometry->stage = BRIO_BEGUN;
    geometry->function = read_geometry(model, geometry, section, equation ? equation->geometry : NULL, error);
    geometry->stage = BRIO_DONE;
    return geometry->function;
}

void brio_geometry_free(gpointer geometry)
{
    brio_instance_free(((BrioGeometry *)geometry)->own);
    g_free(geometry);
}

const BrioFunction *brio_field_function(BrioModel *model, BrioField *field, GError **error)
{
    if (!brio_mesh_read(model, field->mesh, error))
        return NULL;
    if (!field->function)
        field->function = add_function(model, field->mesh->coarse->dim, field->components, BRIO_USES_VALUES,
                                       model->evaluators.evaluate_field, field);
    return field->function;
}

static const BrioFunction *refuse_missing(const BrioModel *model, const char *kind, const char *name,
                                          GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, kind);
    for (guint i = 0; i < sections->len; i++)
        sections->pdata[i] = ((BrioSection *)sections->pdata[i])->name;
    g_autofree char *suggestion = brio_suggestion(name, sections);
    g_autofree char *list = brio_name_list(sections);
    brio_refuse(error, NULL, "there is no [%s %s].%s The file has: %s", kind, name, suggestion, list);
    return NULL;
}

static const BrioFunction *read_function(void *data, brio_option_type type, const char *text, GError **error)
{
    BrioModel *model = data;
    if (type == BRIO_OPTION_GEOMETRY) {
        const BrioFunction *geometry = brio_geometry_function(model, text, error);
        return geometry || *error ? geometry : refuse_missing(model, "geometry", text, error);
    }
    if (type == BRIO_OPTION_FIELD) {
        BrioField *field = g_hash_table_lookup(model->fields_by_name, text);
        return field && field->mesh ? brio_field_function(model, field, error)
                                    : refuse_missing(model, "field", text, error);
    }
    GPtrArray *components =
        brio_setting_parse(&(BrioSetting){.model = model, .arguments = type}, text, error);
    if (components && components->len > BRIO_MAX_COMPONENTS) {
        brio_refuse(error, NULL, "a formula has at most %d components.", BRIO_MAX_COMPONENTS);
        g_clear_pointer(&components, g_ptr_array_unref);
    }
    return components ? formula_function(model, components) : NULL;
}

BrioInterpreter brio_model_interpreter(BrioModel *model)
{
    return (BrioInterpreter){read_numbers, read_function, model};
}
