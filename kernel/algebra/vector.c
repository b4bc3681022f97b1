/* Vectors and their arithmetic. */
#include "algebra/vector.h"

#include <string.h>

struct BrioVector {
    int length;
    double *entries; /* never NULL */
};

BrioVector *brio_vector_new(int length)
{
    return g_memdup2(&(BrioVector){length, g_new0(double, length + 1)}, sizeof(BrioVector));
}

BrioVector *brio_vector_clone(const BrioVector *vector)
{
    double *entries = g_memdup2(vector->entries, (vector->length + 1) * sizeof(double));
    return g_memdup2(&(BrioVector){vector->length, entries}, sizeof(BrioVector));
}

void brio_vector_resize(BrioVector *vector, int length)
{
    vector->entries = g_renew(double, vector->entries, length + 1);
    for (int i = vector->length; i < length; i++)
        vector->entries[i] = 0;
    vector->length = length;
}

void brio_vector_free(BrioVector *vector)
{
    if (vector)
        g_free(vector->entries);
    g_free(vector);
}

int brio_vector_length(const BrioVector *vector)
{
    return vector->length;
}

double *brio_vector_entries(const BrioVector *vector)
{
    return vector->entries;
}

void brio_vector_copy(BrioVector *to, const BrioVector *from)
{
    memmove(to->entries, from->entries, MIN(to->length, from->length) * sizeof(double));
}

void brio_vector_combine(BrioVector *sum, double a, const BrioVector *x, double b, const BrioVector *y)
{
    const int length = MIN(sum->length, MIN(x->length, y->length));
    for (int i = 0; i < length; i++)
        sum->entries[i] = a * x->entries[i] + (b == 0 ? 0 : b * y->entries[i]);
}

double brio_vector_add_dot(double start, const BrioVector *x, const BrioVector *y)
{
    for (int i = 0; i < MIN(x->length, y->length); i++)
        start += x->entries[i] * y->entries[i];
    return start;
}
