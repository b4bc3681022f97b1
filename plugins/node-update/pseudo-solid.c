/* The node update that moves a mesh as if it were an elastic body.
 *
 * Nodes on the boundary follow their macro elements, or formulas as in `algebraic`, or spines as in
 * `spine`. Inside, the displacement d obeys
 *
 *     div( lambda div(d) I + mu (grad d + grad d^T) ) = 0,
 *
 * with Young's modulus stiffness * cell_size^-stiffening: small cells, which would be the first to
 * turn inside out, move almost rigidly. */
#include "spines.h"

#include <brio/equation.h>

#include <stdlib.h>

enum { D };
enum { POISSON_RATIO, STIFFNESS, STIFFENING };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar(*grad_d)[3] = at->gradient[D];
    const brio_scalar nu = at->coefficient[POISSON_RATIO][0];
    const brio_scalar modulus =
        at->coefficient[STIFFNESS][0] * brio_pow(at->cell_size, -at->coefficient[STIFFENING][0]);

    /* No elastic body has a ratio outside these bounds. */
    const bool stable = brio_real(nu) > -1 && brio_real(nu) < 0.5;
    const brio_scalar mu = stable ? modulus / (2 * (1 + nu)) : NAN;
    const brio_scalar lambda = 2 * mu * nu / (1 - 2 * nu);

    brio_scalar divergence = 0;
    for (int k = 0; k < at->dim; k++)
        divergence += grad_d[k][k];
    for (int i = 0; i < at->dim; i++)
        for (int j = 0; j < at->dim; j++)
            f->gradient[D][i][j] = mu * (grad_d[i][j] + grad_d[j][i]) + (i == j ? lambda * divergence : 0);
}

BRIO_EQUATION_TABLE(
    elasticity, weak_form, .needs.cell_size = true,
    .fields = {[D] = {"displacement", BRIO_VECTOR, BRIO_C0, "Of the nodes, from their reference positions"}},
    .coefficients = {
        [POISSON_RATIO] = {"poisson-ratio", BRIO_SCALAR, "0.3", "Above -1 and below 0.5"},
        [STIFFNESS] = {"stiffness", BRIO_SCALAR, "1", "Young's modulus; only its variation matters"},
        [STIFFENING] = {"stiffening", BRIO_SCALAR, "1",
                        "The modulus is divided by cell size to this power"}});

typedef struct boundary_rules {
    rule position;
    spines spines;
} boundary_rules;

static brio_status create(brio_context *context, void **instance)
{
    const boundary_rules rules = {read_rule(context, "position"), read_spines(context)};
    const spines *given = &rules.spines;
    if (rules.position.formulas && given->height.formulas)
        return brio_fail(context, "height", "give either `position` or `height`, not both");
    if (!given->height.formulas &&
        (given->base.formulas || given->direction.formulas || given->fraction.formulas))
        return brio_fail(context, NULL, "spines need a `height`");

    boundary_rules *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *self = rules;
    *instance = self;
    return BRIO_OK;
}

static brio_status place(void *instance, brio_tape *tape, const brio_node *node, brio_tracked *position)
{
    const boundary_rules *self = instance;
    if (self->position.formulas)
        return apply_rule(&self->position, tape, node, node->dim, position);
    if (self->spines.height.formulas)
        return place_on_spine(&self->spines, tape, node, position);
    return node->on_macro_element(node, tape, position);
}

static const brio_option options[] = {
    {"position", BRIO_OPTION_FORMULA_OF_XYZ, "",
     "Where the boundary node with reference position x, y, z lies now"},
    {"height", BRIO_OPTION_FORMULA_OF_XYZ, "", "Or the length of its spine"},
    {"base", BRIO_OPTION_FORMULA_OF_XYZ, "", "With a height, as in spine"},
    {"direction", BRIO_OPTION_FORMULA_OF_XYZ, "", "With a height, as in spine"},
    {"fraction", BRIO_OPTION_FORMULA_OF_XYZ, "", "With a height, as in spine"},
    {0},
};

static const brio_node_update functions = {.size = sizeof functions, .place = place, .equation = &elasticity};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_NODE_UPDATE,
    .name = "pseudo-solid",
    .summary = "The mesh deforms as an elastic body that is held on its boundary",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
