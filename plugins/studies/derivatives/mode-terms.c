/* The partial derivatives of Re(w* Q(s) x), at a cost that does not depend on the number of inputs.
 *
 * For a real shift r and real vectors, w . Q(r) x is the derivative by e of w . F at the unknowns u + e x,
 * where the rate of order k is r^k (D(u + e x) - D(u)), and D gives all dofs from the unknowns. So the
 * derivatives of the term are a central difference in e of what `pull_back` gives there. Q is quadratic, and
 * Lagrange's formula takes it from the shifts -|s|, 0 and |s| to s. */
#include "derivatives/eigenvalues.h"

#include <math.h>

/* The first e to be tried changes the state by this share. It serves if the difference of F is so accurate.
 */
static const double FIRST_SHARE = 1e-4;
static const double ACCURACY = 1e-8;
enum { MOST_DECADES = 30 };

typedef struct {
    brio_discrete *problem;
    const Inputs *inputs;
    brio_vector *base;        /* D(u) */
    brio_vector *by_base;     /* the derivatives by that, as it stands in the rates */
    brio_vector *direction;   /* x */
    brio_vector *multipliers; /* w */
    double shift;
    brio_vector *by_unknowns; /* these two are the sums */
    Derivatives *sum;
} Sweep;

static brio_result displace(const Sweep *sweep, double step)
{
    brio_discrete *problem = sweep->problem;
    g_auto(Scratch) unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) offset = scratch_new(problem, BRIO_ALL_DOFS);
    problem->copy(problem, unknowns.vector, sweep->base);
    problem->axpby(problem, step, sweep->direction, 1, unknowns.vector);
    problem->set(problem, unknowns.vector);
    for (int order = 1; order <= 2; order++) {
        problem->axpby(problem, -pow(sweep->shift, order), sweep->base, 0, offset.vector);
        BRIO_TRY(problem->set_rate(problem, order, pow(sweep->shift, order), offset.vector));
    }
    return BRIO_SUCCESS;
}

/* Adds weight x the derivatives of multipliers . F + weights . dofs. */
static brio_result add_pull_back(const Sweep *sweep, double weight, brio_vector *multipliers,
                                 brio_vector *weights)
{
    brio_discrete *problem = sweep->problem;
    g_auto(Derivatives) part = derivatives_new(problem, sweep->inputs);
    g_auto(Scratch) by_unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) by_rates = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) by_accelerations = scratch_new(problem, BRIO_ALL_DOFS);
    const brio_adjoint adjoint = {.size = sizeof adjoint,
                                  .multipliers = multipliers,
                                  .weights = weights,
                                  .by_unknowns = by_unknowns.vector,
                                  .by_pinned = part.by_pinned,
                                  .by_offsets = {NULL, by_rates.vector, by_accelerations.vector},
                                  .name_count = sweep->inputs->parameter_count,
                                  .names = (const char *const *)sweep->inputs->parameters,
                                  .by_names = part.by_parameters};
    BRIO_TRY(problem->pull_back(problem, &adjoint));
    problem->axpby(problem, weight, by_unknowns.vector, 1, sweep->by_unknowns);
    problem->axpby(problem, weight, part.by_pinned, 1, sweep->sum->by_pinned);
    problem->axpby(problem, -weight * sweep->shift, by_rates.vector, 1, sweep->by_base);
    problem->axpby(problem, -weight * sweep->shift * sweep->shift, by_accelerations.vector, 1,
                   sweep->by_base);
    for (int i = 0; i < adjoint.name_count; i++)
        sweep->sum->by_parameters[i] += weight * part.by_parameters[i];
    return BRIO_SUCCESS;
}

/* How far the central difference of F is from `exact`, in the rows where w is large. */
static double error_of_step(const Sweep *sweep, const Eigenvalue *eigenvalue, const Complex *exact,
                            double step)
{
    brio_discrete *problem = sweep->problem;
    g_auto(Scratch) residual = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *difference = vector_new(eigenvalue->order);
    for (int sign = -1; sign <= 1; sign += 2) {
        if (displace(sweep, sign * step) != BRIO_SUCCESS ||
            problem->residual(problem, residual.vector) != BRIO_SUCCESS)
            return INFINITY;
        vector_take(problem, sign / (2 * step), residual.vector, difference);
    }
    double error = 0;
    for (int64_t i = 0; i < eigenvalue->order; i++)
        error += cabs(eigenvalue->left[i]) * cabs(difference[i] - exact[i]);
    return error;
}

