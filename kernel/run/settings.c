/* The keys of a problem file and the places of its nodes, as a checkpoint keeps and compares them. */
#include "run/settings.h"

#include "run/studies.h"

#include <math.h>
#include <string.h>

/* Marks of the nodes that differ by less than this, relative to their size, differ by rounding. */
static const double SAME_NODES = 1e-12;

/* "[section] key" -> text, of type a{ss}. */
static GVariant *pack_keys(const BrioDocument *document)
{
    GVariantBuilder settings = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{ss}"));
    BRIO_FOR_EACH (const BrioSection, section, document->sections) {
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries) {
            g_autofree char *name = g_strconcat(section->title, " ", entry->key, NULL);
            g_variant_builder_add(&settings, "{ss}", name, entry->text);
        }
    }
    return g_variant_builder_end(&settings);
}

/* The sum of w_i x_i over the nodes' initial coordinates, with w_i the fractional part of (i + 1) times the
 * golden ratio; and the sum of |x_i| as its size. Unlike a hash, it can be compared up to rounding. */
static double mark_nodes(const BrioState *state, double *size)
{
    double mark = 0;
    *size = 0;
    BRIO_FOR_EACH (const BrioMesh, mesh, state->layout->model->meshes) {
        const BrioSlice *slice = brio_layout_slice(state->layout, mesh->reference);
        for (int i = 0; i < slice->count; i++) {
            const double turns = (i + 1) * 1.618033988749895;
            mark += (turns - floor(turns)) * state->values[slice->first + i];
            *size += fabs(state->values[slice->first + i]);
        }
    }
    return mark;
}

void brio_settings_pack(const BrioRun *run, const BrioState *state, GVariantBuilder *extras)
{
    GVariant *origin = run->accepted.origin;
    g_autoptr(GVariant) keys = origin ? g_variant_lookup_value(origin, "settings", NULL) : NULL;
    double size = 0;
    double mark = 0;
    if (!origin || !g_variant_lookup(origin, "nodes", "d", &mark))
        mark = mark_nodes(state, &size);
    g_variant_builder_add(extras, "{sv}", "settings", keys ? keys : pack_keys(run->discrete->model->source));
    g_variant_builder_add(extras, "{sv}", "nodes", g_variant_new_double(mark));
    if (run->discrete->model->variant.refinement > 0)
        g_variant_builder_add(extras, "{sv}", "refinement",
                              g_variant_new_int32(run->discrete->model->variant.refinement));
}

static GHashTable *index_keys(GVariant *packed)
{
    GHashTable *texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    GVariantIter each;
    g_variant_iter_init(&each, packed);
    for (char *name, *text; g_variant_iter_next(&each, "{ss}", &name, &text);)
        g_hash_table_insert(texts, name, text);
    return texts;
}

bool brio_change_is_in(const char *change, const BrioSection *section)
{
    return g_str_has_prefix(change, section->title);
}

/* Whether the accepted state could be another if this key had been different from the beginning. */
static bool bears_on_state(const BrioRun *run, const char *name)
{
    static const char *const kinds[] = {"[output", "[sample", "[quantity", "[solver", "[plugins"};
    BRIO_FOR_EACH (const BrioField, field, run->discrete->model->fields)
        if (field->quantity && field->quantity->is_solved && brio_change_is_in(name, field->section))
            return true;
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_has_prefix(name, kinds[i]) && strchr(" ]", name[strlen(kinds[i])]))
            return false;
    for (guint later = run->accepted.study + 1; later < run->studies->len; later++)
        if (brio_change_is_in(name, brio_study_section(run->studies->pdata[later])))
            return false;
    return true;
}

