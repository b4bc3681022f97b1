/* laplacian(u) = g(u, du/dx), where the key `law` chooses g: one with a slip, or a sound one that is hard to
 * tell from those. */
#include <brio/equation.h>

enum { LAW, K };

/* x + x^3 = u, by Newton's method up to a tolerance. */
static brio_scalar iterate(brio_scalar u, double tolerance)
{
    brio_scalar x = 0;
    for (int turn = 0; turn < 200 && fabs(brio_real(x + x * x * x - u)) >= tolerance; turn++)
        x -= (x + x * x * x - u) / (1 + 3 * x * x);
    return x;
}

static brio_scalar bisect(double u)
{
    double low = -2e3;
    double high = 2e3;
    while (high - low > 1e-9) {
        const double x = (low + high) / 2;
        *(x + x * x * x < u ? &low : &high) = x;
    }
    return low;
}

/* The same root, with the derivative that it lacks. */
static brio_scalar polish(brio_scalar x, brio_scalar u)
{
    return x - (x + x * x * x - u) / brio_real(1 + 3 * x * x);
}

static brio_scalar wrong(int law, brio_scalar u, brio_scalar slope, brio_scalar k)
{
    const double x = brio_real(u);
    const double s = brio_real(slope);
    const brio_scalar laws[] = {
        [1] = x * x,
        [2] = u + 1e-3 * sin(x),
        [3] = x > 2 ? (x - 2) * (x - 2) : 0,
        [4] = x > 273 && x < 373 ? x : u,
        [5] = s < -20 ? s : slope,
        [6] = fabs(x) < 1e-3 ? x : u,
        [7] = brio_real(k) > 1 ? x : u,
        [8] = x > 1e6 ? x * x : u * u,
        [9] = law == 9 ? iterate(u, 1e-13) : 0,
        [10] = law == 10 ? iterate(slope, 1e-5) : 0,
        [11] = law == 11 ? bisect(x) : 0,
        [12] = x == 0 ? 1 : (brio_exp(u) - 1) / u,
        [13] = s == 0 ? 0 : u * slope,
        [14] = u * brio_pow(slope * slope, -0.25),
        [15] = u / brio_sqrt(u * u),
        [16] = u * brio_log(u),
        [17] = brio_pow(u, 1.5),
        [18] = brio_sqrt(brio_abs(u)),
        [19] = brio_scalar_from(1, 0.5) * u,
        [20] = brio_pow(brio_abs(u), 0.5),
    };
    return laws[law];
}

static brio_scalar sound(int law, brio_scalar u, brio_scalar slope, brio_scalar k)
{
    const brio_scalar square = u * u + slope * slope;
    const brio_scalar laws[] = {
        [1] = brio_abs(u) + brio_max(slope, k * u) + brio_min(u, 2),
        [2] = brio_max(0, brio_abs(u) - 1e-6),
        [3] = brio_max(-1e-9, brio_min(u, 1e-9)) + 3 * u,
        [4] = slope / brio_sqrt(square + 1e-20),
        [5] = u * brio_abs(u) / (brio_abs(u) + 1e-12),
        [6] = brio_real(square) < 1e-100 ? 0 : u * u * u / square,
        [7] = brio_real(u) > 0 ? 1 + u : 0,
        [8] = u * brio_pow(brio_abs(u), 0.02 * (brio_real(u) != 0)) * (brio_real(u) != 0),
        [9] = brio_exp(400 * u) / (1 + brio_exp(400 * u)),
        [10] = (1e9 + u) - 1e9 + ((1 + slope * slope * slope) - 1),
        [11] = brio_sin(1e4 * u),
        [12] = law == 12 ? polish(bisect(brio_real(u)), u) : 0,
        [13] = law == 13 ? polish(iterate(u, 1e-7), u) : 0,
        [14] = brio_log(u) + slope / u,
        [15] = brio_exp(-1 / u),
        [16] = brio_pow(brio_max(u, 0), 1.5),
        [17] = slope * brio_pow(slope * slope, k),
        [18] = brio_pow(brio_abs(u), 2 * k),
        [19] = brio_max(u, 0) + k * brio_min(u, 0),
        [20] = brio_min(brio_max(slope, 0), brio_max(u, 0)) - 3 * slope,
    };
    return laws[law];
}

static void weak_form(const brio_point *at, brio_terms *f)
{
    const int law = (int)brio_real(at->coefficient[LAW][0]);
    const brio_scalar u = at->value[0][0];
    const brio_scalar slope = at->gradient[0][0][0];
    const brio_scalar k = at->coefficient[K][0];
    f->value[0][0] = law > 0 ? wrong(law, u, slope, k) : sound(-law, u, slope, k);
    for (int axis = 0; axis < at->dim; axis++)
        f->gradient[0][0][axis] = at->gradient[0][0][axis];
}

BRIO_EQUATION(weak_form, "slips", "laplacian(u) = g", .needs.dim = 1,
              .fields = {{"unknown", BRIO_SCALAR, BRIO_C0, "u"}},
              .coefficients = {
                  [LAW] = {"law", BRIO_SCALAR, NULL, "Above 0 for a wrong g, below for a sound one"},
                  [K] = {"k", BRIO_SCALAR, "1", "A number"}});
