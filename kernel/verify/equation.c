/* The checks of an equation's declaration, and the slots that follow from it. */
#include "verify/rig.h"

typedef struct {
    brio_equation abi;
    brio_equation_needs needs;
    int field_count;
    int output_count;
    bool has_strain;
} Equation;

static Equation read_equation(const Trial *trial)
{
    Equation equation = {0};
    brio_struct_widen(&equation.abi, sizeof equation.abi, equation_of(trial->subject->component));
    brio_struct_widen(&equation.needs, sizeof equation.needs, equation.abi.needs);
    while (equation.abi.fields[equation.field_count].name)
        equation.field_count++;
    for (; equation.abi.outputs[equation.output_count].name; equation.output_count++)
        equation.has_strain |= equation.abi.outputs[equation.output_count].role == BRIO_STRAIN;
    return equation;
}

/* Random orthonormal axes, made by a reflection: the normal is the last, and the tangents come first. */
static void turn_frame(Trial *trial, Rig *rig)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        double mirror[3] = {0};
        double squared = 0;
        for (int k = 0; k < rig->dim; k++) {
            mirror[k] = trial_random(trial, 0.2, 1);
            squared += mirror[k] * mirror[k];
        }
        for (int a = 0; a < rig->dim; a++)
            for (int k = 0; k < rig->dim; k++)
                rig->values[(a == rig->dim - 1 ? BRIO_SLOT_NORMAL : BRIO_SLOT_TANGENT + 3 * a) + k][point] =
                    (a == k) - 2 * mirror[a] * mirror[k] / squared;
    }
}

static void add_setting(Trial *trial, Rig *rig, int index, char *name, const char *unmet_need, double least)
{
    const Slot slot = {index, name, unmet_need ? SLOT_UNASKED : SLOT_SETTING, unmet_need};
    rig_add_input(trial, rig, slot, least, 0.9);
}

static void add_place(Trial *trial, Rig *rig, const Equation *equation)
{
    const char *frame = equation->needs.cell_dim ? NULL : ".needs.cell_dim";
    const int tangent_count = equation->needs.cell_dim ? MIN(equation->needs.cell_dim, 2) : rig->dim - 1;
    rig_add_input(trial, rig, (Slot){BRIO_SLOT_TIME, g_strdup("time"), SLOT_FIXED, NULL}, 0.1, 0.9);
    add_setting(trial, rig, BRIO_SLOT_CELL_SIZE, g_strdup("cell_size"),
                equation->needs.cell_size ? NULL : ".needs.cell_size = true", 0.1);
    for (int k = 0; k < rig->dim; k++) {
        add_setting(trial, rig, BRIO_SLOT_POSITION + k, g_strdup_printf("position[%d]", k), NULL, 0.1);
        add_setting(trial, rig, BRIO_SLOT_NORMAL + k, g_strdup_printf("normal[%d]", k), NULL, -0.9);
        add_setting(trial, rig, BRIO_SLOT_MESH_VELOCITY + k, g_strdup_printf("mesh_velocity[%d]", k), NULL,
                    -0.9);
        for (int a = 0; a < tangent_count; a++)
            add_setting(trial, rig, BRIO_SLOT_TANGENT + 3 * a + k, g_strdup_printf("tangent[%d][%d]", a, k),
                        frame, -0.9);
    }
    for (int a = 0; a < tangent_count; a++)
        for (int b = 0; b < tangent_count; b++)
            add_setting(trial, rig, BRIO_SLOT_CURVATURE + 2 * a + b,
                        g_strdup_printf("curvature[%d][%d]", a, b), frame, -0.9);
    turn_frame(trial, rig);
}

static void add_state(Trial *trial, Rig *rig, int index, char *name, const char *unmet_need)
{
    const Slot slot = {index, name, unmet_need ? SLOT_UNASKED : SLOT_STATE, unmet_need};
    rig_add_input(trial, rig, slot, -0.8, 0.8);
}

