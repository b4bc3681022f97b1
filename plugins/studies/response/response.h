/* The study [response]. With the parameter at p + exp(s t), the unknowns change by x exp(s t), where
 *
 *     Q(s) x = -f(s),    and a quantity by    g(s) . x + d(s).
 *
 * f, g and d are polynomials in s. They are sampled at real shifts once, and evaluated at s = i omega. */
#pragma once

#include "pencils/factors.h"
#include "pencils/pencil.h"
#include "pencils/quantities.h"

/* An acceleration of a value that is pinned to an acceleration has the degree 4. */
enum { SHIFT_COUNT = 5 };

/* It owns its arrays and its pencil. */
typedef struct {
    brio_discrete *problem;
    Pencil *pencil;
    int quantity_count;
    double shifts[SHIFT_COUNT];
    double *direct[SHIFT_COUNT];    /* f, and then each quantity's d */
    double *gradients[SHIFT_COUNT]; /* g: [quantity][unknown] */
} Transfer;

/* The answers at one frequency. It owns them. */
typedef struct {
    double frequency;
    Complex *answers; /* [quantity] */
    Complex pole;     /* an estimate of the nearest eigenvalue that the input excites; or NaN */
    bool is_asked;    /* it is one of the `points` */
} Sample;

/* It owns its factors and its samples. */
typedef struct {
    Transfer transfer;
    Factors *factors;
    GArray *samples;   /* by rising frequency */
    bool has_gaps;     /* it has given up before it had met every resonance */
    bool is_unbounded; /* some gain is */
} Sweep;

/* transfer.c. `rate` is about the highest frequency that will be asked for. */
brio_result transfer_find(Transfer *transfer, brio_discrete *problem, const char *parameter, double rate);
void transfer_clear(Transfer *transfer);
/* x = -f(s) */
void transfer_force(const Transfer *transfer, Complex s, Complex *x);
Complex transfer_answer(const Transfer *transfer, Complex s, const Complex *x, int quantity);

/* sweep.c */
void sweep_clear(Sweep *sweep);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sweep, sweep_clear)
/* Adds a sample, of which `made` gets a view. */
brio_result sweep_add(Sweep *sweep, double frequency, bool is_asked, Sample *made);
/* Adds samples at the resonances that lie between those it has. */
brio_result sweep_add_resonances(Sweep *sweep);
/* The largest gain between the first sample and the last; infinite at a resonance that has no damping. */
brio_result sweep_find_peak(Sweep *sweep, int quantity, double *gain, double *frequency);

static inline Sample *sweep_sample(const Sweep *sweep, guint index)
{
    return &g_array_index(sweep->samples, Sample, index);
}
