/* From the unknowns to all that follows them. */
#include "assembly/update.h"

#include "assembly/point-terms.h"
#include "evaluate/describe.h"
#include "plugin/memo.h"
#include "state/nodes.h"

typedef struct {
    BrioTerms *terms;
    BrioEvaluation *evaluation;
    const BrioNodalTerm *term;
    BrioPointEvaluator *evaluator;
    bool *visited; /* for each node */
} NodalVisit;

static void hash_number(BrioTerms *terms, guint64 number)
{
    terms->structure = (terms->structure + number) * 0x9e3779b97f4a7c15U;
    terms->structure ^= terms->structure >> 29;
}

static void note_structure(BrioTerms *terms, const BrioGradient *gradient)
{
    hash_number(terms, 1);
    for (int i = 0; gradient && i < gradient->count; i++)
        hash_number(terms, gradient->entries[i].index + 2);
}

static bool compute_constrained(BrioEvaluation *evaluation, GError **error)
{
    const GArray *constraints = evaluation->layout->constraints;
    BRIO_FOR_EACH_ELEMENT (const BrioConstraint, constraint, constraints) {
        const double value = brio_read_dof(evaluation, constraint->dof).value;
        if (!brio_tape_check(&evaluation->tape, error))
            return false;
        if (isfinite(value) || constraint->hangs)
            continue;
        const BrioCondition *condition = constraint->condition;
        g_autofree char *what = brio_describe_dof(evaluation, constraint->dof);
        return brio_give_up(error, "%s, which %s gives, is %s. Check the formula there.", what,
                            condition ? condition->entry->location : constraint->field->section->location,
                            isnan(value) ? "NaN" : "infinite");
    }
    return true;
}

static void evaluate_calls(BrioTerms *terms, BrioBatches *batches, BrioEvaluation *evaluation)
{
    const BrioCalls *calls = &batches->form->calls;
    unsigned traits = 0;
    BRIO_FOR_EACH (const BrioExpression, call, calls->nodes)
        traits |= call->traits;
    if (!calls->evaluator || (batches->has_calls && !(traits & BRIO_USES_CHANGING)))
        return;
    for (int index = 0; index < batches->count; index++) {
        const BrioBatch *batch = &batches->items[index];
        for (int lane = 0; lane < batch->cells.count; lane++) {
            brio_tracked *results = brio_batch_calls(batches, index, lane);
            brio_calls_evaluate(calls, evaluation, batches->patch, batch->cells.first + lane, results);
            for (size_t i = 0; traits & BRIO_USES_VALUES && i < batches->call_stride; i++)
                note_structure(terms, results[i].gradient);
        }
    }
    batches->has_calls = !evaluation->tape.error;
}

static const BrioGradient *without_zeros(BrioArena *arena, const BrioGradient *gradient)
{
    const BrioExpansion expansion = brio_gradient_expansion(gradient);
    BrioGradient *pruned = brio_arena_gradient(arena, expansion.count);
    pruned->count = 0;
    for (int i = 0; i < expansion.count; i++)
        if (expansion.entries[i].weight != 0)
            pruned->entries[pruned->count++] = expansion.entries[i];
    return pruned;
}

/* A residual counts at a free dof. At a constrained one, a reaction's gradient says which rows get it. */
static bool add_at_dof(const NodalVisit *visit, int dof, brio_tracked result, GError **error)
{
    BrioState *state = visit->evaluation->state;
    const int constraint = brio_layout_constraint_index(state->layout, dof);
    if (visit->term->is_reaction && constraint >= 0)
        state->constrained[constraint].rows = without_zeros(state->arena, result.gradient);
    if (visit->term->is_reaction || constraint >= 0)
        return true;
    g_array_append_vals(visit->terms->nodal_rows, &(BrioNodalRow){dof, result, -1}, 1);
    note_structure(visit->terms, result.gradient);
    if (isfinite(result.value))
        return true;
    g_autofree char *what = brio_describe_dof(visit->evaluation, dof);
    return brio_give_up(error, "the residual that %s (%s) gives %s is %s. Check its formulas.",
                        visit->term->section->title, visit->term->section->location, what,
                        isnan(result.value) ? "NaN" : "infinite");
}

static bool add_at_node(void *data, int node, G_GNUC_UNUSED int a, const BrioCellPoint *point, GError **error)
{
    const NodalVisit *visit = data;
    const BrioLayout *layout = visit->evaluation->layout;
    const BrioField *field = visit->term->field;
    const int first = brio_layout_dof(layout, field, node, 0);
    bool is_needed = false;
    for (int c = 0; c < field->components; c++) {
        /* The master of a hanging node comes first without its face, where there is no normal. */
        if (point && point->face < 0 && visit->term->formulas[c]->traits & BRIO_USES_FACE)
            return true;
        is_needed |= (layout->links[first + c] >= 0) != visit->term->is_reaction;
    }
    if (!is_needed || visit->visited[node])
        return true;
    visit->visited[node] = true;

    brio_tracked results[BRIO_MAX_ENTRIES];
    brio_point_evaluate(visit->evaluator, visit->evaluation, point, NULL, results);
    /* At a slip wall only the motion across it does work: x_p - the sum of m_c x_c. */
    for (int c = 0; visit->term->is_reaction && c < field->components; c++) {
        const BrioConstraint *slip = brio_layout_constraint(layout, first + c);
        for (int m = 0; slip && slip->weights && m < slip->master_count; m++) {
            const BrioSparseEntry master = brio_layout_masters(layout, slip)[m];
            results[c] = brio_tracked_add(&visit->evaluation->tape.abi, results[c], -master.weight,
                                          results[master.index - first]);
        }
    }
    for (int c = 0; c < field->components; c++)
        if (!brio_tape_check(&visit->evaluation->tape, error) ||
            !add_at_dof(visit, first + c, results[c], error))
            return false;
    return true;
}