static void add_field(Trial *trial, Rig *rig, const Equation *equation, int f, int c)
{
    const brio_field *field = &equation->abi.fields[f];
    const brio_equation_needs *needs = &equation->needs;
    const int first = BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS;
    g_autofree char *of = g_strdup_printf("[%s][%d]", field->name, c);
    add_state(trial, rig, first + BRIO_SLOT_VALUE + c, g_strconcat("value", of, NULL), NULL);
    add_state(trial, rig, first + BRIO_SLOT_RATE + c, g_strconcat("rate", of, NULL),
              needs->time_derivatives >= 1 ? NULL : ".needs.time_derivatives = 1");
    add_state(trial, rig, first + BRIO_SLOT_ACCELERATION + c, g_strconcat("acceleration", of, NULL),
              needs->time_derivatives >= 2 ? NULL : ".needs.time_derivatives = 2");
    for (int k = 0; k < rig->dim; k++) {
        add_state(trial, rig, first + BRIO_SLOT_GRADIENT + 3 * c + k,
                  g_strdup_printf("gradient%s[%d]", of, k),
                  field->continuity >= BRIO_C0 || needs->hessians ? NULL : "a field that is BRIO_C0");
        for (int l = 0; l < rig->dim; l++)
            add_state(trial, rig, first + BRIO_SLOT_HESSIAN + 9 * c + 3 * k + l,
                      g_strdup_printf("hessian%s[%d][%d]", of, k, l),
                      field->continuity == BRIO_C1 || needs->hessians ? NULL : ".needs.hessians = true");
    }
}

static bool add_inputs(Trial *trial, Rig *rig, const Equation *equation)
{
    int components[BRIO_MAX_COMPONENTS];
    add_place(trial, rig, equation);
    for (int i = 0; i < 9; i++)
        add_state(trial, rig, BRIO_SLOT_STRESS + i, g_strdup_printf("stress[%d][%d]", i / 3, i % 3),
                  equation->has_strain ? NULL : "an output with the role BRIO_STRAIN");
    for (int f = 0; f < equation->field_count; f++)
        for (int c = 0; c < list_components(equation->abi.fields[f].components, rig->dim, components); c++)
            add_field(trial, rig, equation, f, c);
    return rig_add_coefficients(trial, rig, BRIO_POINT_SLOTS + equation->field_count * BRIO_FIELD_SLOTS);
}

static void add_terms(Rig *rig, const brio_field *field, int first)
{
    int components[BRIO_MAX_COMPONENTS];
    for (int c = 0; c < list_components(field->components, rig->dim, components); c++) {
        rig_add_output(rig, first + BRIO_SLOT_VALUE + c, g_strdup_printf("f->value[%s][%d]", field->name, c));
        for (int k = 0; k < rig->dim && field->continuity >= BRIO_C0; k++) {
            rig_add_output(rig, first + BRIO_SLOT_GRADIENT + 3 * c + k,
                           g_strdup_printf("f->gradient[%s][%d][%d]", field->name, c, k));
            for (int l = 0; l < rig->dim && field->continuity == BRIO_C1; l++)
                rig_add_output(rig, first + BRIO_SLOT_HESSIAN + 9 * c + 3 * k + l,
                               g_strdup_printf("f->hessian[%s][%d][%d][%d]", field->name, c, k, l));
        }
    }
}

static void add_output(Rig *rig, const brio_output *output, int first)
{
    int components[BRIO_MAX_COMPONENTS];
    for (int i = 0; i < list_components(output->components, rig->dim, components); i++)
        rig_add_output(rig, first + components[i],
                       g_strdup_printf("f->output[%s][%d]", output->name, components[i]));
}

static bool holds_in(const Equation *equation, int dim)
{
    return equation->needs.dim ? dim == equation->needs.dim : dim >= equation->needs.cell_dim;
}

