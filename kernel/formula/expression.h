/* Expressions: the one form that formulas, weak forms and the map of a cell all take.
 *
 * They make a graph without cycles in which equal expressions are one node, constants are folded,
 * and an operand is always older than its user. The kernel differentiates them symbolically, so a
 * Jacobian, a shape derivative and a gradient are all just more expressions. */
#pragma once

#include "base/error.h"

#include "base/limits.h"

#include <brio/batch.h>

typedef enum {
    BRIO_OP_NUMBER,
    BRIO_OP_LEAF,         /* an input, which the caller of a program supplies */
    BRIO_OP_CALL,         /* an input too: the function `symbol.owner` at its operands */
    BRIO_OP_ADD,          /* a + b */
    BRIO_OP_SUBTRACT,     /* a - b */
    BRIO_OP_MULTIPLY,     /* a b */
    BRIO_OP_MULTIPLY_ADD, /* a b + c */
    BRIO_OP_DIVIDE,       /* a / b */
    BRIO_OP_SELECT,       /* b if a is not zero, else c */
    BRIO_OP_FUNCTION,     /* the BrioMathFunction `symbol.owner` */
    BRIO_OP_BATCH,  /* the BrioBatchFunction `symbol.owner`, by operand `symbol.index` unless that is -1 */
    BRIO_OP_RESULT, /* output slot `symbol.index` of its operand, a BRIO_OP_BATCH */
    /* a + i b, with real operands. Arithmetic takes it apart, so it is no other node's operand, and no
       program has it. */
    BRIO_OP_COMPLEX,
} BrioOp;

/* What an expression changes with. */
typedef enum {
    BRIO_USES_PARAMETER = 1 << 0, /* one that a continuation varies */
    BRIO_USES_TIME = 1 << 1,
    BRIO_USES_VALUES = 1 << 2, /* unknowns, fields, quantities, the positions of moving nodes */
    BRIO_USES_PLACE = 1 << 3,  /* the point of a cell */
    BRIO_USES_FACE = 1 << 4,
    BRIO_USES_ARGUMENT = 1 << 5,
    BRIO_USES_TEST = 1 << 6,
    BRIO_USES_BEYOND = 1 << 7, /* the cell across a face */
    BRIO_USES_CHANGING = BRIO_USES_TIME | BRIO_USES_VALUES,
} BrioTraits;

/* What a node stands for. Expressions only compare symbols; their meaning is the user's. */
typedef struct {
    const void *owner;
    int kind;
    int index;
    int derivative[3];
    int time_order;
    int is_frozen; /* it has the value of its twin, but does not change with the unknowns */
    gint16 side;   /* of a face */
    gint16 axis;   /* which component of a shape function that is a vector */
} BrioSymbol;

typedef struct BrioExpression BrioExpression;
typedef const BrioExpression *BrioNode;

struct BrioExpression {
    BrioOp op;
    int age; /* from 0, in the order of making */
    unsigned traits;
    int count;
    double number;
    BrioSymbol symbol;
    BrioNode operands[];
};

/* A function of math.h or its like, with its derivatives as formulas in a and b. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    const char *derivatives[2];
} BrioMathFunction;

/* A plugin's function of a point: operand i goes to input slot slots[i]. */
typedef struct {
    brio_batch_function *function;
    const void *self;
    int dim;
    int input_count; /* of slots */
    int output_count;
    /* With n of these, output tangent_slot + n i + j is the derivative of output i by input j, for i, j < n.
     */
    int tangent_count;
    int tangent_slot;
    int *slots;
} BrioBatchFunction;

/* Owns expressions. */
typedef struct {
    GHashTable *nodes;
    GPtrArray *batch_functions;
    BrioNode zero;
    BrioNode one;
} BrioPool;

BrioPool *brio_pool_new(void);
void brio_pool_free(BrioPool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioPool, brio_pool_free)

/* The node with exactly these parts; `traits` adds to those of its operands. */
BrioNode brio_node_make(BrioPool *pool, BrioOp op, const BrioSymbol *symbol, unsigned traits, int count,
                        const BrioNode *operands);

BrioNode brio_number(BrioPool *pool, double number);
BrioNode brio_leaf(BrioPool *pool, BrioSymbol symbol, unsigned traits);
/* With an imaginary part of 0 it is the real part. Arithmetic and brio_select() take complex operands. */
BrioNode brio_complex(BrioPool *pool, BrioNode real, BrioNode imaginary);
BrioNode brio_conjugate(BrioPool *pool, BrioNode z);

static inline bool brio_is_complex(BrioNode node)
{
    return node->op == BRIO_OP_COMPLEX;
}

static inline BrioNode brio_real_part(BrioNode z)
{
    return brio_is_complex(z) ? z->operands[0] : z;
}

static inline BrioNode brio_imaginary_part(const BrioPool *pool, BrioNode z)
{
    return brio_is_complex(z) ? z->operands[1] : pool->zero;
}

enum { BRIO_LARGEST_MULTIPLIED_POWER = 16 };

BrioNode brio_add(BrioPool *pool, BrioNode a, BrioNode b);
BrioNode brio_subtract(BrioPool *pool, BrioNode a, BrioNode b);
BrioNode brio_negate(BrioPool *pool, BrioNode a);
BrioNode brio_multiply(BrioPool *pool, BrioNode a, BrioNode b);
BrioNode brio_multiply_add(BrioPool *pool, BrioNode a, BrioNode b, BrioNode c);
BrioNode brio_divide(BrioPool *pool, BrioNode a, BrioNode b);
BrioNode brio_power(BrioPool *pool, BrioNode base, BrioNode exponent);
BrioNode brio_select(BrioPool *pool, BrioNode condition, BrioNode then, BrioNode otherwise);
BrioNode brio_inner(BrioPool *pool, int count, const BrioNode *a, const BrioNode *b);

/* A function by its name, which must exist; `b` is NULL if it takes one argument. */
BrioNode brio_apply(BrioPool *pool, const char *name, BrioNode a, BrioNode b);

/* A plugin's function of `inputs`, one for each slot, with NULL for zero. */
BrioNode brio_batch_call(BrioPool *pool, BrioBatchFunction function, const BrioNode *inputs);
BrioNode brio_batch_result(BrioPool *pool, BrioNode call, int slot);

/* NULL if there is none of that name. */
const BrioMathFunction *brio_math_function(const char *name);
void brio_math_function_names(GPtrArray *names);

/* Every node that the roots use, themselves included, oldest first. */
GPtrArray *brio_nodes_under(int count, const BrioNode *roots, bool enter_calls);

/* The node with each of its parts replaced by what `replace` gives for it, unless that is NULL. */
BrioNode brio_substitute(BrioPool *pool, BrioNode root, BrioNode (*replace)(BrioNode node, const void *data),
                         const void *data);

/* Gives the derivative of a leaf or a call. For a call, NULL asks for the chain rule through its
 * arguments, with calls whose symbols count the derivatives. */
typedef BrioNode BrioLeafDerivative(BrioPool *pool, BrioNode leaf, void *data);

/* The derivatives of the roots. Fails where one is needed that no plugin can give. */
bool brio_differentiate(BrioPool *pool, int count, const BrioNode *roots, BrioLeafDerivative *leaf_derivative,
                        void *data, BrioNode *derivatives, GError **error);

/* The leaf derivative for a partial derivative: `data` is the leaf or the call to differentiate by. */
BrioNode brio_partial_derivative(BrioPool *pool, BrioNode leaf, void *data);
