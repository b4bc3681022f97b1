/* Slow flow of a power-law fluid,
 *
 *     div(stress) + body-force = 0,    div u = 0,    stress = -p I + 2 viscosity D,
 *
 * where D is the rate of strain and viscosity = consistency (2 D : D + floor^2)^((index - 1) / 2). */
#include <brio/equation.h>

enum { U, P };
enum { CONSISTENCY, INDEX, FLOOR, BODY_FORCE };
enum { VISCOSITY };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    brio_scalar d[3][3];
    brio_scalar squared_shear = at->coefficient[FLOOR][0] * at->coefficient[FLOOR][0];
    for (int i = 0; i < at->dim; i++)
        for (int j = 0; j < at->dim; j++) {
            d[i][j] = (at->gradient[U][i][j] + at->gradient[U][j][i]) / 2;
            squared_shear += 2 * d[i][j] * d[i][j];
        }
    const brio_scalar viscosity =
        at->coefficient[CONSISTENCY][0] * brio_pow(squared_shear, (at->coefficient[INDEX][0] - 1) / 2);

    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] = -at->coefficient[BODY_FORCE][i];
        f->value[P][0] -= d[i][i];
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] = 2 * viscosity * d[i][j] - (i == j ? at->value[P][0] : 0);
    }
    f->output[VISCOSITY][0] = viscosity;
}

BRIO_EQUATION(
    weak_form, "power-law", "Stokes flow with viscosity = consistency shear-rate^(index - 1)",
    .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0, "The field u"},
               [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"}},
    .coefficients = {[CONSISTENCY] = {"consistency", BRIO_SCALAR, "1", "The viscosity at shear rate 1"},
                     [INDEX] = {"index", BRIO_SCALAR, NULL, "Below 1 it thins, above 1 it thickens"},
                     [FLOOR] = {"floor", BRIO_SCALAR, "1e-4", "The least shear rate that it feels"},
                     [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per volume"}},
    .outputs = {[VISCOSITY] = {"viscosity", BRIO_SCALAR, BRIO_OUTPUT, "The apparent viscosity"}});
