/* The results and the pictures of gradients. */
#include "gradient.h"

#include <math.h>

/* The picture shows changes of up to so many per cent, in so many parameters. */
static const double PER_CENT = 10;
enum { MOST_LINES = 8 };

static char *name_of(const Gradient *gradient, int index, const char *input)
{
    return g_strconcat(gradient->prefix, gradient->names[index], "_by_", input, NULL);
}

/* The density d solves M d = the derivatives by the pinned values. The square of its norm is d . M d. */
static brio_result report_field(const Gradient *gradient, brio_discrete *problem, const Mass *mass,
                                const char *field, int index, const Derivatives *found)
{
    g_autofree double *integrals = mass_gather(mass, problem, found->by_pinned);
    g_autofree double *density = mass_gather(mass, problem, found->by_pinned);
    mass_solve(mass, density);
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    mass_scatter(mass, problem, 1, density, dofs.vector);
    g_autofree char *name = name_of(gradient, index, field);
    g_autofree char *norm = g_strconcat(name, "_norm", NULL);
    problem->show(problem, name, field, dofs.vector);
    return problem->add_result(problem, norm, sqrt(fabs(array_dot(mass->count, density, integrals))));
}

/* The tangent of the formula along each parameter. A parameter that is 0 changes by per cents of 1. */
static brio_result plot_tangents(const Gradient *gradient, brio_discrete *problem, int index,
                                 const Derivatives *found)
{
    const int count = MIN(gradient->inputs.parameter_count, MOST_LINES);
    const char *labels[MOST_LINES + 1] = {"change of the parameter, in per cent"};
    double values[2 * (MOST_LINES + 1)] = {-PER_CENT};
    values[count + 1] = PER_CENT;
    for (int i = 0; i < count; i++) {
        labels[i + 1] = gradient->inputs.parameters[i];
        const double change =
            found->by_parameters[i] * parameter_scale(problem, labels[i + 1]) * PER_CENT / 100;
        values[i + 1] = found->value - change;
        values[count + i + 2] = found->value + change;
    }
    g_autofree char *name = g_strconcat(gradient->prefix, "gradient-", gradient->names[index], NULL);
    g_autofree char *title = g_strconcat(gradient->formulas[index], ", to first order", NULL);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .title = title,
                                .point_count = 2,
                                .column_count = count + 1,
                                .labels = labels,
                                .values = values};
    return count > 0 ? problem->plot(problem, &curves) : BRIO_SUCCESS;
}

brio_result gradient_report(const Gradient *gradient, brio_discrete *problem, const GPtrArray *masses,
                            const Derivatives *found)
{
    const Inputs *inputs = &gradient->inputs;
    for (int index = 0; index < gradient->count; index++) {
        if (isnan(found[index].value))
            continue;
        for (int i = 0; i < inputs->parameter_count; i++) {
            g_autofree char *name = name_of(gradient, index, inputs->parameters[i]);
            BRIO_TRY(problem->add_result(problem, name, found[index].by_parameters[i]));
        }
        for (int f = 0; f < inputs->field_count; f++)
            BRIO_TRY(
                report_field(gradient, problem, masses->pdata[f], inputs->fields[f], index, &found[index]));
        BRIO_TRY(plot_tangents(gradient, problem, index, &found[index]));
    }
    return BRIO_SUCCESS;
}
