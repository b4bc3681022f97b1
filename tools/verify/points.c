/* Comparing the derivatives of a problem's plugins with differences, term by term.
 *
 * In the assembled Jacobian a source's term is h^2 times smaller than a flux's, so a fine mesh hides its
 * mistakes. At the points each term stands alone. */
#include "verify/points.h"

#include "api/problem.h"
#include "discrete/operators.h"
#include "state/history.h"
#include "verify/recording.h"
#include "verify/slopes.h"

static const unsigned BY_ANY = 1 << SLOT_UNKNOWN | 1 << SLOT_PLACE | 1 << SLOT_AXIS | 1 << SLOT_COEFFICIENT;
static const double SHAKE = 0.03;

/* Leaves in the fixture the derivatives that the Jacobian takes, and no others. */
static void narrow(const Recording *recording)
{
    Fixture *fixture = recording->fixture;
    BRIO_FOR_EACH_ELEMENT (Slot, input, fixture->inputs)
        if (input->role < SLOT_FIXED && !recording->is_varied[input->index])
            input->role = SLOT_FIXED;
    for (guint i = fixture->outputs->len; i-- > 0;)
        if (!recording->is_used[slot_at(fixture->outputs, i)->index])
            g_array_remove_index(fixture->outputs, i);
}

/* For each input slot, the largest value of its field, or else of itself; 1 for a strain, or if that is 0. */
static double *find_sizes(const Fixture *fixture, const GPtrArray *points)
{
    double *sizes = g_new0(double, fixture->input_count);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs) {
        double size = 0;
        BRIO_FOR_EACH_ELEMENT (const Slot, other, fixture->inputs) {
            const bool counts =
                input->field ? other->field == input->field && other->part == PART_VALUE : other == input;
            for (guint i = 0; i < points->len && counts; i++)
                size = fmax(size, fabs(((const double *)points->pdata[i])[other->index]));
        }
        const bool is_strain = fixture->kind == OF_STRESS && input->role == SLOT_UNKNOWN;
        sizes[input->index] = size > 0 && isfinite(size) && !is_strain ? size : 1;
    }
    return sizes;
}

static Row *gather(const Fixture *fixture, const GPtrArray *points, guint first)
{
    Row *values = g_new(Row, fixture->input_count);
    for (int point = 0; point < POINT_COUNT; point++)
        for (int slot = 0; slot < fixture->input_count; slot++)
            values[slot][point] = ((const double *)points->pdata[(first + point) % points->len])[slot];
    return values;
}

/* So that no term hides behind a zero. To shake the nodes a little would shake the gradients the more, the
 * finer the mesh; so here those take all sizes. */
static void shake(const Sample *sample, GRand *random)
{
    BRIO_FOR_EACH_ELEMENT (const Slot, input, sample->fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role < SLOT_FIXED && input->role != SLOT_AXIS;
             point++) {
            const bool is_strain = sample->fixture->kind == OF_STRESS && input->role == SLOT_UNKNOWN;
            const bool is_slope = input->field && input->part != PART_VALUE;
            const double factor = is_strain ? pow(10, point % 5 - 3) : is_slope ? pow(10, point % 5) : 1;
            const double change =
                SHAKE * factor * sample->sizes[input->index] * g_rand_double_range(random, -1, 1);
            set_input(sample->values, input, point, sample->values[input->index][point] + change);
        }
}

/* A term, or a derivative of one, that is no number though all the inputs are. */
static char *find_non_number(const Fixture *fixture, Row *values)
{
    Row sums = {0};
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role < SLOT_FIXED; point++)
            sums[point] += values[input->index][point];
    for (int j = -1; j < (int)fixture->inputs->len; j++) {
        const Slot *input = j < 0 ? NULL : slot_at(fixture->inputs, j);
        if (input && input->role != SLOT_UNKNOWN)
            continue;
        g_autofree Row *results = input ? fixture_slopes(fixture, values, input)
                                        : fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
        for (guint i = 0; i < fixture->outputs->len; i++)
            for (int point = 0; point < POINT_COUNT; point++)
                if (isfinite(sums[point]) && !isfinite(results[i][point]) &&
                    !slot_at(fixture->outputs, i)->is_only_shown)
                    return g_strdup_printf(
                        "%s%s is NaN or infinite in the state that the problem starts from.",
                        input ? "A derivative of " : "", slot_at(fixture->outputs, i)->name);
    }
    return NULL;
}

