/* The principle of virtual displacements for a nearly or exactly incompressible solid. A pressure
 * field takes the place of the mean m = s^kl G_kl / d of the material's stress s, over the mesh's d
 * directions:
 *
 *                       the pressure's basis tests     and the stress is
 *     compressible      m + p = 0                      sigma = s - (1 - w) (m + p) C / K
 *     incompressible    D = (det G - 1) / 2 = 0        sigma = s - (m + p - beta D) G^-1
 *
 * C = ds / d(ln J) is the stress that a swelling adds, and its mean K is the tangent bulk modulus. So a
 * compressible solid's stress is, to first order, that of the volume at which its mean would be -p.
 *
 * The exact solution does not depend on w or beta. They decide what resists those changes of volume that
 * the pressure's basis cannot see. If K does, the cells lock. If nothing does, a stress as large as the
 * shear modulus makes them unstable. So a modulus of about min(K, beta) does, with
 *
 *     w = beta / sqrt(K^2 + beta^2).
 *
 * At small strains beta = 0, which is the classical mixed form. Where beta is far above K, this is pvd. */
#include "solid.h"

enum { P = U + 1 };
enum { INCOMPRESSIBLE = SOLID_COEFFICIENT_COUNT };
enum { SWOLLEN, SHEARED, AT_REST }; /* the trial strains, which follow the other outputs */

/* The size e of the trial strains. The secants' error changes how a solution is approached, not its limit. */
static const double TRIAL = 1. / 1024;
/* The z at which beta leaves 0: that of a stretch by 11 percent, below which the mixed form is stable. */
static const double ONSET = 0.1;
/* The slope of beta / mu by z. A larger one is as stable, and less accurate on a coarse mesh. */
static const double GAIN = 4;

/* The strain gamma + e G, the shear gamma_xy = e, and no strain. The first swells across a plane mesh too:
 * within the plane alone it would change the shape, so a plastic solid would flow, and C would have kinks. */
BRIO_INLINE void give_trial_strains(const brio_tensor *strain, brio_terms *f)
{
    const brio_tensor metric = deformed_metric(strain);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            f->output[SOLID_OUTPUT_COUNT + SWOLLEN][3 * i + j] = strain->at[i][j] + TRIAL * metric.at[i][j];
    f->output[SOLID_OUTPUT_COUNT + SHEARED][1] = TRIAL;
    f->output[SOLID_OUTPUT_COUNT + SHEARED][3] = TRIAL;
}

/* C = (s(gamma + e G) - s(gamma)) / (3 e) */
BRIO_INLINE brio_tensor swelling_stress(const brio_point *at)
{
    const brio_tensor before = finite_stress(&at->stress);
    const brio_tensor after = finite_stress(&at->trial_stress[SWOLLEN]);
    brio_tensor c;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            c.at[i][j] = (after.at[i][j] - before.at[i][j]) / (TRIAL * 3);
    return c;
}

/* mu = (s_xy(sheared) - s_xy(0)) / (2 e) */
BRIO_INLINE brio_scalar shear_modulus(const brio_point *at)
{
    return (at->trial_stress[SHEARED].at[0][1] - at->trial_stress[AT_REST].at[0][1]) / (2 * TRIAL);
}

/* a^kl G_kl / d */
BRIO_INLINE brio_scalar mean_of(int dim, const brio_tensor *a, const brio_tensor *metric)
{
    brio_scalar sum = 0;
    for (int k = 0; k < dim; k++)
        sum += brio_dot(dim, a->at[k], metric->at[k]);
    return sum / dim;
}

/* |dev a|^2 = b^i_j b^j_i over the d directions, with b^i_j = a^ik G_kj less its mean. */
BRIO_INLINE brio_scalar squared_deviator(int dim, const brio_tensor *a, const brio_tensor *metric)
{
    const brio_scalar mean = mean_of(dim, a, metric);
    brio_tensor b = product(a, metric);
    for (int i = 0; i < dim; i++)
        b.at[i][i] -= mean;

    brio_scalar sum = 0;
    for (int i = 0; i < dim; i++)
        for (int j = 0; j < dim; j++)
            sum += b.at[i][j] * b.at[j][i];
    return sum;
}

