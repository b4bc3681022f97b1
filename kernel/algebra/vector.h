/* A vector of doubles, which it owns. Every rank has all of it. */
#pragma once

#include <glib.h>

typedef struct BrioVector BrioVector;

/* A new vector is zero, and so is what a longer one gains. */
BrioVector *brio_vector_new(int length);
BrioVector *brio_vector_clone(const BrioVector *vector);
void brio_vector_resize(BrioVector *vector, int length);
void brio_vector_free(BrioVector *vector);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioVector, brio_vector_free)

int brio_vector_length(const BrioVector *vector);
double *brio_vector_entries(const BrioVector *vector);

/* Of vectors of different lengths, these take the leading entries that both have. */

void brio_vector_copy(BrioVector *to, const BrioVector *from);

/* sum = a x + b y; `sum` may be either of them. With b = 0, y is not read. */
void brio_vector_combine(BrioVector *sum, double a, const BrioVector *x, double b, const BrioVector *y);

/* start + x . y, added up in order. */
double brio_vector_add_dot(double start, const BrioVector *x, const BrioVector *y);
