/* The check J d = (F(u + h d) - F(u - h d)) / 2h.
 *
 * The state is first shaken, so that no term hides behind a zero. Each component of each field then
 * moves in a random direction d. No one step h suits every problem, so several are tried: a right
 * Jacobian agrees at one of them, and a wrong one at none. */
#include "discrete/jacobian-check.h"

#include "discrete/operators.h"
#include "state/history.h"

#include <float.h>

enum { STEP_COUNT = 9, SHAKE_COUNT = 14 };
static const double CLOSE_ENOUGH = 1e-8;

/* Its vectors. TERMS is |J| |u|, whose rounding is the noise of the differences; BOUND is |J| |d|. */
enum { VALUES, DIRECTION, PRODUCT, BOUND, TERMS, BEHIND, AHEAD, VECTOR_COUNT };

typedef struct {
    BrioSystem system;
    const BrioLayout *layout;
    int *fields; /* the index of each unknown's */
    BrioVector *vectors[VECTOR_COUNT];
    double *entries[VECTOR_COUNT];
    GRand *random;
} Check;

/* A random direction in one component of a field, or with NULL in all unknowns. Its entries are as large as
 * each field, or else 1. Returns whether it moves anything. */
static bool choose_direction(const Check *check, const BrioField *field, int component)
{
    g_autofree double *sizes = g_new0(double, check->layout->model->fields->len);
    for (int i = 0; i < check->system.unknown_count; i++)
        sizes[check->fields[i]] = fmax(sizes[check->fields[i]], fabs(check->entries[VALUES][i]));
    bool moves_any = false;
    for (int i = 0; i < check->system.unknown_count; i++) {
        const int offset = check->layout->free_dofs[i] - check->layout->slices[check->fields[i]].first;
        const bool moves =
            !field || (check->fields[i] == field->index && offset % field->components == component);
        const double size = sizes[check->fields[i]] > 0 ? sizes[check->fields[i]] : 1;
        const double modulus = g_rand_double_range(check->random, 0.2, 1) * size;
        check->entries[DIRECTION][i] = moves * (g_rand_boolean(check->random) ? modulus : -modulus);
        moves_any |= moves;
    }
    return moves_any;
}

/* F(u + distance d), into one of the vectors. */
static bool evaluate(const Check *check, double distance, int vector, GError **error)
{
    brio_vector_combine(check->vectors[vector], 1, check->vectors[VALUES], distance,
                        check->vectors[DIRECTION]);
    check->system.set(check->system.data, check->vectors[vector]);
    return check->system.residual(check->system.data, check->vectors[vector], error);
}

static bool try_evaluate(const Check *check, double distance, int vector)
{
    g_autoptr(GError) ignored = NULL;
    return evaluate(check, distance, vector, &ignored);
}

/* Moves the unknowns as far as leaves room to move three times as far. */
static bool shake(const Check *check, GError **error)
{
    choose_direction(check, NULL, 0);
    double distance = 0.03;
    for (int tries = 0; tries < SHAKE_COUNT && !try_evaluate(check, 3 * distance, AHEAD); tries++)
        distance /= 10;
    brio_vector_combine(check->vectors[VALUES], 1, check->vectors[VALUES], distance,
                        check->vectors[DIRECTION]);
    return evaluate(check, 0, AHEAD, error);
}

/* Lowers least[field] to the relative difference that this step shows in the field's rows. */
static void compare(const Check *check, double step, bool allows_noise, double *least)
{
    double *const *v = check->entries;
    const guint count = check->layout->model->fields->len;
    g_autofree double *misses = g_new0(double, count);
    g_autofree double *scales = g_new0(double, count);
    for (int i = 0; i < check->system.unknown_count; i++) {
        const int f = check->fields[i];
        const double difference = (v[AHEAD][i] - v[BEHIND][i]) / (2 * step);
        const double noise = allows_noise ? 10 * DBL_EPSILON * (v[TERMS][i] + fabs(v[BEHIND][i])) / step : 0;
        const double miss = fabs(difference - v[PRODUCT][i]) - noise;
        misses[f] = isnan(miss) ? INFINITY : MAX(misses[f], miss);
        scales[f] = fmax(scales[f], fmax(v[BOUND][i], fabs(difference)));
    }
    for (guint f = 0; f < count; f++)
        if (isfinite(misses[f]))
            least[f] = fmin(least[f], misses[f] == 0 ? 0 : misses[f] / scales[f]);
}

static double check_direction(const Check *check, const BrioMatrix *matrix, const char *name, GString *table)
{
    const GPtrArray *fields = check->layout->model->fields;
    brio_matrix_multiply(matrix, check->vectors[DIRECTION], check->vectors[DIRECTION],
                         check->vectors[PRODUCT], check->vectors[BOUND]);
    g_autofree double *least = g_new0(double, fields->len);
    for (int i = 0; i < check->system.unknown_count; i++)
        least[check->fields[i]] = 1;
    guint worst = check->fields[0];
    int tried = 0;
    for (int k = 0; k < STEP_COUNT && least[worst] > CLOSE_ENOUGH; k++) {
        const double step = pow(10, -3 - k);
        if (try_evaluate(check, -step, BEHIND) && try_evaluate(check, step, AHEAD))
            compare(check, step, tried++ == 0, least);
        for (guint f = 0; f < fields->len; f++)
            worst = least[f] > least[worst] ? f : worst;
    }
    g_string_append_printf(table, "by %-14s %.1e, in the equations of %s\n", name, least[worst],
                           ((BrioField *)fields->pdata[worst])->name);
    return least[worst];
}

static bool check_all(const Check *check, GString *table, double *worst, GError **error)
{
    g_autoptr(BrioMatrix) matrix = NULL;
    check->system.get(check->system.data, check->vectors[VALUES]);
    if (!shake(check, error) || !check->system.jacobian(check->system.data, &matrix, error))
        return false;
    brio_matrix_multiply(matrix, check->vectors[VALUES], check->vectors[VALUES], check->vectors[PRODUCT],
                         check->vectors[TERMS]);
    *worst = 0;
    BRIO_FOR_EACH (const BrioField, field, check->layout->model->fields)
        for (int c = 0; c < field->components && brio_layout_has_unknowns(check->layout, field); c++) {
            g_autofree char *name = brio_component_name(field->name, field->components, c);
            if (choose_direction(check, field, c))
                *worst = fmax(*worst, check_direction(check, matrix, name, table));
        }
    return true;
}

bool brio_check_jacobian(BrioDiscrete *discrete, GString *table, double *worst, GError **error)
{
    BrioState *state = discrete->state;
    if (discrete->model->clock.section)
        brio_state_advance(state, state->moment.steps[0], state->moment.time + state->moment.steps[0]);
    g_autofree int *fields = g_new0(int, state->layout->unknown_count + 1);
    for (int i = 0; i < state->layout->unknown_count; i++)
        fields[i] = brio_layout_field_of(state->layout, state->layout->free_dofs[i])->index;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Check check = {.system = brio_discrete_system(discrete),
                   .layout = state->layout,
                   .fields = fields,
                   .random = random};
    for (int v = 0; v < VECTOR_COUNT; v++) {
        check.vectors[v] = brio_vector_new(state->layout->unknown_count);
        check.entries[v] = brio_vector_entries(check.vectors[v]);
    }
    const bool checked = check_all(&check, table, worst, error);
    for (int v = 0; v < VECTOR_COUNT; v++)
        brio_vector_free(check.vectors[v]);
    return checked;
}
