/* The slots of an equation's functions, with the names that its author knows them by. */
#include "verify/fixture.h"

int count_field_slots(const Tables *tables)
{
    int count = 0;
    for (const brio_field *field = tables->equation.fields; field->name; field++)
        count += BRIO_FIELD_SLOTS * count_rows(field->components);
    return count;
}

static int count_role(const Tables *tables, brio_output_role role)
{
    int count = 0;
    for (const brio_output *output = tables->equation.outputs; output->name; output++)
        count += output->role == role;
    return count;
}

static int count_output_slots(const Tables *tables)
{
    int count = 0;
    for (const brio_output *output = tables->equation.outputs; output->name; output++)
        count += BRIO_MAX_COMPONENTS * count_rows(output->components);
    return count;
}

static void add_input(Fixture *fixture, Slot slot, int index, char *name, const char *unmet_need)
{
    slot.index = index;
    slot.name = name;
    slot.role = unmet_need ? SLOT_UNASKED : slot.role;
    slot.need = unmet_need;
    add_slot(fixture->inputs, slot);
}

static void add_geometry(Fixture *fixture)
{
    const Slot fixed = {.role = SLOT_FIXED};
    const Slot place = {.role = SLOT_PLACE};
    const Slot axis = {.role = SLOT_AXIS};
    const brio_equation_needs *needs = &fixture->tables.needs;
    const char *frame_need = needs->cell_dim ? NULL : ".needs.cell_dim";
    const char *size_need = needs->cell_size ? NULL : ".needs.cell_size = true";
    const int tangent_count = needs->cell_dim ? MIN(needs->cell_dim, 2) : fixture->dim - 1;
    add_input(fixture, fixed, BRIO_SLOT_TIME, g_strdup("time"), NULL);
    add_input(fixture, fixed, BRIO_SLOT_STEP, g_strdup("step"), NULL);
    add_input(fixture, place, BRIO_SLOT_CELL_SIZE, g_strdup("cell_size"), size_need);
    add_input(fixture, place, BRIO_SLOT_TRACE_BOUND, g_strdup("trace_bound"), size_need);
    add_input(fixture, place, BRIO_SLOT_RADIAL_WEIGHT, g_strdup("radial_weight"), NULL);
    for (int k = 0; k < fixture->dim; k++) {
        add_input(fixture, place, BRIO_SLOT_POSITION + k, g_strdup_printf("position[%d]", k), NULL);
        add_input(fixture, axis, BRIO_SLOT_NORMAL + k, g_strdup_printf("normal[%d]", k), NULL);
        add_input(fixture, place, BRIO_SLOT_MESH_VELOCITY + k, g_strdup_printf("mesh_velocity[%d]", k), NULL);
        for (int a = 0; a < tangent_count; a++)
            add_input(fixture, axis, BRIO_SLOT_TANGENT + 3 * a + k, g_strdup_printf("tangent[%d][%d]", a, k),
                      frame_need);
    }
    for (int a = 0; a < tangent_count; a++)
        for (int b = 0; b < tangent_count; b++)
            add_input(fixture, place, BRIO_SLOT_CURVATURE + 2 * a + b,
                      g_strdup_printf("curvature[%d][%d]", a, b), frame_need);
}

static void add_stresses(Fixture *fixture)
{
    const int trial_count = count_role(&fixture->tables, BRIO_TRIAL_STRAIN);
    for (int i = 0; i < 9; i++)
        add_input(fixture, (Slot){.part = PART_TENSOR, .component = i}, BRIO_SLOT_STRESS + i,
                  g_strdup_printf("stress[%d][%d]", i / 3, i % 3),
                  count_role(&fixture->tables, BRIO_STRAIN) ? NULL : "an output with the role BRIO_STRAIN");
    for (int i = 0; i < 9 * BRIO_MAX_TRIAL_STRAINS; i++)
        add_input(fixture, (Slot){.role = SLOT_PLACE}, BRIO_SLOT_TRIAL_STRESS + i,
                  g_strdup_printf("trial_stress[%d][%d][%d]", i / 9, i % 9 / 3, i % 3),
                  i / 9 < trial_count ? NULL : "an output with the role BRIO_TRIAL_STRAIN");
}

/* The inputs and the terms of one component of a field. `first` is the first slot of its row, less the
 * point's. */
static void add_component(Fixture *fixture, const brio_field *field, int c, int first, const char *side)
{
    const brio_equation_needs *needs = &fixture->tables.needs;
    const bool has_flux = field->continuity >= BRIO_C0 || needs->broken_gradients;
    const int in = BRIO_POINT_SLOTS + first;
    const int n = c % BRIO_MAX_COMPONENTS;
    const Slot other = {.field = field, .component = c};
    g_autofree char *of = g_strdup_printf("[%s][%d]", field->name, c);
    add_input(fixture, (Slot){.field = field, .part = PART_VALUE, .component = c}, in + BRIO_SLOT_VALUE + n,
              g_strconcat(side, "value", of, NULL), NULL);
    add_input(fixture, other, in + BRIO_SLOT_RATE + n, g_strconcat(side, "rate", of, NULL),
              needs->time_derivatives >= 1 ? NULL : ".needs.time_derivatives = 1");
    add_input(fixture, other, in + BRIO_SLOT_ACCELERATION + n, g_strconcat(side, "acceleration", of, NULL),
              needs->time_derivatives >= 2 ? NULL : ".needs.time_derivatives = 2");
    for (int k = 0; k < fixture->dim; k++) {
        add_input(fixture, (Slot){.field = field, .part = PART_GRADIENT, .component = c, .axis = k},
                  in + BRIO_SLOT_GRADIENT + 3 * n + k, g_strdup_printf("%sgradient%s[%d]", side, of, k),
                  has_flux || needs->hessians ? NULL
                                              : "a field that is BRIO_C0, or .needs.broken_gradients = true");
        for (int l = 0; l < fixture->dim; l++)
            add_input(fixture, other, in + BRIO_SLOT_HESSIAN + 9 * n + 3 * k + l,
                      g_strdup_printf("%shessian%s[%d][%d]", side, of, k, l),
                      field->continuity == BRIO_C1 || needs->hessians ? NULL : ".needs.hessians = true");
    }
}

