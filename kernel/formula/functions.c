/* The functions that formulas can call, each with its derivatives. None hides a NaN. */
#include "formula/expression.h"

#include <math.h>
#include <string.h>

static double truth(double a, double b, bool holds)
{
    return isnan(a) || isnan(b) ? NAN : holds;
}

static double less(double a, double b)
{
    return truth(a, b, a < b);
}

static double at_most(double a, double b)
{
    return truth(a, b, a <= b);
}

static double equal(double a, double b)
{
    return truth(a, b, a == b);
}

static double unequal(double a, double b)
{
    return truth(a, b, a != b);
}

static double both(double a, double b)
{
    return truth(a, b, a != 0 && b != 0);
}

static double either(double a, double b)
{
    return truth(a, b, a != 0 || b != 0);
}

static double smaller(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double larger(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

static double sign(double a)
{
    return isnan(a) ? a : (a > 0) - (a < 0);
}

static double scaled_by_two(double a, double b)
{
    return a * exp2(trunc(b));
}

static double bessel_j(double order, double a)
{
    return fabs(order) < 1e6 ? jn((int)order, a) : NAN;
}

static double bessel_y(double order, double a)
{
    return fabs(order) < 1e6 ? yn((int)order, a) : NAN;
}

static double log_gamma(double a)
{
    int its_sign = 0;
    return lgamma_r(a, &its_sign);
}

/* The derivative of lgamma, by its recurrence and its asymptotic series. */
static double digamma(double a)
{
    double sum = 0;
    if (a < 0.5) {
        sum = -M_PI / tan(M_PI * a);
        a = 1 - a;
    }
    for (int shift = 0; shift < 20; shift++)
        sum -= 1 / (a + shift);
    a += 20;
    const double r = 1 / (a * a);
    return sum + log(a) - 0.5 / a - r * (1. / 12 - r * (1. / 120 - r * (1. / 252 - r / 240)));
}

static double heaviside(double a)
{
    return (sign(a) + 1) / 2;
}

static double secant(double a)
{
    return 1 / cos(a);
}

static double cosecant(double a)
{
    return 1 / sin(a);
}

static double cotangent(double a)
{
    return 1 / tan(a);
}

static double hyperbolic_secant(double a)
{
    return 1 / cosh(a);
}

static double hyperbolic_cosecant(double a)
{
    return 1 / sinh(a);
}

static double hyperbolic_cotangent(double a)
{
    return 1 / tanh(a);
}

/* A hash of two numbers in [0, 1), by the mixing function of SplitMix64. The last bits of b are rounded away,
 * so that it is the same for a node from each of its cells. */
static double noise(double a, double b)
{
    const double numbers[2] = {a, b + 0.0};
    guint64 bits[2];
    memcpy(bits, numbers, sizeof bits);
    guint64 hash = bits[0] * 0x9e3779b97f4a7c15U + ((bits[1] + (1U << 11)) >> 12);
    for (int round = 0; round < 2; round++) {
        hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9U + 1;
        hash = (hash ^ hash >> 27) * 0x94d049bb133111ebU;
    }
    return (double)(hash >> 11) * 0x1p-53;
}

static const BrioMathFunction functions[] = {
    /* At 0 a root's slope is taken as 0, so that the length of a vanishing vector has a derivative. */
    {"sqrt", sqrt, NULL, {"if(a == 0, 0, 0.5/sqrt(a))"}},
    {"cbrt", cbrt, NULL, {"if(a == 0, 0, cbrt(a)/(3*a))"}},
    {"pow", NULL, pow, {"if(a == 0, b == 1, b*a^(b - 1))", "if(a == 0, 0, a^b*log(a))"}},
    {"hypot", NULL, hypot, {"if(a == 0, 0, a/hypot(a, b))", "if(b == 0, 0, b/hypot(a, b))"}},
    {"exp", exp, NULL, {"exp(a)"}},
    {"exp2", exp2, NULL, {"exp2(a)*log(2)"}},
    {"expm1", expm1, NULL, {"exp(a)"}},
    {"log", log, NULL, {"1/a"}},
    {"ln", log, NULL, {"1/a"}},
    {"log2", log2, NULL, {"1/(a*log(2))"}},
    {"log10", log10, NULL, {"1/(a*log(10))"}},
    {"log1p", log1p, NULL, {"1/(1 + a)"}},
    {"logb", logb, NULL, {"0"}},
    {"sin", sin, NULL, {"cos(a)"}},
    {"cos", cos, NULL, {"-sin(a)"}},
    {"tan", tan, NULL, {"1 + tan(a)^2"}},
    {"sec", secant, NULL, {"sec(a)*tan(a)"}},
    {"csc", cosecant, NULL, {"-csc(a)*cot(a)"}},
    {"cot", cotangent, NULL, {"-csc(a)^2"}},
    {"asin", asin, NULL, {"1/sqrt(1 - a^2)"}},
    {"acos", acos, NULL, {"-1/sqrt(1 - a^2)"}},
    {"atan", atan, NULL, {"1/(1 + a^2)"}},
    {"atan2", NULL, atan2, {"b/(a^2 + b^2)", "-a/(a^2 + b^2)"}},
    {"sinh", sinh, NULL, {"cosh(a)"}},
    {"cosh", cosh, NULL, {"sinh(a)"}},
    {"tanh", tanh, NULL, {"1 - tanh(a)^2"}},
    {"sech", hyperbolic_secant, NULL, {"-sech(a)*tanh(a)"}},
    {"csch", hyperbolic_cosecant, NULL, {"-csch(a)*coth(a)"}},
    {"coth", hyperbolic_cotangent, NULL, {"-csch(a)^2"}},
    {"asinh", asinh, NULL, {"1/sqrt(a^2 + 1)"}},
    {"acosh", acosh, NULL, {"1/sqrt(a^2 - 1)"}},
    {"atanh", atanh, NULL, {"1/(1 - a^2)"}},
    {"erf", erf, NULL, {"2/sqrt(pi)*exp(-a^2)"}},
    {"erfc", erfc, NULL, {"-2/sqrt(pi)*exp(-a^2)"}},
    {"tgamma", tgamma, NULL, {"tgamma(a)*digamma(a)"}},
    {"lgamma", log_gamma, NULL, {"digamma(a)"}},
    {"digamma", digamma, NULL, {NULL}},
    {"j0", j0, NULL, {"-j1(a)"}},
    {"j1", j1, NULL, {"if(a == 0, 0.5, j0(a) - j1(a)/a)"}},
    {"y0", y0, NULL, {"-y1(a)"}},
    {"y1", y1, NULL, {"y0(a) - y1(a)/a"}},
    {"jn", NULL, bessel_j, {"0", "(jn(trunc(a) - 1, b) - jn(trunc(a) + 1, b))/2"}},
    {"yn", NULL, bessel_y, {"0", "(yn(trunc(a) - 1, b) - yn(trunc(a) + 1, b))/2"}},
    {"abs", fabs, NULL, {"sign(a)"}},
    {"fabs", fabs, NULL, {"sign(a)"}},
    {"sign", sign, NULL, {"0"}},
    {"heaviside", heaviside, NULL, {"0"}},
    {"floor", floor, NULL, {"0"}},
    {"ceil", ceil, NULL, {"0"}},
    {"round", round, NULL, {"0"}},
    {"trunc", trunc, NULL, {"0"}},
    {"rint", rint, NULL, {"0"}},
    {"nearbyint", nearbyint, NULL, {"0"}},
    {"fmod", NULL, fmod, {"1", "-trunc(a/b)"}},
    {"remainder", NULL, remainder, {"1", "-rint(a/b)"}},
    {"copysign", NULL, copysign, {"sign(a)*copysign(1, b)", "0"}},
    {"fdim", NULL, fdim, {"a > b", "-(a > b)"}},
    {"ldexp", NULL, scaled_by_two, {"ldexp(1, b)", "0"}},
    {"min", NULL, smaller, {"a < b", "a >= b"}},
    {"fmin", NULL, smaller, {"a < b", "a >= b"}},
    {"max", NULL, larger, {"a > b", "a <= b"}},
    {"fmax", NULL, larger, {"a > b", "a <= b"}},
    {"(noise)", NULL, noise, {"0", "0"}},
    {"<", NULL, less, {"0", "0"}},
    {"<=", NULL, at_most, {"0", "0"}},
    {"==", NULL, equal, {"0", "0"}},
    {"!=", NULL, unequal, {"0", "0"}},
    {"&&", NULL, both, {"0", "0"}},
    {"||", NULL, either, {"0", "0"}},
};

const BrioMathFunction *brio_math_function(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        if (strcmp(name, functions[i].name) == 0)
            return &functions[i];
    return NULL;
}

void brio_math_function_names(GPtrArray *names)
{
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        if (g_ascii_isalpha(*functions[i].name))
            g_ptr_array_add(names, (gpointer)functions[i].name);
}
