/* What an equation's plugin is given at a point, and the outputs that it gives back, as expressions. */
#include "model/scope.h"

#include <brio/material-abi.h>

#include <string.h>

static const BrioFrame *frame_of(BrioModel *model, const BrioEquation *equation)
{
    return equation->mesh ? brio_mesh_frame(model, equation->mesh, equation->moves_mesh) : NULL;
}

static int space_dim(const BrioEquation *equation)
{
    return equation->mesh ? equation->mesh->dim : 1;
}

static void add_alias(GHashTable *aliases, const char *name, int count, const BrioNode *nodes)
{
    BrioVector *vector = g_new0(BrioVector, 1);
    vector->count = count;
    memcpy(vector->at, nodes, count * sizeof(BrioNode));
    g_hash_table_insert(aliases, g_strdelimit(g_strdup(name), "-", '_'), vector);
}

static bool read_coefficient(const BrioSetting *setting, const BrioEquation *equation,
                             const brio_coefficient *coefficient, BrioNode *slots, GError **error)
{
    const int dim = space_dim(equation);
    const char *typed = brio_section_text(equation->section, coefficient->name);
    const bool is_default = !typed || !*typed;
    BrioSetting own = *setting;
    own.aliases = is_default ? setting->aliases : NULL;
    const char *text = is_default ? (*coefficient->fallback ? coefficient->fallback : "0") : typed;
    g_autoptr(GPtrArray) parsed = brio_setting_parse(&own, text, error);
    if (!parsed)
        return false;

    const int declared = coefficient->components;
    const int count = declared == BRIO_VECTOR    ? dim
                      : declared == BRIO_MATRIX  ? dim * dim
                      : declared == BRIO_UP_TO_3 ? (int)MIN(parsed->len, 3)
                                                 : declared;
    BrioNode nodes[BRIO_MAX_COMPONENTS];
    for (int i = 0; i < count; i++)
        nodes[i] = parsed->pdata[0];
    if (!(is_default && parsed->len == 1) && !brio_setting_read(&own, text, count, nodes, error))
        return false;
    for (int i = 0; i < count; i++)
        slots[declared == BRIO_MATRIX ? 3 * (i / dim) + i % dim : i] = nodes[i];
    add_alias(setting->aliases, coefficient->name, count, nodes);
    return true;
}

