/* The helpers of the SDK's headers, against closed forms that need no principal axes. */
#include <brio/pair.h>
#include <brio/principal.h>

#include <complex.h>
#include <glib.h>

static const double H = BRIO_COMPLEX_STEP;

typedef brio_tensor TensorMap(brio_tensor a, brio_scalar parameter);

/* Principal values, turned by a rotation from Cayley's formula, and changing in every entry. */
static brio_tensor tensor_with(double x, double y, double z, double turn)
{
    const brio_tensor spin = {{{0, turn, -2 * turn}, {-turn, 0, 0.7 * turn}, {2 * turn, -0.7 * turn, 0}}};
    const brio_tensor rotation = brio_tensor_multiply(
        brio_tensor_shift(spin, 1), brio_tensor_inverse(brio_tensor_shift(brio_tensor_transpose(spin), 1)));
    const brio_tensor diagonal = {{{x, 0, 0}, {0, y, 0}, {0, 0, z}}};
    const brio_tensor change = {{{0.3, -0.8, 0.5}, {-0.8, 1, 0.2}, {0.5, 0.2, -0.6}}};
    return brio_tensor_combine(1, brio_tensor_transform(rotation, diagonal), brio_scalar_from(0, H), change);
}

static void assert_same(brio_scalar found, brio_scalar expected, double tolerance)
{
    g_assert_cmpfloat_with_epsilon(creal(found), creal(expected), 1e-13);
    g_assert_cmpfloat_with_epsilon(cimag(found) / H, cimag(expected) / H, tolerance);
}

/* With gaps between the principal values from 0.5 down to rounding, and none. */
static void assert_same_map(TensorMap *found, TensorMap *expected, double centre, double tolerance)
{
    for (int k = 0; k < 4 * 64; k++) {
        const int power = k / 4;
        const double gap = power == 63 ? 0 : ldexp(0.5, -power);
        const brio_tensor a =
            tensor_with(centre, centre + gap, centre + (k & 1 ? 0.3 : gap / 3), k & 2 ? 0.4 : 0);
        const brio_scalar parameter = brio_scalar_from(1.5, 0.25 * H);
        const brio_tensor left = found(a, parameter);
        const brio_tensor right = expected(a, parameter);
        for (int i = 0; i < 9; i++)
            assert_same(left.at[i / 3][i % 3], right.at[i / 3][i % 3], tolerance);
    }
}

static brio_tensor exp_on_axes(brio_tensor a, brio_scalar factor)
{
    return brio_tensor_exp(brio_tensor_scale(factor, a));
}

static brio_tensor exp_by_series(brio_tensor a, brio_scalar factor)
{
    brio_tensor sum = brio_tensor_spherical(1);
    for (int n = 30; n > 0; n--)
        sum = brio_tensor_shift(brio_tensor_scale(factor / n, brio_tensor_multiply(a, sum)), 1);
    return sum;
}

static brio_tensor power_on_axes(brio_tensor a, brio_scalar exponent)
{
    return brio_tensor_pow(a, exponent);
}

static brio_tensor power_by_log(brio_tensor a, brio_scalar exponent)
{
    return exp_by_series(brio_tensor_log(a), exponent);
}

static brio_scalar rounded_log(brio_scalar x, const brio_scalar *factor)
{
    return brio_log(1 + *factor * x);
}

static brio_tensor there_and_back(brio_tensor a, brio_scalar factor)
{
    return exp_by_series(brio_tensor_function(a, rounded_log, &factor), 1);
}

static brio_tensor one_plus(brio_tensor a, brio_scalar factor)
{
    return brio_tensor_shift(brio_tensor_scale(factor, a), 1);
}

static void test_functions(void)
{
    assert_same_map(exp_on_axes, exp_by_series, 0, 1e-10);
    assert_same_map(exp_on_axes, exp_by_series, -1, 1e-10);
    assert_same_map(power_on_axes, power_by_log, 1, 1e-10);
    assert_same_map(there_and_back, one_plus, 0, 1e-10);
}

