/* The functions of whole vectors and matrices. A square matrix has its entries row by row. */
#include "formula/tensors.h"

#include "base/error.h"

int brio_tensor_arity(const char *name)
{
    static const char *const unary[] = {"norm", "trace", "transpose", NULL};
    return g_str_equal(name, "dot") ? 2 : g_strv_contains(unary, name);
}

/* 0 if it is no square matrix. */
static int side_of(const BrioTensor *matrix)
{
    for (int side = 1; side <= 3; side++)
        if (matrix->count == side * side)
            return side;
    return 0;
}

static BrioTensor transposed(const BrioTensor *matrix)
{
    const int side = side_of(matrix);
    BrioTensor turned = {.count = matrix->count};
    for (int i = 0; i < side; i++)
        for (int j = 0; j < side; j++)
            turned.at[i * side + j] = matrix->at[j * side + i];
    return turned;
}

static BrioTensor matrix_times(BrioPool *pool, const BrioTensor *matrix, const BrioTensor *vector)
{
    BrioTensor product = {.count = vector->count};
    for (int i = 0; i < vector->count; i++)
        product.at[i] = brio_inner(pool, vector->count, matrix->at + i * vector->count, vector->at);
    return product;
}

static bool take_dot(BrioPool *pool, const BrioTensor *a, const BrioTensor *b, BrioTensor *value,
                     GError **error)
{
    if (a->count == b->count) {
        *value = brio_tensor_of(brio_inner(pool, a->count, a->at, b->at));
    } else if (side_of(a) == b->count) {
        *value = matrix_times(pool, a, b);
    } else if (side_of(b) == a->count) {
        const BrioTensor turned = transposed(b);
        *value = matrix_times(pool, &turned, a);
    } else {
        return brio_refuse(
            error, NULL, "dot needs two vectors of the same length, two matrices, or a matrix and a vector.");
    }
    return true;
}

bool brio_tensor_call(BrioPool *pool, const char *name, const BrioTensor *arguments, BrioTensor *value,
                      GError **error)
{
    if (g_str_equal(name, "dot"))
        return take_dot(pool, &arguments[0], &arguments[1], value, error);
    if (g_str_equal(name, "norm")) {
        BrioNode square = brio_inner(pool, arguments->count, arguments->at, arguments->at);
        *value = brio_tensor_of(brio_apply(pool, "sqrt", square, NULL));
        return true;
    }

    const int side = side_of(arguments);
    if (side == 0)
        return brio_refuse(error, NULL, "%s needs a square matrix, such as grad(u), not %d components.", name,
                           arguments->count);
    BrioNode trace = pool->zero;
    for (int i = 0; i < side; i++)
        trace = brio_add(pool, trace, arguments->at[i * side + i]);
    *value = g_str_equal(name, "trace") ? brio_tensor_of(trace) : transposed(arguments);
    return true;
}
