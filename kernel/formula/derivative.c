/* Symbolic differentiation, forwards through the graph. */
#include "formula/parser.h"

#include <string.h>

typedef struct {
    BrioPool *pool;
    GHashTable *found; /* node -> its derivative, where that is not zero */
    GError **error;
} Derivation;

static BrioNode derivative_of(const Derivation *derivation, BrioNode node)
{
    BrioNode derivative = g_hash_table_lookup(derivation->found, node);
    return derivative ? derivative : derivation->pool->zero;
}

/* Resolves a and b, in the formula of a function's derivative, to the function's operands. */
static BrioLookup find_operand(const BrioNamespace *names, const char *name, BrioTensor *value,
                               GError **error)
{
    (void)error;
    if (strcmp(name, "a") != 0 && strcmp(name, "b") != 0)
        return BRIO_NOT_FOUND;
    *value = brio_tensor_of(((BrioNode)names->data)->operands[*name - 'a']);
    return BRIO_FOUND;
}

/* NULL if the result is a derivative already. */
static BrioNode plugin_slope(BrioPool *pool, BrioNode result, int argument)
{
    BrioNode call = result->operands[0];
    const BrioBatchFunction *called = call->symbol.owner;
    const int output = result->symbol.index;
    const int input = called->slots[argument];
    if (call->symbol.index >= 0 || (called->tangent_count && output >= called->tangent_slot))
        return NULL;
    if (MAX(output, input) < called->tangent_count)
        return brio_batch_result(pool, call, called->tangent_slot + called->tangent_count * output + input);
    const BrioSymbol symbol = {.owner = called, .index = argument};
    return brio_batch_result(
        pool, brio_node_make(pool, BRIO_OP_BATCH, &symbol, 0, call->count, call->operands), output);
}

/* The derivative of a function, a call or a plugin's result by one of its arguments. */
static BrioNode slope(const Derivation *derivation, BrioNode node, int argument)
{
    BrioPool *pool = derivation->pool;
    if (node->op == BRIO_OP_CALL) {
        BrioSymbol symbol = node->symbol;
        symbol.derivative[argument]++;
        return brio_node_make(pool, BRIO_OP_CALL, &symbol, node->traits, node->count, node->operands);
    }
    BrioNode of_plugin = node->op == BRIO_OP_RESULT ? plugin_slope(pool, node, argument) : NULL;
    if (of_plugin)
        return of_plugin;

    const BrioMathFunction *function = node->symbol.owner;
    if (node->op == BRIO_OP_RESULT || !function->derivatives[argument]) {
        brio_refuse(derivation->error, NULL,
                    "this needs a higher derivative of %s than there is. Give it a field of its own.",
                    function ? function->name : "an equation's output");
        return NULL;
    }
    const BrioNamespace names = {.pool = pool, .find = find_operand, .data = (void *)node};
    g_autoptr(GPtrArray) parsed =
        brio_formula_parse(&names, function->derivatives[argument], derivation->error);
    return parsed ? parsed->pdata[0] : NULL;
}

static BrioNode chain_rule(const Derivation *derivation, BrioNode node)
{
    BrioNode applied = node->op == BRIO_OP_RESULT ? node->operands[0] : node;
    BrioNode sum = derivation->pool->zero;
    for (int i = 0; i < applied->count; i++) {
        BrioNode inner = derivative_of(derivation, applied->operands[i]);
        if (inner == derivation->pool->zero)
            continue;
        BrioNode outer = slope(derivation, node, i);
        if (!outer)
            return NULL;
        sum = brio_multiply_add(derivation->pool, outer, inner, sum);
    }
    return sum;
}

/* change x factor + sum. What does not change adds nothing, even if its factor is infinite. */
static BrioNode add_change(BrioPool *pool, BrioNode change, BrioNode factor, BrioNode sum)
{
    return change == pool->zero ? sum : brio_multiply_add(pool, change, factor, sum);
}

static BrioNode differentiate_arithmetic(const Derivation *derivation, BrioNode node)
{
    BrioPool *pool = derivation->pool;
    BrioNode a = node->operands[0];
    BrioNode b = node->operands[1];
    BrioNode da = derivative_of(derivation, a);
    BrioNode db = derivative_of(derivation, b);
    BrioNode dc = node->count == 3 ? derivative_of(derivation, node->operands[2]) : pool->zero;
    switch (node->op) {
    case BRIO_OP_ADD:
        return brio_add(pool, da, db);
    case BRIO_OP_SUBTRACT:
        return brio_subtract(pool, da, db);
    case BRIO_OP_DIVIDE:
        if (da == pool->zero && db == pool->zero)
            return pool->zero;
        return brio_divide(pool, brio_subtract(pool, da, brio_multiply(pool, node, db)), b);
    case BRIO_OP_COMPLEX:
        return brio_complex(pool, da, db);
    case BRIO_OP_SELECT:
        return brio_select(pool, a, db, dc);
    default:
        return add_change(pool, da, b, add_change(pool, db, a, dc));
    }
}

static BrioNode differentiate_node(const Derivation *derivation, BrioNode node,
                                   BrioLeafDerivative *leaf_derivative, void *data)
{
    switch (node->op) {
    case BRIO_OP_NUMBER:
    case BRIO_OP_BATCH: /* it has no value; its results look through it */
        return derivation->pool->zero;
    case BRIO_OP_LEAF:
    case BRIO_OP_CALL: {
        BrioNode given = leaf_derivative(derivation->pool, node, data);
        return given ? given : chain_rule(derivation, node);
    }
    case BRIO_OP_FUNCTION:
    case BRIO_OP_RESULT:
        return chain_rule(derivation, node);
    default:
        return differentiate_arithmetic(derivation, node);
    }
}

bool brio_differentiate(BrioPool *pool, int count, const BrioNode *roots, BrioLeafDerivative *leaf_derivative,
                        void *data, BrioNode *derivatives, GError **error)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, roots, true);
    g_autoptr(GHashTable) found = g_hash_table_new(NULL, NULL);
    const Derivation derivation = {pool, found, error};
    for (guint i = 0; i < nodes->len; i++) {
        BrioNode derivative = differentiate_node(&derivation, nodes->pdata[i], leaf_derivative, data);
        if (!derivative)
            return false;
        if (derivative != pool->zero)
            g_hash_table_insert(found, nodes->pdata[i], (gpointer)derivative);
    }
    for (int i = 0; i < count; i++)
        derivatives[i] = derivative_of(&derivation, roots[i]);
    return true;
}

BrioNode brio_partial_derivative(BrioPool *pool, BrioNode leaf, void *data)
{
    return leaf == data ? pool->one : pool->zero;
}
