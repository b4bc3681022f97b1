/* Reading an [equation]: its plugin, its material, and the fields that its keys name. */
#include "model/domain.h"
#include "model/scope.h"

#include <brio/material-abi.h>

#include <stdlib.h>

static const brio_option schema[] = {
    {"plugin", BRIO_OPTION_TEXT, "", "The equation"},
    {"on", BRIO_OPTION_TEXT, "", "The regions or boundaries where it holds"},
    {0},
};

static bool takes_material(const BrioEquation *equation)
{
    for (const brio_output *output = equation->abi.outputs; output->name; output++)
        if (output->role == BRIO_STRAIN)
            return true;
    return false;
}

BrioEquation *brio_equation_add(BrioModel *model, const BrioSection *section, const BrioComponent *component,
                                const brio_equation *abi, GError **error)
{
    BrioEquation *equation = g_new0(BrioEquation, 1);
    g_ptr_array_add(model->equations, equation);
    equation->section = section;
    equation->plugin = component->abi.name;
    equation->fields = g_ptr_array_new();
    brio_struct_widen(&equation->abi, sizeof equation->abi, abi);
    brio_struct_widen(&equation->needs, sizeof equation->needs, abi->needs);
    if (!takes_material(equation))
        return equation;
    equation->material =
        brio_registry_choose(model->host.registry, BRIO_KIND_MATERIAL, section, "material", NULL, error);
    if (equation->material)
        brio_registry_use(model->host.registry, equation->material);
    return equation->material ? equation : NULL;
}

static void allow_coefficients(const brio_coefficient *table, BrioOptions *options)
{
    for (; table->name; table++)
        brio_options_allow_one(options,
                               (brio_option){table->name, BRIO_OPTION_TEXT, table->fallback, table->help});
}

void brio_equation_allow(const BrioEquation *equation, BrioOptions *options)
{
    allow_coefficients(equation->abi.coefficients, options);
    if (!equation->material)
        return;
    brio_options_allow_one(options,
                           (brio_option){"material", BRIO_OPTION_TEXT, NULL, "What gives the stress"});
    allow_coefficients(((const brio_material *)equation->material->abi.functions)->coefficients, options);
}

static void allow_all(const BrioEquation *equation, const brio_option *others, BrioOptions *options)
{
    for (const brio_field *field = equation->abi.fields; field->name; field++)
        brio_options_allow_one(options, (brio_option){field->name, BRIO_OPTION_TEXT, NULL, field->help});
    brio_equation_allow(equation, options);
    for (; others && others->name; others++) /* those are for their owner to read */
        brio_options_allow_one(options, (brio_option){others->name, BRIO_OPTION_TEXT, "", others->help});
    brio_options_allow(options, schema);
    if (!equation->abi.fields->name)
        brio_options_allow_one(options, (brio_option){"mesh", BRIO_OPTION_TEXT, "", "The mesh"});
}

static bool declare(BrioModel *model, const BrioSection *section, GError **error)
{
    const BrioComponent *component =
        brio_registry_choose(model->host.registry, BRIO_KIND_EQUATION, section, "plugin", NULL, error);
    BrioEquation *equation =
        component ? brio_equation_add(model, section, component, component->abi.functions, error) : NULL;
    if (!equation)
        return false;
    const BrioComponent *geometry =
        brio_library_find(component->library, BRIO_KIND_GEOMETRY, component->abi.name);
    equation->instance = brio_instance_new(&model->host, component, section);
    allow_all(equation, geometry ? geometry->abi.options : NULL, equation->instance->options);
    if (geometry) {
        equation->geometry = brio_instance_new(&model->host, geometry, section);
        allow_all(equation, component->abi.options, equation->geometry->options);
    }
    return brio_instance_start(equation->instance, error);
}

bool brio_equations_declare(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "equation");
    for (guint i = 0; i < sections->len; i++)
        if (!declare(model, sections->pdata[i], error))
            return false;
    return true;
}

