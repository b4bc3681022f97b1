/* Keeping a state of a problem, and going back to it. */
#include "solve/snapshot.h"

#include <string.h>

struct BrioSnapshot {
    BrioSystem *system;
    BrioMoment moment;
    GHashTable *varied; /* a BrioParameter -> its value */
    double *levels[BRIO_MAX_PAST + 3];
};

BrioSnapshot *brio_snapshot_new(BrioSystem *system)
{
    BrioSnapshot *snapshot = g_rc_box_new0(BrioSnapshot);
    snapshot->system = brio_system_ref(system);
    snapshot->moment = system->model->clock->now;
    for (int level = 0; level < system->store.level_count; level++)
        snapshot->levels[level] =
            g_memdup2(system->store.levels[level], system->store.count * sizeof(double));

    snapshot->varied = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    GHashTableIter all;
    g_hash_table_iter_init(&all, system->model->parameters);
    for (BrioParameter *parameter; g_hash_table_iter_next(&all, NULL, (gpointer *)&parameter);)
        if (parameter->varies)
            g_hash_table_insert(snapshot->varied, parameter, g_memdup2(&parameter->value, sizeof(double)));
    return snapshot;
}

static void clear(gpointer data)
{
    BrioSnapshot *snapshot = data;
    for (int level = 0; level < snapshot->system->store.level_count; level++)
        g_free(snapshot->levels[level]);
    g_hash_table_unref(snapshot->varied);
    brio_system_unref(snapshot->system);
}

BrioSnapshot *brio_snapshot_ref(BrioSnapshot *snapshot)
{
    return g_rc_box_acquire(snapshot);
}

void brio_snapshot_unref(BrioSnapshot *snapshot)
{
    if (snapshot)
        g_rc_box_release_full(snapshot, clear);
}

bool brio_snapshot_restore(const BrioSnapshot *snapshot, BrioSystem **system, GError **error)
{
    BrioSystem *kept = brio_system_ref(snapshot->system);
    brio_system_unref(*system);
    *system = kept;
    for (int level = 0; level < kept->store.level_count && kept->store.count; level++)
        memcpy(kept->store.levels[level], snapshot->levels[level], kept->store.count * sizeof(double));
    GHashTableIter varied;
    g_hash_table_iter_init(&varied, snapshot->varied);
    for (gpointer parameter, value; g_hash_table_iter_next(&varied, &parameter, &value);)
        ((BrioParameter *)parameter)->value = *(double *)value;

    g_clear_error(&kept->tape.error);
    brio_clock_set(kept->model->clock, &snapshot->moment);
    brio_system_weigh_history(kept);
    brio_store_outdate(&kept->store, true);
    brio_system_freeze(kept);
    return g_hash_table_size(snapshot->varied) == 0 || brio_system_reshape(kept, error);
}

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
    return hash_numbers(coarse->cell_vertices, (size_t)coarse->cell_count * coarse->cell.shape.vertex_count);
}

/* Tells apart the orders that a field's values might be in. */
static guint64 numbering_of(const BrioSpace *space)
{
    return space
               ? hash_numbers(space->cell_nodes, (size_t)space->forest->cell_count * space->basis->abi.count)
               : 0;
}

static bool is_packed(const BrioField *field)
{
    return field->components && field->kind != BRIO_FIELD_REFERENCE;
}

static char *packed_name(const BrioField *field)
{
    return field->kind == BRIO_FIELD_POSITION ? g_strdup(field->section->title) : g_strdup(field->name);
}

GVariant *brio_snapshot_pack(const BrioSnapshot *snapshot)
{
    const BrioSystem *system = snapshot->system;
    const BrioModel *model = system->model;
    GVariantBuilder varied = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{sd}"));
    GHashTableIter all;
    g_hash_table_iter_init(&all, snapshot->varied);
    for (gpointer parameter, value; g_hash_table_iter_next(&all, &parameter, &value);)
        g_variant_builder_add(&varied, "{sd}", ((BrioParameter *)parameter)->entry->key, *(double *)value);

    GVariantBuilder meshes = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(tay)"));
    for (guint i = 0; i < model->meshes->len; i++) {
        const BrioForest *forest = system->layers[i].forest;
        g_variant_builder_add(
            &meshes, "(t@ay)", fingerprint(forest->coarse),
            g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, forest->splits->data, forest->splits->len, 1));
    }
    GVariantBuilder fields = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ssutaad)"));
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (!is_packed(field))
            continue;
        GVariantBuilder levels = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aad"));
        for (int level = 0; level < system->store.level_count; level++)
            g_variant_builder_add_value(
                &levels,
                pack_doubles(snapshot->levels[level] + system->slices[i].first, system->slices[i].count));
        g_autofree char *name = packed_name(field);
        g_variant_builder_add(&fields, "(ssutaad)", name, field->basis ? field->basis->name : "",
                              field->components, numbering_of(system->slices[i].space), &levels);
    }
    return g_variant_new("(d@adba{sd}a(tay)a(ssutaad))", snapshot->moment.time,
                         pack_doubles(snapshot->moment.steps, BRIO_MAX_PAST + 1), snapshot->moment.at_start,
                         &varied, &meshes, &fields);
}

