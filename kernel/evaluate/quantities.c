/* Evaluating quantities: values at points, integrals and extremes. */
#include "evaluate/quantities.h"

#include "evaluate/extremes.h"
#include "evaluate/point.h"
#include "evaluate/sample.h"
#include "evaluate/sites.h"
#include "model/cell-map.h"

#include <string.h>

typedef struct {
    double sum;
    double lost; /* by rounding, from the sum */
} Integration;

/* Quantities may use each other, so each is computed when it is first needed. */
typedef struct {
    BrioEvaluation evaluation;
    BrioStage *stages; /* for each field */
} Measurement;

/* Kahan's compensated summation, a cell at a time. */
static void add_cell(void *data, const BrioPatch *patch, G_GNUC_UNUSED int index, const double *values)
{
    Integration *integration = data;
    double term = -integration->lost;
    for (int q = 0; q < patch->points[0]->count; q++)
        term += patch->points[0]->weights[q] * values[q];
    const double sum = integration->sum + term;
    integration->lost = isfinite(sum) ? (sum - integration->sum) - term : 0;
    integration->sum = sum;
}

static brio_tracked integrate_on_junctions(BrioEvaluation *evaluation, const BrioQuantity *quantity,
                                           BrioNode density)
{
    g_autoptr(GArray) sites =
        brio_sites_on_junctions(evaluation, quantity->mesh, quantity->subdomain, quantity->degree);
    brio_tracked sum = brio_constant(0);
    BRIO_FOR_EACH_ELEMENT (const BrioSite, site, sites)
        sum = brio_tracked_add(&evaluation->tape.abi, sum, 1, brio_site_evaluate(evaluation, site, density));
    return sum;
}

static brio_tracked integrate(BrioEvaluation *evaluation, const BrioQuantity *quantity, GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, quantity->mesh);
    BrioNode density = brio_multiply(evaluation->model->pool, quantity->formula,
                                     brio_cell_map_measure(quantity->mesh->map, quantity->subdomain));
    if (quantity->subdomain->junctions)
        return integrate_on_junctions(evaluation, quantity, density);
    Integration integration = {0};
    g_autoptr(GPtrArray) patches =
        brio_patches(forest, quantity->subdomain, quantity->degree, density->traits & BRIO_USES_BEYOND);
    brio_sample(evaluation, patches, 1, &density, add_cell, &integration, error);
    return brio_constant(integration.sum);
}

static brio_tracked evaluate_at_point(BrioEvaluation *evaluation, const BrioQuantity *quantity,
                                      GError **error)
{
    BrioSite site;
    if (!brio_site_at(evaluation, quantity->mesh, quantity->subdomain, quantity->point, &site, error))
        return brio_constant(NAN);
    if (!quantity->at_centre)
        return brio_site_evaluate(evaluation, &site, quantity->formula);
    const BrioCell *cell =
        brio_forest_cell(brio_layout_forest(evaluation->layout, quantity->mesh), site.point.cell);
    memcpy(site.point.local, cell->centre, sizeof site.point.local);
    return brio_evaluate_at(evaluation, quantity->formula, &site.point);
}

brio_tracked brio_quantity_evaluate(BrioEvaluation *evaluation, const BrioField *field)
{
    static brio_tracked (*const evaluators[])(BrioEvaluation *, const BrioQuantity *,
                                              GError **) = {[BRIO_VALUE] = evaluate_at_point,
                                                            [BRIO_INTEGRAL] = integrate,
                                                            [BRIO_MAXIMUM] = brio_find_extreme,
                                                            [BRIO_MINIMUM] = brio_find_extreme};
    const BrioQuantity *quantity = field->quantity;
    if (quantity->kind == BRIO_REACTION) /* it has been found from the residual */
        return brio_constant(*brio_state_global(evaluation->state, field));
    if (!quantity->mesh)
        return brio_evaluate_at(evaluation, quantity->formula, NULL);
    GError *error = NULL;
    if (!brio_evaluation_require(evaluation, quantity->mesh->position, &error))
        return brio_tape_fail(&evaluation->tape, error);
    const brio_tracked value = evaluators[quantity->kind](evaluation, quantity, &error);
    if (!error)
        return value;
    if (error->code == BRIO_ERROR_SOLVE)
        g_prefix_error(&error, "%s: ", brio_options_location(field->options, "at"));
    brio_blame(&error, brio_options_location(field->options, "at"), NULL);
    return brio_tape_fail(&evaluation->tape, error);
}

static bool measure(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    BrioStage *stage = &((Measurement *)evaluation)->stages[field->index];
    if (!brio_field_is_measured(field) || *stage == BRIO_DONE)
        return true;
    if (*stage == BRIO_BEGUN)
        return brio_refuse(error, field->section->location, "%s is defined by itself. Break the cycle.",
                           field->name);
    *stage = BRIO_BEGUN;
    *brio_state_global(evaluation->state, field) = brio_quantity_evaluate(evaluation, field).value;
    *stage = BRIO_DONE;
    return brio_tape_check(&evaluation->tape, error);
}

bool brio_quantities_measure(const BrioEvaluation *evaluation, GError **error)
{
    BRIO_TIMED(&evaluation->model->context->report, BRIO_PHASE_QUANTITIES);
    g_autofree BrioStage *stages = g_new0(BrioStage, evaluation->model->fields->len + 1);
    Measurement measurement = {brio_evaluation_of(evaluation->evaluators, evaluation->state), stages};
    measurement.evaluation.require = measure;
    brio_state_forget_positions(evaluation->state, false);
    bool measured = true;
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields)
        measured = measured && measure(&measurement.evaluation, field, error);
    brio_evaluation_clear(&measurement.evaluation);
    return measured;
}

static bool stands_still(const BrioQuantity *quantity)
{
    unsigned traits = 0;
    BRIO_FOR_EACH (const BrioExpression, coordinate, quantity->point)
        traits |= coordinate->traits;
    return traits == 0 && !brio_mesh_moves(quantity->mesh) && !brio_mesh_follows_parameter(quantity->mesh);
}

bool brio_quantities_check_points(BrioEvaluation *evaluation, GError **error)
{
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields)
        if (field->quantity && field->quantity->point && stands_still(field->quantity))
            brio_quantity_evaluate(evaluation, field);
    return brio_tape_check(&evaluation->tape, error);
}
