/* The checks of an equation's declaration, and of the terms that it allows. */
#include "verify/fixture.h"

static bool has_shape(int components)
{
    return components >= BRIO_UP_TO_3 && components != 0;
}

static bool check_functions(TestCase *test, const Tables *tables)
{
    const brio_equation *abi = &tables->equation;
    if (tables->needs.form == BRIO_BETWEEN_CELLS && !abi->between)
        return test_fail(test, "Its form is BRIO_BETWEEN_CELLS, but it lacks the function `between`.");
    if (tables->needs.form != BRIO_BETWEEN_CELLS && !abi->terms)
        return test_fail(test, "It lacks the function `terms`.");
    if (tables->needs.form != BRIO_IN_CELLS && abi->on_faces)
        return test_fail(test, "It has `on_faces`, which only the form BRIO_IN_CELLS uses.");
    if (tables->needs.form != BRIO_IN_CELLS && tables->needs.form != BRIO_BETWEEN_CELLS && abi->between)
        return test_fail(test, "It has `between`, which its form never uses.");
    return abi->derive || !(abi->outputs->name || tables->state->name) ||
           test_fail(test, "It has outputs or a state, and lacks the function `derive`.");
}

static bool check_needs(TestCase *test, const Tables *tables, GHashTable *keys)
{
    const brio_equation_needs *needs = &tables->needs;
    if ((unsigned)needs->form > BRIO_BETWEEN_CELLS || (unsigned)needs->dim > 3 ||
        (unsigned)needs->cell_dim > 3 || (unsigned)needs->time_derivatives > 2)
        return test_fail(test, "The form, a dimension or time_derivatives in .needs is out of range.");
    g_autofree char *condition = needs->hessians_if ? brio_key_spelling(needs->hessians_if) : NULL;
    if (condition && !g_hash_table_contains(keys, condition))
        return test_fail(test, ".needs.hessians_if names \"%s\", which is no coefficient.", condition);
    if (needs->form == BRIO_INTEGRAND)
        return tables->coefficients->name || test_fail(test, "It has no coefficient to integrate.");
    if (!tables->equation.fields->name)
        return test_fail(test, "It has no field.");
    return check_functions(test, tables);
}

static bool check_outputs(TestCase *test, const brio_output *output)
{
    bool has_strain = false;
    int trial_count = 0;
    for (; output->name; output++) {
        if (!g_regex_match_simple("^[[:alpha:]_]\\w*$", output->name, 0, 0))
            return test_fail(test, "Formulas cannot name the output \"%s\". Use _ for -.", output->name);
        if (!has_shape(output->components) || output->components == BRIO_UP_TO_3)
            return test_fail(test, "The output %s has no valid shape.", output->name);
        has_strain |= output->role == BRIO_STRAIN;
        trial_count += output->role == BRIO_TRIAL_STRAIN;
    }
    return trial_count <= (has_strain ? BRIO_MAX_TRIAL_STRAINS : 0) ||
           test_fail(test, "Trial strains need a BRIO_STRAIN beside them, and at most %d are allowed.",
                     BRIO_MAX_TRIAL_STRAINS);
}

static bool is_well_declared(TestCase *test)
{
    Tables tables;
    if (!read_tables(test, &tables) || !check_table_ends(test, &tables))
        return false;
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_add(keys, g_strdup("on"));
    for (const brio_field *field = tables.equation.fields; field->name; field++) {
        if (!check_key(test, keys, field->name, field->help))
            return false;
        if (!has_shape(field->components) || (unsigned)field->continuity > BRIO_C1)
            return test_fail(test, "The field %s has no valid shape or continuity.", field->name);
    }
    return check_outputs(test, tables.equation.outputs) && check_coefficients(test, &tables, keys) &&
           check_needs(test, &tables, keys);
}

static bool has_terms_for(const Fixture *fixture, const brio_field *field)
{
    g_autofree Row *results = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    for (guint i = 0; i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (slot_at(fixture->outputs, i)->field == field && results[i][point] != 0)
                return true;
    return false;
}

static bool tests_each_field(TestCase *test)
{
    g_autoptr(GPtrArray) fixtures = make_fixtures(test);
    if (!fixtures || fixtures->len == 0)
        return fixtures != NULL;
    const Fixture *first = fixtures->pdata[0];
    for (const brio_field *field = first->tables.equation.fields; field->name; field++) {
        bool has_terms = false;
        BRIO_FOR_EACH (const Fixture, fixture, fixtures)
            has_terms |= has_terms_for(fixture, field);
        if (!has_terms)
            return test_fail(test, "All the terms of the field %s are zero.", field->name);
    }
    return true;
}

/* A term may be set in only one branch, so the unknowns take several sizes. */
static bool keeps_terms_of(TestCase *test, const Fixture *fixture)
{
    bool answers = true;
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    for (int turn = 0; turn < 5 && answers; turn++) {
        if (turn > 0)
            test_excuse(test, "it crashes or does not return with large inputs");
        if (!test_find(test, find_dropped_term(fixture, values, &answers)))
            return false;
        BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
            for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++)
                values[input->index][point] *= 7;
    }
    if (!answers)
        test_remark(test, "Only a plugin that today's BRIO_EQUATION has made shows the terms that it drops.");
    return true;
}

static bool keeps_its_terms(TestCase *test)
{
    return on_each_fixture(test, keeps_terms_of);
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
    {"sets no term that its declaration drops", keeps_its_terms,
     "f->gradient needs a field that is BRIO_C0, or .needs.broken_gradients = true; f->hessian needs one "
     "that is "
     "BRIO_C1. Give each field that has terms a row, with all its components.",
     false},
    {0},
};