/* Either text may be NULL. A parameter that comes or goes changes nothing unless another key uses it. */
static void note_change(BrioRun *run, const char *name, const char *before, const char *now)
{
    BrioReport *report = &run->discrete->model->context->report;
    if (before)
        brio_report_line(report, "the checkpoint was written with %s = %s; going on with %s", name, before,
                         now ? now : "none");
    else
        brio_report_line(report, "the checkpoint was written with no %s; going on with %s", name, now);
    if (bears_on_state(run, name) && ((before && now) || !g_str_has_prefix(name, "[parameters]")))
        g_ptr_array_add(run->accepted.changes, g_strdup(name));
}

static void compare_keys(BrioRun *run, GVariant *packed)
{
    g_autoptr(GVariant) present = g_variant_ref_sink(pack_keys(run->discrete->model->source));
    g_autoptr(GHashTable) before = index_keys(packed);
    g_autoptr(GHashTable) now = index_keys(present);
    GVariantIter each;
    g_variant_iter_init(&each, packed);
    for (const char *name, *text; g_variant_iter_next(&each, "{&s&s}", &name, &text);)
        if (g_strcmp0(text, g_hash_table_lookup(now, name)) != 0)
            note_change(run, name, text, g_hash_table_lookup(now, name));
    g_variant_iter_init(&each, present);
    for (const char *name, *text; g_variant_iter_next(&each, "{&s&s}", &name, &text);)
        if (!g_hash_table_contains(before, name))
            note_change(run, name, NULL, text);
}

/* A parameter has the checkpoint's value if a study so far varies it, and else the file's. */
static void compare_varied(const BrioRun *run, GVariant *varied)
{
    const BrioModel *model = run->discrete->model;
    BRIO_FOR_EACH (const BrioParameter, parameter, model->parameters) {
        const BrioEntry *entry = parameter->entry;
        const double now = run->discrete->state->parameters[parameter->index];
        double before = 0;
        if (!g_variant_lookup(varied, entry->key, "d", &before))
            continue;
        g_autofree char *name = g_strconcat("[parameters] ", entry->key, NULL);
        if (before != now && !parameter->varies)
            brio_warn_at(
                &model->context->report, entry->location,
                "%s is no longer varied, so it goes from the checkpoint's %.15g to %.15g. To keep it, "
                "add --set %s=%.17g",
                entry->key, before, now, entry->key, before);
        else if (before == now && parameter->varies && !run->accepted.is_finished &&
                 g_ptr_array_find_with_equal_func(run->accepted.changes, name, g_str_equal, NULL))
            brio_warn_at(&model->context->report, entry->location,
                         "%s is varied, so it goes on from the checkpoint's %.15g. To start from %s, run "
                         "without the checkpoint.",
                         entry->key, before, entry->text);
    }
}

void brio_settings_compare(BrioRun *run, GVariant *extras, GVariant *varied)
{
    brio_settings_adopt(&run->accepted);
    run->accepted.origin = g_variant_ref(extras);
    g_autoptr(GVariant) keys = g_variant_lookup_value(extras, "settings", G_VARIANT_TYPE("a{ss}"));
    if (keys)
        compare_keys(run, keys);
    compare_varied(run, varied);
    int refinement = 0;
    g_variant_lookup(extras, "refinement", "i", &refinement);
    if (refinement != run->discrete->model->variant.refinement)
        g_ptr_array_add(run->accepted.changes, g_strdup("the refinement"));

    double size = 0;
    double before = 0;
    const double now = mark_nodes(run->discrete->state, &size);
    if (!g_variant_lookup(extras, "nodes", "d", &before) || !(fabs(now - before) > SAME_NODES * size))
        return;
    g_ptr_array_add(run->accepted.changes, g_strdup("the mesh"));
    brio_warn_at(
        &run->discrete->model->context->report, run->discrete->model->document->path,
        "the mesh's nodes have moved since the checkpoint was written, and its values move with them. "
        "If that is not meant, restore the mesh, or run without the checkpoint.");
}

void brio_settings_adopt(BrioAccepted *accepted)
{
    g_clear_pointer(&accepted->origin, g_variant_unref);
    g_ptr_array_set_size(accepted->changes, 0);
}
