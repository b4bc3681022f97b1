/* Packing a state field by field, and laying it out again. */
#include "discrete/packing.h"

#include "constraints/start.h"
#include "state/history.h"

#include <string.h>

/* A checkpoint of release 1.0 may have a history although its problem does not march. It then holds this
 * kept vector in place of the first time derivative. */
#define KEPT_IN_HISTORY "tangent"

static GVariant *pack_doubles(const double *numbers, size_t count)
{
    return g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, numbers, count, sizeof(double));
}

/* FNV-1a, a number at a time. */
static guint64 hash_numbers(const int *numbers, size_t count)
{
    guint64 hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ (guint64)numbers[i]) * 0x100000001b3U;
    return hash;
}

/* Tells apart coarse meshes that are joined up differently. */
static guint64 fingerprint(const BrioCoarse *coarse)
{
    return hash_numbers(coarse->cell_vertices, (size_t)coarse->cell_count * coarse->most_vertices);
}

/* Tells apart the orders that a field's values might be in. */
static guint64 numbering_of(const BrioSpace *space)
{
    return space ? hash_numbers(space->cell_nodes,
                                (size_t)space->forest->cell_count * space->element->most_nodes)
                 : 0;
}

static bool is_packed(const BrioField *field)
{
    return field->components && field->kind != BRIO_FIELD_REFERENCE;
}

static const char *packed_name(const BrioField *field)
{
    return field->kind == BRIO_FIELD_POSITION ? field->section->title : field->name;
}

/* Some of a state's levels, for each field. */
static GVariant *pack_fields(const BrioState *state, int first_level, int level_count)
{
    GVariantBuilder fields = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ssutaad)"));
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        if (!is_packed(field))
            continue;
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        GVariantBuilder levels = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aad"));
        for (int level = first_level; level < first_level + level_count; level++)
            g_variant_builder_add_value(
                &levels, pack_doubles(brio_state_past(state, level) + slice->first, slice->count));
        g_variant_builder_add(&fields, "(ssutaad)", packed_name(field),
                              field->element ? field->element->name : "", field->components,
                              numbering_of(slice->space), &levels);
    }
    return g_variant_builder_end(&fields);
}

GVariant *brio_state_pack(const BrioState *state, bool with_parameters)
{
    const BrioModel *model = state->layout->model;
    GVariantBuilder varied = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{sd}"));
    BRIO_FOR_EACH (const BrioParameter, parameter, model->parameters)
        if (parameter->varies && with_parameters)
            g_variant_builder_add(&varied, "{sd}", parameter->entry->key,
                                  state->parameters[parameter->index]);
    GVariantBuilder meshes = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(tay)"));
    BRIO_FOR_EACH (const BrioMesh, mesh, model->meshes) {
        const GByteArray *splits = brio_layout_forest(state->layout, mesh)->splits;
        g_variant_builder_add(&meshes, "(t@ay)", fingerprint(mesh->coarse),
                              g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, splits->data, splits->len, 1));
    }
    return g_variant_new("(d@adba{sd}a(tay)@a(ssutaad))", state->moment.time,
                         pack_doubles(state->moment.steps, BRIO_MAX_PAST + 1), state->moment.has_stored_rates,
                         &varied, &meshes, pack_fields(state, 0, brio_state_history_length(state)));
}

GVariant *brio_state_pack_kept(const BrioState *state)
{
    GVariantBuilder kept = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE(BRIO_KEPT_TYPE));
    for (guint i = 0; i < state->kept_names->len; i++)
        g_variant_builder_add(&kept, "{s@a(ssutaad)}", state->kept_names->pdata[i],
                              pack_fields(state, brio_state_history_length(state) + (int)i, 1));
    return g_variant_builder_end(&kept);
}

static BrioState *unpack_meshes(const BrioDiscrete *discrete, GVariant *meshes, GVariant *varied,
                                GError **error)
{
    const BrioModel *model = discrete->model;
    g_autofree double *parameters =
        g_memdup2(discrete->state->parameters, (model->parameters->len + 1) * sizeof(double));
    BRIO_FOR_EACH (const BrioParameter, parameter, model->parameters)
        if (parameter->varies)
            g_variant_lookup(varied, parameter->entry->key, "d", &parameters[parameter->index]);

    g_autoptr(GPtrArray) splits = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    bool matches = g_variant_n_children(meshes) == model->meshes->len;
    for (guint i = 0; matches && i < model->meshes->len; i++) {
        guint64 its_fingerprint = 0;
        g_autoptr(GVariant) bytes = NULL;
        g_variant_get_child(meshes, i, "(t@ay)", &its_fingerprint, &bytes);
        gsize count = 0;
        const guint8 *data = g_variant_get_fixed_array(bytes, &count, 1);
        g_ptr_array_add(splits, g_byte_array_append(g_byte_array_new(), data, count));
        matches = its_fingerprint == fingerprint(((BrioMesh *)model->meshes->pdata[i])->coarse);
    }
    if (matches)
        return brio_state_on(discrete->evaluators, splits, parameters, error);
    brio_refuse(error, NULL, "it was written on another mesh.");
    return NULL;
}

