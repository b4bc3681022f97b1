/* What an equation's plugin is given at a point, as expressions. */
#include "read/inputs.h"

#include "read/outputs.h"

#include <brio/material-abi.h>

#include <string.h>

static void add_alias(GHashTable *aliases, const char *name, int count, const BrioNode *nodes)
{
    BrioTensor *vector = g_new0(BrioTensor, 1);
    vector->count = count;
    memcpy(vector->at, nodes, count * sizeof(BrioNode));
    g_hash_table_insert(aliases, g_strdelimit(g_strdup(name), "-", '_'), vector);
}

/* The text of a coefficient that the user has left out. */
static const char *default_of(const BrioModel *model, const BrioEquation *equation,
                              const brio_coefficient *coefficient)
{
    BRIO_FOR_EACH (const BrioEquation, other, model->equations)
        if (g_strcmp0(other->needs.implies, coefficient->name) == 0 && other->fields->len &&
            g_ptr_array_find(equation->fields, other->fields->pdata[0], NULL))
            return "1";
    return *coefficient->fallback ? coefficient->fallback : "0";
}

static bool read_coefficient(const BrioScope *scope, const BrioEquation *equation,
                             const brio_coefficient *coefficient, BrioNode *slots, GError **error)
{
    const int dim = brio_equation_dim(equation);
    const char *typed = brio_section_text(equation->section, coefficient->name);
    const bool is_default = !typed || !*typed;
    BrioScope own = *scope;
    own.aliases = is_default ? scope->aliases : NULL;
    const char *text = is_default ? default_of(scope->reader->model, equation, coefficient) : typed;
    g_autoptr(GPtrArray) parsed = brio_scope_parse(&own, text, error);
    if (!parsed)
        return false;

    const int declared = coefficient->components;
    const int count =
        declared == BRIO_UP_TO_3 ? (int)MIN(parsed->len, 3) : brio_component_count(declared, dim);
    BrioNode nodes[BRIO_MAX_COMPONENTS];
    for (int i = 0; i < count; i++)
        nodes[i] = parsed->pdata[0];
    if (!(is_default && parsed->len == 1) && !brio_scope_read(&own, text, count, nodes, error))
        return false;
    for (int i = 0; i < count; i++)
        slots[brio_component_slot(declared, dim, i)] = nodes[i];
    add_alias(scope->aliases, coefficient->name, count, nodes);
    g_autofree char *flag = g_strconcat("has_", coefficient->name, NULL);
    add_alias(scope->aliases, flag, 1, &(BrioNode){brio_number(scope->reader->model->pool, !is_default)});
    return true;
}

static bool read_coefficients(const BrioScope *scope, const BrioEquation *equation,
                              const brio_coefficient *table, BrioNode *slots, GError **error)
{
    for (; table->name; table++, slots += BRIO_MAX_COMPONENTS)
        if (!read_coefficient(scope, equation, table, slots, error)) {
            const BrioEntry *entry = brio_section_find(equation->section, table->name);
            return brio_blame(error, entry ? entry->location : equation->section->location, table->name);
        }
    return true;
}

static int count_coefficients(const brio_coefficient *table)
{
    int count = 0;
    while (table[count].name)
        count++;
    return count;
}

static void fill_point(BrioModel *model, BrioEquation *equation)
{
    const BrioCellMap *map = equation->map;
    BrioNode *inputs = equation->inputs;
    inputs[BRIO_SLOT_TIME] = brio_time_leaf(model);
    inputs[BRIO_SLOT_CELL_SIZE] =
        map && equation->needs.cell_size ? map->size : brio_number(model->pool, NAN);
    if (!map)
        return;
    const bool on_faces =
        equation->subdomain->of_faces || (equation->point && map->cell_dim == map->mesh->dim);
    inputs[BRIO_SLOT_RADIAL_WEIGHT] =
        map->mesh->coordinates == BRIO_CARTESIAN ? map->position[0] : model->pool->one;
    memcpy(inputs + BRIO_SLOT_POSITION, map->position, sizeof map->position);
    memcpy(inputs + BRIO_SLOT_NORMAL, on_faces ? map->face_normal : map->normal, sizeof map->normal);
    memcpy(inputs + BRIO_SLOT_MESH_VELOCITY, map->velocity, sizeof map->velocity);
    if (equation->needs.cell_dim) {
        memcpy(inputs + BRIO_SLOT_TANGENT, map->tangents, sizeof map->tangents);
        memcpy(inputs + BRIO_SLOT_CURVATURE, map->curvature, sizeof map->curvature);
    }
}

