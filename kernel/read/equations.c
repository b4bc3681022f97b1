/* Reading an [equation]: its plugin, its material, and the fields that its keys name. */
#include "read/equations.h"

#include "model/cell-map.h"
#include "model/domain.h"
#include "model/values.h"
#include "read/geometry.h"
#include "read/inputs.h"
#include "read/memories.h"
#include "read/scope.h"

#include <brio/material-abi.h>

#include <stdlib.h>

static const char side_help[] = "The region from which an inner boundary is seen";

static const char at_help[] = "The one point where it holds";

static const brio_option schema[] = {
    {"plugin", BRIO_OPTION_TEXT, "", "The equation"},
    {"on", BRIO_OPTION_TEXT, "", "The regions or boundaries where it holds"},
    {"at", BRIO_OPTION_TEXT, "", at_help},
    {"side", BRIO_OPTION_TEXT, "", side_help},
    {0},
};

static bool takes_material(const BrioEquation *equation)
{
    for (const brio_output *output = equation->abi.outputs; output->name; output++)
        if (output->role == BRIO_STRAIN)
            return true;
    return false;
}

/* One that reads only its own options, and lets the section's other keys pass. */
static BrioInstance *start_aside(const BrioModel *model, const BrioComponent *component,
                                 const BrioSection *section, GError **error)
{
    g_autoptr(BrioInstance) instance = brio_instance_new(&model->host, component, section);
    brio_options_let_all_pass(instance->options);
    return brio_instance_start(instance, error) ? g_steal_pointer(&instance) : NULL;
}

static const void *tables_of(const BrioInstance *instance)
{
    const brio_tables *tables = brio_component_extension(instance->component, BRIO_TABLES);
    return tables ? tables->of(instance->self) : instance->functions;
}

static bool choose_material(const BrioModel *model, BrioEquation *equation, GError **error)
{
    const BrioComponent *component = brio_registry_choose(model->host.registry, BRIO_KIND_MATERIAL,
                                                          equation->section, "material", NULL, error);
    equation->material = component ? start_aside(model, component, equation->section, error) : NULL;
    if (equation->material)
        brio_struct_widen(&equation->law, sizeof equation->law, tables_of(equation->material));
    return equation->material != NULL;
}

/* Formulas and writers get a state as they do an output. */
static void list_outputs(BrioEquation *equation)
{
    GArray *outputs = equation->own_outputs = g_array_new(TRUE, TRUE, sizeof(brio_output));
    for (const brio_output *output = equation->abi.outputs; output->name; output++)
        g_array_append_vals(outputs, output, 1);
    equation->output_count = (int)outputs->len;
    const brio_coefficient *const tables[] = {equation->abi.state, equation->law.state};
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (const brio_coefficient *row = tables[i]; row && row->name; row++)
            g_array_append_vals(outputs, &(brio_output){row->name, row->components, BRIO_OUTPUT, row->help},
                                1);
    if (outputs->len > 0)
        equation->abi.outputs = (const brio_output *)outputs->data;
}

BrioEquation *brio_equation_add(BrioReader *reader, const BrioSection *section,
                                const BrioComponent *component, const brio_equation *abi, GError **error)
{
    BrioEquation *equation = g_new0(BrioEquation, 1);
    g_ptr_array_add(reader->model->equations, equation);
    equation->section = section;
    equation->plugin = component->abi.name;
    equation->fields = g_ptr_array_new();
    equation->memories = g_ptr_array_new();
    brio_struct_widen(&equation->abi, sizeof equation->abi, abi);
    brio_struct_widen(&equation->needs, sizeof equation->needs, abi->needs);

    reader->read_formula_output = brio_inputs_formula;
    BrioDefinition definition = {.object = equation, .resolve = brio_inputs_read};
    brio_refuse(&definition.cycle, NULL,
                "a coefficient of %s uses an output that depends on it. Write it in terms of the fields.",
                section->title);
    brio_names_define(reader, BRIO_NO_NAME, NULL, definition);
    if (takes_material(equation) && !choose_material(reader->model, equation, error))
        return NULL;
    list_outputs(equation);
    return equation;
}

