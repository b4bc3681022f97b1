/* Taking an integrand apart, and differentiating its parts. */
#include "system/form.h"

#include "model/frame.h"

#include <string.h>

typedef struct {
    BrioModel *model;
    BrioNode by;
} Trial;

static void free_form(gpointer data)
{
    BrioForm *form = data;
    g_clear_pointer(&form->calls.nodes, g_ptr_array_unref);
    g_array_unref(form->tests);
    g_array_unref(form->trials);
    g_array_unref(form->test_factors);
    g_array_unref(form->trial_factors);
    g_free(form);
}

static int block_rank(BrioNode leaf)
{
    return leaf->op == BRIO_OP_CALL
               ? G_MAXINT / 2 + leaf->age
               : ((const BrioField *)leaf->symbol.owner)->index * BRIO_MAX_COMPONENTS + leaf->symbol.index;
}

static int compare_blocks(gconstpointer a, gconstpointer b)
{
    return block_rank(*(const BrioNode *)a) - block_rank(*(const BrioNode *)b);
}

/* Sorts the leaves, which become the factors, and groups them into blocks. */
static void group(GPtrArray *leaves, const BrioCalls *calls, GArray *blocks, GArray *factors)
{
    g_ptr_array_sort(leaves, compare_blocks);
    for (guint i = 0; i < leaves->len; i++) {
        BrioNode leaf = leaves->pdata[i];
        BrioFactor factor = {{0}};
        BrioBlock block = {leaf->symbol.owner, leaf->symbol.index, (int)i, 0};
        if (leaf->op == BRIO_OP_CALL) {
            guint call = 0;
            g_ptr_array_find(calls->nodes, leaf, &call);
            block = (BrioBlock){NULL, (int)call, (int)i, 0};
        } else {
            memcpy(factor.derivative, leaf->symbol.derivative, sizeof factor.derivative);
        }
        if (i == 0 || block_rank(leaves->pdata[i - 1]) != block_rank(leaf))
            g_array_append_val(blocks, block);
        g_array_index(blocks, BrioBlock, blocks->len - 1).count++;
        g_array_append_val(factors, factor);
    }
}

static BrioNode without_time_order(BrioPool *pool, BrioNode leaf)
{
    BrioSymbol symbol = leaf->symbol;
    symbol.time_order = 0;
    return leaf->op == BRIO_OP_LEAF ? brio_leaf(pool, symbol, leaf->traits) : leaf;
}

/* A time derivative changes with the present value by the stepper's first weight. */
static BrioNode trial_rule(BrioPool *pool, BrioNode leaf, void *data)
{
    const Trial *trial = data;
    if (leaf == trial->by || leaf->symbol.time_order == 0 || without_time_order(pool, leaf) != trial->by)
        return leaf == trial->by ? pool->one : pool->zero;
    const BrioStepper *stepper = ((const BrioField *)leaf->symbol.owner)->stepper;
    return brio_uniform_leaf(trial->model, &stepper->weights[leaf->symbol.time_order].value[0],
                             BRIO_USES_TIME);
}

static bool differentiate(BrioModel *model, BrioForm *form, const BrioNode *parts, GError **error)
{
    const guint count = form->test_factors->len;
    const BrioProgram *program = brio_program_for(model->pool, (int)count, parts);
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    for (int i = 0; i < program->input_count; i++) {
        BrioNode leaf = without_time_order(model->pool, program->steps[i].node);
        if (leaf->traits & BRIO_USES_VALUES && !g_ptr_array_find(leaves, leaf, NULL))
            g_ptr_array_add(leaves, (gpointer)leaf);
    }
    group(leaves, &form->calls, form->trials, form->trial_factors);

    g_autofree BrioNode *slopes = g_new(BrioNode, (size_t)count * leaves->len + 1);
    for (guint j = 0; j < leaves->len; j++)
        if (!brio_differentiate(model->pool, (int)count, parts, trial_rule, &(Trial){model, leaves->pdata[j]},
                                slopes + (size_t)j * count, error))
            return false;
    form->jacobian = brio_program_for(model->pool, (int)(count * leaves->len), slopes);
    return true;
}

static bool take_apart(BrioModel *model, BrioForm *form, GError **error)
{
    BrioNode integrand = form->integral->integrand;
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &integrand, false);
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    for (guint i = 0; i < nodes->len; i++)
        if (((BrioNode)nodes->pdata[i])->op == BRIO_OP_LEAF &&
            ((BrioNode)nodes->pdata[i])->symbol.kind == BRIO_LEAF_TEST)
            g_ptr_array_add(leaves, nodes->pdata[i]);
    group(leaves, &form->calls, form->tests, form->test_factors);

    g_autofree BrioNode *parts = g_new(BrioNode, leaves->len + 1);
    for (guint i = 0; i < leaves->len; i++)
        if (!brio_differentiate(model->pool, 1, &integrand, brio_partial_rule, leaves->pdata[i], &parts[i],
                                error))
            return false;
    parts[leaves->len] = form->integral->volume;
    form->residual = brio_program_for(model->pool, (int)leaves->len + 1, parts);
    form->calls = brio_calls_under(model, (int)leaves->len + 1, parts);
    return differentiate(model, form, parts, error);
}

const GPtrArray *brio_model_forms(BrioModel *model, GError **error)
{
    if (model->forms)
        return model->forms;
    g_autoptr(GPtrArray) forms = g_ptr_array_new_with_free_func(free_form);
    for (guint i = 0; i < model->integrals->len; i++) {
        BrioForm *form = g_new0(BrioForm, 1);
        g_ptr_array_add(forms, form);
        form->integral = model->integrals->pdata[i];
        form->tests = g_array_new(FALSE, FALSE, sizeof(BrioBlock));
        form->trials = g_array_new(FALSE, FALSE, sizeof(BrioBlock));
        form->test_factors = g_array_new(FALSE, FALSE, sizeof(BrioFactor));
        form->trial_factors = g_array_new(FALSE, FALSE, sizeof(BrioFactor));
        if (!take_apart(model, form, error)) {
            brio_blame(error, form->integral->section->place, NULL);
            return NULL;
        }
    }
    return model->forms = g_steal_pointer(&forms);
}
