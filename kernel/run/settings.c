/* The keys of a problem file as a checkpoint keeps them. */
#include "run/settings.h"

GVariant *brio_settings_pack(const BrioDocument *document)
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

static GHashTable *index_settings(GVariant *packed)
{
    GHashTable *texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    GVariantIter each;
    g_variant_iter_init(&each, packed);
    for (char *name, *text; g_variant_iter_next(&each, "{ss}", &name, &text);)
        g_hash_table_insert(texts, name, text);
    return texts;
}

void brio_settings_compare(GVariant *packed, const BrioDocument *document, BrioReport *report)
{
    g_autoptr(GVariant) present = g_variant_ref_sink(brio_settings_pack(document));
    g_autoptr(GHashTable) before = index_settings(packed);
    g_autoptr(GHashTable) now = index_settings(present);
    GVariantIter each;
    g_variant_iter_init(&each, packed);
    for (const char *name, *text; g_variant_iter_next(&each, "{&s&s}", &name, &text);) {
        const char *new_text = g_hash_table_lookup(now, name);
        if (g_strcmp0(text, new_text) != 0)
            brio_report_line(report, "the checkpoint was written with %s = %s; going on with %s", name, text,
                             new_text ? new_text : "none");
    }
    g_variant_iter_init(&each, present);
    for (const char *name, *text; g_variant_iter_next(&each, "{&s&s}", &name, &text);)
        if (!g_hash_table_contains(before, name))
            brio_report_line(report, "the checkpoint was written with no %s; going on with %s", name, text);
}
