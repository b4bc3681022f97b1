/* Reading the estimator of [adapt], and the fluxes that it is given. */
#include "read/adaptivity.h"

#include "base/defaults.h"
#include "base/limits.h"
#include "input/text.h"
#include "model/domain.h"
#include "model/values.h"
#include "read/outputs.h"

static const brio_option schema[] = {
    {"max-error", BRIO_OPTION_NUMBER, "1e-3", "Split a cell whose error is larger"},
    {"min-error", BRIO_OPTION_NUMBER, "",
     "Join cells whose errors are all smaller; by default max-error / 100"},
    {"steps", BRIO_OPTION_INTEGER, "1", "The most adaptations for one solve"},
    {"first-steps", BRIO_OPTION_INTEGER, "", "The same for the first time step, if it differs"},
    {"min-level", BRIO_OPTION_INTEGER, "0", "Join no cells that have been split only this often"},
    {"max-level", BRIO_OPTION_INTEGER, "30", "Split no cell more often"},
    {"equations", BRIO_OPTION_TEXT, "",
     "Whose fluxes to look at; by default all in cells, but for beams and shells"},
    {"flux", BRIO_OPTION_TEXT, "", "Or formulas to look at, such as grad(T)"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh of those formulas, if they do not show it"},
    {0},
};

/* The field that a flux with no field of its own goes by: the first that its formulas use. */
static const BrioField *first_field(const BrioMesh *mesh, int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, formulas, false);
    BRIO_FOR_EACH (const BrioExpression, node, nodes) {
        const BrioField *field = brio_leaf_field(node);
        if (field && field->kind == BRIO_FIELD_PLAIN && field->element->degree + (int)field->element->map > 0)
            return field;
    }
    return mesh->reference;
}

/* Takes a vector or a matrix as rows of `dim` entries, with zeros to fill the last. */
static void set_entries(BrioModel *model, BrioFlux *flux, int count, const BrioNode *entries)
{
    flux->rows = (count + flux->mesh->dim - 1) / flux->mesh->dim;
    for (int i = 0; i < flux->rows * flux->mesh->dim; i++)
        flux->entries[i] = i < count ? entries[i] : model->pool->zero;
}

static bool add_equation_flux(BrioAdaptivity *adaptivity, BrioReader *reader, BrioEquation *equation,
                              GError **error)
{
    BrioFlux flux = {.mesh = equation->mesh, .subdomain = equation->subdomain};
    flux.field = equation->fields->len ? equation->fields->pdata[0]
                                       : first_field(equation->mesh, 1, &equation->inputs[BRIO_POINT_SLOTS]);
    g_assert(flux.field);
    const int dim = flux.mesh->dim;
    for (int c = 0; c < flux.field->components; c++)
        for (int k = 0; k < dim; k++)
            flux.entries[c * dim + k] = brio_spatial_derivative(
                flux.mesh->map, brio_field_leaf(reader->model, flux.field, c), k, NULL);
    flux.rows = flux.field->components;
    if (flux.field->element->map) { /* such a field is a flux itself */
        const BrioTensor values = brio_field_values(reader->model, NULL, flux.field, BRIO_LEAF_FIELD);
        set_entries(reader->model, &flux, values.count, values.at);
        flux.has_own_units = true;
    }
    for (int i = 0; equation->abi.outputs[i].name; i++) {
        BrioTensor output = {0};
        if (equation->abi.outputs[i].role != BRIO_FLUX)
            continue;
        if (!brio_equation_output(reader, equation, i, &output, error))
            return false;
        set_entries(reader->model, &flux, output.count, output.at);
    }
    g_array_append_val(adaptivity->fluxes, flux);
    return true;
}

