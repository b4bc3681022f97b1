/* Finding the switches among all the expressions of a model. */
#include "model/switches.h"

#include "model/symbols.h"

static bool is_among(const char *name, const char *const *names)
{
    return g_strv_contains(names, name);
}

/* NULL if the function is smooth. */
static BrioNode indicator(BrioPool *pool, BrioNode node)
{
    const char *name = ((const BrioMathFunction *)node->symbol.owner)->name;
    BrioNode a = node->operands[0];
    BrioNode b = node->count > 1 ? node->operands[1] : pool->zero;
    if (is_among(name, (const char *const[]){"<", "<=", ">", ">=", "sign", "heaviside", "floor", "ceil",
                                             "round", "trunc", "rint", "nearbyint", NULL}))
        return node;
    if (is_among(name, (const char *const[]){"min", "max", "fmin", "fmax", "fdim", "abs", "fabs", NULL}))
        return brio_apply(pool, "<", a, b);
    if (g_str_equal(name, "copysign"))
        return brio_apply(pool, "sign", b, NULL);
    if (is_among(name, (const char *const[]){"fmod", "remainder", NULL}))
        return brio_apply(pool, *name == 'f' ? "trunc" : "round", brio_divide(pool, a, b), NULL);
    return NULL;
}

static bool is_of_time(BrioNode node)
{
    return (node->traits & ~BRIO_USES_PARAMETER) == BRIO_USES_TIME;
}

static void add_switch(GPtrArray *switches, BrioNode node)
{
    if (node && !g_ptr_array_find(switches, node, NULL))
        g_ptr_array_add(switches, (gpointer)node);
}

GPtrArray *brio_model_switches(const BrioModel *model)
{
    GPtrArray *switches = g_ptr_array_new();
    g_autoptr(GList) nodes = g_hash_table_get_keys(model->pool->nodes);
    for (const GList *item = nodes; item; item = item->next) {
        BrioNode node = item->data;
        if (node->op == BRIO_OP_FUNCTION && is_of_time(node))
            add_switch(switches, indicator(model->pool, node));
        const BrioFunction *called = node->op == BRIO_OP_CALL ? node->symbol.owner : NULL;
        for (int k = 0; called && called->piece && k < node->count; k++) {
            const BrioNode arguments[] = {brio_number(model->pool, k), node->operands[k]};
            if (is_of_time(node->operands[k]))
                add_switch(switches, brio_call_node(model, called->piece, 0, arguments));
        }
    }
    return switches;
}
