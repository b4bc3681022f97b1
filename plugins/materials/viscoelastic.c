/* A generalised Maxwell solid, or Prony series. Its shear and bulk moduli relax as
 *
 *     G(t) = G (1 - sum of g_i (1 - exp(-t / tau_i))),    K(t) = K (1 - sum of k_i (1 - exp(-t / tau_i))).
 *
 * Term i has the viscous strain v_i, with tau_i dv_i/dt = e - v_i, and
 *
 *     stress = 2 G dev(e - sum of g_i v_i) + K trace(e - sum of k_i v_i) I.
 *
 * A step is exact if e changes at a steady rate in it. At large strains e is Hencky's strain. */
#define MOST_TERMS 40
#define BRIO_MAX_WIDTH MOST_TERMS
#define BRIO_MAX_STATES (MOST_TERMS + 1)

#include "hencky.h"
#include "lame.h"

#include <stdlib.h>

enum { SHEAR_FRACTIONS = POISSON + 1, BULK_FRACTIONS, SHIFT, SMALL_STRAIN };
enum { LAST_STRAIN, VISCOUS };

typedef struct {
    int count;
    double times[MOST_TERMS];
    char names[MOST_TERMS][32]; /* of the rows of the state */
} Series;

static brio_status create(brio_context *context, void **self)
{
    Series *series = malloc(sizeof *series);
    if (!series)
        return brio_fail(context, NULL, "out of memory");
    *self = series;
    series->count = brio_option_numbers(context, "relaxation-times", MOST_TERMS, series->times);
    if (series->count < 1 || series->count > MOST_TERMS)
        return brio_fail(context, "relaxation-times", "there are %d relaxation times. Give from 1 to %d.",
                         series->count, MOST_TERMS);
    for (int i = 0; i < series->count; i++)
        if (!(series->times[i] > 0))
            return brio_fail(context, "relaxation-times", "a relaxation time is %g, but must be above 0.",
                             series->times[i]);
    return BRIO_OK;
}

static void resize(void *self, brio_material_declaration *declaration)
{
    Series *series = self;
    declaration->coefficients[SHEAR_FRACTIONS].components = series->count;
    declaration->coefficients[BULK_FRACTIONS].components = series->count;
    for (int i = 1; i < series->count; i++) {
        (void)snprintf(series->names[i], sizeof series->names[i], "viscous_strain%d", i + 1);
        declaration->state[VISCOUS + i] = declaration->state[VISCOUS];
        declaration->state[VISCOUS + i].name = series->names[i];
    }
}

/* With x = step / tau,    v = e - exp(-x) (e_0 - v_0) - (1 - exp(-x)) / x (e - e_0). */
static brio_tensor relax(brio_tensor viscous, brio_tensor last, brio_tensor strain, brio_scalar x)
{
    const brio_scalar mean = brio_real(x) < 1e-5 ? 1 - x / 2 + x * x / 6 : -brio_expm1(-x) / x;
    const brio_tensor spring = brio_tensor_combine(brio_exp(-x), brio_tensor_subtract(last, viscous), mean,
                                                   brio_tensor_subtract(strain, last));
    return brio_tensor_subtract(strain, spring);
}

/* Whether none is negative, and they add up to 1 at most. */
static bool are_fractions(int count, const brio_scalar *fractions)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += brio_real(fractions[i]) >= 0 ? brio_real(fractions[i]) : NAN;
    return sum <= 1 + 1e-9;
}

static void law(const brio_material_point *at, brio_material_response *response)
{
    const Series *series = at->self;
    const bool is_small = brio_real(at->coefficient[SMALL_STRAIN][0]) > 0.5;
    const brio_tensor strain = is_small ? brio_tensor_symmetric(at->strain) : hencky_strain(at->strain);
    const brio_tensor last = brio_tensor_from_entries(3, at->state[LAST_STRAIN]);
    const brio_scalar *g = at->coefficient[SHEAR_FRACTIONS];
    const brio_scalar *k = at->coefficient[BULK_FRACTIONS];
    const brio_scalar shift = at->coefficient[SHIFT][0];

    brio_tensor elastic = strain;
    for (int i = 0; i < series->count; i++) {
        const brio_tensor before = brio_tensor_from_entries(3, at->state[VISCOUS + i]);
        const brio_tensor viscous = relax(before, last, strain, at->step / (shift * series->times[i]));
        brio_tensor_to_entries(viscous, response->state[VISCOUS + i]);
        elastic = brio_tensor_combine(1, elastic, -g[i], brio_tensor_deviator(viscous));
        elastic = brio_tensor_shift(elastic, -k[i] * brio_tensor_trace(viscous) / 3);
    }
    brio_tensor_to_entries(strain, response->state[LAST_STRAIN]);

    const bool is_sound =
        are_fractions(series->count, g) && are_fractions(series->count, k) && brio_real(shift) > 0;
    const brio_tensor stress = brio_tensor_scale(one_if(is_sound), lame_stress(at, elastic));
    response->stress = is_small ? stress : pull_back(stress, at->strain);
    keep_volume_if(is_incompressible(at), &response->stress);
}

BRIO_FULL_MATERIAL(
    law, "viscoelastic", "A Prony series; young and poisson are the instantaneous moduli", .create = create,
    .destroy = free, .resize = resize,
    .options = {{"relaxation-times", BRIO_OPTION_NUMBERS, NULL, "Each term's time tau, above 0"}},
    .coefficients =
        {LAME_COEFFICIENTS,
         [SHEAR_FRACTIONS] = {"shear-fractions", BRIO_SCALAR, NULL,
                              "For each term, the part of the shear modulus that relaxes; at most 1 in all"},
         [BULK_FRACTIONS] = {"bulk-fractions", BRIO_SCALAR, "0", "The same for the bulk modulus"},
         [SHIFT] = {"time-shift", BRIO_SCALAR, "1", "Multiplies every tau, as a change of temperature does"},
         [SMALL_STRAIN] = SMALL_STRAIN_COEFFICIENT},
    .state = {
        [LAST_STRAIN] = {"total_strain", BRIO_MATRIX_3X3, "0", "The strain e; at large strains, Hencky's"},
        [VISCOUS] = {"viscous_strain1", BRIO_MATRIX_3X3, "0",
                     "The first term's; the next is viscous_strain2"}});