/* The root of a tensor with tiny principal values, squared. */
static brio_tensor tiny_root_squared(brio_tensor a, G_GNUC_UNUSED brio_scalar unused)
{
    const brio_tensor root = brio_tensor_sqrt(brio_tensor_scale(1e-20, a));
    return brio_tensor_scale(1e20, brio_tensor_multiply(root, root));
}

static brio_tensor itself(brio_tensor a, G_GNUC_UNUSED brio_scalar unused)
{
    return a;
}

static void test_units(void)
{
    assert_same_map(tiny_root_squared, itself, 1, 1e-10);
}

/* W = c (I2 - 3) - 4 c ln J, whose stress is 2 c (I1 - C - 2 C^-1). */
static brio_scalar energy(const brio_scalar l[3], const brio_scalar *c)
{
    const brio_scalar areas[3] = {l[0] * l[1], l[1] * l[2], l[2] * l[0]};
    return *c * (brio_dot(3, areas, areas) - 3 - 4 * brio_log(l[0] * l[1] * l[2]));
}

static void principal_stresses(const brio_scalar e[3], const brio_scalar *c, brio_scalar stress[3])
{
    for (int p = 0; p < 3; p++)
        stress[p] = 4 * *c * (1 + e[0] + e[1] + e[2] - e[p] - 1 / (1 + 2 * e[p]));
}

static brio_tensor stress_of_energy(brio_tensor strain, brio_scalar c)
{
    return brio_tensor_stress_of_energy(strain, energy, &c);
}

static brio_tensor stress_of_law(brio_tensor strain, brio_scalar c)
{
    return brio_tensor_isotropic(strain, principal_stresses, &c);
}

static brio_tensor stress_of_invariants(brio_tensor strain, brio_scalar c)
{
    const brio_tensor metric = one_plus(strain, 2);
    const brio_tensor rest = brio_tensor_combine(-1, metric, -2, brio_tensor_inverse(metric));
    return brio_tensor_scale(2 * c, brio_tensor_shift(rest, brio_tensor_trace(metric)));
}

static void test_stresses(void)
{
    assert_same_map(stress_of_law, stress_of_invariants, 0, 1e-9);
    assert_same_map(stress_of_energy, stress_of_invariants, 0, 1e-9);
    assert_same_map(stress_of_energy, stress_of_invariants, 0.4, 1e-9);
}

static void test_scalars(void)
{
    const brio_scalar u = brio_scalar_from(10, H);
    assert_same(brio_root(2 + 1e-9, (2 + 1e-9) + pow(2 + 1e-9, 3) - u, 13), brio_scalar_from(2, H / 13),
                1e-15);
    assert_same(brio_atan2(u, -10), brio_scalar_from(0.75 * G_PI, -H / 20), 1e-15);
    assert_same(brio_atan2(10, u), brio_scalar_from(0.25 * G_PI, -H / 20), 1e-15);
    assert_same(brio_divide(3e300 * u, 1e300 * (u + 5)), brio_scalar_from(2, H / 15), 1e-15);
}

/* f(z) and f'(z) at z = -0.6 + 1.3 i, from C's own complex numbers. */
static void assert_pair(brio_pair found, double complex value, double complex slope)
{
    assert_same(found.real, brio_scalar_from(creal(value), H * creal(slope)), 1e-14);
    assert_same(found.imaginary, brio_scalar_from(cimag(value), H * cimag(slope)), 1e-14);
}

static void test_pairs(void)
{
    const double complex z = -0.6 + 1.3 * I;
    const brio_pair a = brio_pair_from(brio_scalar_from(-0.6, H), 1.3);
    const brio_pair i = brio_pair_from(0, 1);
    assert_pair(brio_pair_exp(a), cexp(z), cexp(z));
    assert_pair(brio_pair_sqrt(a), csqrt(z), 0.5 / csqrt(z));
    assert_pair(brio_pair_divide(brio_pair_subtract(a, i), brio_pair_add(a, i)), (z - I) / (z + I),
                2 * I / ((z + I) * (z + I)));
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/helpers/functions-of-tensors", test_functions);
    g_test_add_func("/helpers/units", test_units);
    g_test_add_func("/helpers/stresses", test_stresses);
    g_test_add_func("/helpers/scalars", test_scalars);
    g_test_add_func("/helpers/pairs", test_pairs);
    return g_test_run();
}