/* The scale of a field that is at rest says little, so e is tried against the pencil itself, a decade further
 * up and down each time. */
static double choose_step(Sweep *sweep, const Eigenvalue *eigenvalue, const Pencil *pencil)
{
    brio_discrete *problem = sweep->problem;
    g_autofree Complex *x = vector_new(pencil->order);
    for (int64_t i = 0; i < pencil->order; i++)
        x[i] = creal(eigenvalue->right[i]) + cimag(eigenvalue->right[i]) / G_PI;
    vector_put(problem, 1, x, sweep->direction);
    g_autofree Complex *exact = vector_new(pencil->order);
    double size = 0;
    for (int k = 0; k < 3; k++) {
        matrix_multiply(pencil->terms[k], pow(sweep->shift, k), x, exact);
        for (int64_t i = 0; i < pencil->order; i++)
            size += cabs(eigenvalue->left[i]) * cabs(exact[i]);
    }
    const double norm = problem->scaled_norm(problem, sweep->direction);
    const double first = FIRST_SHARE / (norm > 0 && isfinite(norm) ? norm : vector_norm(pencil->order, x));
    double best = first;
    double least = INFINITY;
    for (int tried = 0; tried <= 2 * MOST_DECADES && !(least <= ACCURACY * size); tried++) {
        const int decades = tried % 2 ? -(tried + 1) / 2 : tried / 2;
        const double step = first * pow(10, decades);
        const double error = error_of_step(sweep, eigenvalue, exact, step);
        if (error < least / 2) {
            least = error;
            best = step;
        }
    }
    return best;
}

/* Re(c w* Q(r) x) = Re(c' w) . Q(r) Re(x) + Im(c' w) . Q(r) Im(x), where c' is the conjugate of c. */
static brio_result add_shift(const Sweep *sweep, const Eigenvalue *eigenvalue, Complex c, double step)
{
    brio_discrete *problem = sweep->problem;
    for (int is_imaginary = 0; is_imaginary <= 1; is_imaginary++) {
        vector_put(problem, is_imaginary ? -I : 1, eigenvalue->right, sweep->direction);
        vector_put(problem, (is_imaginary ? -I : 1) * conj(c), eigenvalue->left, sweep->multipliers);
        if (problem->dot(problem, sweep->direction, sweep->direction) == 0 ||
            problem->dot(problem, sweep->multipliers, sweep->multipliers) == 0)
            continue;
        for (int sign = -1; sign <= 1; sign += 2) {
            BRIO_TRY(displace(sweep, sign * step));
            BRIO_TRY(add_pull_back(sweep, sign / (2 * step), sweep->multipliers, NULL));
        }
    }
    return BRIO_SUCCESS;
}

static brio_result add_shifts(Sweep *sweep, const Eigenvalue *eigenvalue)
{
    const Spectrum *spectrum = NULL;
    BRIO_TRY(eigenvalue->service->find(eigenvalue->study, sweep->problem, &spectrum));
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(sweep->problem);
    const double h = cabs(eigenvalue->value);
    const Complex z = h > 0 ? eigenvalue->value / h : 0;
    const Complex weights[] = {z * (z - 1) / 2, 1 - z * z, z * (z + 1) / 2};
    sweep->shift = h;
    const double step = choose_step(sweep, eigenvalue, spectrum->pencil);
    for (int j = 0; j < 3; j++) {
        sweep->shift = (j - 1) * h;
        BRIO_TRY(add_shift(sweep, eigenvalue, weights[j], step));
    }
    sweep->shift = 0;
    return displace(sweep, 0);
}

brio_result eigenvalue_pull_back(brio_discrete *problem, const Inputs *inputs, const Eigenvalue *eigenvalue,
                                 brio_vector *by_unknowns, Derivatives *sum)
{
    g_auto(Scratch) base = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) by_base = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) direction = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) multipliers = scratch_new(problem, BRIO_UNKNOWNS);
    Sweep sweep = {problem, inputs,      base.vector, by_base.vector, direction.vector, multipliers.vector,
                   0,       by_unknowns, sum};
    problem->get(problem, 0, base.vector);
    BRIO_TRY(add_shifts(&sweep, eigenvalue));
    return add_pull_back(&sweep, 1, NULL, by_base.vector);
}
