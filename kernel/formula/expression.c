/* Making expressions: each only once, and as simple as arithmetic on 0 and 1 allows. */
#include "formula/expression.h"

#include "base/each.h"

#include <math.h>
#include <string.h>

static guint hash_node(gconstpointer key)
{
    BrioNode node = key;
    guint64 hash = 0;
    memcpy(&hash, &node->number, sizeof hash);
    const BrioSymbol *symbol = &node->symbol;
    const int derivative = symbol->derivative[0] + 4 * symbol->derivative[1] + 16 * symbol->derivative[2];
    hash ^= (guintptr)symbol->owner + node->op + 16 * (derivative + 64 * (guint64)symbol->index);
    for (int i = 0; i < node->count; i++)
        hash = (hash + 1) * 0x9e3779b97f4a7c15U + node->operands[i]->age;
    return (guint)((hash ^ hash >> 32) * 0x9e3779b97f4a7c15U >> 32);
}

static gboolean same_node(gconstpointer first, gconstpointer second)
{
    BrioNode a = first;
    BrioNode b = second;
    return a->op == b->op && a->count == b->count &&
           (a->number == b->number || (isnan(a->number) && isnan(b->number))) &&
           memcmp(&a->symbol, &b->symbol, sizeof a->symbol) == 0 &&
           memcmp(a->operands, b->operands, a->count * sizeof(BrioNode)) == 0;
}

static void free_batch_function(gpointer data)
{
    g_free(((BrioBatchFunction *)data)->slots);
    g_free(data);
}

BrioPool *brio_pool_new(void)
{
    BrioPool *pool = g_new(BrioPool, 1);
    pool->nodes = g_hash_table_new_full(hash_node, same_node, g_free, NULL);
    pool->batch_functions = g_ptr_array_new_with_free_func(free_batch_function);
    pool->zero = brio_number(pool, 0);
    pool->one = brio_number(pool, 1);
    return pool;
}

void brio_pool_free(BrioPool *pool)
{
    g_hash_table_unref(pool->nodes);
    g_ptr_array_unref(pool->batch_functions);
    g_free(pool);
}

/* Takes the node, and returns it or its older twin. */
static BrioNode intern(BrioPool *pool, BrioExpression *node)
{
    BrioNode twin = g_hash_table_lookup(pool->nodes, node);
    if (twin) {
        g_free(node);
        return twin;
    }
    node->age = (int)g_hash_table_size(pool->nodes);
    g_hash_table_add(pool->nodes, node);
    return node;
}

BrioNode brio_node_make(BrioPool *pool, BrioOp op, const BrioSymbol *symbol, unsigned traits, int count,
                        const BrioNode *operands)
{
    BrioExpression *node = g_malloc0(sizeof *node + count * sizeof(BrioNode));
    node->op = op;
    node->traits = traits;
    node->count = count;
    if (symbol)
        node->symbol = *symbol;
    for (int i = 0; i < count; i++) {
        node->operands[i] = operands[i];
        node->traits |= operands[i]->traits;
    }
    return intern(pool, node);
}

BrioNode brio_number(BrioPool *pool, double number)
{
    BrioExpression *node = g_new0(BrioExpression, 1);
    node->op = BRIO_OP_NUMBER;
    node->number = number == 0 ? 0 : number; /* one zero, not two */
    return intern(pool, node);
}

BrioNode brio_leaf(BrioPool *pool, BrioSymbol symbol, unsigned traits)
{
    return brio_node_make(pool, BRIO_OP_LEAF, &symbol, traits, 0, NULL);
}

static bool are_numbers(BrioNode a, BrioNode b)
{
    return a->op == BRIO_OP_NUMBER && b->op == BRIO_OP_NUMBER;
}

static BrioNode operation(BrioPool *pool, BrioOp op, BrioNode a, BrioNode b, BrioNode c)
{
    const bool commutes = op == BRIO_OP_ADD || op == BRIO_OP_MULTIPLY || op == BRIO_OP_MULTIPLY_ADD;
    const bool swap = commutes && b->age < a->age;
    const BrioNode operands[] = {swap ? b : a, swap ? a : b, c};
    return brio_node_make(pool, op, NULL, 0, c ? 3 : 2, operands);
}

BrioNode brio_complex(BrioPool *pool, BrioNode real, BrioNode imaginary)
{
    return imaginary == pool->zero ? real : operation(pool, BRIO_OP_COMPLEX, real, imaginary, NULL);
}

