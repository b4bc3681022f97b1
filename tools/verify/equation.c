/* The checks of an equation's declaration, and the slots that follow from it. */
#include "verify/fixture.h"

typedef struct {
    brio_equation abi;
    brio_equation_needs needs;
    int field_count;
    int output_count;
    bool has_strain;
    int trial_count;
} Equation;

static Equation read_equation(const TestCase *test)
{
    Equation equation = {0};
    brio_struct_widen(&equation.abi, sizeof equation.abi, equation_of(test->subject->component));
    brio_struct_widen(&equation.needs, sizeof equation.needs, equation.abi.needs);
    while (equation.abi.fields[equation.field_count].name)
        equation.field_count++;
    for (; equation.abi.outputs[equation.output_count].name; equation.output_count++) {
        equation.has_strain |= equation.abi.outputs[equation.output_count].role == BRIO_STRAIN;
        equation.trial_count += equation.abi.outputs[equation.output_count].role == BRIO_TRIAL_STRAIN;
    }
    return equation;
}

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

static void add_setting(TestCase *test, Fixture *fixture, int index, char *name, const char *unmet_need,
                        double least)
{
    const Slot slot = {index, name, unmet_need ? SLOT_UNASKED : SLOT_SETTING, unmet_need};
    fixture_add_input(test, fixture, slot, least, 0.9);
}

static void add_geometry(TestCase *test, Fixture *fixture, const Equation *equation)
{
    const char *unmet_need = equation->needs.cell_dim ? NULL : ".needs.cell_dim";
    const int tangent_count = equation->needs.cell_dim ? MIN(equation->needs.cell_dim, 2) : fixture->dim - 1;
    fixture_add_input(test, fixture, (Slot){BRIO_SLOT_TIME, g_strdup("time"), SLOT_FIXED, NULL}, 0.1, 0.9);
    add_setting(test, fixture, BRIO_SLOT_CELL_SIZE, g_strdup("cell_size"),
                equation->needs.cell_size ? NULL : ".needs.cell_size = true", 0.1);
    add_setting(test, fixture, BRIO_SLOT_RADIAL_WEIGHT, g_strdup("radial_weight"), NULL, 0.1);
    for (int k = 0; k < fixture->dim; k++) {
        add_setting(test, fixture, BRIO_SLOT_POSITION + k, g_strdup_printf("position[%d]", k), NULL, 0.1);
        add_setting(test, fixture, BRIO_SLOT_NORMAL + k, g_strdup_printf("normal[%d]", k), NULL, -0.9);
        add_setting(test, fixture, BRIO_SLOT_MESH_VELOCITY + k, g_strdup_printf("mesh_velocity[%d]", k), NULL,
                    -0.9);
        for (int a = 0; a < tangent_count; a++)
            add_setting(test, fixture, BRIO_SLOT_TANGENT + 3 * a + k,
                        g_strdup_printf("tangent[%d][%d]", a, k), unmet_need, -0.9);
    }
    for (int a = 0; a < tangent_count; a++)
        for (int b = 0; b < tangent_count; b++)
            add_setting(test, fixture, BRIO_SLOT_CURVATURE + 2 * a + b,
                        g_strdup_printf("curvature[%d][%d]", a, b), unmet_need, -0.9);
    turn_frame(test, fixture);
}

static void add_state(TestCase *test, Fixture *fixture, int index, char *name, const char *unmet_need)
{
    const Slot slot = {index, name, unmet_need ? SLOT_UNASKED : SLOT_STATE, unmet_need};
    fixture_add_input(test, fixture, slot, -0.8, 0.8);
}

static void add_field(TestCase *test, Fixture *fixture, const Equation *equation, int f, int c)
{
    const brio_field *field = &equation->abi.fields[f];
    const brio_equation_needs *needs = &equation->needs;
    const int first = BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS;
    g_autofree char *of = g_strdup_printf("[%s][%d]", field->name, c);
    add_state(test, fixture, first + BRIO_SLOT_VALUE + c, g_strconcat("value", of, NULL), NULL);
    add_state(test, fixture, first + BRIO_SLOT_RATE + c, g_strconcat("rate", of, NULL),
              needs->time_derivatives >= 1 ? NULL : ".needs.time_derivatives = 1");
    add_state(test, fixture, first + BRIO_SLOT_ACCELERATION + c, g_strconcat("acceleration", of, NULL),
              needs->time_derivatives >= 2 ? NULL : ".needs.time_derivatives = 2");
    for (int k = 0; k < fixture->dim; k++) {
        add_state(test, fixture, first + BRIO_SLOT_GRADIENT + 3 * c + k,
                  g_strdup_printf("gradient%s[%d]", of, k),
                  field->continuity >= BRIO_C0 || needs->hessians ? NULL : "a field that is BRIO_C0");
        for (int l = 0; l < fixture->dim; l++)
            add_state(test, fixture, first + BRIO_SLOT_HESSIAN + 9 * c + 3 * k + l,
                      g_strdup_printf("hessian%s[%d][%d]", of, k, l),
                      field->continuity == BRIO_C1 || needs->hessians ? NULL : ".needs.hessians = true");
    }
}