static void allow_coefficients(const brio_coefficient *table, BrioOptions *options)
{
    for (; table && table->name; table++)
        brio_options_allow_one(options,
                               (brio_option){table->name, BRIO_OPTION_TEXT, table->fallback, table->help});
}

void brio_equation_allow(const BrioEquation *equation, BrioOptions *options)
{
    allow_coefficients(equation->abi.coefficients, options);
    allow_coefficients(equation->abi.state, options);
    if (!equation->material)
        return;
    brio_options_allow_one(options,
                           (brio_option){"material", BRIO_OPTION_TEXT, NULL, "What gives the stress"});
    allow_coefficients(equation->law.coefficients, options);
    allow_coefficients(equation->law.state, options);
    brio_options_allow(options, equation->material->component->abi.options);
}

static void allow_all(const BrioEquation *equation, const brio_option *others, BrioOptions *options)
{
    for (const brio_field *field = equation->abi.fields; field->name; field++)
        brio_options_allow_one(options, (brio_option){field->name, BRIO_OPTION_TEXT, NULL, field->help});
    brio_equation_allow(equation, options);
    brio_options_let_pass(options, others);
    brio_options_allow(options, schema);
    if (!equation->abi.fields->name)
        brio_options_allow_one(options, (brio_option){"mesh", BRIO_OPTION_TEXT, "", "The mesh"});
}

bool brio_equation_declare(BrioReader *reader, const BrioSection *section, GError **error)
{
    const BrioComponent *component = brio_registry_choose(reader->model->host.registry, BRIO_KIND_EQUATION,
                                                          section, "plugin", NULL, error);
    const bool has_tables = component && brio_component_extension(component, BRIO_TABLES);
    g_autoptr(BrioInstance) tabulator =
        has_tables ? start_aside(reader->model, component, section, error) : NULL;
    if (!component || (has_tables && !tabulator))
        return false;
    BrioEquation *equation = brio_equation_add(
        reader, section, component, tabulator ? tables_of(tabulator) : component->abi.functions, error);
    ((BrioEquation *)reader->model->equations->pdata[reader->model->equations->len - 1])->tabulator =
        g_steal_pointer(&tabulator);
    if (!equation)
        return false;

    const BrioComponent *geometry =
        brio_library_find(component->library, BRIO_KIND_GEOMETRY, component->abi.name);
    equation->instance = brio_instance_new(&reader->model->host, component, section);
    allow_all(equation, geometry ? geometry->abi.options : NULL, equation->instance->options);
    if (geometry) {
        equation->geometry = brio_instance_new(&reader->model->host, geometry, section);
        allow_all(equation, component->abi.options, equation->geometry->options);
        brio_geometry_declare(reader, section, equation->geometry);
    }
    const bool is_started = brio_instance_start(equation->instance, error);
    equation->self = (equation->tabulator ? equation->tabulator : equation->instance)->self;
    return is_started;
}

bool brio_equations_declare(BrioReader *reader, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(reader->model->document, "equation");
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!brio_equation_declare(reader, section, error))
            return false;
    return true;
}

static bool check_element(const BrioEquation *equation, const brio_field *wanted, const BrioField *field,
                          GError **error)
{
    static const char *const smoothness[] = {"discontinuous", "only continuous", "smooth"};
    static const char *const needed[] = {"", "a continuous", "a smooth (C1)"};
    const BrioElement *element = field->element;
    const brio_equation_needs *needs = &equation->needs;
    const bool is_first = wanted == equation->abi.fields;
    if (element->continuity < wanted->continuity)
        brio_refuse(error, NULL, "%s needs %s element, and %s is on %s, which is %s.", equation->plugin,
                    needed[wanted->continuity], field->name, element->name, smoothness[element->continuity]);
    else if (is_first && needs->map && element->continuity == BRIO_L2 && element->map != needs->map)
        brio_refuse(error, NULL, "%s needs vectors whose %s part is continuous, and %s is on %s.",
                    equation->plugin, needs->map == BRIO_COVARIANT ? "tangential" : "normal", field->name,
                    element->name);
    else if (is_first && element->degree < needs->least_degree)
        brio_refuse(error, NULL, "%s needs an element of degree %d or more, and %s is on %s.",
                    equation->plugin, needs->least_degree, field->name, element->name);
    else if ((element->map || field->matrix) && needs->form == BRIO_DISCRETE)
        brio_refuse(error, NULL, "%s holds at nodes, and %s has no plain values there.", equation->plugin,
                    field->name);
    else
        return true;
    g_autoptr(GError) reason = g_steal_pointer(error);
    return brio_refuse(error, NULL, "%s Change \"element\" in %s.", reason->message, field->section->title);
}

