/* Taking an integrand apart into the coefficients r_i of its test functions, and differentiating those. */
#include "assembly/form.h"

#include "model/symbols.h"

#include <string.h>

static void free_form(gpointer data)
{
    BrioForm *form = data;
    g_clear_pointer(&form->calls.nodes, g_ptr_array_unref);
    g_array_unref(form->tests);
    g_array_unref(form->trials);
    g_ptr_array_unref(form->test_factors);
    g_ptr_array_unref(form->trial_factors);
    g_free(form);
}

/* Blocks come field by field, and then the calls. */
static int block_rank(BrioNode leaf)
{
    if (leaf->op == BRIO_OP_CALL)
        return G_MAXINT / 2 + leaf->age;
    return 2 * (brio_leaf_field(leaf)->index * BRIO_MAX_ENTRIES + leaf->symbol.index) + leaf->symbol.side;
}

static int compare_blocks(gconstpointer a, gconstpointer b)
{
    return block_rank(*(const BrioNode *)a) - block_rank(*(const BrioNode *)b);
}

/* Sorts the leaves, which become the factors, and groups them into blocks. */
static void group(GPtrArray *leaves, const BrioCalls *calls, GArray *blocks)
{
    g_ptr_array_sort(leaves, compare_blocks);
    for (guint i = 0; i < leaves->len; i++) {
        BrioNode leaf = leaves->pdata[i];
        BrioBlock block = {leaf->symbol.owner, leaf->symbol.index, leaf->symbol.side, (int)i, 0};
        if (leaf->op == BRIO_OP_CALL) {
            guint call = 0;
            g_ptr_array_find(calls->nodes, leaf, &call);
            block = (BrioBlock){.index = (int)call, .first = (int)i};
        }
        if (i == 0 || block_rank(leaves->pdata[i - 1]) != block_rank(leaf))
            g_array_append_val(blocks, block);
        g_array_index(blocks, BrioBlock, blocks->len - 1).count++;
    }
}

static BrioNode without_time_order(BrioPool *pool, BrioNode leaf)
{
    BrioSymbol symbol = leaf->symbol;
    symbol.time_order = 0;
    return leaf->op == BRIO_OP_LEAF ? brio_leaf(pool, symbol, leaf->traits) : leaf;
}

/* By the trial leaf `data`. A time derivative changes with its dof by the shift. */
static BrioNode leaf_by_trial(BrioPool *pool, BrioNode leaf, void *data)
{
    if (leaf == data)
        return pool->one;
    if (leaf->symbol.time_order == 0 || without_time_order(pool, leaf) != data)
        return pool->zero;
    const BrioSymbol shift = {.kind = BRIO_LEAF_SHIFT,
                              .index = brio_leaf_field(leaf)->stepper,
                              .time_order = leaf->symbol.time_order};
    return brio_leaf(pool, shift, BRIO_USES_TIME);
}

/* Finds the trial factors u_j, and compiles dr_i/du_j. */
static bool differentiate(BrioEvaluators *evaluators, BrioForm *form, const BrioNode *coefficients,
                          GError **error)
{
    BrioPool *pool = evaluators->model->pool;
    const int count = (int)form->test_factors->len;
    const BrioProgram *program = brio_program_for(evaluators->programs, count, coefficients);
    GPtrArray *leaves = form->trial_factors;
    for (int i = 0; i < program->input_count; i++) {
        BrioNode leaf = without_time_order(pool, program->steps[i].node);
        if (leaf->traits & BRIO_USES_VALUES && !leaf->symbol.is_frozen &&
            !g_ptr_array_find(leaves, leaf, NULL))
            g_ptr_array_add(leaves, (gpointer)leaf);
    }
    group(leaves, &form->calls, form->trials);

    g_autofree BrioNode *derivatives = g_new(BrioNode, (size_t)count * leaves->len + 1);
    for (guint j = 0; j < leaves->len; j++)
        if (!brio_differentiate(pool, count, coefficients, leaf_by_trial, leaves->pdata[j],
                                derivatives + (size_t)j * count, error))
            return false;
    form->jacobian = brio_program_for(evaluators->programs, count * (int)leaves->len, derivatives);
    return true;
}

/* Finds the test factors psi_i, and compiles r_i = d(integrand)/d(psi_i). */
static bool take_apart(BrioEvaluators *evaluators, BrioForm *form, GError **error)
{
    BrioNode integrand = form->integral->integrand;
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &integrand, false);
    GPtrArray *leaves = form->test_factors;
    BRIO_FOR_EACH (BrioExpression, node, nodes)
        if (brio_is_leaf(node, BRIO_LEAF_TEST))
            g_ptr_array_add(leaves, node);
    group(leaves, &form->calls, form->tests);

    g_autofree BrioNode *coefficients = g_new(BrioNode, leaves->len + 1);
    for (guint i = 0; i < leaves->len; i++)
        if (!brio_differentiate(evaluators->model->pool, 1, &integrand, brio_partial_derivative,
                                leaves->pdata[i], &coefficients[i], error))
            return false;
    coefficients[leaves->len] = form->integral->volume;
    form->residual = brio_program_for(evaluators->programs, (int)leaves->len + 1, coefficients);
    form->calls = brio_calls_under(evaluators, (int)leaves->len + 1, coefficients);
    return differentiate(evaluators, form, coefficients, error);
}

GPtrArray *brio_forms_new(BrioEvaluators *evaluators, GError **error)
{
    g_autoptr(GPtrArray) forms = g_ptr_array_new_with_free_func(free_form);
    BRIO_FOR_EACH (const BrioIntegral, integral, evaluators->model->integrals) {
        BrioForm *form = g_new0(BrioForm, 1);
        g_ptr_array_add(forms, form);
        form->integral = integral;
        form->tests = g_array_new(FALSE, FALSE, sizeof(BrioBlock));
        form->trials = g_array_new(FALSE, FALSE, sizeof(BrioBlock));
        form->test_factors = g_ptr_array_new();
        form->trial_factors = g_ptr_array_new();
        if (!take_apart(evaluators, form, error)) {
            brio_blame(error, integral->section->location, NULL);
            return NULL;
        }
    }
    return g_steal_pointer(&forms);
}
