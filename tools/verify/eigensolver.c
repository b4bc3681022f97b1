/* The checks of an eigensolver, with operators A = R T R, where T is bidiagonal and R is a reflection. */
#include "verify/checks.h"

#include <brio/eigensolver.h>

#include <complex.h>
#include <string.h>

enum { MOST_ROWS = 60, WANTED = 6 };

static const double TOLERANCE = 1e-10;
static const double MOST_ERROR = 1e-7; /* of an eigenvalue, relative */

typedef struct {
    int order;
    double complex diagonal[MOST_ROWS]; /* the eigenvalues, by falling modulus */
    double above[MOST_ROWS];
    int applications;
    int failing; /* the application that fails, from 1; or 0 */

    brio_eigenpairs pairs;
    double complex values[WANTED];
    double complex vectors[WANTED * MOST_ROWS];
} Trial;

/* R = 1 - 2 n n^T / |n|^2, with n_i = sin(1 + i). */
static void reflect(int order, double complex *x)
{
    double complex along = 0;
    double squared = 0;
    for (int i = 0; i < order; i++) {
        along += sin(1 + i) * x[i];
        squared += sin(1 + i) * sin(1 + i);
    }
    for (int i = 0; i < order; i++)
        x[i] -= 2 * sin(1 + i) * along / squared;
}

static void multiply(const Trial *trial, const double complex *x, double complex *y)
{
    memcpy(y, x, trial->order * sizeof *y);
    reflect(trial->order, y);
    for (int i = 0; i < trial->order; i++)
        y[i] = trial->diagonal[i] * y[i] + (i + 1 < trial->order ? trial->above[i] * y[i + 1] : 0);
    reflect(trial->order, y);
}

static brio_status apply(void *data, const double *x, double *y)
{
    Trial *trial = data;
    multiply(trial, (const double complex *)x, (double complex *)y);
    return ++trial->applications == trial->failing ? BRIO_FAILED : BRIO_OK;
}

/* Its eigenvalues lie on a spiral, and each occurs `copies` times. With one copy it is not normal. */
static Trial spiral(int order, int copies)
{
    Trial trial = {.order = order};
    for (int i = 0; i < order; i++) {
        const int turn = i / copies;
        trial.diagonal[i] = cexp(I * (1 + turn)) / (1 + turn);
        trial.above[i] = copies == 1 ? 0.5 / (1 + i) : 0;
    }
    return trial;
}

static brio_status find(const BrioInstance *solver, Trial *trial)
{
    const brio_eigenproblem problem = {.size = sizeof problem,
                                       .order = trial->order,
                                       .apply = apply,
                                       .data = trial,
                                       .count = WANTED,
                                       .tolerance = TOLERANCE,
                                       .least_ratio = 1e-10,
                                       .most_applications = 2000};
    trial->pairs =
        (brio_eigenpairs){sizeof trial->pairs, -1, (double *)trial->values, (double *)trial->vectors, NAN};
    return ((const brio_eigensolver *)solver->functions)->find(solver->self, &problem, &trial->pairs);
}

static double complex inner_product(int order, const double complex *x, const double complex *y)
{
    double complex sum = 0;
    for (int i = 0; i < order; i++)
        sum += conj(x[i]) * y[i];
    return sum;
}

static bool check_pair(TestCase *test, const Trial *trial, int pair)
{
    const int order = trial->order;
    const double complex value = trial->values[pair];
    const double complex exact = trial->diagonal[pair];
    if (!(cabs(value - exact) < MOST_ERROR * cabs(exact)))
        return test_fail(test, "Eigenvalue %d is %g%+gi, and should be %g%+gi.", pair + 1, creal(value),
                         cimag(value), creal(exact), cimag(exact));
    const double complex *x = trial->vectors + (ptrdiff_t)pair * order;
    const double length = sqrt(creal(inner_product(order, x, x)));
    if (!(fabs(length - 1) < 1e-8))
        return test_fail(test, "Vector %d has the length %g.", pair + 1, length);
    double complex y[MOST_ROWS];
    multiply(trial, x, y);
    double residual = 0;
    for (int i = 0; i < order; i++)
        residual = hypot(residual, cabs(y[i] - value * x[i]));
    if (!(residual <= 2 * TOLERANCE * cabs(value)))
        return test_fail(test, "Pair %d leaves a residual of %g.", pair + 1, residual);
    for (int other = 0; other < pair; other++)
        if (trial->diagonal[other] == exact &&
            cabs(inner_product(order, trial->vectors + (ptrdiff_t)other * order, x)) > 0.999)
            return test_fail(test, "Vectors %d and %d are parallel.", other + 1, pair + 1);
    return true;
}

