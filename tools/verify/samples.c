/* The values that equations and materials are tried with. */
#include "formula/parser.h"
#include "verify/fixture.h"

#include <string.h>

/* Random orthonormal axes, made by a reflection: the normal is the last, and the tangents come first. */
static void turn_frame(TestCase *test, Fixture *fixture)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        double mirror[3] = {0};
        double squared = 0;
        for (int k = 0; k < fixture->dim; k++) {
            mirror[k] = test_random(test, 0.2, 1);
            squared += mirror[k] * mirror[k];
        }
        for (int a = 0; a < fixture->dim; a++)
            for (int k = 0; k < fixture->dim; k++)
                fixture->values[(a == fixture->dim - 1 ? BRIO_SLOT_NORMAL : BRIO_SLOT_TANGENT + 3 * a) + k]
                               [point] = (a == k) - 2 * mirror[a] * mirror[k] / squared;
    }
}

static bool may_be_negative(const Slot *input)
{
    return input->role == SLOT_UNKNOWN ||
           (input->index >= BRIO_SLOT_NORMAL && input->index < BRIO_SLOT_STRESS);
}

/* At every other point all numbers are above 0, and a matrix field is positive definite. */
static double random_value(TestCase *test, const Fixture *fixture, const Slot *input, int point)
{
    if (input->row)
        return test_random(test, 0.1, 0.4);
    if (input->role == SLOT_FIXED || !may_be_negative(input))
        return test_random(test, 0.1, 0.9);
    const double most = fixture->kind == OF_STRESS ? 0.1 : 0.8;
    const double value = test_random(test, point % 2 ? -most : most / 8, most);
    const bool is_diagonal =
        input->part == PART_VALUE && input->field->components == BRIO_MATRIX && input->component % 4 == 0;
    return input->rest != 0 ? input->rest * (1 + value) : value + 2 * (is_diagonal && point % 2 == 0);
}

/* --set fixes a coefficient, or says where a field rests. */
static bool fill_input(TestCase *test, Fixture *fixture, Slot *input)
{
    const char *key = input->role == SLOT_COEFFICIENT ? input->row->name
                      : input->part == PART_VALUE     ? input->field->name
                                                      : NULL;
    const char *text = key ? brio_section_text(test->subject->settings, key) : NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) given =
        text ? test->host.interpreter.numbers(test, BRIO_OPTION_NUMBERS, text, &error) : NULL;
    if (error)
        return test_fail(test, "--set %s takes numbers: %s", key, error->message);
    if (given) {
        const int shape = input->row ? input->row->components : input->field->components;
        const int c = input->component;
        const guint i = shape == BRIO_MATRIX ? fixture->dim * (c / 3) + c % 3 : c;
        const bool is_padding = shape == BRIO_UP_TO_3 && i >= given->len && given->len > 1;
        input->rest = is_padding ? 0 : g_array_index(given, double, i % given->len);
        input->role = input->row ? SLOT_FIXED : input->role;
    }
    for (int point = 0; point < POINT_COUNT; point++) {
        const double value = random_value(test, fixture, input, point);
        set_input(fixture->values, input, point, given && input->row ? input->rest : value);
    }
    return true;
}

static bool holds_in(const Tables *tables, int dim)
{
    const brio_equation_needs *needs = &tables->needs;
    return needs->dim ? dim == needs->dim || (dim == 3 && needs->is_about_axis) : dim >= needs->cell_dim;
}

GPtrArray *make_fixtures(TestCase *test)
{
    Tables tables;
    if (!read_tables(test, &tables))
        return NULL;
    g_autoptr(GPtrArray) fixtures = g_ptr_array_new_with_free_func((GDestroyNotify)fixture_free);
    for (int dim = 1; dim <= 3; dim++) {
        if (tables.is_material)
            add_material_fixture(&tables, dim, fixtures);
        else if (holds_in(&tables, dim))
            add_equation_fixtures(&tables, dim, fixtures);
    }
    BRIO_FOR_EACH (Fixture, fixture, fixtures) {
        fixture->values = g_new0(Row, fixture->input_count);
        BRIO_FOR_EACH_ELEMENT (Slot, input, fixture->inputs)
            if (!fill_input(test, fixture, input))
                return NULL;
        if (!tables.is_material)
            turn_frame(test, fixture);
        make_history(test, fixture, fixture->values);
    }
    return g_steal_pointer(&fixtures);
}

bool on_each_fixture(TestCase *test, bool (*check)(TestCase *, const Fixture *))
{
    g_autoptr(GPtrArray) fixtures = make_fixtures(test);
    for (guint i = 0; fixtures && i < fixtures->len; i++)
        if (!check(test, fixtures->pdata[i]))
            return false;
    return fixtures != NULL;
}