BrioNode brio_conjugate(BrioPool *pool, BrioNode z)
{
    return brio_complex(pool, brio_real_part(z), brio_negate(pool, brio_imaginary_part(pool, z)));
}

static BrioNode part_by_part(BrioPool *pool, BrioNode (*combine)(BrioPool *, BrioNode, BrioNode), BrioNode a,
                             BrioNode b)
{
    return brio_complex(pool, combine(pool, brio_real_part(a), brio_real_part(b)),
                        combine(pool, brio_imaginary_part(pool, a), brio_imaginary_part(pool, b)));
}

/* (x + i y) (u + i v) = x u - y v + i (x v + y u) */
static BrioNode complex_product(BrioPool *pool, BrioNode a, BrioNode b)
{
    BrioNode x = brio_real_part(a);
    BrioNode y = brio_imaginary_part(pool, a);
    BrioNode u = brio_real_part(b);
    BrioNode v = brio_imaginary_part(pool, b);
    return brio_complex(pool, brio_subtract(pool, brio_multiply(pool, x, u), brio_multiply(pool, y, v)),
                        brio_multiply_add(pool, x, v, brio_multiply(pool, y, u)));
}

/* a / b = a conj(b) / |b|^2 */
static BrioNode complex_quotient(BrioPool *pool, BrioNode a, BrioNode b)
{
    if (brio_is_complex(b)) {
        a = complex_product(pool, a, brio_conjugate(pool, b));
        b = brio_inner(pool, 2, b->operands, b->operands);
    }
    return brio_complex(pool, brio_divide(pool, brio_real_part(a), b),
                        brio_divide(pool, brio_imaginary_part(pool, a), b));
}

BrioNode brio_add(BrioPool *pool, BrioNode a, BrioNode b)
{
    if (brio_is_complex(a) || brio_is_complex(b))
        return part_by_part(pool, brio_add, a, b);
    if (are_numbers(a, b))
        return brio_number(pool, a->number + b->number);
    if (a == pool->zero || b == pool->zero)
        return a == pool->zero ? b : a;
    return operation(pool, BRIO_OP_ADD, a, b, NULL);
}

BrioNode brio_subtract(BrioPool *pool, BrioNode a, BrioNode b)
{
    if (brio_is_complex(a) || brio_is_complex(b))
        return part_by_part(pool, brio_subtract, a, b);
    if (are_numbers(a, b))
        return brio_number(pool, a->number - b->number);
    return b == pool->zero ? a : operation(pool, BRIO_OP_SUBTRACT, a, b, NULL);
}

BrioNode brio_negate(BrioPool *pool, BrioNode a)
{
    return brio_subtract(pool, pool->zero, a);
}

BrioNode brio_multiply(BrioPool *pool, BrioNode a, BrioNode b)
{
    return brio_multiply_add(pool, a, b, pool->zero);
}

BrioNode brio_multiply_add(BrioPool *pool, BrioNode a, BrioNode b, BrioNode c)
{
    if (brio_is_complex(a) || brio_is_complex(b) || brio_is_complex(c))
        return brio_add(pool, complex_product(pool, a, b), c);
    if (are_numbers(a, b))
        return brio_add(pool, brio_number(pool, a->number * b->number), c);
    if (a == pool->zero || b == pool->zero)
        return c;
    if (a == pool->one || b == pool->one)
        return brio_add(pool, a == pool->one ? b : a, c);
    if (c == pool->zero)
        return operation(pool, BRIO_OP_MULTIPLY, a, b, NULL);
    return operation(pool, BRIO_OP_MULTIPLY_ADD, a, b, c);
}

BrioNode brio_divide(BrioPool *pool, BrioNode a, BrioNode b)
{
    if (brio_is_complex(a) || brio_is_complex(b))
        return complex_quotient(pool, a, b);
    if (are_numbers(a, b))
        return brio_number(pool, a->number / b->number);
    return a == pool->zero || b == pool->one ? a : operation(pool, BRIO_OP_DIVIDE, a, b, NULL);
}

BrioNode brio_power(BrioPool *pool, BrioNode base, BrioNode exponent)
{
    const double n = exponent->op == BRIO_OP_NUMBER && base->op != BRIO_OP_NUMBER ? exponent->number : NAN;
    if (n == 0.5)
        return brio_apply(pool, "sqrt", base, NULL);
    if (n != floor(n) || fabs(n) > BRIO_LARGEST_MULTIPLIED_POWER)
        return brio_apply(pool, "pow", base, exponent);

    BrioNode product = pool->one;
    for (int bits = (int)fabs(n); bits; bits >>= 1) {
        if (bits & 1)
            product = brio_multiply(pool, product, base);
        base = brio_multiply(pool, base, base);
    }
    return n < 0 ? brio_divide(pool, pool->one, product) : product;
}