static bool add_inputs(TestCase *test, Fixture *fixture, const Equation *equation)
{
    int components[BRIO_MAX_COMPONENTS];
    add_geometry(test, fixture, equation);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            add_state(test, fixture, BRIO_SLOT_STRESS + 3 * i + j, g_strdup_printf("stress[%d][%d]", i, j),
                      equation->has_strain ? NULL : "an output with the role BRIO_STRAIN");
    for (int i = 0; i < 9 * BRIO_MAX_TRIAL_STRAINS; i++)
        add_state(test, fixture, BRIO_SLOT_TRIAL_STRESS + i,
                  g_strdup_printf("trial_stress[%d][%d][%d]", i / 9, i % 9 / 3, i % 3),
                  i / 9 < equation->trial_count ? NULL : "an output with the role BRIO_TRIAL_STRAIN");
    for (int f = 0; f < equation->field_count; f++)
        for (int c = 0; c < list_components(equation->abi.fields[f].components, fixture->dim, components);
             c++)
            add_field(test, fixture, equation, f, c);
    return fixture_add_coefficients(test, fixture,
                                    BRIO_POINT_SLOTS + equation->field_count * BRIO_FIELD_SLOTS);
}

static void add_terms(Fixture *fixture, const brio_field *field, int first)
{
    int components[BRIO_MAX_COMPONENTS];
    for (int c = 0; c < list_components(field->components, fixture->dim, components); c++) {
        fixture_add_output(fixture, first + BRIO_SLOT_VALUE + c,
                           g_strdup_printf("f->value[%s][%d]", field->name, c));
        for (int k = 0; k < fixture->dim && field->continuity >= BRIO_C0; k++) {
            fixture_add_output(fixture, first + BRIO_SLOT_GRADIENT + 3 * c + k,
                               g_strdup_printf("f->gradient[%s][%d][%d]", field->name, c, k));
            for (int l = 0; l < fixture->dim && field->continuity == BRIO_C1; l++)
                fixture_add_output(fixture, first + BRIO_SLOT_HESSIAN + 9 * c + 3 * k + l,
                                   g_strdup_printf("f->hessian[%s][%d][%d][%d]", field->name, c, k, l));
        }
    }
}

static void add_output(Fixture *fixture, const brio_output *output, int first)
{
    int components[BRIO_MAX_COMPONENTS];
    for (int i = 0; i < list_components(output->components, fixture->dim, components); i++)
        fixture_add_output(fixture, first + components[i],
                           g_strdup_printf("f->output[%s][%d]", output->name, components[i]));
}

static bool holds_in(const Equation *equation, int dim)
{
    return equation->needs.dim ? dim == equation->needs.dim : dim >= equation->needs.cell_dim;
}

GPtrArray *equation_fixtures(TestCase *test)
{
    const Equation equation = read_equation(test);
    const int term_count = equation.field_count * BRIO_FIELD_SLOTS;
    const int input_count = BRIO_POINT_SLOTS + term_count + BRIO_MAX_COMPONENTS * count_coefficients(test);
    g_autoptr(GPtrArray) fixtures = g_ptr_array_new_with_free_func((GDestroyNotify)fixture_free);
    for (int dim = 1; dim <= 3 && equation.needs.form != BRIO_INTEGRAND; dim++) {
        if (!holds_in(&equation, dim))
            continue;
        Fixture *terms = fixture_new(equation.abi.terms, dim, input_count, term_count);
        g_ptr_array_add(fixtures, terms);
        for (int f = 0; f < equation.field_count; f++)
            add_terms(terms, &equation.abi.fields[f], f * BRIO_FIELD_SLOTS);
        if (!equation.output_count)
            continue;
        Fixture *derive =
            fixture_new(equation.abi.derive, dim, input_count, equation.output_count * BRIO_MAX_COMPONENTS);
        g_ptr_array_add(fixtures, derive);
        for (int i = 0; i < equation.output_count; i++)
            add_output(derive, &equation.abi.outputs[i], i * BRIO_MAX_COMPONENTS);
    }
    for (guint i = 0; i < fixtures->len; i++)
        if (!add_inputs(test, fixtures->pdata[i], &equation))
            return NULL;
    return g_steal_pointer(&fixtures);
}

