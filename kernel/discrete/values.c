/* Evaluating formulas that a study or a program gives as text. */
#include "discrete/values.h"

#include "discrete/operators.h"
#include "discrete/reactions.h"
#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "evaluate/quantities.h"
#include "model/domain.h"
#include "read/scope.h"
#include "state/inputs.h"

#include <string.h>

bool brio_discrete_measure(BrioDiscrete *discrete, GError **error)
{
    if (!brio_discrete_refresh(discrete, error))
        return false;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    discrete->is_measured = discrete->is_measured || (brio_find_reactions(discrete, error) &&
                                                      brio_quantities_measure(&evaluation, error));
    return discrete->is_measured;
}

/* A quantity or an unknown is found by its name even if that is no formula, such as drag-force. */
static bool read_formulas(const BrioScope *scope, const char *text, int count, BrioNode *formulas,
                          GError **error)
{
    const BrioField *named = brio_names_find(scope->reader, BRIO_FIELD_NAME, text);
    if (count < 1 || count > BRIO_MAX_ENTRIES)
        return brio_refuse(error, NULL, "a formula has from 1 to %d components.", BRIO_MAX_ENTRIES);
    if (count > 1 || !named || named->mesh)
        return brio_scope_read(scope, text, count, formulas, error);
    formulas[0] = brio_field_leaf(scope->reader->model, named, 0);
    return true;
}

/* A quantity of the formulas that the solve does not follow, or NULL. */
static const BrioField *find_measured(int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) fields = brio_fields_under(count, formulas);
    BRIO_FOR_EACH (const BrioField, field, fields)
        if (brio_field_is_measured(field))
            return field;
    return NULL;
}

/* The results of studies are the formula's arguments. */
static brio_tracked evaluate(const BrioDiscrete *discrete, BrioEvaluation *evaluation, BrioNode formula,
                             const BrioCellPoint *point)
{
    const GArray *results = discrete->reader->results;
    g_autofree brio_tracked *arguments = g_new0(brio_tracked, results->len + 1);
    for (guint i = 0; i < results->len; i++) {
        arguments[i].value = g_array_index(results, BrioNamedNumber, i).value;
        if (evaluation->with_gradients)
            arguments[i] = brio_tape_variable(&evaluation->tape, arguments[i].value,
                                              brio_result_input(evaluation->layout, (int)i));
    }
    brio_tracked value = {0};
    brio_point_evaluate(brio_point_evaluator_for(discrete->evaluators, 1, &formula), evaluation, point,
                        arguments, &value);
    return value;
}

bool brio_discrete_track(BrioDiscrete *discrete, BrioEvaluation *evaluation, const char *text,
                         brio_tracked *value, GError **error)
{
    BrioNode formula = NULL;
    if (!read_formulas(&(BrioScope){.reader = discrete->reader, .allows_results = true}, text, 1, &formula,
                       error))
        return false;
    *value = evaluate(discrete, evaluation, formula, NULL);
    return true;
}

bool brio_discrete_value(BrioDiscrete *discrete, const char *text, const double *x, int count, double *values,
                         GError **error)
{
    g_autoptr(BrioSection) section = brio_section_new("quantity", "", "brio_problem_value_at");
    const BrioScope scope = {.reader = discrete->reader,
                             .allows_results = true,
                             .mesh = x ? brio_formula_mesh(discrete->reader, section, text, error) : NULL};
    BrioNode formulas[BRIO_MAX_ENTRIES] = {NULL};
    if ((x && !scope.mesh) || !read_formulas(&scope, text, count, formulas, error))
        return false;
    bool uses_dofs = x != NULL;
    for (int c = 0; c < count; c++)
        uses_dofs |= formulas[c] && formulas[c]->traits & BRIO_USES_VALUES;
    if (uses_dofs && !brio_discrete_refresh(discrete, error))
        return false;
    if (find_measured(count, formulas) && !brio_discrete_measure(discrete, error))
        return false;

    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    BrioCellPoint point = {0};
    if (x && !brio_locate(&evaluation, scope.mesh->position,
                          brio_domain_of_first_field(scope.mesh, count, formulas), x, &point, NULL, error))
        return false;
    for (int c = 0; c < count; c++)
        values[c] = evaluate(discrete, &evaluation, formulas[c], &point).value;
    return brio_tape_check(&evaluation.tape, error);
}

static double *evaluate_rows(const BrioDiscrete *discrete, const BrioMesh *mesh, int count,
                             const BrioNode *formulas, const brio_rows *points, GError **error)
{
    const BrioSubdomain *domain = brio_domain_of_first_field(mesh, count, formulas);
    g_autofree double *values = g_new(double, points->count *count + 1);
    g_autoptr(GError) outside = NULL;
    for (gint64 row = 0; row < points->count; row++) {
        g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
        g_autoptr(GError) miss = NULL;
        BrioCellPoint point = {0};
        brio_locate(&evaluation, mesh->position, domain, points->numbers + row * points->width, &point, NULL,
                    &miss);
        for (int c = 0; c < count; c++)
            values[row * count + c] = miss ? NAN : evaluate(discrete, &evaluation, formulas[c], &point).value;
        if (!brio_tape_check(&evaluation.tape, error))
            return NULL;
        outside = outside ? outside : g_steal_pointer(&miss);
    }
    *error = g_steal_pointer(&outside);
    return g_steal_pointer(&values);
}

double *brio_discrete_values(BrioDiscrete *discrete, const char *text, const brio_rows *points, int *width,
                             GError **error)
{
    g_autoptr(BrioSection) section = brio_section_new("quantity", "", text);
    const BrioMesh *mesh = brio_formula_mesh(discrete->reader, section, text, error);
    const BrioScope scope = {.reader = discrete->reader, .allows_results = true, .mesh = mesh};
    g_autoptr(GPtrArray) formulas = mesh ? brio_scope_parse(&scope, text, error) : NULL;
    if (formulas && points->width != mesh->coarse->dim)
        brio_refuse(error, NULL, "a point of its mesh has %d coordinates, not %d.", mesh->coarse->dim,
                    points->width);
    if (!formulas || *error || !brio_discrete_refresh(discrete, error))
        return NULL;
    const BrioNode *nodes = (const BrioNode *)formulas->pdata;
    *width = (int)formulas->len;
    if (find_measured(*width, nodes) && !brio_discrete_measure(discrete, error))
        return NULL;
    return evaluate_rows(discrete, mesh, *width, nodes, points, error);
}

bool brio_discrete_gradient(BrioDiscrete *discrete, const char *text, BrioVector *gradient, GError **error)
{
    BrioNode formula = NULL;
    if (!read_formulas(&(BrioScope){.reader = discrete->reader}, text, 1, &formula, error))
        return false;
    const BrioField *measured = find_measured(1, &formula);
    if (measured)
        return brio_refuse(error, NULL,
                           "%s has no gradient, since no study has declared that it differentiates it.",
                           measured->name);
    if (!discrete->has_gradients && !brio_discrete_residual(discrete, NULL, error))
        return false;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    evaluation.with_gradients = true;
    const BrioExpansion expansion =
        brio_gradient_expansion(brio_evaluate_at(&evaluation, formula, NULL).gradient);
    double *entries =
        memset(brio_vector_entries(gradient), 0, evaluation.layout->unknown_count * sizeof(double));
    for (int i = 0; i < expansion.count; i++)
        entries[expansion.entries[i].index] = expansion.entries[i].weight;
    return brio_tape_check(&evaluation.tape, error);
}