GPtrArray *equation_rigs(Trial *trial)
{
    const Equation equation = read_equation(trial);
    const int term_count = equation.field_count * BRIO_FIELD_SLOTS;
    const int input_count = BRIO_POINT_SLOTS + term_count + BRIO_MAX_COMPONENTS * count_coefficients(trial);
    g_autoptr(GPtrArray) rigs = g_ptr_array_new_with_free_func((GDestroyNotify)rig_free);
    for (int dim = 1; dim <= 3 && equation.needs.form != BRIO_INTEGRAND; dim++) {
        if (!holds_in(&equation, dim))
            continue;
        Rig *terms = rig_new(equation.abi.terms, dim, input_count, term_count);
        g_ptr_array_add(rigs, terms);
        for (int f = 0; f < equation.field_count; f++)
            add_terms(terms, &equation.abi.fields[f], f * BRIO_FIELD_SLOTS);
        if (!equation.output_count)
            continue;
        Rig *derive =
            rig_new(equation.abi.derive, dim, input_count, equation.output_count * BRIO_MAX_COMPONENTS);
        g_ptr_array_add(rigs, derive);
        for (int i = 0; i < equation.output_count; i++)
            add_output(derive, &equation.abi.outputs[i], i * BRIO_MAX_COMPONENTS);
    }
    for (guint i = 0; i < rigs->len; i++)
        if (!add_inputs(trial, rigs->pdata[i], &equation))
            return NULL;
    return g_steal_pointer(&rigs);
}

static bool has_shape(int components, int other_allowed)
{
    return (components >= 1 && components <= BRIO_MAX_COMPONENTS) || components == BRIO_VECTOR ||
           components == other_allowed;
}

static bool check_needs(Trial *trial, const Equation *equation, GHashTable *keys)
{
    const brio_equation_needs *needs = &equation->needs;
    if ((unsigned)needs->form > BRIO_INTEGRAND || (unsigned)needs->dim > 3 || (unsigned)needs->cell_dim > 3 ||
        (unsigned)needs->time_derivatives > 2)
        return trial_fail(trial, "The form, a dimension or time_derivatives in .needs is out of range.");
    g_autofree char *condition = needs->hessians_if ? brio_key_spelling(needs->hessians_if) : NULL;
    if (condition && !g_hash_table_contains(keys, condition))
        return trial_fail(trial, ".needs.hessians_if names \"%s\", which is no coefficient.", condition);
    if (needs->form == BRIO_INTEGRAND)
        return count_coefficients(trial) > 0 || trial_fail(trial, "It has no coefficient to integrate.");
    if (!equation->field_count)
        return trial_fail(trial, "It has no field.");
    return (equation->abi.terms && (equation->abi.derive || !equation->output_count)) ||
           trial_fail(trial, "It lacks the function `terms`, or has outputs and lacks `derive`.");
}

static bool is_well_declared(Trial *trial)
{
    const Equation equation = read_equation(trial);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_add(keys, g_strdup("on"));
    for (const brio_field *field = equation.abi.fields; field->name; field++) {
        if (!check_key(trial, keys, field->name, field->help))
            return false;
        if (!has_shape(field->components, BRIO_UP_TO_3) || (unsigned)field->continuity > BRIO_C1)
            return trial_fail(trial, "The field %s has no valid shape or continuity.", field->name);
    }
    for (const brio_output *output = equation.abi.outputs; output->name; output++) {
        if (!g_regex_match_simple("^[[:alpha:]_]\\w*$", output->name, 0, 0))
            return trial_fail(trial, "Formulas cannot name the output \"%s\". Use _ for -.", output->name);
        if (!has_shape(output->components, BRIO_MATRIX))
            return trial_fail(trial, "The output %s has no valid shape.", output->name);
    }
    return check_coefficients(trial, keys) && check_needs(trial, &equation, keys);
}

static bool has_terms_for(const Rig *rig, int field)
{
    g_autofree Row *results = rig_call(rig, rig->values, NO_SLOT, BRIO_PORTABLE);
    for (guint i = 0; i < rig->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            if (slot_at(rig->outputs, i)->index / BRIO_FIELD_SLOTS == field && results[i][point] != 0)
                return true;
    return false;
}

static bool tests_each_field(Trial *trial)
{
    const Equation equation = read_equation(trial);
    g_autoptr(GPtrArray) rigs = equation_rigs(trial);
    for (int f = 0; rigs && rigs->len && f < equation.field_count; f++) {
        bool has_terms = false;
        for (guint i = 0; i < rigs->len; i++) {
            const Rig *rig = rigs->pdata[i];
            has_terms |= rig->function == equation.abi.terms && has_terms_for(rig, f);
        }
        if (!has_terms)
            return trial_fail(trial, "All the terms of the field %s are zero.", equation.abi.fields[f].name);
    }
    return rigs != NULL;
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
