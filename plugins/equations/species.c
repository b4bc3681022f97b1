/* Any number of species, the components c_i of one field, that are carried, diffuse and react:
 *
 *     dc_i/dt + wind . grad c_i = div(D_i grad c_i) - k_i c_i + y_(i-1) k_(i-1) c_(i-1) + production_i. */
#define BRIO_MAX_WIDTH 128 /* as many as a field can have */

#include <brio/equation.h>

#include <stdlib.h>

enum { C };
enum { WIND, DIFFUSIVITY, DIFFUSIVITIES, DECAY, DECAYS, YIELD, YIELDS, PRODUCTION };

static brio_status create(brio_context *context, void **self)
{
    int *count = malloc(sizeof *count);
    if (!count)
        return brio_fail(context, NULL, "out of memory");
    *self = count;
    *count = (int)brio_option_number(context, "count");
    if (*count < 1 || *count > BRIO_MAX_WIDTH)
        return brio_fail(context, "count", "count is %d, but must be from 1 to %d.", *count, BRIO_MAX_WIDTH);
    return BRIO_OK;
}

static void resize(void *self, brio_equation_declaration *declaration)
{
    const int count = *(const int *)self;
    declaration->fields[C].components = count;
    declaration->coefficients[DIFFUSIVITIES].components = count;
    declaration->coefficients[DECAYS].components = count;
    declaration->coefficients[YIELDS].components = count;
    declaration->coefficients[PRODUCTION].components = count;
}

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const int count = *(const int *)at->self;
    brio_scalar inherited = 0;
    for (int i = 0; i < count; i++) {
        const brio_scalar decayed = at->coefficient[DECAYS][i] * at->value[C][i];
        const brio_scalar carried = brio_dot(at->dim, at->coefficient[WIND], at->gradient[C][i]);
        f->value[C][i] = at->rate[C][i] + carried + decayed - inherited - at->coefficient[PRODUCTION][i];
        for (int k = 0; k < at->dim; k++)
            f->gradient[C][i][k] = at->coefficient[DIFFUSIVITIES][i] * at->gradient[C][i][k];
        inherited = at->coefficient[YIELDS][i] * decayed;
    }
}

BRIO_EQUATION(
    weak_form, "species", "Any number of species that are carried, diffuse, decay in a chain and react",
    .needs.time_derivatives = 1, .create = create, .destroy = free, .resize = resize,
    .options = {{"count", BRIO_OPTION_INTEGER, NULL, "How many species there are"}},
    .fields = {[C] = {"unknown", BRIO_SCALAR, BRIO_C0, "The field c, with a component for each species"}},
    .coefficients = {
        [WIND] = {"wind", BRIO_VECTOR, "0", "The velocity that carries them"},
        [DIFFUSIVITY] = {"diffusivity", BRIO_SCALAR, "1", "D, the same for all"},
        [DIFFUSIVITIES] = {"diffusivities", BRIO_SCALAR, "diffusivity", "Or one for each"},
        [DECAY] = {"decay", BRIO_SCALAR, "0", "The rate k of first-order decay, the same for all"},
        [DECAYS] = {"decays", BRIO_SCALAR, "decay", "Or one for each"},
        [YIELD] = {"yield", BRIO_SCALAR, "0",
                   "y: how much of the next species a decay makes, the same for all"},
        [YIELDS] = {"yields", BRIO_SCALAR, "yield", "Or one for each"},
        [PRODUCTION] = {"production", BRIO_SCALAR, "0", "For each, the rate at which it is made besides"}});
