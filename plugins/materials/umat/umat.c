/* A material that calls an Abaqus UMAT.
 *
 * At large strains the routine works in the frame that turns with the material, where the deformation
 * gradient is the stretch U. With U_1 U_0^-1 = V R, the increment of strain is log V, and the old stress and
 * strain are turned by R. The routine gives Cauchy's stress sigma, and the tangent c of the Jaumann rate of
 * tau = J sigma, over J. So for a change dE of Green's strain, with d = U^-1 dE U^-1,
 *
 *     S = U^-1 tau U^-1,    dS = U^-1 (J c : d - d tau - tau d) U^-1. */
#include "routine.h"

/* STATEV is kept in rows of this width, which follow six others. */
#define BRIO_MAX_WIDTH 100
#define BRIO_MAX_STATES (6 + MOST_STATE_VARIABLES / BRIO_MAX_WIDTH)

#include "../hencky.h"

enum { TEMPERATURE, COORDINATES, LENGTH, SMALL_STRAIN };
enum { STRESS, STRAIN, LAST_STRAIN, LAST_TEMPERATURE, INCREMENTS, ENERGIES, STATEV };

static const int ROW[6] = {0, 1, 2, 0, 0, 1};
static const int COLUMN[6] = {0, 1, 2, 1, 2, 2};

static const char *const ROW_NAMES[MOST_STATE_VARIABLES / BRIO_MAX_WIDTH] = {
    "statev",   "statev1",  "statev2",  "statev3",  "statev4",  "statev5",  "statev6",
    "statev7",  "statev8",  "statev9",  "statev10", "statev11", "statev12", "statev13",
    "statev14", "statev15", "statev16", "statev17", "statev18", "statev19"};

/* Many routines divide by the step, which is 0 at the start and in a steady solve. */
static const double LEAST_STEP = 1e-30;

/* A larger increment of strain is that of a solver that has run away, as it does beyond a limit load. */
static const double MOST_STRAIN = 100;

/* `shear` is 1 for a stress, and 2 for a strain. */
static void to_voigt(brio_tensor a, double shear, double voigt[6])
{
    for (int c = 0; c < 6; c++)
        voigt[c] = (c < 3 ? 1 : shear) * brio_real(a.at[ROW[c]][COLUMN[c]] + a.at[COLUMN[c]][ROW[c]]) / 2;
}

static brio_tensor from_voigt(const double voigt[6], double shear)
{
    brio_tensor a;
    for (int c = 0; c < 6; c++)
        a.at[ROW[c]][COLUMN[c]] = a.at[COLUMN[c]][ROW[c]] = voigt[c] / (c < 3 ? 1 : shear);
    return a;
}