static char *find_in_batch(const Sample *sample, GRand *random)
{
    bool answers = false;
    char *finding = find_imaginary_part(sample->fixture, sample->values);
    if (!finding)
        finding = find_wrong_slope(sample);
    shake(sample, random);
    if (!finding)
        finding = find_wrong_slope(sample);
    return finding ? finding : find_dropped_term(sample->fixture, sample->values, &answers);
}

static char *find_fault(const Recording *recording, bool has_failed)
{
    const Fixture *fixture = recording->fixture;
    g_autoptr(GPtrArray) points = recorded_points(recording);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    if (!has_failed)
        narrow(recording);

    g_autofree double *sizes = find_sizes(fixture, points);
    char *finding = NULL;
    const guint count = points->len && fixture->outputs->len ? MAX(points->len, 2 * POINT_COUNT) : 0;
    for (guint first = 0; first < count && !finding; first += POINT_COUNT) {
        g_autofree Row *values = gather(fixture, points, first);
        const Sample sample = {fixture, values, BY_ANY, sizes, false};
        finding = has_failed ? find_non_number(fixture, values) : find_in_batch(&sample, random);
    }
    return finding;
}

static bool has_finite_entries(const BrioMatrix *matrix, int count)
{
    g_autoptr(BrioVector) ones = brio_vector_new(count);
    g_autoptr(BrioVector) product = brio_vector_new(count);
    g_autoptr(BrioVector) bound = brio_vector_new(count);
    for (int i = 0; i < count; i++)
        brio_vector_entries(ones)[i] = 1;
    brio_matrix_multiply(matrix, ones, ones, product, bound);
    bool is_finite = true;
    for (int i = 0; i < count; i++)
        is_finite &= isfinite(brio_vector_entries(product)[i]);
    return is_finite;
}

/* Returns whether both are finite. The Jacobian shows which derivatives matter, and then the residual where.
 */
static bool assemble(BrioDiscrete *discrete, GPtrArray *recordings)
{
    BrioState *state = discrete->state;
    if (discrete->model->clock.section)
        brio_state_advance(state, state->moment.steps[0], state->moment.time + state->moment.steps[0]);
    const BrioSystem system = brio_discrete_system(discrete);
    g_autoptr(BrioVector) unknowns = brio_vector_new(system.unknown_count);
    g_autoptr(BrioVector) residual = brio_vector_new(system.unknown_count);
    g_autoptr(BrioMatrix) matrix = NULL;
    g_autoptr(GError) error = NULL;
    system.get(system.data, unknowns);
    system.set(system.data, unknowns);
    const bool is_finite = system.residual(system.data, residual, &error) &&
                           system.jacobian(system.data, &matrix, &error) &&
                           has_finite_entries(matrix, system.unknown_count);
    BRIO_FOR_EACH (Recording, recording, recordings)
        recording->wants_points = true;
    g_clear_error(&error);
    system.set(system.data, unknowns);
    return system.residual(system.data, residual, &error) && is_finite;
}

static bool check_terms(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(BrioState) before = brio_state_copy(discrete->state);
    g_autoptr(GPtrArray) recordings = start_recordings(discrete->model);
    const bool has_failed = !assemble(discrete, recordings);
    brio_discrete_restore(discrete, before);
    BRIO_FOR_EACH (const Recording, recording, recordings) {
        g_autofree char *finding = find_fault(recording, has_failed);
        if (finding)
            return brio_give_up(error,
                                "the Jacobian disagrees with finite differences in %s (%s):\n%s\n"
                                "Run \"brio verify\" on the plugin %s.",
                                recording->equation->section->title, recording->equation->section->location,
                                finding, recording->plugin);
    }
    return true;
}

brio_result check_terms_at_points(brio_problem *problem)
{
    BrioCall call = brio_call_begin(problem);
    if (brio_problem_prepare(problem, &call.error))
        brio_communicator_agree(&problem->context.communicator,
                                check_terms(problem->run->discrete, &call.error), &call.error);
    return brio_call_end(&call);
}
