/* Passing weights back: from the formula to its quantities, from those and the multipliers to the residuals
 * of the dofs, and from all these to the unknowns and the inputs. */
#include "discrete/adjoint.h"

#include "assembly/adjoint.h"
#include "constraints/motion.h"
#include "constraints/rates.h"
#include "discrete/operators.h"
#include "discrete/reactions.h"
#include "discrete/values.h"
#include "evaluate/point.h"
#include "evaluate/quantities.h"
#include "model/cell-map.h"
#include "state/inputs.h"

typedef struct {
    BrioDiscrete *discrete;
    BrioEvaluation evaluation;
    double *sums;
    BrioVector *tests; /* the weight of each dof's residual; NULL while all are 0 */
} Reverse;

static double *tests_of(Reverse *reverse)
{
    if (!reverse->tests)
        reverse->tests = brio_vector_new(reverse->evaluation.layout->dof_count);
    return brio_vector_entries(reverse->tests);
}

/* F = C' r, so multipliers . F = (C multipliers) . r. But a row that is at a bound is c (u - bound). */
static void add_multipliers(Reverse *reverse, const BrioVector *given)
{
    const BrioState *state = reverse->evaluation.state;
    const BrioBounds *bounds = reverse->discrete->bounds;
    g_autoptr(BrioVector) copy = brio_vector_clone(given);
    double *multipliers = brio_vector_entries(copy);
    for (int row = 0; bounds && row < state->layout->unknown_count; row++)
        if (bounds->is_active[row]) {
            reverse->sums[row] += bounds->weights[row] * multipliers[row];
            multipliers[row] = 0;
        }
    double *tests = tests_of(reverse);
    for (int dof = 0; dof < state->layout->dof_count; dof++) {
        BrioSparseEntry own;
        const BrioExpansion rows = brio_state_expansion(state, dof, true, &own);
        for (int i = 0; i < rows.count; i++)
            tests[dof] += rows.entries[i].weight * multipliers[rows.entries[i].index];
    }
}

static bool track(Reverse *reverse, GError **error)
{
    reverse->evaluation.state->tracks_inputs = true;
    return brio_assembler_track(reverse->discrete->assembler, &reverse->evaluation, error);
}

static bool add_reaction(Reverse *reverse, const BrioField *field, double weight, GError **error)
{
    BrioEvaluation *evaluation = &reverse->evaluation;
    g_autoptr(BrioVector) test = brio_vector_new(evaluation->layout->dof_count);
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(BrioCornerTerm));
    evaluation->state->tracks_inputs = false;
    if (!brio_expand_reaction(reverse->discrete, field, brio_vector_entries(test), corners, error) ||
        !track(reverse, error))
        return false;
    tests_of(reverse);
    brio_vector_combine(reverse->tests, weight, test, 1, reverse->tests);
    BRIO_FOR_EACH_ELEMENT (const BrioCornerTerm, term, corners)
        brio_add_gradient(reverse->sums, weight * term->weight,
                          brio_evaluate_at(evaluation, term->formula, &term->point));
    return true;
}

static bool add_quantity(Reverse *reverse, const BrioField *field, double weight, GError **error)
{
    BrioEvaluation *evaluation = &reverse->evaluation;
    const BrioQuantity *quantity = field->quantity;
    if (quantity->kind == BRIO_REACTION)
        return add_reaction(reverse, field, weight * quantity->scale, error);
    if (quantity->kind != BRIO_INTEGRAL || quantity->subdomain->junctions) {
        brio_add_gradient(reverse->sums, weight, brio_quantity_evaluate(evaluation, field));
        return true;
    }
    BrioNode measure = brio_cell_map_measure(quantity->mesh->map, quantity->subdomain);
    const BrioIntegral integral = {.section = field->section,
                                   .mesh = quantity->mesh,
                                   .subdomain = quantity->subdomain,
                                   .degree = quantity->degree,
                                   .integrand =
                                       brio_multiply(evaluation->model->pool, quantity->formula, measure)};
    return brio_pull_back_integral(evaluation, &integral, weight, NULL, reverse->sums, error);
}

/* A measured quantity is an input, and passes its weight on, perhaps to another. They form no cycle. */
static bool add_quantities(Reverse *reverse, GError **error)
{
    const BrioLayout *layout = reverse->evaluation.layout;
    for (bool has_passed = true; has_passed;) {
        has_passed = false;
        BRIO_FOR_EACH (const BrioField, field, layout->model->fields) {
            double *pending =
                &reverse->sums[brio_dof_input(layout, 0, brio_layout_slice(layout, field)->first)];
            if (!brio_field_is_measured(field) || *pending == 0)
                continue;
            const double weight = *pending;
            *pending = 0;
            has_passed = true;
            if (!add_quantity(reverse, field, weight, error))
                return false;
        }
    }
    return true;
}

static bool sweep(Reverse *reverse, const BrioLagrangian *lagrangian, GError **error)
{
    BrioEvaluation *evaluation = &reverse->evaluation;
    BrioDiscrete *discrete = reverse->discrete;
    if (lagrangian->multipliers)
        add_multipliers(reverse, lagrangian->multipliers);
    if (!track(reverse, error))
        return false;
    brio_tracked value = {0};
    if (lagrangian->formula && !brio_discrete_track(discrete, evaluation, lagrangian->formula, &value, error))
        return false;
    brio_add_gradient(reverse->sums, 1, value);
    for (int dof = 0; lagrangian->weights && dof < evaluation->layout->dof_count; dof++)
        if (brio_vector_entries(lagrangian->weights)[dof] != 0)
            brio_add_gradient(reverse->sums, brio_vector_entries(lagrangian->weights)[dof],
                              brio_read_dof(evaluation, dof));
    if (!add_quantities(reverse, error) ||
        (reverse->tests &&
         !brio_assembler_pull_back(discrete->assembler, evaluation, tests_of(reverse), reverse->sums, error)))
        return false;
    brio_pull_back_formula_rates(discrete->evaluators, discrete->state, reverse->sums);
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes)
        if (brio_mesh_follows_parameter(mesh) && !lagrangian->skips_shapes)
            brio_pull_back_reference(evaluation, mesh, reverse->sums);
    return brio_tape_check(&evaluation->tape, error);
}

double *brio_discrete_pull_back(BrioDiscrete *discrete, const BrioLagrangian *lagrangian, GError **error)
{
    if (!discrete->has_gradients && !brio_discrete_residual(discrete, NULL, error))
        return NULL;
    if (lagrangian->formula && !brio_discrete_measure(discrete, error))
        return NULL;
    if (!discrete->has_gradients && !brio_discrete_residual(discrete, NULL, error))
        return NULL; /* reactions have spoilt the rows */
    BrioState *state = discrete->state;
    g_autofree double *sums =
        g_new0(double, brio_result_input(state->layout, (int)discrete->reader->results->len));
    Reverse reverse = {discrete, brio_discrete_evaluation(discrete), sums, NULL};
    reverse.evaluation.with_gradients = true;
    reverse.evaluation.shift = lagrangian->shift;
    const bool is_done = sweep(&reverse, lagrangian, error);
    brio_evaluation_clear(&reverse.evaluation);
    brio_vector_free(reverse.tests);
    state->tracks_inputs = false;
    brio_state_outdate(state, true);
    discrete->has_gradients = false;
    return is_done ? g_steal_pointer(&sums) : NULL;
}