/* Fills in the derivatives of a field, whose values are there. */
static bool fill_derivatives(BrioModel *model, const BrioEquation *equation, const BrioField *field,
                             int space_order, BrioNode *slots, GError **error)
{
    const BrioCellMap *map = equation->map;
    BrioNode unasked = brio_number(model->pool, NAN);
    for (int c = 0; c < brio_frame_components(map, field) && !*error; c++) {
        BrioNode value = slots[BRIO_SLOT_VALUE + c];
        BrioNode rate =
            equation->needs.time_derivatives >= 1 ? brio_time_derivative(model, map, value, error) : unasked;
        slots[BRIO_SLOT_RATE + c] = rate;
        slots[BRIO_SLOT_ACCELERATION + c] = rate && equation->needs.time_derivatives >= 2
                                                ? brio_time_derivative(model, map, rate, error)
                                                : unasked;
        for (int k = 0; map && k < map->dim; k++)
            slots[BRIO_SLOT_GRADIENT + 3 * c + k] = unasked;
    }
    return !*error &&
           (!map || brio_field_gradients(map, field, space_order, slots + BRIO_SLOT_VALUE,
                                         slots + BRIO_SLOT_GRADIENT, slots + BRIO_SLOT_HESSIAN, error));
}

/* Whether a key, which may be NULL, is that of a coefficient that is the number 0. */
static bool is_off(const BrioScope *scope, const char *key)
{
    g_autofree char *name = g_strdelimit(g_strdup(key ? key : ""), "-", '_');
    const BrioTensor *condition = g_hash_table_lookup(scope->aliases, name);
    return condition && condition->at[0] == scope->reader->model->pool->zero;
}

static bool fill_fields(const BrioScope *scope, BrioEquation *equation, GError **error)
{
    const bool wants_hessians = equation->needs.hessians && !is_off(scope, equation->needs.hessians_if);
    if (is_off(scope, equation->needs.cell_size_if))
        equation->inputs[BRIO_SLOT_CELL_SIZE] = NULL;
    for (guint f = 0; f < equation->fields->len; f++) {
        const int space_order = wants_hessians ? 2 : (int)equation->abi.fields[f].continuity;
        BrioNode *slots = equation->inputs + BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS;
        if (!fill_derivatives(scope->reader->model, equation, equation->fields->pdata[f], space_order, slots,
                              error))
            return brio_blame(error, equation->section->location, NULL);
    }
    return true;
}

/* Gives one of the equation's outputs to the material, whose other inputs are filled in, and puts the stress
 * in the equation's inputs from `slot` on. */
static void call_material(BrioPool *pool, BrioEquation *equation, BrioNode outputs, int output, int count,
                          BrioNode *inputs, int slot)
{
    const brio_material *material = equation->material->abi.functions;
    const int dim = equation->abi.outputs[output].components == BRIO_MATRIX ? brio_equation_dim(equation) : 3;
    for (int i = 0; i < 9; i++) {
        const bool is_given = i / 3 < dim && i % 3 < dim;
        inputs[i] = is_given ? brio_batch_result(pool, outputs, BRIO_MAX_COMPONENTS * output + i) : NULL;
    }
    BrioNode stress = brio_batch_call(pool, material->stress, brio_equation_dim(equation), count, inputs, 9);
    for (int i = 0; i < 9; i++)
        equation->inputs[slot + i] = brio_batch_result(pool, stress, i);
}

