/* What an equation's plugin is given at a point, as expressions. */
#include "read/inputs.h"

#include "model/values.h"
#include "read/memories.h"
#include "read/outputs.h"
#include "read/slots.h"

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
    return coefficient->fallback && *coefficient->fallback ? coefficient->fallback : "0";
}

/* What the user has typed for a coefficient, or NULL. Terms that close an equation on a boundary take what
 * they leave out from its section in the cells behind. */
static const char *typed_text(const BrioModel *model, const BrioEquation *equation, const char *key,
                              GError **error)
{
    const char *text = brio_section_text(equation->section, key);
    if (text || !equation->abi.on_faces || !equation->subdomain->of_faces)
        return text;
    const BrioEquation *source = NULL;
    BRIO_FOR_EACH (const BrioEquation, other, model->equations) {
        if (!g_str_equal(other->plugin, equation->plugin) || other->subdomain->of_faces ||
            other->fields->pdata[0] != equation->fields->pdata[0] ||
            !brio_subdomains_touch(equation->mesh->coarse, other->subdomain, equation->subdomain))
            continue;
        if (source && g_strcmp0(text, brio_section_text(other->section, key)) != 0) {
            brio_refuse(error, NULL,
                        "%s and %s give this different values along the boundary. Give it here too, or split "
                        "this section.",
                        source->section->title, other->section->title);
            return NULL;
        }
        source = other;
        text = brio_section_text(other->section, key);
    }
    return text;
}

static bool read_coefficient(const BrioScope *scope, const BrioEquation *equation,
                             const brio_coefficient *coefficient, BrioNode *slots, GError **error)
{
    const int dim = brio_equation_dim(equation);
    const char *typed = typed_text(scope->reader->model, equation, coefficient->name, error);
    if (*error)
        return false;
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
    BrioNode nodes[BRIO_MAX_ENTRIES];
    if (count > BRIO_MAX_ENTRIES)
        return brio_refuse(error, NULL, "this has %d components, over the limit of %d.", count,
                           BRIO_MAX_ENTRIES);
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
    for (; table && table->name;
         slots += (size_t)BRIO_MAX_COMPONENTS * brio_row_count(table->components), table++)
        if (!read_coefficient(scope, equation, table, slots, error)) {
            const BrioEntry *entry = brio_section_find(equation->section, table->name);
            return brio_blame(error, entry ? entry->location : equation->section->location, table->name);
        }
    return true;
}

/* Reads the initial values of a table of state, and puts its old values in the slots. */
static bool read_state(const BrioScope *scope, const BrioEquation *equation, const brio_coefficient *table,
                       BrioField *const *memories, BrioNode *slots, GError **error)
{
    if (!read_coefficients(scope, equation, table, slots, error))
        return false;
    for (; table && table->name; table++, memories++) {
        for (int c = 0; c < (*memories)->components; c++) {
            BrioNode *slot = &slots[brio_component_slot(table->components, brio_equation_dim(equation), c)];
            (*memories)->initial[c] = *slot ? *slot : scope->reader->model->pool->zero;
            *slot = brio_field_leaf(scope->reader->model, *memories, c);
        }
        slots += (size_t)BRIO_MAX_COMPONENTS * brio_row_count(table->components);
    }
    return true;
}

/* Takes its new values from a call's results, from a slot on. */
static void take_state(BrioPool *pool, const BrioEquation *equation, const brio_coefficient *table,
                       BrioField *const *memories, BrioNode call, int slot)
{
    for (; table && table->name; table++, memories++) {
        for (int c = 0; c < (*memories)->components; c++)
            (*memories)->next[c] = brio_batch_result(
                pool, call, slot + brio_component_slot(table->components, brio_equation_dim(equation), c));
        slot += BRIO_MAX_COMPONENTS * brio_row_count(table->components);
    }
}

