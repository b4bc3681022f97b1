/* How far rounding and Newton's tolerance may move each result. A result's own size does not tell, since it
 * may be 0 but for those. */
#include "converge.h"

#include "pencils/vector.h"

#include <math.h>

/* A tolerance below this is not met, and one above this is far surpassed by Newton's last step. */
static const double LEAST_TOLERANCE = 1e-12;
static const double MOST_TOLERANCE = 1e-8;

/* Adds to each unknown a random part of this fraction of its field's size. */
static void disturb(brio_discrete *problem, double fraction)
{
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    g_auto(Scratch) unknowns = scratch_new(problem, BRIO_UNKNOWNS);
    g_autofree Complex *random = vector_random(scratch_length(&dofs), 1);
    problem->get(problem, 0, dofs.vector);
    double *entries = scratch_entries(&dofs);
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; problem->view_field(problem, f, &field); f++) {
        double size = field.scale;
        for (int64_t dof = field.first; dof < field.first + field.count; dof++)
            size = fmax(size, fabs(entries[dof]));
        for (int64_t dof = field.first; dof < field.first + field.count; dof++)
            entries[dof] += fraction * size * (0.5 + creal(random[dof]));
    }
    problem->copy(problem, unknowns.vector, dofs.vector);
    problem->set(problem, unknowns.vector);
}

/* A quantity is measured again on a disturbed state. That does not move the result of a study, which is
 * judged beside the largest of those: a growth beside a frequency. */
void converge_find_noise(const Converge *converge, brio_discrete *problem)
{
    const int finest = converge->level_count - 1;
    const double tolerance =
        CLAMP(problem->overview(problem)->newton_tolerance, LEAST_TOLERANCE, MOST_TOLERANCE);
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    disturb(problem, tolerance);
    double largest = 0;
    for (guint i = 0; i < converge->series->len; i++) {
        Series *series = converge->series->pdata[i];
        const double value = series->values[finest];
        double disturbed = value;
        if (!isfinite(value) || problem->value(problem, series->name, &disturbed) != BRIO_SUCCESS)
            continue;
        series->noise = fabs(disturbed - value);
        largest = disturbed == value ? fmax(largest, fabs(value)) : largest;
    }
    for (guint i = 0; i < converge->series->len; i++) {
        Series *series = converge->series->pdata[i];
        const double size = fabs(series->values[finest]);
        if (series->noise == 0 && size < tolerance * largest)
            series->noise = tolerance * largest;
        series->noise = fmax(series->noise, tolerance * size);
    }
}