/* Whether all that it hands in is right. It may hand in few, if its bound says so. */
static bool finds(TestCase *test, Trial *trial)
{
    BrioInstance *solver = test_start(test);
    if (!solver || !test_succeeds(test, solver, find(solver, trial)))
        return false;
    const int count = trial->pairs.count;
    if (count < 0 || count > MIN(WANTED, trial->order))
        return test_fail(test, "It gives the count %d, with %d wanted of %d.", count, WANTED, trial->order);
    for (int pair = 0; pair < count; pair++)
        if (!check_pair(test, trial, pair))
            return false;
    const double next = count < trial->order ? cabs(trial->diagonal[count]) : 0;
    if (!(trial->pairs.bound >= (1 - MOST_ERROR) * next))
        return test_fail(test, "Its bound is %g, but it has left out an eigenvalue of modulus %g.",
                         trial->pairs.bound, next);
    return true;
}

static bool finds_largest(TestCase *test)
{
    Trial trial = spiral(MOST_ROWS, 1);
    return finds(test, &trial) && (trial.pairs.count > 0 || test_fail(test, "It finds nothing."));
}

static bool finds_copies(TestCase *test)
{
    Trial trial = spiral(MOST_ROWS, 3);
    return finds(test, &trial);
}

static bool takes_small_orders(TestCase *test)
{
    for (int order = 1; order <= 3; order++) {
        Trial trial = spiral(order, 1);
        if (!finds(test, &trial))
            return false;
    }
    return true;
}

static bool leaves_null_space(TestCase *test)
{
    Trial zero = {.order = 4};
    Trial trial = spiral(MOST_ROWS, 1);
    for (int i = 2; i < MOST_ROWS; i++) {
        trial.diagonal[i] = 0;
        trial.above[i] = i % 3 != 1;
    }
    return finds(test, &zero) && finds(test, &trial);
}

static bool repeats_itself(TestCase *test)
{
    Trial first = spiral(MOST_ROWS, 2);
    Trial second = first;
    BrioInstance *solver = test_start(test);
    if (!solver || !test_succeeds(test, solver, find(solver, &first)) ||
        !test_succeeds(test, solver, find(solver, &second)))
        return false;
    bool is_same = first.pairs.count == second.pairs.count;
    for (int i = 0; i < CLAMP(first.pairs.count, 0, WANTED) * MOST_ROWS; i++)
        is_same = is_same && first.vectors[i] == second.vectors[i];
    return is_same || test_fail(test, "A second call gives other vectors.");
}

static bool stops_at_failure(TestCase *test)
{
    for (int failing = 1; failing < 12; failing += 5) {
        Trial trial = spiral(MOST_ROWS, 1);
        trial.failing = failing;
        BrioInstance *solver = test_start(test);
        if (!solver)
            return false;
        if (find(solver, &trial) == BRIO_OK || trial.applications != failing)
            return test_fail(test, "It goes on after application %d has failed.", failing);
    }
    return true;
}

const Check eigensolver_checks[] = {
    {"finds the largest eigenvalues", finds_largest,
     "The operator is complex, and not normal. Hand in only pairs that have converged, by falling modulus, "
     "and set `count` and `bound`.",
     true},
    {"leaves out no copy of a multiple eigenvalue", finds_copies,
     "One Krylov space holds one copy. Start afresh until nothing new comes, or raise `bound`.", false},
    {"takes operators of order 1, 2 and 3", takes_small_orders,
     "There may be fewer eigenvalues than are wanted. A basis cannot have more vectors than the order.",
     false},
    {"finds nothing in a null space", leaves_null_space,
     "Rounding splits a Jordan block at 0 into small false eigenvalues. Apply the operator three times to "
     "each first vector, and stop when nothing is left of it.",
     false},
    {"gives the same pairs twice", repeats_itself,
     "Every rank must get the same bits. Seed the random numbers anew in each call.", false},
    {"stops when the operator fails", stops_at_failure, "Return BRIO_FAILED as soon as `apply` does.", false},
    {0},
};