static void fill_point(BrioModel *model, BrioEquation *equation)
{
    const BrioCellMap *map = equation->map;
    BrioNode *inputs = equation->inputs;
    inputs[BRIO_SLOT_TIME] = brio_time_leaf(model);
    inputs[BRIO_SLOT_CELL_SIZE] =
        map && equation->needs.cell_size ? map->size : brio_number(model->pool, NAN);
    inputs[BRIO_SLOT_STEP] = brio_memories_step(model, equation);
    if (!map)
        return;
    const bool on_faces =
        equation->subdomain->of_faces || (equation->point && map->cell_dim == map->mesh->dim);
    inputs[BRIO_SLOT_RADIAL_WEIGHT] =
        map->mesh->coordinates == BRIO_CARTESIAN ? map->position[0] : model->pool->one;
    memcpy(inputs + BRIO_SLOT_POSITION, map->position, sizeof map->position);
    memcpy(inputs + BRIO_SLOT_NORMAL, on_faces ? map->face_normal : map->normal, sizeof map->normal);
    memcpy(inputs + BRIO_SLOT_MESH_VELOCITY, map->velocity, sizeof map->velocity);
    if (equation->needs.cell_size && equation->subdomain->of_faces &&
        (equation->abi.on_faces || equation->needs.broken_gradients))
        inputs[BRIO_SLOT_TRACE_BOUND] = brio_trace_bound(map);
    if (equation->needs.cell_dim) {
        memcpy(inputs + BRIO_SLOT_TANGENT, map->tangents, sizeof map->tangents);
        memcpy(inputs + BRIO_SLOT_CURVATURE, map->curvature, sizeof map->curvature);
    }
}

/* Those of a mesh that the equation moves are its displacement. */
static BrioTensor values_of(const BrioModel *model, const BrioEquation *equation, int f)
{
    BrioTensor values = brio_field_values(model, equation->map, equation->fields->pdata[f], BRIO_LEAF_FIELD);
    for (int c = 0; equation->moves_mesh && c < values.count; c++)
        values.at[c] =
            brio_subtract(model->pool, values.at[c], brio_field_leaf(model, equation->mesh->reference, c));
    return values;
}

static bool fill_field(BrioModel *model, const BrioEquation *equation, int f, int space_order, GError **error)
{
    const BrioCellMap *map = equation->map;
    const BrioTensor values = values_of(model, equation, f);
    BrioNode *slots = equation->inputs + BRIO_POINT_SLOTS + brio_field_slots(equation, f);
    BrioNode unasked = brio_number(model->pool, NAN);
    for (int c = 0; c < values.count && !*error; c++) {
        const int slot = brio_value_slot(equation, f, c);
        const int entry = slot % BRIO_FIELD_SLOTS;
        BrioNode rate = equation->needs.time_derivatives >= 1
                            ? brio_time_derivative(model, map, values.at[c], error)
                            : unasked;
        slots[slot + BRIO_SLOT_RATE] = rate;
        slots[slot + BRIO_SLOT_ACCELERATION] = rate && equation->needs.time_derivatives >= 2
                                                   ? brio_time_derivative(model, map, rate, error)
                                                   : unasked;
        for (int k = 0; map && k < map->dim; k++)
            slots[slot - entry + BRIO_SLOT_GRADIENT + 3 * entry + k] = unasked;
    }
    return !*error && brio_fill_slots(equation, f, &values, space_order, slots, error);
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
    for (int f = 0; f < (int)equation->fields->len; f++)
        if (!fill_field(scope->reader->model, equation, f, wants_hessians ? 2 : brio_test_order(equation, f),
                        error))
            return brio_blame(error, equation->section->location, NULL);
    return true;
}

/* Gives one of the equation's outputs to the material, whose other inputs are filled in, and puts the stress
 * in the equation's inputs from `slot` on. Returns the call. */
static BrioNode call_material(BrioPool *pool, BrioEquation *equation, BrioNode outputs, int output, int count,
                              BrioNode *inputs, int slot)
{
    const brio_material *law = &equation->law;
    const int dim = equation->abi.outputs[output].components == BRIO_MATRIX ? brio_equation_dim(equation) : 3;
    for (int i = 0; i < 9; i++) {
        const bool is_given = i / 3 < dim && i % 3 < dim;
        inputs[i] =
            is_given ? brio_batch_result(pool, outputs, brio_output_slots(equation, output) + i) : NULL;
    }
    const int tangent_slot = 9 + brio_coefficient_slots(law->state);
    const BrioBatchFunction function = {.function = law->stress,
                                        .self = equation->material->self,
                                        .dim = brio_equation_dim(equation),
                                        .input_count = count,
                                        .output_count = tangent_slot + (law->gives_tangent ? 81 : 0),
                                        .tangent_count = law->gives_tangent ? 9 : 0,
                                        .tangent_slot = tangent_slot};
    BrioNode stress = brio_batch_call(pool, function, inputs);
    for (int i = 0; i < 9; i++)
        equation->inputs[slot + i] = brio_batch_result(pool, stress, i);
    return stress;
}