static bool read_coefficients(const BrioSetting *setting, const BrioEquation *equation,
                              const brio_coefficient *table, BrioNode *slots, GError **error)
{
    for (; table->name; table++, slots += BRIO_MAX_COMPONENTS)
        if (!read_coefficient(setting, equation, table, slots, error)) {
            const BrioEntry *entry = brio_section_find(equation->section, table->name);
            return brio_blame(error, entry ? entry->place : equation->section->place, table->name);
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

static void fill_place(BrioModel *model, BrioEquation *equation)
{
    const BrioFrame *frame = frame_of(model, equation);
    BrioNode *inputs = equation->inputs;
    inputs[BRIO_SLOT_TIME] = brio_time_leaf(model);
    inputs[BRIO_SLOT_CELL_SIZE] =
        frame && equation->needs.cell_size ? frame->size : brio_number(model->pool, NAN);
    if (!frame)
        return;
    const bool on_faces = equation->part->of_faces;
    memcpy(inputs + BRIO_SLOT_POSITION, frame->position, sizeof frame->position);
    memcpy(inputs + BRIO_SLOT_NORMAL, on_faces ? frame->face_normal : frame->normal, sizeof frame->normal);
    memcpy(inputs + BRIO_SLOT_MESH_VELOCITY, frame->velocity, sizeof frame->velocity);
    if (equation->needs.cell_dim) {
        memcpy(inputs + BRIO_SLOT_TANGENT, frame->tangents, sizeof frame->tangents);
        memcpy(inputs + BRIO_SLOT_CURVATURE, frame->curvature, sizeof frame->curvature);
    }
}

/* Fills in the derivatives of component c of a field, whose value is there. */
static bool fill_derivatives(BrioModel *model, const BrioEquation *equation, int space_order, BrioNode *slots,
                             int c, GError **error)
{
    const BrioFrame *frame = frame_of(model, equation);
    const int dim = frame ? frame->mesh->dim : 0;
    BrioNode unasked = brio_number(model->pool, NAN);
    BrioNode value = slots[BRIO_SLOT_VALUE + c];
    BrioNode rate =
        equation->needs.time_derivatives >= 1 ? brio_time_derivative(model, frame, value, error) : unasked;
    slots[BRIO_SLOT_RATE + c] = rate;
    slots[BRIO_SLOT_ACCELERATION + c] = rate && equation->needs.time_derivatives >= 2
                                            ? brio_time_derivative(model, frame, rate, error)
                                            : unasked;
    for (int k = 0; k < dim && !*error; k++) {
        BrioNode slope = space_order >= 1 ? brio_spatial_derivative(frame, value, k, error) : unasked;
        slots[BRIO_SLOT_GRADIENT + 3 * c + k] = slope;
        for (int l = 0; l < dim && space_order >= 2 && !*error; l++)
            slots[BRIO_SLOT_HESSIAN + 9 * c + 3 * k + l] = brio_spatial_derivative(frame, slope, l, error);
    }
    return !*error;
}

static bool wants_hessians(const BrioSetting *setting, const BrioEquation *equation)
{
    g_autofree char *name =
        g_strdelimit(g_strdup(equation->needs.hessians_if ? equation->needs.hessians_if : ""), "-", '_');
    const BrioVector *condition = g_hash_table_lookup(setting->aliases, name);
    return equation->needs.hessians && !(condition && condition->at[0] == setting->model->pool->zero);
}

static bool fill_fields(const BrioSetting *setting, BrioEquation *equation, GError **error)
{
    for (guint f = 0; f < equation->fields->len; f++) {
        const int space_order =
            wants_hessians(setting, equation) ? 2 : (int)equation->abi.fields[f].continuity;
        BrioNode *slots = equation->inputs + BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS;
        for (int c = 0; c < ((BrioField *)equation->fields->pdata[f])->components; c++)
            if (!fill_derivatives(setting->model, equation, space_order, slots, c, error))
                return brio_blame(error, equation->section->place, NULL);
    }
    return true;
}

static BrioNode call_for_outputs(BrioModel *model, const BrioEquation *equation, const BrioNode *inputs)
{
    int count = 0;
    while (equation->abi.outputs[count].name)
        count++;
    return brio_batch_call(model->pool, equation->abi.derive, space_dim(equation), equation->input_count,
                           inputs, count * BRIO_MAX_COMPONENTS);
}

/* The equation gives the strain, the material makes a stress of it, and that is an input of the equation. */
static bool fill_stress(const BrioSetting *setting, BrioEquation *equation, GError **error)
{
    BrioPool *pool = setting->model->pool;
    const brio_material *material = equation->material->abi.functions;
    const int count = BRIO_MAX_COMPONENTS * (1 + count_coefficients(material->coefficients));
    g_autofree BrioNode *inputs = g_new0(BrioNode, count);
    if (!read_coefficients(setting, equation, material->coefficients, inputs + BRIO_MAX_COMPONENTS, error))
        return false;

    int output = 0;
    while (equation->abi.outputs[output].role != BRIO_STRAIN)
        output++;
    const int dim = equation->abi.outputs[output].components == BRIO_MATRIX ? space_dim(equation) : 3;
    BrioNode strain = call_for_outputs(setting->model, equation, equation->inputs);
    for (int i = 0; i < 9; i++)
        inputs[i] = i / 3 < dim && i % 3 < dim
                        ? brio_batch_result(pool, strain, BRIO_MAX_COMPONENTS * output + i)
                        : NULL;
    BrioNode stress = brio_batch_call(pool, material->stress, space_dim(equation), count, inputs, 9);
    for (int i = 0; i < 9; i++)
        equation->inputs[BRIO_SLOT_STRESS + i] = brio_batch_result(pool, stress, i);
    return true;
}

static void fill_values(const BrioSetting *setting, BrioEquation *equation)
{
    BrioModel *model = setting->model;
    for (guint f = 0; f < equation->fields->len; f++) {
        const BrioField *field = equation->fields->pdata[f];
        BrioNode *slots = equation->inputs + BRIO_POINT_SLOTS + f * BRIO_FIELD_SLOTS + BRIO_SLOT_VALUE;
        for (int c = 0; c < field->components; c++) {
            slots[c] = brio_field_leaf(model, field, c);
            if (equation->moves_mesh)
                slots[c] = brio_subtract(model->pool, slots[c],
                                         brio_field_leaf(model, equation->mesh->reference, c));
        }
        add_alias(setting->aliases, equation->abi.fields[f].name, field->components, slots);
    }
}

bool brio_equation_read(BrioModel *model, BrioEquation *equation, GError **error)
{
    if (equation->stage == BRIO_BEGUN)
        return brio_refuse(
            error, NULL,
            "a coefficient of %s uses an output that depends on it. Write it in terms of the fields.",
            equation->section->title);
    if (equation->stage == BRIO_DONE)
        return true;
    equation->stage = BRIO_BEGUN;
    const int first_coefficient = BRIO_POINT_SLOTS + (int)equation->fields->len * BRIO_FIELD_SLOTS;
    equation->input_count =
        first_coefficient + BRIO_MAX_COMPONENTS * count_coefficients(equation->abi.coefficients);
    equation->inputs = g_new0(BrioNode, equation->input_count);

    g_autoptr(GHashTable) aliases = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const BrioSetting setting = {.model = model,
                                 .mesh = equation->mesh,
                                 .part = equation->part,
                                 .reference = equation->moves_mesh,
                                 .allows_tests = equation->needs.form == BRIO_INTEGRAND,
                                 .aliases = aliases};
    fill_place(model, equation);
    fill_values(&setting, equation);
    if (!read_coefficients(&setting, equation, equation->abi.coefficients,
                           equation->inputs + first_coefficient, error) ||
        !fill_fields(&setting, equation, error) ||
        (equation->material && !fill_stress(&setting, equation, error)))
        return false;
    equation->stage = BRIO_DONE;
    return true;
}

bool brio_equation_output(BrioModel *model, BrioEquation *equation, int output, BrioVector *value,
                          GError **error)
{
    if (!brio_equation_read(model, equation, error))
        return false;
    const brio_output *declared = &equation->abi.outputs[output];
    const bool on_face = declared->role == BRIO_FACE_OUTPUT && equation->mesh;
    if (!equation->outputs[on_face]) {
        g_autofree BrioNode *inputs = g_memdup2(equation->inputs, equation->input_count * sizeof(BrioNode));
        if (on_face)
            memcpy(inputs + BRIO_SLOT_NORMAL, frame_of(model, equation)->face_normal, 3 * sizeof(BrioNode));
        equation->outputs[on_face] = call_for_outputs(model, equation, inputs);
    }
    const int dim = space_dim(equation);
    const bool is_matrix = declared->components == BRIO_MATRIX;
    value->count = is_matrix                             ? dim * dim
                   : declared->components == BRIO_VECTOR ? dim
                                                         : CLAMP(declared->components, 1, 9);
    for (int i = 0; i < value->count; i++)
        value->at[i] =
            brio_batch_result(model->pool, equation->outputs[on_face],
                              BRIO_MAX_COMPONENTS * output + (is_matrix ? 3 * (i / dim) + i % dim : i));
    return true;
}