static bool check_field(const BrioEquation *equation, const brio_field *wanted, const BrioField *field,
                        GError **error)
{
    static const char *const smoothness[] = {"discontinuous", "only continuous", "smooth"};
    static const char *const needed[] = {"", "a continuous", "a smooth (C1)"};
    const bool is_discrete = equation->needs.form == BRIO_DISCRETE;
    if (field->kind == BRIO_FIELD_QUANTITY || (!field->mesh && !is_discrete))
        return brio_refuse(error, NULL, "%s needs a field here, and %s is not one.", equation->plugin,
                           field->name);
    if (equation->fields->len && field->mesh != equation->mesh)
        return brio_refuse(error, NULL, "the fields of one equation must live on one mesh, and %s does not.",
                           field->name);

    const int count =
        wanted->components == BRIO_VECTOR ? (field->mesh ? field->mesh->dim : 1) : wanted->components;
    if (count == BRIO_UP_TO_3 ? field->components > 3 : field->components != count)
        return brio_refuse(error, NULL,
                           "%s needs %d component%s here, and %s has %d. Set \"components\" in %s.",
                           equation->plugin, abs(count), count == 1 ? "" : "s", field->name,
                           field->components, field->section->title);
    if (field->mesh && field->basis->abi.continuity < wanted->continuity)
        return brio_refuse(error, NULL,
                           "%s needs %s element, and %s is on %s, which is %s. Change \"element\" in %s.",
                           equation->plugin, needed[wanted->continuity], field->name, field->basis->name,
                           smoothness[field->basis->abi.continuity], field->section->title);
    return true;
}

static bool bind_field(BrioModel *model, BrioEquation *equation, const brio_field *wanted, GError **error)
{
    const char *name = brio_options_text(equation->instance->options, wanted->name);
    BrioField *field = g_hash_table_lookup(model->fields_by_name, name);
    if (!field) {
        g_autoptr(GPtrArray) names = g_ptr_array_new();
        for (guint i = 0; i < model->fields->len; i++)
            if (((BrioField *)model->fields->pdata[i])->kind <= BRIO_FIELD_UNKNOWN)
                g_ptr_array_add(names, (gpointer)((BrioField *)model->fields->pdata[i])->name);
        g_autofree char *suggestion = brio_suggestion(name, names);
        return brio_refuse(error, NULL, "there is no field \"%s\".%s Declare it with [field %s].", name,
                           suggestion, name);
    }
    if (!check_field(equation, wanted, field, error))
        return false;
    if (!*field->role && equation->needs.form == BRIO_IN_CELLS)
        field->role = wanted->name;
    equation->mesh = field->mesh;
    g_ptr_array_add(equation->fields, field);
    return true;
}

static bool check_dimensions(const BrioEquation *equation, GError **error)
{
    const brio_equation_needs *needs = &equation->needs;
    const int dim = equation->mesh->dim;
    const int cell_dim = equation->mesh->coarse->cell.shape.dim;
    if ((!needs->dim || needs->dim == dim) && (!needs->cell_dim || needs->cell_dim == cell_dim))
        return true;
    return brio_refuse(error, equation->section->place,
                       "%s needs %dD cells in %dD space, and this mesh has %dD cells in %dD space.%s",
                       equation->plugin, needs->cell_dim ? needs->cell_dim : needs->dim,
                       needs->dim ? needs->dim : dim, cell_dim, dim,
                       needs->cell_dim ? " Give the mesh a \"shape\"." : "");
}

bool brio_equation_bind(BrioModel *model, BrioEquation *equation, GError **error)
{
    if (equation->moves_mesh)
        return true;
    for (const brio_field *wanted = equation->abi.fields; wanted->name; wanted++)
        if (!bind_field(model, equation, wanted, error))
            return brio_options_blame(equation->instance->options, wanted->name, error);
    if (equation->fields->len == 0) {
        const char *text = brio_options_text(equation->instance->options, equation->abi.coefficients->name);
        if (!(equation->mesh = brio_formula_mesh(model, equation->section, text ? text : "", error)))
            return false;
    }
    if (!equation->mesh)
        return true;

    const brio_equation_form form = equation->needs.form;
    const BrioPartKinds kinds = form == BRIO_IN_CELLS ? BRIO_REGIONS
                                : form == BRIO_ON_FACES || form == BRIO_REACTIONS
                                    ? BRIO_BOUNDARIES
                                    : BRIO_REGIONS | BRIO_BOUNDARIES;
    if (!check_dimensions(equation, error) ||
        !(equation->part = brio_domain_named(equation->mesh, equation->section, kinds, error)))
        return false;
    const bool strict = brio_section_find(equation->section, "on") != NULL;
    for (guint i = 0; i < equation->fields->len; i++) {
        const BrioField *field = equation->fields->pdata[i];
        BrioNode leaf = brio_field_leaf(model, field, 0);
        if (!brio_domain_narrow(equation->mesh, equation->part, 1, &leaf,
                                strict || (form == BRIO_IN_CELLS && field->part->of_faces), error))
            return brio_blame(error, equation->section->place, NULL);
    }
    return true;
}

void brio_equation_free(BrioEquation *equation)
{
    brio_instance_free(equation->instance);
    brio_instance_free(equation->geometry);
    g_ptr_array_unref(equation->fields);
    brio_part_free(equation->part);
    g_free(equation->inputs);
    g_free(equation);
}
