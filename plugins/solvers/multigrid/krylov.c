/* Conjugate gradients, BiCGStab, and Lanczos's estimate of an eigenvalue. */
#include "krylov.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum { MOST_LANCZOS_STEPS = 20, BISECTIONS = 30, PATIENCE = 20 };

/* Rounding to single precision leaves less asymmetry than this. */
static const double MAX_ASYMMETRY = 1e-5;
/* Lanczos's vectors span an invariant subspace once the next is shorter than this. */
static const double BREAKDOWN = 1e-5;

/* What a solve is after. */
typedef struct goal {
    double first_norm;
    double tolerance;
    int most;
    int *iterations;
} goal;

static double dot(int count, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

/* y += a x */
static void add(int count, double *y, double a, const double *x)
{
    for (int i = 0; i < count; i++)
        y[i] += a * x[i];
}

static double scaled_norm(const linear_system *system, const double *r)
{
    double sum = 0;
    for (int i = 0; i < system->order; i++)
        sum += r[i] * r[i] * fabsf(system->inverse_diagonal[i]);
    return sqrt(sum);
}

/* |D|^-1/2 times numbers in [-1/2, 1/2), from Knuth's linear congruential generator. */
static double *random_vector(const linear_system *system, guint64 seed)
{
    double *x = g_new0(double, system->length);
    for (int i = 0; i < system->order; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        x[i] = ((double)(int)(seed >> 33) * 0x1p-31 - 0.5) * sqrtf(fabsf(system->inverse_diagonal[i]));
    }
    return x;
}

/* By bisection. All eigenvalues of T are below s if every pivot of s I - T is positive. */
static double largest_of_tridiagonal(int count, const double *alpha, const double *beta)
{
    double low = 0;
    double high = 0;
    for (int k = 0; k < count; k++)
        high = fmax(high, fabs(alpha[k]) + beta[k] + beta[k + 1]);
    for (int i = 0; i < BISECTIONS; i++) {
        const double s = (low + high) / 2;
        double pivot = 1;
        for (int k = 0; k < count && pivot > 0; k++)
            pivot = s - alpha[k] - beta[k] * beta[k] / pivot;
        *(pivot > 0 ? &high : &low) = s;
    }
    return high;
}

/* beta_k+1 v_k+1 = D^-1 A v_k - alpha_k v_k - beta_k v_k-1, with the v_k orthonormal under |D|. */
double largest_eigenvalue(const linear_system *system, int steps)
{
    const float *inverse = system->inverse_diagonal;
    g_autofree double *v = random_vector(system, 1);
    g_autofree double *before = g_new0(double, system->length);
    g_autofree double *product = g_new0(double, system->length);
    double alpha[MOST_LANCZOS_STEPS] = {0};
    double beta[MOST_LANCZOS_STEPS + 1] = {0};
    double norm = 0; /* v is left unscaled */
    for (int i = 0; i < system->order; i++)
        norm += v[i] * v[i] / fabsf(inverse[i]);
    norm = sqrt(norm);
    int k = 0;
    for (; k < MIN(steps, MOST_LANCZOS_STEPS) && norm > BREAKDOWN; k++) {
        system->multiply(system->matrix, v, product);
        const double scale = 1 / norm;
        double sum = 0;
        for (int i = 0; i < system->order; i++)
            sum += v[i] * product[i] * copysignf(1, inverse[i]);
        alpha[k] = sum * scale * scale;
        sum = 0;
        for (int i = 0; i < system->order; i++) {
            const double unit = scale * v[i];
            v[i] = scale * inverse[i] * product[i] - alpha[k] * unit - beta[k] * before[i];
            before[i] = unit;
            sum += v[i] * v[i] / fabsf(inverse[i]);
        }
        norm = beta[k + 1] = sqrt(sum);
    }
    return largest_of_tridiagonal(k, alpha, beta);
}

/* For random x and y, y.A x is about as large as |D^-1/2 A x|, and x.A y differs from it by the asymmetry. */
bool is_symmetric(const linear_system *system)
{
    for (int i = 1; i < system->order; i++)
        if ((system->inverse_diagonal[i] > 0) != (system->inverse_diagonal[0] > 0))
            return false;
    g_autofree double *x = random_vector(system, 2);
    g_autofree double *y = random_vector(system, 3);
    g_autofree double *product = g_new0(double, system->length);
    system->multiply(system->matrix, x, product);
    const double one_way = dot(system->order, y, product);
    system->multiply(system->matrix, y, product);
    return fabs(dot(system->order, x, product) - one_way) <= MAX_ASYMMETRY * scaled_norm(system, product);
}

/* Counts an iteration that has left this norm, and returns whether another is needed and worth while. */
static bool goes_on(const goal *goal, double norm)
{
    const int count = ++*goal->iterations;
    const double pace = pow(fmin(goal->tolerance, 1e-8), (double)(count - PATIENCE) / goal->most);
    return norm > goal->tolerance * goal->first_norm && count < goal->most &&
           (count < PATIENCE || norm < pace * goal->first_norm);
}

/* Returns the norm of the last residual, which is in r. */
static double conjugate_gradients(const linear_system *system, const goal *goal, double *r, double *x)
{
    const int n = system->order;
    g_autofree double *p = g_new0(double, system->length);
    g_autofree double *z = g_new0(double, system->length); /* M^-1 r, and then A p */
    double last_rho = INFINITY;
    double norm = 0;
    do {
        system->precondition(system->preconditioner, r, z);
        const double rho = dot(n, r, z);
        const double beta = rho / last_rho;
        for (int i = 0; i < n; i++)
            p[i] = z[i] + beta * p[i];
        system->multiply(system->matrix, p, z);
        const double alpha = rho / dot(n, p, z);
        double sum = 0;
        for (int i = 0; i < n; i++) {
            x[i] += alpha * p[i];
            r[i] -= alpha * z[i];
            sum += r[i] * r[i] * fabsf(system->inverse_diagonal[i]);
        }
        norm = sqrt(sum);
        last_rho = rho;
    } while (goes_on(goal, norm));
    return norm;
}

/* Van der Vorst's method, preconditioned from the right. Each half of a step counts as an iteration. */
static double bicgstab(const linear_system *system, const goal *goal, double *r, double *x)
{
    const int n = system->order;
    g_autofree double *shadow = g_new0(double, system->length);
    g_autofree double *p = g_memdup2(r, system->length * sizeof(double));
    g_autofree double *z = g_new0(double, system->length);
    g_autofree double *v = g_new0(double, system->length);
    g_autofree double *t = g_new0(double, system->length);
    for (int i = 0; i < n; i++)
        shadow[i] = r[i] * fabsf(system->inverse_diagonal[i]);
    for (double rho = dot(n, shadow, r);;) {
        system->precondition(system->preconditioner, p, z);
        system->multiply(system->matrix, z, v);
        const double alpha = rho / dot(n, shadow, v);
        add(n, x, alpha, z);
        add(n, r, -alpha, v);
        if (!goes_on(goal, scaled_norm(system, r)))
            break;
        system->precondition(system->preconditioner, r, z);
        system->multiply(system->matrix, z, t);
        double along = 0;
        for (int i = 0; i < n; i++)
            along += t[i] * r[i] * fabsf(system->inverse_diagonal[i]);
        const double omega = along / pow(scaled_norm(system, t), 2);
        add(n, x, omega, z);
        add(n, r, -omega, t);
        if (!goes_on(goal, scaled_norm(system, r)))
            break;
        const double last_rho = rho;
        rho = dot(n, shadow, r);
        const double beta = rho / last_rho * alpha / omega;
        for (int i = 0; i < n; i++)
            p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
    return scaled_norm(system, r);
}

bool krylov_solve(const linear_system *system, bool symmetric, double *b, double *x, double tolerance,
                  int most, int *iterations)
{
    const goal goal = {scaled_norm(system, b), tolerance, most, iterations};
    memset(x, 0, system->order * sizeof(double));
    *iterations = 0;
    if (goal.first_norm == 0)
        return true;
    return (symmetric ? conjugate_gradients : bicgstab)(system, &goal, b, x) <= tolerance * goal.first_norm;
}
