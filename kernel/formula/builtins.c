/* What the operators, names and calls of a formula mean. */
#include "formula/builtins.h"

#include "formula/complex.h"
#include "formula/tensors.h"
#include "input/characters.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    double value;
} constants[] = {{"pi", M_PI}, {"π", M_PI}, {"yes", 1},
                 {"no", 0},    {"true", 1}, {"false", 0},
                 {"on", 1},    {"off", 0},  {"infinity", INFINITY}};

static BrioNode component(const BrioTensor *vector, int i)
{
    return vector->at[vector->count == 1 ? 0 : i];
}

static void pad(const BrioNamespace *names, int count, BrioTensor *operands)
{
    bool has_three = false;
    for (int i = 0; i < count; i++)
        has_three |= operands[i].count == 3 || operands[i].count == 9;
    for (int i = 0; names->pads && has_three && i < count; i++)
        if (operands[i].count == 2)
            operands[i].at[operands[i].count++] = names->pool->zero;
}

/* How many components the result of an operation on these has; 0 if they do not fit together. */
static int common_count(int count, const BrioTensor *operands, GError **error)
{
    int common = 1;
    for (int i = 0; i < count; i++) {
        if (common > 1 && operands[i].count > 1 && operands[i].count != common)
            return brio_refuse(error, NULL, "vectors of %d and of %d components do not go together.", common,
                               operands[i].count);
        common = MAX(common, operands[i].count);
    }
    return common;
}

static BrioNode operate(BrioPool *pool, const char *sign, BrioNode a, BrioNode b)
{
    switch (*sign) {
    case '+':
        return brio_add(pool, a, b);
    case '-':
        return brio_subtract(pool, a, b);
    case '*':
        return brio_multiply(pool, a, b);
    case '/':
        return brio_divide(pool, a, b);
    case '^':
        return brio_is_complex(a) || brio_is_complex(b) ? brio_apply_complex(pool, "pow", a, b)
                                                        : brio_power(pool, a, b);
    case '>':
        return brio_apply_complex(pool, sign[1] ? "<=" : "<", b, a);
    default:
        return brio_apply_complex(pool, sign, a, b);
    }
}

/* A result has no components after an error, and a NULL one if a function was given a complex number. */
static bool check_result(const char *name, const BrioTensor *result, GError **error)
{
    for (int i = 0; i < result->count; i++)
        if (!result->at[i])
            return brio_refuse(error, NULL,
                               "%s takes no complex number. Give it real(...), imag(...) or abs(...).", name);
    return result->count > 0;
}

bool brio_builtin_operator(const BrioNamespace *names, const char *sign, BrioTensor *left,
                           const BrioTensor *right, GError **error)
{
    BrioTensor operands[] = {*left, *right};
    pad(names, 2, operands);
    left->count = common_count(2, operands, error);
    for (int i = 0; i < left->count; i++)
        left->at[i] = operate(names->pool, sign, component(&operands[0], i), component(&operands[1], i));
    return check_result(sign, left, error);
}

bool brio_tensor_join(int count, const BrioTensor *parts, BrioTensor *joined, GError **error)
{
    joined->count = 0;
    for (int part = 0; part < count; part++)
        for (int i = 0; i < parts[part].count; i++) {
            if (joined->count == BRIO_MAX_ENTRIES)
                return brio_refuse(error, NULL, "a vector has at most %d components.", BRIO_MAX_ENTRIES);
            joined->at[joined->count++] = parts[part].at[i];
        }
    return true;
}

/* Names from other notations, and what serves here. */
static const char *const foreign_names[][2] = {{"e", "exp(x) for e^x"},         {"inner", "dot(a, b)"},
                                               {"laplacian", "div(grad(u))"},   {"lap", "div(grad(u))"},
                                               {"sym", "(m + transpose(m))/2"}, {"tr", "trace(m)"}};

