/* Formulas, fields and geometry objects as functions that plugins and other formulas call. */
#include "evaluate/functions.h"

#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "model/symbols.h"

#include <brio/geometry.h>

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
void brio_evaluate_field(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                         brio_tracked *components)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const BrioField *field = function->data;
    const int dim = function->abi.argument_count;
    double x[3] = {0};
    bool point_moves = false;
    for (int k = 0; k < dim; k++) {
        x[k] = arguments[k].value;
        point_moves |= arguments[k].gradient != NULL;
    }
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
    const int sliding_dim = point_moves ? field->basis->cell->shape.dim : 0;
    for (int c = 0; c < function->abi.component_count; c++) {
        const BrioSymbol value = {.owner = field, .kind = BRIO_LEAF_FIELD, .index = c};
        components[c] = brio_read_field(evaluation, &value, &point);
        for (int i = 0; i < sliding_dim; i++) {
            BrioSymbol derivative = value;
            derivative.derivative[i] = 1;
            const double du_ds = brio_read_field(evaluation, &derivative, &point).value;
            for (int k = 0; k < dim; k++)
                components[c] = brio_tracked_add(&tape->abi, components[c], du_ds * ds_dx[i][k],
                                                 (brio_tracked){0, arguments[k].gradient});
        }
    }
}

void brio_evaluate_geometry(BrioFunction *function, BrioTape *tape, const brio_tracked *xi,
                            brio_tracked *position)
{
    BrioInstance *instance = function->data;
    const brio_geometry *plugin = instance->functions;
    const brio_status status = plugin->position(instance->self, &tape->abi, xi, position);
    if (status == BRIO_OK)
        return;
    brio_instance_check_tape(instance, status, tape);
    for (int k = 0; k < function->abi.component_count; k++)
        position[k] = brio_constant(NAN);
}