static bool check_field(const BrioEquation *equation, const brio_field *wanted, const BrioField *field,
                        GError **error)
{
    const bool is_discrete = equation->needs.form == BRIO_DISCRETE;
    if (field->kind == BRIO_FIELD_QUANTITY || (!field->mesh && !is_discrete))
        return brio_refuse(error, NULL, "%s needs a field here, and %s is not one.", equation->plugin,
                           field->name);
    if (equation->fields->len && field->mesh != equation->mesh)
        return brio_refuse(error, NULL, "the fields of one equation must live on one mesh, and %s does not.",
                           field->name);

    if ((wanted->components == BRIO_MATRIX) != (field->matrix != BRIO_NO_MATRIX))
        return brio_refuse(error, NULL, "%s needs %s matrix here. %s \"matrix = symmetric\" in %s.",
                           equation->plugin, field->matrix ? "no" : "a",
                           field->matrix ? "Leave out" : "Write", field->section->title);
    const int count = brio_component_count(wanted->components, field->mesh ? field->mesh->dim : 1);
    const int given = field->mesh ? brio_value_count(field->mesh->map->model, field) : field->components;
    if (field->is_complex && wanted->components != given)
        return brio_refuse(error, NULL,
                           "%s is for real fields, and %s is complex. Use helmholtz, or a weak-form.",
                           equation->plugin, field->name);
    const bool is_lifted = field->mesh && field->is_vector && field->mesh->map->dim > field->mesh->dim;
    const bool fits =
        count == BRIO_UP_TO_3 ? given <= 3 : given == count || (is_lifted && (given >= count || count == 3));
    if (!fits && !field->matrix)
        return brio_refuse(
            error, NULL, "%s needs %d component%s here, and %s has %d. Set \"components\" in %s.",
            equation->plugin, abs(count), count == 1 ? "" : "s", field->name, given, field->section->title);
    return !field->mesh || check_element(equation, wanted, field, error);
}