static bool refuse_name(const BrioNamespace *names, const char *what, const char *name, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(foreign_names); i++)
        if (strcmp(name, foreign_names[i][0]) == 0)
            return brio_refuse(error, NULL, "there is no %s \"%s\". Define it, or write %s.", what, name,
                               foreign_names[i][1]);

    g_autoptr(GPtrArray) list = g_ptr_array_new();
    if (names->list)
        names->list(names, list);
    brio_math_function_names(list);
    g_ptr_array_add(list, "pi");
    const char *nearest = brio_nearest_name(name, list);
    if (brio_math_function(name))
        return brio_refuse(
            error, NULL, "\"%s\" is not a value. Write %s(x) with its brackets, and %s(x)^2 for the square.",
            name, name, name);
    if (nearest && strcmp(nearest, name) == 0)
        return brio_refuse(error, NULL,
                           "\"%s\" is not a %s. Add or remove the brackets, or write * for a product.", name,
                           what);
    if (nearest)
        return brio_refuse(error, NULL, "there is no %s \"%s\". Did you mean \"%s\"?", what, name, nearest);
    return brio_refuse(error, NULL,
                       "there is no %s \"%s\". Check the spelling, or define it in [parameters] or [define].",
                       what, name);
}

bool brio_builtin_name(const BrioNamespace *names, const char *name, BrioTensor *value, GError **error)
{
    const BrioLookup lookup = names->find(names, name, value, error);
    if (lookup != BRIO_NOT_FOUND)
        return lookup == BRIO_FOUND;
    for (size_t i = 0; i < G_N_ELEMENTS(constants); i++)
        if (g_ascii_strcasecmp(name, constants[i].name) == 0) {
            *value = brio_tensor_of(brio_number(names->pool, constants[i].value));
            return true;
        }
    if (strcmp(name, "i") == 0) {
        *value = brio_tensor_of(brio_complex(names->pool, names->pool->zero, names->pool->one));
        return true;
    }
    g_autofree char *folded = brio_text_folded(name);
    if (strcmp(folded, name) != 0)
        return brio_builtin_name(names, folded, value, error);
    return refuse_name(names, "value", name, error);
}

/* How many arguments a built-in function takes; 0 if there is none of that name. */
static int arity(const char *name, int given)
{
    const BrioMathFunction *function = brio_math_function(name);
    if (strcmp(name, "min") == 0 || strcmp(name, "max") == 0)
        return MAX(given, 2);
    if (function)
        return function->binary ? 2 : 1;
    if (strcmp(name, "if") == 0 || strcmp(name, "fma") == 0)
        return 3;
    return brio_is_complex_function(name) ? 1 : brio_tensor_arity(name);
}

static BrioNode call_on_component(BrioPool *pool, const char *name, int count, const BrioTensor *arguments,
                                  int i)
{
    BrioNode a = component(&arguments[0], i);
    if (strcmp(name, "if") == 0)
        return brio_is_complex(a)
                   ? NULL
                   : brio_select(pool, a, component(&arguments[1], i), component(&arguments[2], i));
    if (strcmp(name, "fma") == 0)
        return brio_multiply_add(pool, a, component(&arguments[1], i), component(&arguments[2], i));
    if (count == 1)
        return brio_apply_complex(pool, name, a, NULL);
    for (int next = 1; a && next < count; next++)
        a = brio_apply_complex(pool, name, a, component(&arguments[next], i));
    return a;
}

bool brio_builtin_call(const BrioNamespace *names, const char *name, int count, const BrioTensor *arguments,
                       BrioTensor *value, GError **error)
{
    const BrioLookup lookup =
        names->call ? names->call(names, name, count, arguments, value, error) : BRIO_NOT_FOUND;
    if (lookup != BRIO_NOT_FOUND)
        return lookup == BRIO_FOUND;
    const int wanted = arity(name, count);
    g_autofree char *folded = brio_text_folded(name);
    if (wanted == 0 && strcmp(folded, name) != 0)
        return brio_builtin_call(names, folded, count, arguments, value, error);
    if (wanted == 0)
        return refuse_name(names, "function", name, error);
    if (count != wanted)
        return brio_refuse(error, NULL, "%s takes %d argument%s, not %d. A decimal is written with a point.",
                           name, wanted, wanted == 1 ? "" : "s", count);

    BrioPool *pool = names->pool;
    g_autofree BrioTensor *operands = g_memdup2(arguments, count * sizeof(BrioTensor));
    pad(names, count, operands);
    if (brio_tensor_arity(name))
        return brio_tensor_call(pool, name, operands, value, error);
    value->count = common_count(count, operands, error);
    for (int i = 0; i < value->count; i++)
        value->at[i] = call_on_component(pool, name, count, operands, i);
    return check_result(name, value, error);
}
