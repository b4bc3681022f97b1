/* Complex vectors, which are plain arrays, and their way to and from the kernel's real ones. */
#pragma once

#include <brio/study.h>

#include <complex.h>
#include <glib.h>

typedef double complex Complex;

/* Of zeros. Free it with g_free(). */
Complex *vector_new(int64_t length);
Complex *vector_copy(int64_t length, const Complex *x);

/* y += a x */
void vector_add(int64_t length, Complex a, const Complex *x, Complex *y);
void vector_scale(int64_t length, Complex a, Complex *x);

/* The sum of conj(x_i) y_i. */
Complex vector_dot(int64_t length, const Complex *x, const Complex *y);
double vector_norm(int64_t length, const Complex *x);

/* Real numbers in [-1/2, 1/2), the same for one seed on every rank. */
Complex *vector_random(int64_t length, guint32 seed);

/* real = Re(a x), and x += a real. */
void vector_put(brio_discrete *problem, Complex a, const Complex *x, brio_vector *real);
void vector_take(brio_discrete *problem, Complex a, brio_vector *real, Complex *x);

/* One of the kernel's vectors, which g_auto() frees. */
typedef struct {
    brio_discrete *problem;
    brio_vector *vector;
} Scratch;

static inline Scratch scratch_new(brio_discrete *problem, brio_vector_kind kind)
{
    return (Scratch){problem, problem->new_vector(problem, kind)};
}

static inline double *scratch_entries(const Scratch *scratch)
{
    return scratch->problem->local_array(scratch->problem, scratch->vector, NULL);
}

static inline int64_t scratch_length(const Scratch *scratch)
{
    int64_t length = 0;
    scratch->problem->local_array(scratch->problem, scratch->vector, &length);
    return length;
}

static inline void scratch_clear(Scratch *scratch)
{
    scratch->problem->free_vector(scratch->problem, scratch->vector);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scratch, scratch_clear)

/* A state that g_auto() goes back to. */
typedef struct {
    brio_discrete *problem;
    brio_snapshot *snapshot;
} Excursion;

static inline Excursion excursion_begin(brio_discrete *problem)
{
    return (Excursion){problem, problem->save(problem)};
}

static inline void excursion_end(Excursion *excursion)
{
    excursion->problem->restore(excursion->problem, excursion->snapshot);
    excursion->problem->free_snapshot(excursion->problem, excursion->snapshot);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Excursion, excursion_end)