static bool bind_field(BrioReader *reader, BrioEquation *equation, const brio_field *wanted, GError **error)
{
    const char *name = brio_options_text(equation->instance->options, wanted->name);
    BrioField *field = brio_names_find(reader, BRIO_FIELD_NAME, name);
    if (!field) {
        g_autoptr(GPtrArray) names = g_ptr_array_new();
        BRIO_FOR_EACH (const BrioField, other, reader->model->fields)
            if (brio_field_is_primary(other))
                g_ptr_array_add(names, (gpointer)other->name);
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
    const BrioMesh *mesh = equation->mesh;
    const int dim = needs->is_about_axis && mesh->axis ? mesh->dim : mesh->map->dim;
    const int cell_dim = mesh->map->cell_dim + dim - mesh->dim;
    if (mesh->axis && mesh->coordinates == BRIO_CARTESIAN && needs->form == BRIO_IN_CELLS &&
        !needs->is_about_axis)
        brio_warn_at(
            &mesh->map->model->context->report, equation->section->location,
            "azimuthal modes take x for a radius, but %s is in plane coordinates. Unless its coefficients "
            "have the factor x, write \"coordinates = axisymmetric\" in %s.",
            equation->plugin, mesh->section->title);
    if ((!needs->dim || needs->dim == dim) && (!needs->cell_dim || needs->cell_dim == cell_dim))
        return true;
    if (dim > mesh->dim)
        return brio_refuse(
            error, equation->section->location,
            "%s has no form in three dimensions, which \"coordinates\" and normal modes need. Choose "
            "another equation.",
            equation->plugin);
    return brio_refuse(error, equation->section->location,
                       "%s needs %dD cells in %dD space, and this mesh has %dD cells in %dD space.%s",
                       equation->plugin, needs->cell_dim ? needs->cell_dim : needs->dim,
                       needs->dim ? needs->dim : dim, cell_dim, dim,
                       needs->cell_dim ? " Give the mesh a \"shape\"." : "");
}

/* An equation of cells also holds on a boundary, if its first field lives there. */
static bool choose_subdomain(const BrioModel *model, BrioEquation *equation, GError **error)
{
    const brio_equation_form form = equation->needs.form;
    const BrioField *first = brio_item_or_null(equation->fields, 0);
    const bool needs_faces = (form == BRIO_ON_FACES && !equation->point) || form == BRIO_REACTIONS;
    const bool needs_cells =
        form == BRIO_IN_CELLS && !(first && first->subdomain->of_faces) && !equation->abi.on_faces;
    BrioSubdomainKinds kinds = (needs_faces ? 0 : BRIO_REGIONS) | (needs_cells ? 0 : BRIO_BOUNDARIES);
    if (!needs_cells && !equation->abi.on_faces && form != BRIO_BETWEEN_CELLS)
        kinds |= BRIO_JUNCTIONS;
    if (form == BRIO_INTEGRAND || form == BRIO_BETWEEN_CELLS)
        kinds |= BRIO_INNER_FACES;
    equation->subdomain = brio_domain_named(equation->mesh, equation->section, kinds, error);
    if (equation->subdomain && form == BRIO_BETWEEN_CELLS && !equation->subdomain->of_faces)
        equation->subdomain->of_faces = equation->subdomain->is_inner = true;
    const bool side_is_ours = brio_options_row(equation->instance->options, "side")->help == side_help;
    if (!equation->subdomain || (side_is_ours && !brio_domain_choose_side(equation->mesh, equation->subdomain,
                                                                          equation->section, error)))
        return false;
    BRIO_FOR_EACH (const BrioField, field, equation->fields) {
        BrioNode leaf = brio_field_leaf(model, field, 0);
        const bool strict =
            brio_section_find(equation->section, "on") || (needs_cells && field->subdomain->of_faces);
        if (!brio_domain_narrow(equation->mesh, equation->subdomain, 1, &leaf, strict, error))
            return brio_blame(error, equation->section->location, NULL);
    }
    return form != BRIO_BETWEEN_CELLS || brio_domain_has_two_sides(equation->mesh, equation->subdomain) ||
           brio_refuse(error, equation->section->location,
                       "%s needs a cell on each side of its faces. Name a boundary inside the mesh.",
                       equation->plugin);
}

static bool read_point(BrioReader *reader, BrioEquation *equation, GError **error)
{
    const BrioOptions *options = equation->instance->options;
    const char *text =
        brio_options_row(options, "at")->help == at_help ? brio_options_text(options, "at") : NULL;
    if (!text)
        return true;
    if (equation->needs.form != BRIO_INTEGRAND && equation->needs.form != BRIO_ON_FACES)
        return brio_refuse(
            error, brio_options_location(options, "at"),
            "%s cannot hold at a point. A weak-form can, and so can a load such as flux or traction.",
            equation->plugin);
    equation->point = g_ptr_array_new();
    g_ptr_array_set_size(equation->point, equation->mesh->coarse->dim);
    return brio_scope_read(&(BrioScope){.reader = reader}, text, (int)equation->point->len,
                           (BrioNode *)equation->point->pdata, error) ||
           brio_options_blame(options, "at", error);
}

bool brio_equation_bind(BrioReader *reader, BrioEquation *equation, GError **error)
{
    if (equation->moves_mesh)
        return true;
    for (const brio_field *wanted = equation->abi.fields; wanted->name; wanted++)
        if (!bind_field(reader, equation, wanted, error))
            return brio_options_blame(equation->instance->options, wanted->name, error);
    if (equation->fields->len == 0) {
        const char *text = brio_options_text(equation->instance->options, equation->abi.coefficients->name);
        if (!(equation->mesh = brio_formula_mesh(reader, equation->section, text ? text : "", error)))
            return false;
    }
    if (!equation->mesh)
        return brio_memories_add(reader, equation, error);

    equation->map = equation->mesh->map;
    return check_dimensions(equation, error) && read_point(reader, equation, error) &&
           choose_subdomain(reader->model, equation, error) && brio_memories_add(reader, equation, error);
}