/* The equation gives the strain, the material makes a stress of it, and that is an input of the equation. */
static bool fill_stress(const BrioScope *scope, BrioEquation *equation, GError **error)
{
    BrioPool *pool = scope->reader->model->pool;
    const brio_material *material = equation->material->abi.functions;
    const int count = BRIO_MAX_COMPONENTS * (1 + count_coefficients(material->coefficients));
    g_autofree BrioNode *inputs = g_new0(BrioNode, count);
    if (!read_coefficients(scope, equation, material->coefficients, inputs + BRIO_MAX_COMPONENTS, error))
        return false;

    BrioNode outputs = brio_call_for_outputs(pool, equation, equation->inputs);
    int trial_count = 0;
    for (int i = 0; equation->abi.outputs[i].name; i++) {
        const brio_output_role role = equation->abi.outputs[i].role;
        if (role == BRIO_STRAIN && !equation->inputs[BRIO_SLOT_STRESS])
            call_material(pool, equation, outputs, i, count, inputs, BRIO_SLOT_STRESS);
        if (role == BRIO_TRIAL_STRAIN && trial_count < BRIO_MAX_TRIAL_STRAINS)
            call_material(pool, equation, outputs, i, count, inputs,
                          BRIO_SLOT_TRIAL_STRESS + 9 * trial_count++);
    }
    return true;
}

/* Stores the fields' values in `inputs`, and gives them the plugin's names. */
static void fill_values(const BrioScope *scope, const BrioEquation *equation, BrioNode *inputs)
{
    BrioModel *model = scope->reader->model;
    add_alias(scope->aliases, "frame_dim", 1,
              &(BrioNode){brio_number(model->pool, brio_equation_dim(equation))});
    for (guint f = 0; f < equation->fields->len; f++) {
        const BrioField *field = equation->fields->pdata[f];
        BrioNode *slots = inputs + BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS + BRIO_SLOT_VALUE;
        for (int c = 0; c < field->components; c++) {
            slots[c] = brio_field_leaf(model, field, c);
            if (equation->moves_mesh)
                slots[c] = brio_subtract(model->pool, slots[c],
                                         brio_field_leaf(model, equation->mesh->reference, c));
        }
        const int count = brio_frame_components(equation->map, field);
        for (int c = field->components; c < count; c++)
            slots[c] = model->pool->zero;
        add_alias(scope->aliases, equation->abi.fields[f].name, count, slots);
    }
}

bool brio_inputs_formula(BrioReader *reader, const BrioEquation *equation, int output, BrioTensor *value,
                         GError **error)
{
    g_autoptr(GHashTable) aliases = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree BrioNode *inputs =
        g_new0(BrioNode, BRIO_POINT_SLOTS + equation->fields->len * BRIO_FIELD_SLOTS);
    const BrioScope scope = {.reader = reader,
                             .mesh = equation->mesh,
                             .subdomain = equation->subdomain,
                             .reference = equation->moves_mesh,
                             .aliases = aliases};
    fill_values(&scope, equation, inputs);
    return brio_scope_read(&scope, equation->needs.formulas[output], value->count, value->at, error);
}

bool brio_inputs_read(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioEquation *equation = definition->object;
    const int first_coefficient = BRIO_POINT_SLOTS + (int)equation->fields->len * BRIO_FIELD_SLOTS;
    equation->input_count =
        first_coefficient + BRIO_MAX_COMPONENTS * count_coefficients(equation->abi.coefficients);
    equation->inputs = g_new0(BrioNode, equation->input_count);

    g_autoptr(GHashTable) aliases = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const BrioScope scope = {.reader = reader,
                             .mesh = equation->mesh,
                             .subdomain = equation->subdomain,
                             .reference = equation->moves_mesh,
                             .allows_tests = equation->needs.form == BRIO_INTEGRAND,
                             .allows_complex = equation->needs.form == BRIO_INTEGRAND,
                             .chooses_side = equation->needs.form != BRIO_INTEGRAND,
                             .aliases = aliases};
    fill_point(reader->model, equation);
    fill_values(&scope, equation, equation->inputs);
    return read_coefficients(&scope, equation, equation->abi.coefficients,
                             equation->inputs + first_coefficient, error) &&
           fill_fields(&scope, equation, error) &&
           (!equation->material || fill_stress(&scope, equation, error));
}