BrioNode brio_select(BrioPool *pool, BrioNode condition, BrioNode then, BrioNode otherwise)
{
    if (condition->op == BRIO_OP_NUMBER)
        return isnan(condition->number) ? condition : condition->number != 0 ? then : otherwise;
    if (brio_is_complex(then) || brio_is_complex(otherwise))
        return brio_complex(pool,
                            brio_select(pool, condition, brio_real_part(then), brio_real_part(otherwise)),
                            brio_select(pool, condition, brio_imaginary_part(pool, then),
                                        brio_imaginary_part(pool, otherwise)));
    return then == otherwise ? then : operation(pool, BRIO_OP_SELECT, condition, then, otherwise);
}

BrioNode brio_inner(BrioPool *pool, int count, const BrioNode *a, const BrioNode *b)
{
    BrioNode sum = pool->zero;
    for (int i = 0; i < count; i++)
        sum = brio_multiply_add(pool, a[i], b[i], sum);
    return sum;
}

BrioNode brio_apply(BrioPool *pool, const char *name, BrioNode a, BrioNode b)
{
    const BrioMathFunction *function = brio_math_function(name);
    if (are_numbers(a, b ? b : a))
        return brio_number(pool, b ? function->binary(a->number, b->number) : function->unary(a->number));
    const BrioNode operands[] = {a, b};
    return brio_node_make(pool, BRIO_OP_FUNCTION, &(BrioSymbol){.owner = function}, 0, b ? 2 : 1, operands);
}

BrioNode brio_batch_call(BrioPool *pool, BrioBatchFunction function, const BrioNode *inputs)
{
    const int input_count = function.input_count;
    function.slots = g_new(int, input_count);
    BrioBatchFunction *called = g_memdup2(&function, sizeof function);
    g_ptr_array_add(pool->batch_functions, called);

    g_autofree BrioNode *operands = g_new(BrioNode, input_count);
    int count = 0;
    for (int slot = 0; slot < input_count; slot++)
        if (inputs[slot] && inputs[slot] != pool->zero) {
            called->slots[count] = slot;
            operands[count++] = inputs[slot];
        }
    return brio_node_make(pool, BRIO_OP_BATCH, &(BrioSymbol){.owner = called, .index = -1}, 0, count,
                          operands);
}

BrioNode brio_batch_result(BrioPool *pool, BrioNode call, int slot)
{
    return brio_node_make(pool, BRIO_OP_RESULT, &(BrioSymbol){.index = slot}, 0, 1, &call);
}

static int compare_ages(gconstpointer a, gconstpointer b)
{
    return (*(const BrioNode *)a)->age - (*(const BrioNode *)b)->age;
}

GPtrArray *brio_nodes_under(int count, const BrioNode *roots, bool enter_calls)
{
    GPtrArray *nodes = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < count; i++)
        if (g_hash_table_add(seen, (gpointer)roots[i]))
            g_ptr_array_add(nodes, (gpointer)roots[i]);
    for (guint next = 0; next < nodes->len; next++) {
        BrioNode node = nodes->pdata[next];
        for (int i = 0; i < node->count && (enter_calls || node->op != BRIO_OP_CALL); i++)
            if (g_hash_table_add(seen, (gpointer)node->operands[i]))
                g_ptr_array_add(nodes, (gpointer)node->operands[i]);
    }
    g_ptr_array_sort(nodes, compare_ages);
    return nodes;
}

BrioNode brio_substitute(BrioPool *pool, BrioNode root, BrioNode (*replace)(BrioNode node, const void *data),
                         const void *data)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &root, true);
    g_autoptr(GHashTable) images = g_hash_table_new(NULL, NULL);
    BRIO_FOR_EACH (const BrioExpression, node, nodes) {
        const int count = node->count;
        g_autofree BrioNode *operands = g_new(BrioNode, count + 1);
        for (int i = 0; i < count; i++)
            operands[i] = g_hash_table_lookup(images, node->operands[i]);
        BrioNode image = replace(node, data);
        if (!image)
            image = count > 0 ? brio_node_make(pool, node->op, &node->symbol, node->traits, count, operands)
                              : node;
        g_hash_table_insert(images, (gpointer)node, (gpointer)image);
    }
    return g_hash_table_lookup(images, root);
}