static bool add_nodal_term(BrioTerms *terms, BrioEvaluation *evaluation, const BrioNodalTerm *term,
                           GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, term->field);
    g_autofree bool *visited = g_new0(bool, space ? space->node_count : 1);
    NodalVisit visit = {
        terms, evaluation, term,
        brio_point_evaluator_for(evaluation->evaluators, term->field->components, term->formulas), visited};
    if (space)
        return brio_visit_nodes(evaluation->layout, term->field, term->subdomain, add_at_node, &visit, error);
    return add_at_node(&visit, 0, 0, NULL, error);
}

/* The rows that get a dof's residual, as a gradient: its own, or those of its reaction and its masters. */
static brio_tracked find_rows(BrioEvaluation *evaluation, int dof)
{
    const BrioLayout *layout = evaluation->layout;
    const BrioConstraint *constraint = brio_layout_constraint(layout, dof);
    if (!constraint)
        return brio_read_dof(evaluation, dof);
    BrioConstrainedDof *known = &evaluation->state->constrained[brio_layout_constraint_index(layout, dof)];
    if (!known->has_rows) {
        known->has_rows = true;
        const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
        brio_tracked sum = {0, known->rows};
        for (int m = 0; m < constraint->master_count; m++)
            sum = brio_tracked_add(&evaluation->tape.abi, sum, masters[m].weight,
                                   find_rows(evaluation, masters[m].index));
        known->rows = sum.gradient;
    }
    return (brio_tracked){0, known->rows};
}

static void add_varying_weights(BrioTerms *terms, const BrioLayout *layout, const BrioConstraint *constraint)
{
    const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
    for (int m = 0; constraint->weights && m < constraint->master_count; m++)
        if (constraint->weights[m].gradient && layout->links[masters[m].index] >= 0)
            g_array_append_vals(
                terms->nodal_rows,
                &(BrioNodalRow){masters[m].index, {0, constraint->weights[m].gradient}, constraint->dof}, 1);
}

static bool update(BrioTerms *terms, BrioEvaluation *evaluation, GError **error)
{
    if (!compute_constrained(evaluation, error))
        return false;
    BRIO_FOR_EACH (BrioBatches, batches, terms->integrals)
        evaluate_calls(terms, batches, evaluation);
    if (!brio_tape_check(&evaluation->tape, error))
        return false;
    BRIO_FOR_EACH (const BrioNodalTerm, term, evaluation->model->nodal_terms)
        if (!add_nodal_term(terms, evaluation, term, error))
            return brio_blame(error, term->section->location, NULL);
    const guint first = terms->nodal_rows->len;
    BRIO_FOR_EACH (const BrioIntegral, term, evaluation->model->point_terms)
        if (!brio_add_point_term(evaluation, term, terms->nodal_rows, error))
            return false;
    for (guint i = first; i < terms->nodal_rows->len; i++) {
        hash_number(terms, g_array_index(terms->nodal_rows, BrioNodalRow, i).dof);
        note_structure(terms, g_array_index(terms->nodal_rows, BrioNodalRow, i).residual.gradient);
    }
    const GArray *constraints = evaluation->layout->constraints;
    for (guint i = 0; i < constraints->len; i++) {
        add_varying_weights(terms, evaluation->layout, &g_array_index(constraints, BrioConstraint, i));
        note_structure(terms, evaluation->state->constrained[i].gradient);
        note_structure(terms,
                       find_rows(evaluation, g_array_index(constraints, BrioConstraint, i).dof).gradient);
    }
    terms->structure |= 1;
    return true;
}

bool brio_terms_update(BrioTerms *terms, const BrioEvaluation *evaluation, GError **error)
{
    BRIO_TIMED(&evaluation->model->context->report, BRIO_PHASE_CONSTRAINTS);
    BrioState *state = evaluation->state;
    brio_state_forget_positions(state, false);
    brio_state_outdate(state, false);
    state->arena->mark = (BrioArenaMark){0};
    g_array_set_size(terms->nodal_rows, 0);
    terms->structure = 1;

    g_auto(BrioEvaluation) tracking = brio_evaluation_of(evaluation->evaluators, state);
    tracking.with_gradients = true;
    tracking.shift = evaluation->shift;
    brio_memo_open(&tracking.tape);
    if (update(terms, &tracking, error))
        return true;
    brio_state_outdate(state, true);
    return false;
}