/* The equation gives the strain, the material makes a stress of it, and that is an input of the equation. */
static bool fill_stress(const BrioScope *scope, BrioEquation *equation, GError **error)
{
    BrioPool *pool = scope->reader->model->pool;
    const brio_material *law = &equation->law;
    BrioField *const *memories = (BrioField *const *)equation->memories->pdata;
    for (const brio_coefficient *row = equation->abi.state; row && row->name; row++)
        memories++;
    const int first_state = 9 + brio_coefficient_slots(law->coefficients);
    const int time_slot = first_state + brio_coefficient_slots(law->state);
    g_autofree BrioNode *inputs = g_new0(BrioNode, time_slot + 2);
    if (!read_coefficients(scope, equation, law->coefficients, inputs + 9, error) ||
        !read_state(scope, equation, law->state, memories, inputs + first_state, error))
        return false;
    inputs[time_slot] = equation->inputs[BRIO_SLOT_TIME];
    inputs[time_slot + 1] = equation->inputs[BRIO_SLOT_STEP];
    const int count = time_slot > first_state ? time_slot + 2 : time_slot;

    BrioNode outputs = brio_call_for_outputs(pool, equation, equation->inputs);
    int trial_count = 0;
    for (int i = 0; i < equation->output_count; i++) {
        const brio_output_role role = equation->abi.outputs[i].role;
        if (role == BRIO_STRAIN && !equation->inputs[BRIO_SLOT_STRESS])
            take_state(pool, equation, law->state, memories,
                       call_material(pool, equation, outputs, i, count, inputs, BRIO_SLOT_STRESS), 9);
        if (role == BRIO_TRIAL_STRAIN && trial_count < BRIO_MAX_TRIAL_STRAINS)
            call_material(pool, equation, outputs, i, count, inputs,
                          BRIO_SLOT_TRIAL_STRESS + 9 * trial_count++);
    }
    return true;
}

/* Gives the fields' values the plugin's names. */
static void name_values(const BrioScope *scope, const BrioEquation *equation)
{
    BrioModel *model = scope->reader->model;
    add_alias(scope->aliases, "frame_dim", 1,
              &(BrioNode){brio_number(model->pool, brio_equation_dim(equation))});
    for (int f = 0; f < (int)equation->fields->len; f++) {
        const BrioTensor values = values_of(model, equation, f);
        add_alias(scope->aliases, equation->abi.fields[f].name, values.count, values.at);
    }
}

bool brio_inputs_formula(BrioReader *reader, const BrioEquation *equation, int output, BrioTensor *value,
                         GError **error)
{
    g_autoptr(GHashTable) aliases = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const BrioScope scope = {.reader = reader,
                             .mesh = equation->mesh,
                             .subdomain = equation->subdomain,
                             .reference = equation->moves_mesh,
                             .aliases = aliases};
    name_values(&scope, equation);
    return brio_scope_read(&scope, equation->needs.formulas[output], value->count, value->at, error);
}

bool brio_inputs_read(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioEquation *equation = definition->object;
    const brio_equation *abi = &equation->abi;
    const int first_coefficient = BRIO_POINT_SLOTS + brio_field_slots(equation, (int)equation->fields->len);
    const int first_state = first_coefficient + brio_coefficient_slots(abi->coefficients);
    equation->input_count = first_state + brio_coefficient_slots(abi->state);
    equation->inputs = g_new0(BrioNode, equation->input_count);

    g_autoptr(GHashTable) aliases = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const BrioScope scope = {.reader = reader,
                             .mesh = equation->mesh,
                             .subdomain = equation->subdomain,
                             .reference = equation->moves_mesh,
                             .allows_tests = equation->needs.form == BRIO_INTEGRAND,
                             .allows_complex = equation->needs.form == BRIO_INTEGRAND,
                             .allows_jumps = equation->needs.form == BRIO_INTEGRAND && !equation->point,
                             .chooses_side = equation->needs.form != BRIO_INTEGRAND,
                             .aliases = aliases};
    fill_point(reader->model, equation);
    name_values(&scope, equation);
    BrioField *const *memories = (BrioField *const *)equation->memories->pdata;
    if (!read_coefficients(&scope, equation, abi->coefficients, equation->inputs + first_coefficient,
                           error) ||
        !read_state(&scope, equation, abi->state, memories, equation->inputs + first_state, error) ||
        !fill_fields(&scope, equation, error) ||
        (equation->material && !fill_stress(&scope, equation, error)))
        return false;
    if (equation->input_count > first_state)
        take_state(reader->model->pool, equation, abi->state, memories,
                   brio_call_for_outputs(reader->model->pool, equation, equation->inputs),
                   brio_output_slots(equation, equation->output_count));
    return true;
}
