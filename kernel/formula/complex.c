/* The elementary functions, from exp(x + i y) = exp(x) (cos y + i sin y) and log z = log |z| + i arg z. */
#include "formula/complex.h"

#include <math.h>

bool brio_is_complex_function(const char *name)
{
    return g_strv_contains((const char *const[]){"real", "imag", "conj", "arg", NULL}, name);
}

static BrioNode exponential(BrioPool *pool, BrioNode z)
{
    BrioNode y = brio_imaginary_part(pool, z);
    return brio_multiply(
        pool, brio_apply(pool, "exp", brio_real_part(z), NULL),
        brio_complex(pool, brio_apply(pool, "cos", y, NULL), brio_apply(pool, "sin", y, NULL)));
}

static BrioNode logarithm(BrioPool *pool, BrioNode z)
{
    BrioNode x = brio_real_part(z);
    BrioNode y = brio_imaginary_part(pool, z);
    return brio_complex(pool, brio_apply(pool, "log", brio_apply(pool, "hypot", x, y), NULL),
                        brio_apply(pool, "atan2", y, x));
}

static BrioNode power(BrioPool *pool, BrioNode z, BrioNode exponent)
{
    if (exponent->op == BRIO_OP_NUMBER && exponent->number == floor(exponent->number) &&
        fabs(exponent->number) <= BRIO_LARGEST_MULTIPLIED_POWER)
        return brio_power(pool, z, exponent);
    BrioNode size = brio_apply(pool, "hypot", brio_real_part(z), brio_imaginary_part(pool, z));
    return brio_select(pool, size, exponential(pool, brio_multiply(pool, exponent, logarithm(pool, z))),
                       pool->zero);
}

/* cosh z and sinh z are (exp(z) +- exp(-z)) / 2; and cos z = cosh(i z), sin z = sinh(i z) / i. */
static BrioNode trigonometric(BrioPool *pool, const char *name, BrioNode z)
{
    BrioNode unit = g_str_has_suffix(name, "h") ? pool->one : brio_complex(pool, pool->zero, pool->one);
    BrioNode rising = exponential(pool, brio_multiply(pool, unit, z));
    BrioNode falling = exponential(pool, brio_negate(pool, brio_multiply(pool, unit, z)));
    BrioNode even = brio_add(pool, rising, falling);
    BrioNode odd = brio_divide(pool, brio_subtract(pool, rising, falling), unit);
    return brio_divide(pool, *name == 'c' ? even : odd, *name == 't' ? even : brio_number(pool, 2));
}

BrioNode brio_apply_complex(BrioPool *pool, const char *name, BrioNode a, BrioNode b)
{
    BrioNode x = brio_real_part(a);
    BrioNode y = brio_imaginary_part(pool, a);
    if (g_str_equal(name, "real") || g_str_equal(name, "imag"))
        return *name == 'r' ? x : y;
    if (g_str_equal(name, "conj"))
        return brio_conjugate(pool, a);
    if (g_str_equal(name, "arg"))
        return brio_apply(pool, "atan2", y, x);
    if (!brio_is_complex(a) && !(b && brio_is_complex(b)))
        return brio_apply(pool, name, a, b);
    if (g_str_equal(name, "abs"))
        return brio_apply(pool, "hypot", x, y);
    if (g_str_equal(name, "exp"))
        return exponential(pool, a);
    if (g_str_equal(name, "log") || g_str_equal(name, "ln"))
        return logarithm(pool, a);
    if (g_str_equal(name, "sqrt") || g_str_equal(name, "pow"))
        return power(pool, a, b ? b : brio_number(pool, 0.5));
    const bool is_known =
        g_strv_contains((const char *const[]){"sin", "cos", "tan", "sinh", "cosh", "tanh", NULL}, name);
    return is_known ? trigonometric(pool, name, a) : NULL;
}
