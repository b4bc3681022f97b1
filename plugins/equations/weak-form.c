/* An equation that is typed in the problem file, for trying an idea with no compiler:
 *
 *     integrand = dot(grad(u), grad(test(u))) + f*test(u)
 *
 * The kernel integrates and differentiates the formula itself, so there is nothing to compute here. */
#include <brio/equation-abi.h>

static const brio_equation_needs needs = {.size = sizeof needs, .form = BRIO_INTEGRAND};
static const brio_field no_fields[] = {{0}};
static const brio_output no_outputs[] = {{0}};

static const brio_coefficient coefficients[] = {
    {"integrand", BRIO_SCALAR, NULL,
     "A sum of terms, each with one factor test(FIELD) or a derivative of it"},
    {0},
};

static const brio_equation functions = {
    .size = sizeof functions,
    .needs = &needs,
    .fields = no_fields,
    .coefficients = coefficients,
    .outputs = no_outputs,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_EQUATION,
    .name = "weak-form",
    .summary = "The residual is the integral of a formula, over cells or over the faces that `on` names",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
