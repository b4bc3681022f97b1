/* A Kirchhoff-Love shell, with large displacements and small strains:
 *
 *     integral of ( T^ab delta gamma_ab + M^ab delta kappa_ab + h inertia R_tt . delta R ) da
 *         = integral of (load - pressure N) . delta R sqrt(A) da,
 *
 *     T^ab = h E^abcd gamma_cd,             gamma_ab = (R_a . R_b - delta_ab) / 2,
 *     M^ab = (h^3 / 12) E^abcd kappa_cd,    kappa_ab = b_ab - N . R_ab.
 *
 * Indices a to d run along orthonormal tangents of the undeformed surface, whose curvature is b; h is
 * the thickness, and sqrt(A) N = R_1 x R_2. E^abcd is Hooke's law in plane stress; with no `young`,
 * stresses and loads are in units of Young's modulus over 1 - poisson^2.
 * The undeformed surface is its shape's interpolant in R's element, so that R can be free of strain.
 *
 * The linear theory takes the undeformed tangents t_a for R_a in N, in A and in the variations. Then
 * gamma_ab is the symmetric part of t_a . (R_b - t_b). */
#include <brio/equation.h>

enum { R };
enum { THICKNESS, POISSON, INERTIA, LOAD, PRESSURE, YOUNG, LINEAR };
enum { DEFORMED, DIRECTOR, TENSION, MOMENT, BENDING, ENERGY_DENSITY };

typedef struct surface_tensor {
    brio_scalar at[2][2];
} surface_tensor;

typedef struct mid_surface {
    double linear; /* 1 or 0 */
    brio_scalar r_a[2][3];
    brio_scalar dropped[2][3]; /* the part of R_a that the linear theory leaves out of r_a */
    brio_scalar r_ab[2][2][3];
    brio_scalar n[3];
    brio_scalar area; /* sqrt(A) */
    surface_tensor gamma;
    surface_tensor kappa;
} mid_surface;

BRIO_INLINE void measure_surface(const brio_point *at, mid_surface *s)
{
    s->linear = brio_real(at->coefficient[LINEAR][0]) != 0;
    for (int i = 0; i < 3; i++) {
        for (int a = 0; a < 2; a++) {
            brio_scalar grad_r_a[3];
            for (int k = 0; k < 3; k++)
                grad_r_a[k] = brio_dot(3, at->hessian[R][i][k], at->tangent[a]);
            const brio_scalar slope = brio_dot(3, at->gradient[R][i], at->tangent[a]);
            s->dropped[a][i] = s->linear * (slope - at->tangent[a][i]);
            s->r_a[a][i] = (1 - s->linear) * slope + s->linear * at->tangent[a][i];
            for (int b = 0; b < 2; b++)
                s->r_ab[a][b][i] = brio_dot(3, grad_r_a, at->tangent[b]);
        }
    }

    brio_cross(s->r_a[0], s->r_a[1], s->n);
    s->area = brio_sqrt(brio_dot(3, s->n, s->n));
    for (int i = 0; i < 3; i++)
        s->n[i] /= s->area;

    for (int a = 0; a < 2; a++) {
        for (int b = 0; b < 2; b++) {
            const brio_scalar small =
                brio_dot(3, at->tangent[a], s->dropped[b]) + brio_dot(3, at->tangent[b], s->dropped[a]);
            s->gamma.at[a][b] =
                ((1 - s->linear) * (brio_dot(3, s->r_a[a], s->r_a[b]) - (a == b)) + small) / 2;
            s->kappa.at[a][b] = at->curvature[a][b] - brio_dot(3, s->n, s->r_ab[a][b]);
        }
    }
}

/* stiffness ((1 - nu) e + nu trace(e) I) */
BRIO_INLINE surface_tensor resultant(brio_scalar stiffness, brio_scalar nu, const surface_tensor *e)
{
    const brio_scalar trace = e->at[0][0] + e->at[1][1];
    surface_tensor stress;
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            stress.at[a][b] = stiffness * ((1 - nu) * e->at[a][b] + (a == b ? nu * trace : 0));
    return stress;
}

/* The sum over a and b of tensor^ab left_a[k] right_b[l]: an entry in the axes of space. */
BRIO_INLINE brio_scalar in_space(const surface_tensor *tensor, const brio_scalar (*left)[3], int k,
                                 const brio_scalar (*right)[3], int l)
{
    brio_scalar sum = 0;
    for (int a = 0; a < 2; a++)
        sum += left[a][k] * (tensor->at[a][0] * right[0][l] + tensor->at[a][1] * right[1][l]);
    return sum;
}

/* T^ab delta gamma_ab + M^ab delta kappa_ab. With R^c the dual basis of the deformed surface,
 * delta gamma_ab is R_a . delta R_b, and delta kappa_ab is (R^c . R_ab) N . delta R_c - N . delta R_ab. */