static BrioSystem *unpack_meshes(GVariant *meshes, BrioModel *model, GError **error)
{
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
    if (!matches)
        brio_refuse(error, NULL, "it was written on another mesh.");
    g_autoptr(BrioSystem) system = matches ? brio_system_new(model, splits, error) : NULL;
    return system && brio_system_complete(system, error) ? g_steal_pointer(&system) : NULL;
}

/* Which packed level serves for a level of the store: the oldest repeats. -1 for zeros. */
static int source_level(int level, int level_count, int packed_count)
{
    const int packed_past = MAX(packed_count - 3, 0);
    if (level == 0 || level < level_count - 2)
        return MIN(level, packed_past);
    return packed_count > 3 ? packed_count - (level_count - level) : -1;
}

static bool unpack_field(GVariant *fields, BrioSystem *system, const BrioField *field, GError **error)
{
    const BrioSlice *slice = &system->slices[field->index];
    g_autofree char *wanted = packed_name(field);
    for (gsize i = 0; i < g_variant_n_children(fields); i++) {
        const char *name = NULL;
        const char *element = NULL;
        guint32 components = 0;
        guint64 numbering = 0;
        g_autoptr(GVariant) levels = NULL;
        g_variant_get_child(fields, i, "(&s&sut@aad)", &name, &element, &components, &numbering, &levels);
        const int packed_count = (int)MIN(g_variant_n_children(levels), G_MAXINT);
        bool fits = strcmp(name, wanted) == 0 &&
                    strcmp(element, field->basis ? field->basis->name : "") == 0 &&
                    components == (guint32)field->components && packed_count > 0 &&
                    numbering == numbering_of(slice->space);
        for (int level = 0; fits && level < system->store.level_count; level++) {
            const int source = source_level(level, system->store.level_count, packed_count);
            g_autoptr(GVariant) array = g_variant_get_child_value(levels, MAX(source, 0));
            gsize count = 0;
            const double *values = g_variant_get_fixed_array(array, &count, sizeof(double));
            fits = count == (gsize)slice->count;
            if (fits && source >= 0)
                memcpy(system->store.levels[level] + slice->first, values, count * sizeof(double));
        }
        if (fits)
            return true;
    }
    return field->quantity ||
           brio_refuse(error, NULL, "it has no %s with the element and the nodes that this problem gives it.",
                       wanted);
}

BrioSystem *brio_snapshot_unpack(GVariant *packed, BrioModel *model, GError **error)
{
    BrioMoment moment = {0};
    gboolean at_start = FALSE;
    g_autoptr(GVariant) steps = NULL;
    g_autoptr(GVariant) varied = NULL;
    g_autoptr(GVariant) meshes = NULL;
    g_autoptr(GVariant) fields = NULL;
    g_variant_get(packed, "(d@adb@a{sd}@a(tay)@a(ssutaad))", &moment.time, &steps, &at_start, &varied,
                  &meshes, &fields);
    moment.at_start = at_start;
    for (gsize k = 0; k <= BRIO_MAX_PAST && g_variant_n_children(steps); k++)
        g_variant_get_child(steps, MIN(k, g_variant_n_children(steps) - 1), "d", &moment.steps[k]);
    GHashTableIter all;
    g_hash_table_iter_init(&all, model->parameters);
    for (BrioParameter *parameter; g_hash_table_iter_next(&all, NULL, (gpointer *)&parameter);)
        if (parameter->varies)
            g_variant_lookup(varied, parameter->entry->key, "d", &parameter->value);

    g_autoptr(BrioSystem) system = unpack_meshes(meshes, model, error);
    for (guint i = 0; system && i < model->fields->len; i++)
        if (is_packed(model->fields->pdata[i]) &&
            !unpack_field(fields, system, model->fields->pdata[i], error))
            return NULL;
    if (!system)
        return NULL;
    brio_clock_set(model->clock, &moment);
    brio_system_weigh_history(system);
    brio_system_freeze(system);
    return g_steal_pointer(&system);
}