/* The packed levels of a field, if it has the same element and nodes; else NULL. */
static GVariant *find_levels(GVariant *fields, const BrioField *field, const BrioSlice *slice)
{
    for (gsize i = 0; i < g_variant_n_children(fields); i++) {
        const char *name = NULL;
        const char *element = NULL;
        guint32 components = 0;
        guint64 numbering = 0;
        g_autoptr(GVariant) levels = NULL;
        g_variant_get_child(fields, i, "(&s&sut@aad)", &name, &element, &components, &numbering, &levels);
        if (g_str_equal(name, packed_name(field)) &&
            g_str_equal(element, field->element ? field->element->name : "") &&
            components == (guint32)field->components && g_variant_n_children(levels) > 0 &&
            numbering == numbering_of(slice->space))
            return g_steal_pointer(&levels);
    }
    return NULL;
}

static bool unpack_level(GVariant *levels, gsize level, const BrioSlice *slice, BrioVector *dofs)
{
    g_autoptr(GVariant) array = g_variant_get_child_value(levels, level);
    gsize count = 0;
    const double *values = g_variant_get_fixed_array(array, &count, sizeof(double));
    if (count == (gsize)slice->count)
        memcpy(brio_vector_entries(dofs) + slice->first, values, count * sizeof(double));
    return count == (gsize)slice->count;
}

/* If the packed history is shorter than the state's, its oldest level repeats. */
static bool unpack_history(GVariant *levels, const BrioSlice *slice, BrioState *state)
{
    const gsize count = g_variant_n_children(levels);
    const gsize past_count = count > 3 ? count - 3 : 0;
    bool fits = true;
    for (int age = 0; age <= state->past_count; age++)
        fits &= unpack_level(levels, MIN((gsize)age, past_count), slice, state->levels->pdata[age]);
    if (past_count > 0 && state->past_count == 0)
        return fits && unpack_level(levels, past_count + 1, slice, brio_state_kept(state, KEPT_IN_HISTORY));
    for (int order = 1; past_count > 0 && order <= 2; order++)
        fits &=
            unpack_level(levels, past_count + order, slice, state->levels->pdata[state->past_count + order]);
    return fits;
}

/* Into a kept vector, or with NULL into the dofs and their history. A quantity may be missing. */
static bool unpack_fields(GVariant *fields, BrioState *state, BrioVector *kept, GError **error)
{
    BRIO_FOR_EACH (const BrioField, field, state->layout->model->fields) {
        if (!is_packed(field))
            continue;
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        g_autoptr(GVariant) levels = find_levels(fields, field, slice);
        const bool fits =
            levels && (kept ? unpack_level(levels, 0, slice, kept) : unpack_history(levels, slice, state));
        if (!fits && !field->quantity)
            return brio_refuse(error, NULL,
                               "it has no %s with the element and the nodes that this problem gives it.",
                               packed_name(field));
    }
    return true;
}

BrioState *brio_state_unpack(const BrioDiscrete *discrete, GVariant *packed, GVariant *kept, GError **error)
{
    BrioMoment moment = {0};
    gboolean has_stored_rates = FALSE;
    g_autoptr(GVariant) steps = NULL;
    g_autoptr(GVariant) varied = NULL;
    g_autoptr(GVariant) meshes = NULL;
    g_autoptr(GVariant) fields = NULL;
    g_variant_get(packed, "(d@adb@a{sd}@a(tay)@a(ssutaad))", &moment.time, &steps, &has_stored_rates, &varied,
                  &meshes, &fields);
    moment.has_stored_rates = has_stored_rates;
    for (gsize k = 0; k <= BRIO_MAX_PAST && g_variant_n_children(steps); k++)
        g_variant_get_child(steps, MIN(k, g_variant_n_children(steps) - 1), "d", &moment.steps[k]);

    g_autoptr(BrioState) state = unpack_meshes(discrete, meshes, varied, error);
    if (!state || !unpack_fields(fields, state, NULL, error))
        return NULL;
    for (gsize i = 0; kept && i < g_variant_n_children(kept); i++) {
        const char *name = NULL;
        g_autoptr(GVariant) vector = NULL;
        g_variant_get_child(kept, i, "{&s@a(ssutaad)}", &name, &vector);
        if (!unpack_fields(vector, state, brio_state_kept(state, name), error))
            return NULL;
    }
    state->moment = moment;
    brio_state_weigh(state);
    return g_steal_pointer(&state);
}