static bool choose_equations(BrioAdaptivity *adaptivity, BrioReader *reader, GError **error)
{
    const char *text = brio_options_text(adaptivity->estimator->options, "equations");
    g_autoptr(GPtrArray) names = brio_text_list(text ? text : "");
    BRIO_FOR_EACH (BrioEquation, equation, reader->model->equations) {
        const BrioField *field = equation->fields->len ? equation->fields->pdata[0] : NULL;
        if (!equation->mesh || equation->subdomain->of_faces || equation->point || equation->moves_mesh ||
            equation->needs.form == BRIO_DISCRETE)
            continue;
        guint index = 0;
        const bool is_named =
            g_ptr_array_find_with_equal_func(names, equation->section->name, g_str_equal, &index);
        if (is_named)
            g_ptr_array_remove_index(names, index);
        if ((text ? is_named : !field || !field->element->has_derivatives) &&
            !add_equation_flux(adaptivity, reader, equation, error))
            return false;
    }
    if (names->len)
        return brio_refuse(error, NULL, "there is no [equation %s] that holds in cells.",
                           (char *)names->pdata[0]);
    return adaptivity->fluxes->len || adaptivity->steps + adaptivity->first_steps == 0 ||
           brio_refuse(
               error, NULL,
               "no equation is estimated by default here. Name some with \"equations\", or give a \"flux\".");
}

static bool read_flux(BrioAdaptivity *adaptivity, BrioReader *reader, const char *text, GError **error)
{
    BrioFlux flux = {
        .mesh = brio_formula_mesh(reader, brio_options_section(adaptivity->estimator->options), text, error)};
    g_autoptr(GPtrArray) entries =
        flux.mesh ? brio_scope_parse(&(BrioScope){.reader = reader, .mesh = flux.mesh}, text, error) : NULL;
    if (!entries)
        return false;
    if (entries->len > 2 * BRIO_MAX_ENTRIES)
        return brio_refuse(error, NULL, "a flux has at most %d components.", 2 * BRIO_MAX_ENTRIES);
    flux.subdomain = adaptivity->own_subdomain = brio_coarse_whole(flux.mesh->coarse);
    flux.field = first_field(flux.mesh, (int)entries->len, (BrioNode *)entries->pdata);
    set_entries(reader->model, &flux, (int)entries->len, (BrioNode *)entries->pdata);
    flux.has_own_units =
        flux.entries[0] !=
        brio_spatial_derivative(flux.mesh->map, brio_field_leaf(reader->model, flux.field, 0), 0, NULL);
    g_array_append_val(adaptivity->fluxes, flux);
    return brio_domain_narrow(flux.mesh, adaptivity->own_subdomain, (int)entries->len,
                              (BrioNode *)entries->pdata, false, error) &&
           (!flux.subdomain->of_faces ||
            brio_refuse(error, NULL, "a flux cannot use a field that lives on a boundary."));
}

static bool read_section(BrioAdaptivity *adaptivity, BrioReader *reader, const BrioSection *section,
                         GError **error)
{
    adaptivity->estimator = brio_instance_for(&reader->model->host, BRIO_KIND_ESTIMATOR, section,
                                              BRIO_DEFAULT_ESTIMATOR, schema, error);
    const BrioOptions *options = adaptivity->estimator ? adaptivity->estimator->options : NULL;
    if (!options || !brio_options_positive(options, "max-error", error) ||
        !brio_options_in_range(options, "min-error", 0, brio_options_number(options, "max-error"), error) ||
        !brio_options_in_range(options, "steps", 0, INFINITY, error) ||
        !brio_options_in_range(options, "first-steps", 0, INFINITY, error) ||
        !brio_options_in_range(options, "max-level", 0, BRIO_MAX_LEVEL, error))
        return false;
    if (section) {
        adaptivity->steps = (int)brio_options_number(options, "steps");
        adaptivity->first_steps = brio_options_text(options, "first-steps")
                                      ? (int)brio_options_number(options, "first-steps")
                                      : adaptivity->steps;
    }
    const char *flux = brio_options_text(options, "flux");
    return (flux ? read_flux(adaptivity, reader, flux, error)
                 : choose_equations(adaptivity, reader, error)) ||
           brio_options_blame(options, flux ? "flux" : "equations", error);
}

BrioAdaptivity *brio_adaptivity_read(BrioReader *reader, const BrioSection *section, GError **error)
{
    BrioAdaptivity *adaptivity = g_new0(BrioAdaptivity, 1);
    adaptivity->fluxes = g_array_new(FALSE, FALSE, sizeof(BrioFlux));
    if (!read_section(adaptivity, reader, section, error))
        g_clear_pointer(&adaptivity, brio_adaptivity_free);
    return adaptivity;
}

void brio_adaptivity_free(BrioAdaptivity *adaptivity)
{
    brio_instance_free(adaptivity->estimator);
    g_array_unref(adaptivity->fluxes);
    brio_subdomain_free(adaptivity->own_subdomain);
    g_free(adaptivity);
}
