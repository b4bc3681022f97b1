/* The results and the pictures of gradients. */
#include "gradient.h"

#include <math.h>

/* The picture names so many parameters. */
enum { MOST_NAMES = 8 };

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

/* A stem for each parameter: what one per cent more of it does; or one per cent of 1, if it is 0. */
static brio_result plot_effects(const Gradient *gradient, brio_discrete *problem, int index,
                                const Derivatives *found)
{
    const Inputs *inputs = &gradient->inputs;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, 2 * sizeof(double));
    g_autoptr(GString) legend = g_string_new("parameter");
    for (int i = 0; i < inputs->parameter_count; i++) {
        const double effect = found->by_parameters[i] * parameter_scale(problem, inputs->parameters[i]) / 100;
        g_array_append_vals(points, (double[]){i + 1, 0, i + 1, effect, i + 1, NAN}, 3);
        if (i < MOST_NAMES)
            g_string_append_printf(legend, "%s %d is %s", i ? "," : ":", i + 1, inputs->parameters[i]);
    }
    g_autofree char *name = g_strconcat(gradient->prefix, "gradient-", gradient->names[index], NULL);
    g_autofree char *change = g_strconcat("change of ", gradient->formulas[index], NULL);
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .title = "one per cent more of each parameter",
                                .point_count = points->len,
                                .column_count = 2,
                                .labels = (const char *const[]){legend->str, change},
                                .values = (const double *)points->data};
    return points->len > 0 ? problem->plot(problem, &curves) : BRIO_SUCCESS;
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
        BRIO_TRY(plot_effects(gradient, problem, index, &found[index]));
    }
    return BRIO_SUCCESS;
}
