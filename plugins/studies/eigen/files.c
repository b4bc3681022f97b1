/* The table and the plot of a spectrum, and a frame for each mode. */
#include "eigen.h"

#include <math.h>

/* dofs += weight x the change of all dofs that goes with a complex change of the unknowns, at a real shift.
 */
static brio_result add_expansion(brio_discrete *problem, double shift, Complex weight, const Complex *x,
                                 Complex *dofs)
{
    g_auto(Scratch) change = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) expanded = scratch_new(problem, BRIO_ALL_DOFS);
    for (int is_imaginary = 0; is_imaginary <= 1; is_imaginary++) {
        vector_put(problem, is_imaginary ? -I : 1, x, change.vector);
        BRIO_TRY(problem->expand(problem, shift, change.vector, expanded.vector));
        vector_take(problem, is_imaginary ? I * weight : weight, expanded.vector, dofs);
    }
    return BRIO_SUCCESS;
}

/* Constrained dofs are quadratic in s, as a no-slip velocity follows its wall; and linear in the wave, on the
 * axis. Lagrange's formula takes them from the shifts -h, 0 and h to s. */
static brio_result expand(const Eigen *eigen, const Mode *mode, Complex *dofs)
{
    brio_discrete *problem = eigen->pencil->problem;
    const double h = eigen->parameter ? 0 : cabs(mode->value);
    const Complex z = h > 0 ? mode->value / h : 0;
    const Complex across = eigen->pencil->is_real ? 0 : I;
    if (across != 0) {
        problem->set_wave(problem, eigen->wave);
        BRIO_TRY(add_expansion(problem, 0, across, mode->vector, dofs));
        problem->set_wave(problem, 0);
    }
    BRIO_TRY(add_expansion(problem, -h, z * (z - 1) / 2, mode->vector, dofs));
    BRIO_TRY(add_expansion(problem, h, z * (z + 1) / 2, mode->vector, dofs));
    return add_expansion(problem, 0, 1 - z * z - across, mode->vector, dofs);
}

/* The largest dof of the fields that have time derivatives; or if they are at rest, of all. */
static Complex largest_dof(brio_discrete *problem, const Complex *dofs)
{
    Complex largest[2] = {0};
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; problem->view_field(problem, f, &field); f++)
        for (int64_t dof = field.first; dof < field.first + field.count; dof++)
            if (cabs(dofs[dof]) > (1 + 1e-6) * cabs(largest[field.time_order > 0]))
                largest[field.time_order > 0] = dofs[dof];
    if (cabs(largest[1]) > 1e-12 * cabs(largest[0]))
        return largest[1];
    return largest[0] != 0 ? largest[0] : 1;
}

static brio_result write_mode(const Eigen *eigen, int index)
{
    brio_discrete *problem = eigen->pencil->problem;
    const Mode *mode = &eigen->spectrum.modes[index];
    g_auto(Scratch) part = scratch_new(problem, BRIO_ALL_DOFS);
    g_autofree Complex *dofs = vector_new(scratch_length(&part));
    BRIO_TRY(expand(eigen, mode, dofs));
    const Complex scale = 1 / largest_dof(problem, dofs);
    vector_put(problem, scale, dofs, part.vector);
    problem->show(problem, "real", NULL, part.vector);
    vector_put(problem, -I * scale, dofs, part.vector);
    problem->show(problem, "imag", NULL, part.vector);
    g_autofree char *name = g_strdup_printf("%smode-%d", eigen->prefix, index + 1);
    g_autofree char *caption =
        eigen->parameter
            ? g_strdup_printf("%s = %.6g", eigen->parameter, eigen->origin + creal(mode->value))
            : g_strdup_printf("growth %.4g, frequency %.6g", creal(mode->value), cimag(mode->value));
    const brio_result result = problem->write_frame(problem, name, caption, 0, NULL);
    problem->show(problem, "real", NULL, NULL);
    problem->show(problem, "imag", NULL, NULL);
    return result;
}

/* Frequency against growth, with both members of a pair; or critical values against their numbers. */
static brio_result plot(const Eigen *eigen, brio_discrete *problem, const char *name)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, 2 * sizeof(double));
    for (int i = 0; i < eigen->spectrum.count; i++) {
        const Complex s = eigen->spectrum.modes[i].value;
        const Complex point = eigen->parameter ? i + 1 + I * (eigen->origin + creal(s)) : s;
        g_array_append_vals(points, &point, 1);
        if (eigen->pencil->is_real && cimag(s) > 0)
            g_array_append_vals(points, &(Complex){conj(s)}, 1);
    }
    const char *const labels[] = {eigen->parameter ? "mode" : "growth",
                                  eigen->parameter ? eigen->parameter : "frequency"};
    const brio_curves curves = {.size = sizeof curves,
                                .name = name,
                                .point_count = points->len,
                                .column_count = 2,
                                .labels = labels,
                                .values = (const double *)points->data,
                                .is_scattered = true};
    return problem->plot(problem, &curves);
}

brio_result eigen_write(const Eigen *eigen, brio_discrete *problem)
{
    static const char *const in_time[] = {"mode", "residual", "growth", "frequency"};
    static const char *const critical[] = {"mode", "residual", "critical"};
    const int width = eigen->parameter ? 3 : 4;
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    for (int i = 0; i < eigen->spectrum.count; i++) {
        const Mode *mode = &eigen->spectrum.modes[i];
        const double row[] = {i + 1, mode->residual, eigen->origin + creal(mode->value), cimag(mode->value)};
        g_array_append_vals(rows, row, width);
        const brio_result result = write_mode(eigen, i);
        BRIO_TRY(eigen_pass_on(problem, eigen->pencil->problem, result));
    }
    g_autofree char *name = eigen_name(eigen, "spectrum", 0);
    const brio_curves table = {.size = sizeof table,
                               .name = name,
                               .point_count = eigen->spectrum.count,
                               .column_count = width,
                               .labels = eigen->parameter ? critical : in_time,
                               .values = (const double *)rows->data};
    BRIO_TRY(problem->write_table(problem, &table));
    return plot(eigen, problem, name);
}