static bool has_shape(int components, int other_allowed)
{
    return (components >= 1 && components <= BRIO_MAX_COMPONENTS) || components == BRIO_VECTOR ||
           components == other_allowed;
}

static bool check_needs(TestCase *test, const Equation *equation, GHashTable *keys)
{
    const brio_equation_needs *needs = &equation->needs;
    if ((unsigned)needs->form > BRIO_INTEGRAND || (unsigned)needs->dim > 3 || (unsigned)needs->cell_dim > 3 ||
        (unsigned)needs->time_derivatives > 2)
        return test_fail(test, "The form, a dimension or time_derivatives in .needs is out of range.");
    g_autofree char *condition = needs->hessians_if ? brio_key_spelling(needs->hessians_if) : NULL;
    if (condition && !g_hash_table_contains(keys, condition))
        return test_fail(test, ".needs.hessians_if names \"%s\", which is no coefficient.", condition);
    if (needs->form == BRIO_INTEGRAND)
        return count_coefficients(test) > 0 || test_fail(test, "It has no coefficient to integrate.");
    if (!equation->field_count)
        return test_fail(test, "It has no field.");
    return (equation->abi.terms && (equation->abi.derive || !equation->output_count)) ||
           test_fail(test, "It lacks the function `terms`, or has outputs and lacks `derive`.");
}

static bool is_well_declared(TestCase *test)
{
    const Equation equation = read_equation(test);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_add(keys, g_strdup("on"));
    for (const brio_field *field = equation.abi.fields; field->name; field++) {
        if (!check_key(test, keys, field->name, field->help))
            return false;
        if (!has_shape(field->components, BRIO_UP_TO_3) || (unsigned)field->continuity > BRIO_C1)
            return test_fail(test, "The field %s has no valid shape or continuity.", field->name);
    }
    if (equation.trial_count > (equation.has_strain ? BRIO_MAX_TRIAL_STRAINS : 0))
        return test_fail(test, "Trial strains need a BRIO_STRAIN beside them, and at most %d are allowed.",
                         BRIO_MAX_TRIAL_STRAINS);
    for (const brio_output *output = equation.abi.outputs; output->name; output++) {
        if (!g_regex_match_simple("^[[:alpha:]_]\\w*$", output->name, 0, 0))
            return test_fail(test, "Formulas cannot name the output \"%s\". Use _ for -.", output->name);
        if (!has_shape(output->components, BRIO_MATRIX))
            return test_fail(test, "The output %s has no valid shape.", output->name);
    }
    return check_coefficients(test, keys) && check_needs(test, &equation, keys);
}

static bool has_terms_for(const Fixture *fixture, int field)
{
    g_autofree Row *results = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (slot_at(fixture->outputs, i)->index / BRIO_FIELD_SLOTS == field && results[i][point] != 0)
                return true;
    return false;
}

static bool tests_each_field(TestCase *test)
{
    const Equation equation = read_equation(test);
    g_autoptr(GPtrArray) fixtures = equation_fixtures(test);
    for (int f = 0; fixtures && fixtures->len && f < equation.field_count; f++) {
        bool has_terms = false;
        BRIO_FOR_EACH (const Fixture, fixture, fixtures)
            has_terms |= fixture->function == equation.abi.terms && has_terms_for(fixture, f);
        if (!has_terms)
            return test_fail(test, "All the terms of the field %s are zero.", equation.abi.fields[f].name);
    }
    return fixtures != NULL;
}

const Check equation_checks[] = {
    {"declares its fields, coefficients and outputs", is_well_declared,
     "Each row needs a name of its own, a shape such as BRIO_SCALAR, and a line of help. A row that is "
     "left out ends its table.",
     true},
    {"gives terms for each field", tests_each_field,
     "f->gradient counts only for a field that is BRIO_C0, and f->hessian for one that is BRIO_C1. A field "
     "that it only reads should be a coefficient.",
     false},
    {0},
};