/* beta = GAIN mu (z - ONSET)^2 / z beyond ONSET, where with q = p / mu
 *
 *     z = (trace G + trace G^-1 - 6) + q^2 / sqrt(1 + q^2) + coupling / mu^2.
 *
 * Each term outgrows one cause of instability, for a virtual displacement v. The first, which is
 * 4 |gamma|^2 at small strains, outgrows the deviatoric stress; the second, the pressure's p (div v)^2; the
 * third, the term (dev C : grad v) div v of an incompressible solid, with coupling = |dev C|^2 / 4. */
BRIO_INLINE brio_scalar stabilising_modulus(const brio_point *at, const brio_tensor *metric,
                                            const brio_tensor *inverse, brio_scalar coupling)
{
    const brio_scalar mu = shear_modulus(at);
    const brio_scalar compliance = 1 / (mu + (brio_real(mu) == 0)); /* finite, so that then beta = 0 */
    const brio_scalar q = at->value[P][0] * compliance;
    const brio_scalar of_strain = trace(metric) + trace(inverse) - 6;
    const brio_scalar of_pressure = q * q / brio_sqrt(1 + q * q);
    const brio_scalar z = of_strain + of_pressure + coupling * compliance * compliance;
    const brio_scalar beyond = (brio_real(z) > ONSET) * (z - ONSET);
    return GAIN * mu * beyond * beyond / (beyond + ONSET);
}

/* The two cases are weighted by 0 and 1, since a branch would keep the loop over points from SIMD. */
static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_tensor s = finite_stress(&at->stress);
    const brio_tensor c = swelling_stress(at);
    const brio_tensor strain = green_strain(at);
    const brio_tensor metric = deformed_metric(&strain);
    const brio_tensor inverse = inverse_metric(&strain);
    const int is_asked = brio_real(at->coefficient[INCOMPRESSIBLE][0]) != 0;
    const double incompressible = is_asked | keeps_volume(&at->stress);
    const double compressible = 1 - incompressible;

    const brio_scalar excess = mean_of(at->dim, &s, &metric) + at->value[P][0];
    const brio_scalar bulk = mean_of(at->dim, &c, &metric);
    const brio_scalar coupling = incompressible * squared_deviator(at->dim, &c, &metric) / 4;
    const brio_scalar beta = stabilising_modulus(at, &metric, &inverse, coupling);

    /* (1 - w) / K = K / (r (r + beta)), with r^2 = K^2 + beta^2. If r = 0, G^-1 stands for C / K. */
    const double is_degenerate = fabs(brio_real(bulk)) + fabs(brio_real(beta)) == 0;
    const brio_scalar r = brio_sqrt(bulk * bulk + beta * beta + is_degenerate);
    const brio_scalar of_c = compressible * excess * bulk / (r * (r + beta));
    const brio_scalar of_inverse =
        compressible * is_degenerate * excess + incompressible * (excess - beta * dilatation(&strain));

    brio_tensor sigma;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sigma.at[i][j] = s.at[i][j] - of_c * c.at[i][j] - of_inverse * inverse.at[i][j];
    virtual_work(at, &sigma, f);
    describe_solid(at, &sigma, f);
    give_trial_strains(&strain, f);
    f->value[P][0] = -grown_volume(at) * (compressible * excess + incompressible * dilatation(&strain));
}

BRIO_EQUATION(weak_form, "pvd-with-pressure",
              "A nearly or exactly incompressible solid with large displacements",
              .needs.time_derivatives = 2,
              .fields = {SOLID_FIELDS, [P] = {"pressure", BRIO_SCALAR, BRIO_L2,
                                              "The field p: minus the mean stress"}},
              .coefficients = {SOLID_COEFFICIENTS, [INCOMPRESSIBLE] = {"incompressible", BRIO_SCALAR, "no",
                                                                       "Whether det G = 1 exactly"}},
              .outputs = {SOLID_OUTPUTS,
                          {"swollen_strain", BRIO_MATRIX_3X3, BRIO_TRIAL_STRAIN, "Measures the bulk modulus"},
                          {"sheared_strain", BRIO_MATRIX, BRIO_TRIAL_STRAIN, "Measures the shear modulus"},
                          {"zero_strain", BRIO_MATRIX, BRIO_TRIAL_STRAIN, "Measures the stress at rest"}});