BRIO_INLINE void virtual_work(const brio_point *at, const mid_surface *s, const surface_tensor *tension,
                              const surface_tensor *moment, brio_terms *f)
{
    brio_scalar dual[2][3]; /* sqrt(A) R^c */
    brio_cross(s->r_a[1], s->n, dual[0]);
    brio_cross(s->n, s->r_a[0], dual[1]);

    brio_scalar shear[2] = {0, 0}; /* M^ab R^c . R_ab */
    for (int c = 0; c < 2; c++) {
        for (int a = 0; a < 2; a++)
            for (int b = 0; b < 2; b++)
                shear[c] += moment->at[a][b] * brio_dot(3, dual[c], s->r_ab[a][b]);
        shear[c] *= (1 - s->linear) / s->area;
    }

    const brio_scalar(*t)[3] = at->tangent;
    for (int k = 0; k < 3; k++) {
        const brio_scalar shear_k = shear[0] * t[0][k] + shear[1] * t[1][k];
        for (int i = 0; i < 3; i++)
            f->gradient[R][i][k] = in_space(tension, s->r_a, i, t, k) + s->n[i] * shear_k;
        for (int l = 0; l < 3; l++) {
            const brio_scalar moment_kl = in_space(moment, t, k, t, l);
            for (int i = 0; i < 3; i++)
                f->hessian[R][i][k][l] = -s->n[i] * moment_kl;
        }
    }
}

BRIO_INLINE void describe_shell(const brio_point *at, const mid_surface *s, const surface_tensor *tension,
                                const surface_tensor *moment, brio_terms *f)
{
    for (int i = 0; i < 3; i++) {
        f->output[DEFORMED][i] = at->value[R][i];
        f->output[DIRECTOR][i] = s->n[i] - brio_dot(3, s->n, s->dropped[0]) * at->tangent[0][i] -
                                 brio_dot(3, s->n, s->dropped[1]) * at->tangent[1][i];
        for (int j = 0; j < 3; j++) {
            f->output[TENSION][3 * i + j] = in_space(tension, s->r_a, i, s->r_a, j);
            f->output[MOMENT][3 * i + j] = in_space(moment, s->r_a, i, s->r_a, j);
            f->output[BENDING][3 * i + j] = in_space(&s->kappa, at->tangent, i, at->tangent, j);
        }
    }

    const brio_scalar mass = at->coefficient[THICKNESS][0] * at->coefficient[INERTIA][0];
    brio_scalar energy = mass * brio_dot(3, at->rate[R], at->rate[R]) / 2;
    for (int a = 0; a < 2; a++)
        energy +=
            (brio_dot(2, tension->at[a], s->gamma.at[a]) + brio_dot(2, moment->at[a], s->kappa.at[a])) / 2;
    f->output[ENERGY_DENSITY][0] = energy;
}

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    mid_surface s;
    measure_surface(at, &s);

    const brio_scalar h = at->coefficient[THICKNESS][0];
    const brio_scalar nu = at->coefficient[POISSON][0];
    const brio_scalar modulus = at->coefficient[YOUNG][0] / (1 - nu * nu);
    const surface_tensor tension = resultant(modulus * h, nu, &s.gamma);
    const surface_tensor moment = resultant(modulus * h * h * h / 12, nu, &s.kappa);
    virtual_work(at, &s, &tension, &moment, f);
    describe_shell(at, &s, &tension, &moment, f);

    for (int i = 0; i < 3; i++) {
        const brio_scalar load = at->coefficient[LOAD][i] - at->coefficient[PRESSURE][0] * s.n[i];
        f->value[R][i] = h * at->coefficient[INERTIA][0] * at->acceleration[R][i] - s.area * load;
    }
}

BRIO_EQUATION(
    weak_form, "kirchhoff-love-shell", "A thin elastic shell, with large displacements", .needs.dim = 3,
    .needs.cell_dim = 2, .needs.time_derivatives = 2, .needs.deforms_shape = true,
    .fields = {[R] = {"position", BRIO_VECTOR, BRIO_C1, "The deformed mid-surface R"}},
    .coefficients = {[THICKNESS] = {"thickness", BRIO_SCALAR, NULL, "The thickness h"},
                     [POISSON] = {"poisson", BRIO_SCALAR, NULL, "Poisson's ratio"},
                     [INERTIA] = {"inertia", BRIO_SCALAR, "0", "Mass per undeformed volume"},
                     [LOAD] = {"load", BRIO_VECTOR, "0", "Force per deformed area"},
                     [PRESSURE] = {"pressure", BRIO_SCALAR, "0", "Adds -pressure N to the load"},
                     [YOUNG] = {"young", BRIO_SCALAR, "1 - poisson^2", "Young's modulus"},
                     [LINEAR] = {"linear", BRIO_SCALAR, "no", "Whether to take displacements as small"}},
    .outputs = {[DEFORMED] = {"deformed", BRIO_VECTOR, BRIO_DEFORMED, "The deformed position R"},
                [DIRECTOR] = {"director", BRIO_VECTOR, BRIO_OUTPUT, "The deformed unit normal N"},
                [TENSION] = {"tension", BRIO_MATRIX_3X3, BRIO_OUTPUT, "Stretching: T^ab R_a R_b"},
                [MOMENT] = {"moment", BRIO_MATRIX_3X3, BRIO_OUTPUT, "Bending: M^ab R_a R_b"},
                [BENDING] = {"bending", BRIO_MATRIX_3X3, BRIO_FLUX, "The change of curvature kappa"},
                [ENERGY_DENSITY] = {"energy_density", BRIO_SCALAR, BRIO_OUTPUT,
                                    "Stored and kinetic, per undeformed area"}});