static void add_term(Fixture *fixture, const brio_field *field, int index, char *name)
{
    add_slot(fixture->outputs, (Slot){.index = index, .name = name, .field = field});
}

static void add_terms(Fixture *fixture, const brio_field *field, int c, int first, const char *side)
{
    const bool has_flux = field->continuity >= BRIO_C0 || fixture->tables.needs.broken_gradients;
    const int n = c % BRIO_MAX_COMPONENTS;
    g_autofree char *f = g_strconcat(fixture->kind == OF_FACES ? "the boundary's " : side, "f->", NULL);
    g_autofree char *of = g_strdup_printf("[%s][%d]", field->name, c);
    add_term(fixture, field, first + BRIO_SLOT_VALUE + n, g_strconcat(f, "value", of, NULL));
    for (int k = 0; k < fixture->dim && has_flux; k++) {
        add_term(fixture, field, first + BRIO_SLOT_GRADIENT + 3 * n + k,
                 g_strdup_printf("%sgradient%s[%d]", f, of, k));
        for (int l = 0; l < fixture->dim && field->continuity == BRIO_C1; l++)
            add_term(fixture, field, first + BRIO_SLOT_HESSIAN + 9 * n + 3 * k + l,
                     g_strdup_printf("%shessian%s[%d][%d]", f, of, k, l));
    }
}

static void add_fields(Fixture *fixture, int first, const char *side)
{
    for (const brio_field *field = fixture->tables.equation.fields; field->name; field++) {
        for (int i = 0; i < count_components(field->components, fixture->dim); i++) {
            const int c = component_at(field->components, fixture->dim, i);
            const int row = first + c / BRIO_MAX_COMPONENTS * BRIO_FIELD_SLOTS;
            add_component(fixture, field, c, row, side);
            if (fixture->kind != OF_OUTPUTS)
                add_terms(fixture, field, c, row, side);
        }
        first += BRIO_FIELD_SLOTS * count_rows(field->components);
    }
}

static void add_outputs(Fixture *fixture)
{
    int first = 0;
    for (const brio_output *output = fixture->tables.equation.outputs; output->name; output++) {
        for (int i = 0; i < count_components(output->components, fixture->dim); i++) {
            const int c = component_at(output->components, fixture->dim, i);
            add_slot(fixture->outputs, (Slot){.index = first + c,
                                              .name = g_strdup_printf("f->output[%s][%d]", output->name, c),
                                              .is_only_shown = output->role == BRIO_OUTPUT ||
                                                               output->role == BRIO_FACE_OUTPUT});
        }
        first += BRIO_MAX_COMPONENTS * count_rows(output->components);
    }
    fixture_add_new_state(fixture);
}

static Fixture *new_fixture(const Tables *tables, FixtureKind kind, brio_batch_function *function, int dim)
{
    static const char *const both[] = {"the first side's ", "the second side's ", NULL};
    static const char *const one[] = {"", NULL};
    const char *const *sides = kind == OF_BOTH_SIDES ? both : one;
    Fixture *fixture = fixture_new(tables, kind, function, dim);
    add_geometry(fixture);
    add_stresses(fixture);
    int term_count = 0;
    for (int side = 0; sides[side]; side++) {
        add_fields(fixture, term_count, sides[side]);
        term_count += count_field_slots(tables);
    }
    int next = BRIO_POINT_SLOTS + term_count;
    for (int side = 0; sides[side]; side++)
        next = fixture_add_coefficients(fixture, next, sides[side]);
    if (kind != OF_BOTH_SIDES)
        fixture_add_memory(fixture, next, count_output_slots(tables));
    if (kind == OF_OUTPUTS)
        add_outputs(fixture);
    fixture->step_slot = BRIO_SLOT_STEP;
    fixture->input_count = next + count_slots(tables->state);
    fixture->output_count = MAX(term_count, count_output_slots(tables) + count_slots(tables->state));
    return fixture;
}

void add_equation_fixtures(const Tables *tables, int dim, GPtrArray *fixtures)
{
    const brio_equation *abi = &tables->equation;
    if (tables->needs.form == BRIO_INTEGRAND)
        return;
    if (tables->needs.form != BRIO_BETWEEN_CELLS)
        g_ptr_array_add(fixtures, new_fixture(tables, OF_TERMS, abi->terms, dim));
    if (abi->outputs->name || tables->state->name)
        g_ptr_array_add(fixtures, new_fixture(tables, OF_OUTPUTS, abi->derive, dim));
    if (abi->on_faces)
        g_ptr_array_add(fixtures, new_fixture(tables, OF_FACES, abi->on_faces, dim));
    if (abi->between)
        g_ptr_array_add(fixtures, new_fixture(tables, OF_BOTH_SIDES, abi->between, dim));
}
