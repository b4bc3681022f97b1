/* The arithmetic of complex vectors. */
#include "pencils/vector.h"

#include <math.h>

Complex *vector_new(int64_t length)
{
    return g_new0(Complex, length + 1);
}

Complex *vector_copy(int64_t length, const Complex *x)
{
    Complex *copy = vector_new(length);
    vector_add(length, 1, x, copy);
    return copy;
}

void vector_add(int64_t length, Complex a, const Complex *x, Complex *y)
{
    for (int64_t i = 0; i < length; i++)
        y[i] += a * x[i];
}

void vector_scale(int64_t length, Complex a, Complex *x)
{
    for (int64_t i = 0; i < length; i++)
        x[i] *= a;
}

Complex vector_dot(int64_t length, const Complex *x, const Complex *y)
{
    Complex sum = 0;
    for (int64_t i = 0; i < length; i++)
        sum += conj(x[i]) * y[i];
    return sum;
}

double vector_norm(int64_t length, const Complex *x)
{
    return sqrt(creal(vector_dot(length, x, x)));
}

Complex *vector_random(int64_t length, guint32 seed)
{
    g_autoptr(GRand) generator = g_rand_new_with_seed(seed);
    Complex *x = vector_new(length);
    for (int64_t i = 0; i < length; i++)
        x[i] = g_rand_double(generator) - 0.5;
    return x;
}

void vector_put(brio_discrete *problem, Complex a, const Complex *x, brio_vector *real)
{
    int64_t length = 0;
    double *entries = problem->local_array(problem, real, &length);
    for (int64_t i = 0; i < length; i++)
        entries[i] = creal(a * x[i]);
}

void vector_take(brio_discrete *problem, Complex a, brio_vector *real, Complex *x)
{
    int64_t length = 0;
    const double *entries = problem->local_array(problem, real, &length);
    for (int64_t i = 0; i < length; i++)
        x[i] += a * entries[i];
}
