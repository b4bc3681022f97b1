/* The [adapt] section: which fluxes are estimated, and which cells are split or joined. */
#include "solve/adapt.h"

#include "base/defaults.h"
#include "base/limits.h"
#include "input/text.h"
#include "model/domain.h"
#include "model/scope.h"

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
    for (guint i = 0; i < nodes->len; i++) {
        BrioNode node = nodes->pdata[i];
        const BrioField *field =
            node->op == BRIO_OP_LEAF && node->symbol.kind <= BRIO_LEAF_TEST ? node->symbol.owner : NULL;
        if (field && field->kind == BRIO_FIELD_PLAIN && field->basis->abi.continuity >= BRIO_C0)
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

static bool add_equation_flux(BrioAdapter *adapter, BrioModel *model, BrioEquation *equation, GError **error)
{
    BrioFlux flux = {.mesh = equation->mesh, .part = equation->part};
    flux.field = equation->fields->len ? equation->fields->pdata[0]
                                       : first_field(equation->mesh, 1, &equation->inputs[BRIO_POINT_SLOTS]);
    g_assert(flux.field);
    for (int i = 0; i < flux.field->components * flux.mesh->dim; i++)
        flux.entries[i] = brio_spatial_derivative(brio_mesh_frame(model, flux.mesh, false),
                                                  brio_field_leaf(model, flux.field, i / flux.mesh->dim),
                                                  i % flux.mesh->dim, NULL);
    flux.rows = flux.field->components;
    for (int i = 0; equation->abi.outputs[i].name; i++) {
        BrioVector output = {0};
        if (equation->abi.outputs[i].role != BRIO_FLUX)
            continue;
        if (!brio_equation_output(model, equation, i, &output, error))
            return false;
        set_entries(model, &flux, output.count, output.at);
    }
    g_array_append_val(adapter->fluxes, flux);
    return true;
}

static bool choose_equations(BrioAdapter *adapter, BrioModel *model, GError **error)
{
    const char *text = brio_options_text(adapter->estimator->options, "equations");
    g_autoptr(GPtrArray) names = brio_text_list(text ? text : "");
    for (guint i = 0; i < model->equations->len; i++) {
        BrioEquation *equation = model->equations->pdata[i];
        const BrioField *field = equation->fields->len ? equation->fields->pdata[0] : NULL;
        if (!equation->mesh || equation->part->of_faces || equation->moves_mesh ||
            equation->needs.form == BRIO_DISCRETE)
            continue;
        guint index = 0;
        const bool is_named =
            g_ptr_array_find_with_equal_func(names, equation->section->name, g_str_equal, &index);
        if (is_named)
            g_ptr_array_remove_index(names, index);
        if ((text ? is_named : !field || !field->basis->has_derivatives) &&
            !add_equation_flux(adapter, model, equation, error))
            return false;
    }
    if (names->len)
        return brio_refuse(error, NULL, "there is no [equation %s] that holds in cells.",
                           (char *)names->pdata[0]);
    return adapter->fluxes->len || adapter->steps + adapter->first_steps == 0 ||
           brio_refuse(
               error, NULL,
               "no equation is estimated by default here. Name some with \"equations\", or give a \"flux\".");
}

static bool read_flux(BrioAdapter *adapter, BrioModel *model, const char *text, GError **error)
{
    BrioFlux flux = {
        .mesh = brio_formula_mesh(model, brio_options_section(adapter->estimator->options), text, error)};
    g_autoptr(GPtrArray) entries =
        flux.mesh ? brio_setting_parse(&(BrioSetting){.model = model, .mesh = flux.mesh}, text, error) : NULL;
    if (!entries)
        return false;
    if (entries->len > 2 * BRIO_MAX_COMPONENTS)
        return brio_refuse(error, NULL, "a flux has at most %d components.", 2 * BRIO_MAX_COMPONENTS);
    flux.part = adapter->own_part = brio_coarse_whole(flux.mesh->coarse);
    flux.field = first_field(flux.mesh, (int)entries->len, (BrioNode *)entries->pdata);
    set_entries(model, &flux, (int)entries->len, (BrioNode *)entries->pdata);
    flux.has_own_units =
        flux.entries[0] != brio_spatial_derivative(brio_mesh_frame(model, flux.mesh, false),
                                                   brio_field_leaf(model, flux.field, 0), 0, NULL);
    g_array_append_val(adapter->fluxes, flux);
    return brio_domain_narrow(flux.mesh, adapter->own_part, (int)entries->len, (BrioNode *)entries->pdata,
                              false, error) &&
           (!flux.part->of_faces ||
            brio_refuse(error, NULL, "a flux cannot use a field that lives on a boundary."));
}

static bool read_section(BrioAdapter *adapter, BrioModel *model, const BrioSection *section, GError **error)
{
    adapter->estimator =
        brio_instance_for(&model->host, BRIO_KIND_ESTIMATOR, section, BRIO_DEFAULT_ESTIMATOR, schema, error);
    const BrioOptions *options = adapter->estimator ? adapter->estimator->options : NULL;
    if (!options || !brio_options_positive(options, "max-error", error) ||
        !brio_options_in_range(options, "min-error", 0, brio_options_number(options, "max-error"), error) ||
        !brio_options_in_range(options, "steps", 0, INFINITY, error) ||
        !brio_options_in_range(options, "first-steps", 0, INFINITY, error) ||
        !brio_options_in_range(options, "max-level", 0, BRIO_MAX_LEVEL, error))
        return false;
    if (section) {
        adapter->steps = (int)brio_options_number(options, "steps");
        adapter->first_steps = brio_options_text(options, "first-steps")
                                   ? (int)brio_options_number(options, "first-steps")
                                   : adapter->steps;
    }
    const char *flux = brio_options_text(options, "flux");
    return (flux ? read_flux(adapter, model, flux, error) : choose_equations(adapter, model, error)) ||
           brio_options_blame(options, flux ? "flux" : "equations", error);
}

BrioAdapter *brio_adapter_new(BrioModel *model, GError **error)
{
    BrioAdapter *adapter = g_new0(BrioAdapter, 1);
    adapter->fluxes = g_array_new(FALSE, FALSE, sizeof(BrioFlux));
    const BrioSection *section = brio_document_find(model->document, "adapt", NULL);
    if (section && !read_section(adapter, model, section, error))
        g_clear_pointer(&adapter, brio_adapter_free);
    return adapter;
}

void brio_adapter_free(BrioAdapter *adapter)
{
    if (!adapter)
        return;
    brio_instance_free(adapter->estimator);
    g_array_unref(adapter->fluxes);
    brio_part_free(adapter->own_part);
    g_free(adapter);
}

static GByteArray *choose_splits(BrioAdapter *adapter, BrioSystem *system, const BrioMesh *mesh,
                                 GError **error)
{
    const BrioForest *forest = brio_system_forest(system, mesh);
    g_autofree double *errors = g_new(double, forest->cell_count);
    for (int cell = 0; cell < forest->cell_count; cell++)
        errors[cell] = -1; /* not estimated */
    for (guint i = 0; i < adapter->fluxes->len; i++) {
        const BrioFlux *flux = &g_array_index(adapter->fluxes, BrioFlux, i);
        if (flux->mesh == mesh && !brio_estimate(system, adapter->estimator, flux, errors, error))
            return NULL;
    }

    const BrioOptions *options = adapter->estimator->options;
    const double most = brio_options_number(options, "max-error");
    const double least =
        brio_options_text(options, "min-error") ? brio_options_number(options, "min-error") : most / 100;
    const double lowest = brio_options_number(options, "min-level");
    const double highest = brio_options_number(options, "max-level");
    g_autofree gint8 *marks = g_new0(gint8, forest->cell_count);
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const int level = brio_forest_leaf(forest, cell)->level;
        if (errors[cell] > most && level < highest)
            marks[cell] = 1;
        else if (errors[cell] >= 0 && errors[cell] < least && level > lowest)
            marks[cell] = -1;
        adapter->largest_error = MAX(adapter->largest_error, errors[cell]);
    }
    return brio_forest_adapted_splits(forest, marks);
}

bool brio_adapt(BrioAdapter *adapter, BrioSystem **system, bool *changed, GError **error)
{
    BrioModel *model = (*system)->model;
    BRIO_TIMED(&model->host.workplace->report, BRIO_PHASE_ESTIMATE);
    if (!adapter->estimator && !read_section(adapter, model, NULL, error))
        return false;
    g_autoptr(GPtrArray) splits = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    adapter->largest_error = 0;
    *changed = false;
    for (guint i = 0; i < model->meshes->len; i++) {
        const GByteArray *old = (*system)->layers[i].forest->splits;
        GByteArray *chosen = choose_splits(adapter, *system, model->meshes->pdata[i], error);
        if (!chosen)
            return false;
        g_ptr_array_add(splits, chosen);
        *changed |= chosen->len != old->len || memcmp(chosen->data, old->data, old->len) != 0;
    }
    if (!*changed)
        return true;

    g_autoptr(BrioSystem) adapted = brio_system_new(model, splits, error);
    if (!adapted || !brio_system_complete(adapted, error) || !brio_system_transfer(adapted, *system, error))
        return brio_options_blame(adapter->estimator->options, "max-error", error);
    brio_system_unref(*system);
    *system = g_steal_pointer(&adapted);
    return true;
}