Row *values_at_rest(const Fixture *fixture)
{
    Row *values = fixture_copy(fixture, fixture->values);
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++)
            set_input(values, input, point, input->rest);
    start_state(fixture, values);
    return values;
}

typedef struct {
    const Fixture *fixture;
    Row *values;
    int point;
} Point;

/* A default may use the coefficients, and a few other names. */
static BrioLookup find_at_point(const BrioNamespace *scope, const char *name, BrioTensor *value,
                                GError **error)
{
    (void)error;
    const Point *at = scope->data;
    g_autofree char *key = brio_key_spelling(name);
    value->count = 0;
    BRIO_FOR_EACH_ELEMENT (const Slot, input, at->fixture->inputs) {
        g_autofree char *own = input->row ? brio_key_spelling(input->row->name) : NULL;
        if (own && g_str_equal(own, key) &&
            value->count <
                MIN(count_components(input->row->components, at->fixture->dim), BRIO_MAX_COMPONENTS))
            value->at[value->count++] = brio_number(scope->pool, at->values[input->index][at->point]);
    }
    if (g_str_equal(name, "frame_dim") || g_str_has_prefix(name, "has_"))
        *value = brio_tensor_of(brio_number(scope->pool, *name == 'f' ? at->fixture->dim : 0));
    return value->count ? BRIO_FOUND : BRIO_NOT_FOUND;
}

/* Gives the slots of one row, from `first` on, its fallback. One that only a problem can evaluate is left. */
static void take_fallback(const Point *at, const Slot *first, BrioPool *pool)
{
    int depth = 0;
    const BrioNamespace scope = {.pool = pool, .find = find_at_point, .depth = &depth, .data = (void *)at};
    const brio_coefficient *row = first->row;
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) nodes =
        brio_formula_parse(&scope, row->fallback && *row->fallback ? row->fallback : "0", &error);
    for (int i = 0; nodes && i < count_components(row->components, at->fixture->dim); i++) {
        const guint index = nodes->len == 1 ? 0 : nodes->len == BRIO_MAX_COMPONENTS ? first[i].component : i;
        BrioNode node = index < nodes->len ? nodes->pdata[index] : pool->zero;
        if (node->op == BRIO_OP_NUMBER)
            at->values[first[i].index][at->point] = node->number;
    }
}

static void take_fallbacks(const Fixture *fixture, Row *values, SlotRole role, double factor)
{
    g_autoptr(BrioPool) pool = brio_pool_new();
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == role; point++) {
            if (role == SLOT_COEFFICIENT && !input->row->fallback)
                values[input->index][point] *= factor;
            else if (input->component == 0)
                take_fallback(&(Point){fixture, values, point}, input, pool);
        }
}

void take_defaults(const Fixture *fixture, Row *values, double factor)
{
    take_fallbacks(fixture, values, SLOT_COEFFICIENT, factor);
}

void start_state(const Fixture *fixture, Row *values)
{
    take_fallbacks(fixture, values, SLOT_MEMORY, 1);
}

void renew_state(const Fixture *fixture, Row *values)
{
    g_autofree int *renewals = g_new(int, fixture->inputs->len);
    g_autofree int *olds = g_new(int, fixture->inputs->len);
    int count = 0;
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs) {
        renewals[count] = input->renewal;
        olds[count] = input->index;
        count += input->role == SLOT_MEMORY;
    }
    if (count == 0)
        return;
    Fixture renewing = *fixture;
    renewing.function = fixture->tables.is_material ? fixture->function : fixture->tables.equation.derive;
    g_autofree Row *renewed = fixture_call_for(&renewing, values, renewals, count);
    for (int point = 0; point < POINT_COUNT; point++) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += renewed[i][point];
        for (int i = 0; i < count && isfinite(sum); i++)
            values[olds[i]][point] = renewed[i][point];
    }
}

/* A state is only ever one that the plugin has made itself: random numbers might break what it relies on. */
void make_history(TestCase *test, const Fixture *fixture, Row *values)
{
    if (!fixture->tables.state->name)
        return;
    start_state(fixture, values);
    g_autofree Row *past = fixture_copy(fixture, values);
    for (int step = 0; step < 2; step++) {
        BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
            for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++) {
                const double change = values[input->index][point] - input->rest;
                set_input(past, input, point,
                          input->rest + change * test_random(test, point % 2 ? -1.5 : 0.2, 1.5));
            }
        renew_state(fixture, past);
    }
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == SLOT_MEMORY; point++)
            values[input->index][point] = point % 5 ? past[input->index][point] : values[input->index][point];
}
