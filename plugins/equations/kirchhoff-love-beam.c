/* A Kirchhoff-Love beam in the plane, with large displacements and small strains:
 *
 *     integral of ( T delta gamma + M delta kappa + h inertia R_tt . delta R ) ds
 *         = integral of (load - pressure N) . delta R sqrt(A) ds,
 *
 *     T = h (prestress + E gamma),    gamma = (A - 1) / 2,    A = R' . R',
 *     M = E (h^3 / 12) kappa,         kappa = b - N . R''.
 *
 * Here s is the undeformed arc length, b the undeformed curvature, h the thickness and N the unit
 * normal to the left of R'. E is Young's modulus, and forces are for a unit width.
 * The undeformed line is its shape's interpolant in R's element, so that R can be free of strain.
 *
 * The linear theory takes the undeformed tangent t for R' in N, in A and in the variations. Then
 * gamma = t . (R' - t), and a prestress still resists turning. */
#include <brio/equation.h>

enum { R };
enum { THICKNESS, PRESTRESS, INERTIA, LOAD, PRESSURE, YOUNG, LINEAR };
enum { DEFORMED, DIRECTOR, TENSION, MOMENT, BENDING, ENERGY_DENSITY };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar *t = at->tangent[0];
    const double linear = brio_real(at->coefficient[LINEAR][0]) != 0;
    brio_scalar r_s[2];
    brio_scalar dropped[2]; /* the part of R' that the linear theory leaves out of the geometry */
    brio_scalar r_ss[2];
    for (int i = 0; i < 2; i++) {
        const brio_scalar slope = brio_dot(2, at->gradient[R][i], t);
        dropped[i] = linear * (slope - t[i]);
        r_s[i] = (1 - linear) * slope + linear * t[i];
        r_ss[i] = t[0] * brio_dot(2, at->hessian[R][i][0], t) + t[1] * brio_dot(2, at->hessian[R][i][1], t);
    }
    const brio_scalar metric = brio_dot(2, r_s, r_s);
    const brio_scalar stretch = brio_sqrt(metric);
    const brio_scalar n[2] = {-r_s[1] / stretch, r_s[0] / stretch};
    const brio_scalar gamma = (1 - linear) * (metric - 1) / 2 + brio_dot(2, t, dropped);
    const brio_scalar kappa = at->curvature[0][0] - brio_dot(2, n, r_ss);

    const brio_scalar h = at->coefficient[THICKNESS][0];
    const brio_scalar prestress = at->coefficient[PRESTRESS][0];
    const brio_scalar mass = h * at->coefficient[INERTIA][0];
    const brio_scalar young = at->coefficient[YOUNG][0];
    const brio_scalar tension = h * (prestress + young * gamma);
    const brio_scalar moment = young * h * h * h / 12 * kappa;

    /* delta gamma = R' . delta R', and delta kappa = (R' . R'' / A) N . delta R' - N . delta R''. */
    const brio_scalar christoffel = (1 - linear) * brio_dot(2, r_s, r_ss) / metric;
    for (int i = 0; i < 2; i++) {
        const brio_scalar load = at->coefficient[LOAD][i] - at->coefficient[PRESSURE][0] * n[i];
        f->value[R][i] = mass * at->acceleration[R][i] - stretch * load;
        for (int k = 0; k < 2; k++) {
            f->gradient[R][i][k] =
                (tension * r_s[i] + h * prestress * dropped[i] + moment * christoffel * n[i]) * t[k];
            for (int l = 0; l < 2; l++)
                f->hessian[R][i][k][l] = -moment * n[i] * t[k] * t[l];
        }
        f->output[DEFORMED][i] = at->value[R][i];
        f->output[DIRECTOR][i] = n[i] - brio_dot(2, n, dropped) * t[i];
    }
    f->output[TENSION][0] = tension;
    f->output[MOMENT][0] = moment;
    f->output[BENDING][0] = kappa;
    f->output[ENERGY_DENSITY][0] = h * (prestress + young * gamma / 2) * gamma + moment * kappa / 2 +
                                   h * prestress * brio_dot(2, dropped, dropped) / 2 +
                                   mass * brio_dot(2, at->rate[R], at->rate[R]) / 2;
}

BRIO_EQUATION(
    weak_form, "kirchhoff-love-beam", "A thin elastic beam in the plane, with large displacements",
    .needs.dim = 2, .needs.cell_dim = 1, .needs.time_derivatives = 2, .needs.deforms_shape = true,
    .fields = {[R] = {"position", BRIO_VECTOR, BRIO_C1, "The deformed centre line R"}},
    .coefficients = {[THICKNESS] = {"thickness", BRIO_SCALAR, NULL, "The thickness h"},
                     [PRESTRESS] = {"prestress", BRIO_SCALAR, "0", "Axial stress before deformation"},
                     [INERTIA] = {"inertia", BRIO_SCALAR, "0", "Mass per undeformed volume"},
                     [LOAD] = {"load", BRIO_VECTOR, "0", "Force per deformed length"},
                     [PRESSURE] = {"pressure", BRIO_SCALAR, "0", "Adds -pressure N to the load"},
                     [YOUNG] = {"young", BRIO_SCALAR, "1", "Young's modulus"},
                     [LINEAR] = {"linear", BRIO_SCALAR, "no", "Whether to take displacements as small"}},
    .outputs = {[DEFORMED] = {"deformed", BRIO_VECTOR, BRIO_DEFORMED, "The deformed position R"},
                [DIRECTOR] = {"director", BRIO_VECTOR, BRIO_OUTPUT, "The deformed unit normal N"},
                [TENSION] = {"tension", BRIO_SCALAR, BRIO_OUTPUT, "h (prestress + young gamma)"},
                [MOMENT] = {"moment", BRIO_SCALAR, BRIO_OUTPUT, "young (h^3 / 12) kappa"},
                [BENDING] = {"bending", BRIO_SCALAR, BRIO_FLUX, "The change of curvature kappa"},
                [ENERGY_DENSITY] = {"energy_density", BRIO_SCALAR, BRIO_OUTPUT,
                                    "Stored and kinetic, per undeformed length"}});
