/* The functions of whole vectors and matrices. A square matrix has its entries row by row. */
#include "formula/tensors.h"

#include <math.h>

#include "base/error.h"

int brio_tensor_arity(const char *name)
{
    static const char *const unary[] = {"norm", "trace", "transpose", "det", "inverse", NULL};
    static const char *const binary[] = {"dot", "cross", "outer", "component", "unit", NULL};
    return g_strv_contains(binary, name) ? 2 : g_strv_contains(unary, name);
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

BrioTensor brio_tensor_identity(BrioPool *pool, int side)
{
    BrioTensor identity = {.count = side * side};
    for (int i = 0; i < side; i++)
        for (int j = 0; j < side; j++)
            identity.at[i * side + j] = i == j ? pool->one : pool->zero;
    return identity;
}

BrioNode brio_cross(BrioPool *pool, const BrioNode a[3], const BrioNode b[3], int k)
{
    const int i = (k + 1) % 3;
    const int j = (k + 2) % 3;
    return brio_subtract(pool, brio_multiply(pool, a[i], b[j]), brio_multiply(pool, a[j], b[i]));
}

BrioNode brio_invert(BrioPool *pool, int dim, BrioNode matrix[3][3], BrioNode inverse[3][3])
{
    BrioNode a[3][3];
    BrioNode cofactors[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            a[i][j] = i < dim && j < dim ? matrix[i][j] : brio_number(pool, i == j);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            cofactors[i][j] = brio_cross(pool, a[(i + 1) % 3], a[(i + 2) % 3], j);
    BrioNode determinant = brio_inner(pool, 3, a[0], cofactors[0]);
    BrioNode reciprocal = brio_divide(pool, pool->one, determinant);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse[i][j] =
                i < dim && j < dim ? brio_multiply(pool, cofactors[j][i], reciprocal) : pool->zero;
    return determinant;
}

/* The cross product of two vectors in the plane is its one component across that. */
static bool take_product(BrioPool *pool, bool is_cross, const BrioTensor *a, const BrioTensor *b,
                         BrioTensor *value, GError **error)
{
    const int dim = a->count;
    if (b->count != dim || dim > 3 || (is_cross && dim == 1))
        return brio_refuse(error, NULL, "%s needs two vectors of 2 components, or of 3.",
                           is_cross ? "cross" : "outer");
    value->count = 0;
    for (int k = dim == 2 ? 2 : 0; is_cross && k < 3; k++)
        value->at[value->count++] = brio_cross(pool, a->at, b->at, k);
    for (int i = 0; !is_cross && i < dim; i++)
        for (int j = 0; j < dim; j++)
            value->at[value->count++] = brio_multiply(pool, a->at[i], b->at[j]);
    return true;
}

/* The determinant, or the inverse. */
static BrioTensor inverted(BrioPool *pool, const BrioTensor *given, bool wants_determinant)
{
    const int side = side_of(given);
    BrioNode matrix[3][3] = {{NULL}};
    BrioNode inverse[3][3];
    for (int i = 0; i < side; i++)
        for (int j = 0; j < side; j++)
            matrix[i][j] = given->at[i * side + j];
    BrioNode determinant = brio_invert(pool, side, matrix, inverse);
    BrioTensor value = {.count = given->count};
    for (int i = 0; i < side; i++)
        for (int j = 0; j < side; j++)
            value.at[i * side + j] = inverse[i][j];
    return wants_determinant ? brio_tensor_of(determinant) : value;
}

/* A constant whole number from 1 to `most`; or else 0. */
static int index_of(const BrioTensor *given, int most)
{
    const double number = given->count == 1 && given->at[0]->op == BRIO_OP_NUMBER ? given->at[0]->number : 0;
    return number == floor(number) && number >= 1 && number <= most ? (int)number : 0;
}

/* component(v, i) is v_i, and unit(i, n) the vector of n components that has 1 there. */
static bool take_index(BrioPool *pool, bool is_unit, const BrioTensor *arguments, BrioTensor *value,
                       GError **error)
{
    const int count = is_unit ? index_of(&arguments[1], BRIO_MAX_ENTRIES) : arguments[0].count;
    const int index = index_of(&arguments[!is_unit], count);
    if (index == 0)
        return brio_refuse(error, NULL,
                           "in component(v, i) and unit(i, n), i is a constant whole number from 1 to the "
                           "length, which is at most %d.",
                           BRIO_MAX_ENTRIES);
    value->count = is_unit ? count : 1;
    for (int i = 0; i < value->count; i++)
        value->at[i] = is_unit ? brio_number(pool, i == index - 1) : arguments[0].at[index - 1];
    return true;
}

bool brio_tensor_call(BrioPool *pool, const char *name, const BrioTensor *arguments, BrioTensor *value,
                      GError **error)
{
    if (g_str_equal(name, "dot"))
        return take_dot(pool, &arguments[0], &arguments[1], value, error);
    if (g_str_equal(name, "component") || g_str_equal(name, "unit"))
        return take_index(pool, *name == 'u', arguments, value, error);
    if (brio_tensor_arity(name) == 2)
        return take_product(pool, g_str_equal(name, "cross"), &arguments[0], &arguments[1], value, error);
    if (g_str_equal(name, "norm")) {
        BrioNode square = pool->zero;
        for (int i = 0; i < arguments->count; i++)
            square = brio_real_part(
                brio_multiply_add(pool, arguments->at[i], brio_conjugate(pool, arguments->at[i]), square));
        *value = brio_tensor_of(brio_apply(pool, "sqrt", square, NULL));
        return true;
    }

    const int side = side_of(arguments);
    if (side == 0)
        return brio_refuse(error, NULL, "%s needs a square matrix, such as grad(u), not %d components.", name,
                           arguments->count);
    if (g_str_equal(name, "det") || g_str_equal(name, "inverse")) {
        *value = inverted(pool, arguments, g_str_equal(name, "det"));
        return true;
    }
    BrioNode trace = pool->zero;
    for (int i = 0; i < side; i++)
        trace = brio_add(pool, trace, arguments->at[i * side + i]);
    *value = g_str_equal(name, "trace") ? brio_tensor_of(trace) : transposed(arguments);
    return true;
}

BrioTensor brio_tensor_paired(BrioPool *pool, const BrioTensor *parts)
{
    BrioTensor paired = {.count = parts->count / 2};
    for (int i = 0; i < parts->count; i += 2)
        paired.at[i / 2] = brio_complex(pool, parts->at[i], parts->at[i + 1]);
    return paired;
}