static void to_fortran(brio_tensor a, double matrix[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            matrix[j][i] = brio_real(a.at[i][j]);
}

static void set_motion(const brio_material_point *at, Increment *increment)
{
    const brio_tensor last = brio_tensor_from_entries(3, at->state[LAST_STRAIN]);
    brio_tensor before = brio_tensor_shift(last, 1);
    brio_tensor after = brio_tensor_shift(at->strain, 1);
    brio_tensor change = brio_tensor_subtract(at->strain, last);
    brio_tensor turn = brio_tensor_spherical(1);
    if (increment->is_large) {
        before = stretch_to_the(1, last);
        after = stretch_to_the(1, at->strain);
        /* (V^2 - I) / 2 = R (U_0^-1 (E_1 - E_0) U_0^-1) R^T, in which a tiny increment keeps its digits. */
        const brio_tensor undo = brio_tensor_inverse(before);
        const brio_tensor green = brio_tensor_transform(undo, change);
        turn = brio_tensor_multiply(brio_tensor_multiply(after, undo), stretch_to_the(-1, green));
        change = brio_tensor_transform(turn, hencky_strain(green));
    }
    to_voigt(brio_tensor_transform(turn, brio_tensor_from_entries(3, at->state[STRESS])), 1,
             increment->stress);
    to_voigt(brio_tensor_transform(turn, brio_tensor_from_entries(3, at->state[STRAIN])), 2,
             increment->stran);
    to_voigt(change, 2, increment->dstran);
    to_fortran(turn, increment->drot);
    to_fortran(before, increment->dfgrd0);
    to_fortran(after, increment->dfgrd1);
}

static void set_conditions(const brio_material_point *at, Increment *increment)
{
    increment->time = brio_real(at->time - at->step);
    increment->dtime = fmax(brio_real(at->step), LEAST_STEP);
    increment->kinc = (int)lround(brio_real(at->state[INCREMENTS][0])) + 1;
    increment->temp = brio_real(at->state[LAST_TEMPERATURE][0]);
    increment->dtemp = brio_real(at->coefficient[TEMPERATURE][0]) - increment->temp;
    increment->celent = brio_real(at->coefficient[LENGTH][0]);
    for (int k = 0; k < 3; k++) {
        increment->coords[k] = k < at->dim ? brio_real(at->coefficient[COORDINATES][k]) : 0;
        increment->energies[k] = brio_real(at->state[ENERGIES][k]);
    }
    for (int i = 0; i < routine_state_count(at->self); i++)
        increment->statev[i] = brio_real(at->state[STATEV + i / BRIO_MAX_WIDTH][i % BRIO_MAX_WIDTH]);
}

static void keep_state(const brio_material_point *at, const Increment *increment,
                       brio_material_response *response)
{
    const brio_tensor change = from_voigt(increment->dstran, 2);
    brio_tensor_to_entries(from_voigt(increment->stress, 1), response->state[STRESS]);
    brio_tensor_to_entries(brio_tensor_add(from_voigt(increment->stran, 2), change), response->state[STRAIN]);
    brio_tensor_to_entries(at->strain, response->state[LAST_STRAIN]);
    response->state[LAST_TEMPERATURE][0] = at->coefficient[TEMPERATURE][0];
    response->state[INCREMENTS][0] += brio_real(at->step) > 0 || brio_real(brio_tensor_norm(change)) > 0;
    for (int k = 0; k < 3; k++)
        response->state[ENERGIES][k] = increment->energies[k];
    for (int i = 0; i < routine_state_count(at->self); i++)
        response->state[STATEV + i / BRIO_MAX_WIDTH][i % BRIO_MAX_WIDTH] = increment->statev[i];
}

/* c : d */
static brio_tensor apply_tangent(const Increment *increment, brio_tensor d)
{
    double strain[6];
    double stress[6] = {0};
    to_voigt(d, 2, strain);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            stress[i] += increment->ddsdde[j][i] * strain[j];
    return from_voigt(stress, 1);
}

static void give_stress(const brio_material_point *at, const Increment *increment,
                        brio_material_response *response)
{
    const brio_tensor undo = increment->is_large ? stretch_to_the(-1, at->strain) : brio_tensor_spherical(1);
    const brio_scalar volume = 1 / brio_tensor_determinant(undo);
    const brio_scalar warming = brio_lift(at->coefficient[TEMPERATURE][0], 0, 1);
    const brio_tensor tau = brio_tensor_combine(volume, from_voigt(increment->stress, 1), volume * warming,
                                                from_voigt(increment->ddsddt, 1));
    response->stress = brio_tensor_transform(undo, tau);
    for (int c = 0; c < 6; c++) {
        double unit[6] = {0};
        unit[c] = 1;
        const brio_tensor d = brio_tensor_transform(undo, from_voigt(unit, 2));
        const brio_tensor convected = brio_tensor_symmetric(brio_tensor_multiply(d, tau));
        const brio_tensor rate =
            brio_tensor_combine(volume, apply_tangent(increment, d), -2 * increment->is_large, convected);
        const brio_tensor slope = brio_tensor_transform(undo, rate);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                response->tangent[i][j][ROW[c]][COLUMN[c]] = response->tangent[i][j][COLUMN[c]][ROW[c]] =
                    brio_real(slope.at[i][j]);
    }
}

static void law(const brio_material_point *at, brio_material_response *response)
{
    double statev[MOST_STATE_VARIABLES];
    Increment increment = {.statev = statev, .is_large = brio_real(at->coefficient[SMALL_STRAIN][0]) <= 0.5};
    set_motion(at, &increment);
    set_conditions(at, &increment);
    const double size = brio_real(brio_tensor_norm(from_voigt(increment.dstran, 2)));
    if (!(size < MOST_STRAIN && routine_call(at->self, &increment)))
        increment.stress[0] = NAN;
    keep_state(at, &increment, response);
    give_stress(at, &increment, response);
}

static void resize(void *self, brio_material_declaration *declaration)
{
    const int count = routine_state_count(self);
    const brio_coefficient first = declaration->state[STATEV];
    declaration->state[STATEV].name = NULL;
    for (int row = 0; row * BRIO_MAX_WIDTH < count; row++) {
        const int left = count - row * BRIO_MAX_WIDTH;
        declaration->state[STATEV + row] = (brio_coefficient){
            ROW_NAMES[row], left < BRIO_MAX_WIDTH ? left : BRIO_MAX_WIDTH, first.fallback, first.help};
    }
}

BRIO_TANGENT_MATERIAL(
    law, "umat", "An Abaqus UMAT, compiled into a shared library", .create = routine_load,
    .destroy = routine_free, .resize = resize,
    .options = {{"library", BRIO_OPTION_FILE, NULL, "The shared library"},
                {"symbol", BRIO_OPTION_TEXT, "umat_", "The routine's name in it"},
                {"name", BRIO_OPTION_TEXT, "material", "CMNAME, which it gets in capitals"},
                {"properties", BRIO_OPTION_NUMBERS, "", "PROPS"},
                {"state-variables", BRIO_OPTION_INTEGER, "0", "NSTATV"},
                {"thread-safe", BRIO_OPTION_NUMBER, "no", "Whether threads may call it at once"}},
    .coefficients = {[TEMPERATURE] = {"temperature", BRIO_SCALAR, "0", "TEMP + DTEMP"},
                     [COORDINATES] = {"coords", BRIO_UP_TO_3, "0", "COORDS, such as position"},
                     [LENGTH] = {"celent", BRIO_SCALAR, "1", "CELENT, such as cell_size"},
                     [SMALL_STRAIN] = SMALL_STRAIN_COEFFICIENT},
    .state = {[STRESS] = {"umat_stress", BRIO_MATRIX_3X3, "0", "STRESS"},
              [STRAIN] = {"umat_strain", BRIO_MATRIX_3X3, "0", "STRAN + DSTRAN"},
              [LAST_STRAIN] = {"_last_strain", BRIO_MATRIX_3X3, "0", "The equation's strain"},
              [LAST_TEMPERATURE] = {"_last_temperature", BRIO_SCALAR, "temperature", "TEMP"},
              [INCREMENTS] = {"_increments", BRIO_SCALAR, "0", "KINC - 1"},
              [ENERGIES] = {"umat_energies", 3, "0", "SSE, SPD and SCD"},
              [STATEV] = {"statev", BRIO_SCALAR, "0", "STATEV"}});
