/* Formulas and fields as functions that plugins and other formulas call. */
#include "evaluate/functions.h"

#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "evaluate/sites.h"
#include "model/symbols.h"
#include "model/values.h"

void brio_evaluate_formula(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                           brio_tracked *components)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const GPtrArray *roots = function->formulas;
    if (!function->data)
        function->data =
            brio_point_evaluator_for(evaluation->evaluators, (int)roots->len, (const BrioNode *)roots->pdata);
    brio_point_evaluate(function->data, evaluation, NULL, arguments, components);
}

/* Formulas share their nodes, so a call such as u(1, 0) has no line of its own. This names each line that
 * calls the field, or else the field's. */
static void blame_callers(const BrioModel *model, const BrioField *field, GError **error)
{
    g_autofree char *name = g_regex_escape_string(field->name, -1);
    g_autofree char *call = g_strdup_printf("\\b%s(_[xyz]{1,2}|_\\d)?\\s*\\(", name);
    g_autoptr(GPtrArray) locations = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioSection, section, model->document->sections)
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries)
            if (g_regex_match_simple(call, entry->text, 0, 0))
                g_ptr_array_add(locations, entry->location);
    if (locations->len == 0)
        g_ptr_array_add(locations, field->section->location);
    g_autofree char *list = brio_name_list(locations);
    g_autofree char *key = g_strdup_printf("%s(...)", field->name);
    brio_blame(error, list, key);
}

/* If the point x moves with the unknowns, u(x) gains the gradient du/ds_i ds_i/dx_k dx_k. */
static brio_tracked read_sliding(BrioEvaluation *evaluation, const BrioField *field, int component,
                                 const BrioCellPoint *point, double ds_dx[3][3], const brio_tracked *x)
{
    const BrioSymbol value = {.owner = field, .kind = BRIO_LEAF_FIELD, .index = component};
    brio_tracked sum = brio_read_field(evaluation, &value, point);
    const int dim = field->mesh->coarse->dim;
    bool point_moves = false;
    for (int k = 0; k < dim; k++)
        point_moves |= x[k].gradient != NULL;
    for (int i = 0; point_moves && i < field->mesh->coarse->cell_dim; i++) {
        BrioSymbol derivative = value;
        derivative.derivative[i] = 1;
        const double du_ds = brio_read_field(evaluation, &derivative, point).value;
        for (int k = 0; k < dim; k++)
            sum = brio_tracked_add(&evaluation->tape.abi, sum, du_ds * ds_dx[i][k],
                                   (brio_tracked){0, x[k].gradient});
    }
    return sum;
}

/* The same for the vector of a mapped element. */
static void read_mapped(BrioEvaluation *evaluation, const BrioField *field, const BrioCellPoint *point,
                        double ds_dx[3][3], const brio_tracked *x, brio_tracked *components)
{
    BrioSite site = {.point = *point, .weight = brio_constant(1)};
    for (int i = 0; i < field->mesh->dim; i++)
        for (int k = 0; k < field->mesh->dim; k++)
            site.slide[i] = brio_tracked_add(&evaluation->tape.abi, site.slide[i], ds_dx[i][k],
                                             (brio_tracked){0, x[k].gradient});
    const BrioTensor values = brio_field_values(evaluation->model, NULL, field, BRIO_LEAF_FIELD);
    for (int c = 0; c < values.count; c++)
        components[c] = brio_site_evaluate(evaluation, &site, values.at[c]);
}

/* A deformed shape is the exact one plus the displacement from its interpolant. */
void brio_evaluate_field(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                         brio_tracked *components)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const BrioField *field = function->data;
    double x[3] = {0};
    for (int k = 0; k < function->abi.argument_count; k++)
        x[k] = arguments[k].value;
    BrioCellPoint point;
    double ds_dx[3][3];
    GError *error = NULL;
    if (!brio_locate(evaluation, field->mesh->reference, field->subdomain, x, &point, ds_dx, &error)) {
        if (!tape->error) /* only the first is kept */
            blame_callers(evaluation->model, field, &error);
        components[0] = brio_tape_fail(tape, error);
        for (int c = 1; c < function->abi.component_count; c++)
            components[c] = components[0];
        return;
    }
    if (field->element->map)
        read_mapped(evaluation, field, &point, ds_dx, arguments, components);
    for (int c = 0; !field->element->map && c < function->abi.component_count; c++)
        components[c] = read_sliding(evaluation, field, brio_component_of_value(evaluation->model, field, c),
                                     &point, ds_dx, arguments);
    if (!field->is_shape)
        return;
    brio_tracked exact[3] = {{0}};
    brio_call(&tape->abi, &field->mesh->shape->abi, arguments, exact);
    for (int c = 0; c < field->mesh->dim; c++) {
        const brio_tracked interpolant =
            read_sliding(evaluation, field->mesh->surface, c, &point, ds_dx, arguments);
        components[c] = brio_tracked_add(&tape->abi, components[c], 1,
                                         brio_tracked_add(&tape->abi, exact[c], -1, interpolant));
    }
}
