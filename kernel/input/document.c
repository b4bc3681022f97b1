/* The sections of a problem file, and changes to them from the command line. */
#include "input/document.h"

#include "input/characters.h"
#include "input/text.h"

#include <string.h>

const BrioSectionKind brio_section_kinds[] = {
    {"plugins", false},
    {"parameters", false},
    {"unknown", true},
    {"geometry", true},
    {"mesh", true},
    {"field", true},
    {"equation", true},
    {"dirichlet", true},
    {"motion", true},
    {"quantity", true},
    {"sample", true},
    {"adapt", false},
    {"newton", false},
    {"solver", false},
    {"output", false},
    {"define", false},
    {"table", true},
    {"remesh", false},
    {0},
};

const BrioSectionKind *brio_section_kind(const char *name)
{
    for (const BrioSectionKind *kind = brio_section_kinds; kind->name; kind++)
        if (strcmp(name, kind->name) == 0)
            return kind;
    return NULL;
}

BrioDocument *brio_document_new(const char *path)
{
    BrioDocument *document = g_new0(BrioDocument, 1);
    document->path = g_strdup(path);
    document->folder = g_path_get_dirname(path);
    document->sections = g_ptr_array_new_with_free_func((GDestroyNotify)brio_section_free);
    document->by_title = g_hash_table_new(g_str_hash, g_str_equal);
    return document;
}

void brio_document_free(BrioDocument *document)
{
    g_clear_pointer(&document->remeshing, g_variant_unref);
    g_free(document->path);
    g_free(document->folder);
    g_hash_table_unref(document->by_title);
    g_ptr_array_unref(document->sections);
    g_free(document);
}

static BrioSection *append(BrioDocument *document, BrioSection *section)
{
    g_ptr_array_add(document->sections, section);
    g_hash_table_insert(document->by_title, section->title, section);
    return section;
}

BrioDocument *brio_document_copy(const BrioDocument *document)
{
    BrioDocument *copy = brio_document_new(document->path);
    copy->keeps_rates = document->keeps_rates;
    copy->remeshing = document->remeshing ? g_variant_ref(document->remeshing) : NULL;
    for (guint s = 0; s < document->sections->len; s++) {
        const BrioSection *section = document->sections->pdata[s];
        BrioSection *twin = append(copy, brio_section_new(section->kind, section->name, section->location));
        for (guint e = 0; e < section->entries->len; e++) {
            const BrioEntry *entry = section->entries->pdata[e];
            BrioEntry *added =
                brio_section_put(twin, entry->key, entry->text, entry->location, entry->folder);
            added->aside = g_strdup(entry->aside);
            added->is_live = entry->is_live;
        }
    }
    return copy;
}

char *brio_document_name(const char *path)
{
    char *name = g_path_get_basename(path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = 0;
    return name;
}

GPtrArray *brio_document_sections(const BrioDocument *document, const char *kind)
{
    GPtrArray *sections = g_ptr_array_new();
    for (guint i = 0; i < document->sections->len; i++)
        if (strcmp(((BrioSection *)document->sections->pdata[i])->kind, kind) == 0)
            g_ptr_array_add(sections, document->sections->pdata[i]);
    return sections;
}

BrioSection *brio_document_find(const BrioDocument *document, const char *kind, const char *name)
{
    if (name) {
        g_autofree char *title = g_strdup_printf("[%s%s%s]", kind, *name ? " " : "", name);
        return g_hash_table_lookup(document->by_title, title);
    }
    g_autoptr(GPtrArray) sections = brio_document_sections(document, kind);
    return sections->len ? sections->pdata[0] : NULL;
}

BrioSection *brio_document_add(BrioDocument *document, const char *heading, const char *location,
                               GError **error)
{
    g_autofree char *visible = brio_text_visible(heading);
    g_autofree char *kind = g_ascii_strdown(visible, (gssize)strcspn(visible, " "));
    g_autofree char *name = brio_text_unquote(brio_text_strip(g_strdup(visible + strlen(kind))));
    const bool several = !brio_section_kind(kind) || brio_section_kind(kind)->several;
    const BrioSection *earlier = brio_document_find(document, kind, several ? name : NULL);
    if (earlier) {
        brio_refuse(error, location, "there is already a section %s, at %s. Join the two%s.", earlier->title,
                    earlier->location, several ? ", or give each a name of its own" : "");
        return NULL;
    }
    return append(document, brio_section_new(kind, name, location));
}

static bool set_parameter(BrioDocument *document, const char *name, const char *text, const char *location,
                          GError **error)
{
    BrioSection *parameters = brio_document_find(document, "parameters", NULL);
    if (brio_section_find(parameters, name))
        return brio_section_put(parameters, name, text, location, ".") != NULL;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; parameters && i < parameters->entries->len; i++) {
        char *key = ((BrioEntry *)parameters->entries->pdata[i])->key;
        if (brio_text_looks_like(key, name))
            return brio_section_put(parameters, key, text, location, ".") != NULL;
        g_ptr_array_add(names, key);
    }
    g_autofree char *suggestion = brio_suggestion(name, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, location, "%s has no parameter \"%s\".%s Its parameters are: %s",
                       document->path, name, suggestion, list);
}

/* The section that "kind" or "kind/name" stands for. A kind that the file lacks is added. */
static BrioSection *addressed_section(BrioDocument *document, const char *word, const char *name,
                                      const char *location, GError **error)
{
    g_autofree char *kind = g_ascii_strdown(word, -1);
    g_autoptr(GPtrArray) sections = brio_document_sections(document, kind);
    if (!name && sections->len <= 1)
        return sections->len ? sections->pdata[0] : brio_document_add(document, word, location, error);
    BrioSection *named = name ? brio_document_find(document, kind, name) : NULL;
    if (named)
        return named;

    if (sections->len == 0) {
        brio_refuse(error, location, "the file has no [%s %s]. Add that section to it.", kind, name);
        return NULL;
    }
    g_autoptr(GPtrArray) titles = g_ptr_array_new();
    for (guint i = 0; i < sections->len; i++)
        g_ptr_array_add(titles, ((BrioSection *)sections->pdata[i])->title);
    g_autofree char *list = brio_name_list(titles);
    brio_refuse(error, location, "%s. Write %s/NAME/KEY, with the name of one of: %s",
                name ? "there is no section of that name" : "several sections are of that kind", kind, list);
    return NULL;
}

bool brio_document_set(BrioDocument *document, const char *name, const char *text, GError **error)
{
    g_autofree char *valid_name = brio_text_strip(g_utf8_make_valid(name, -1));
    g_autofree char *value = brio_text_unquote(brio_text_strip(g_utf8_make_valid(text, -1)));
    g_autofree char *location = g_strdup_printf("--set %s", valid_name);
    g_auto(GStrv) parts = g_strsplit(valid_name, "/", 3);
    const guint count = g_strv_length(parts);
    if (count <= 1)
        return set_parameter(document, valid_name, value, location, error);
    if (count == 2 && g_ascii_strcasecmp(parts[0], "parameters") == 0)
        return set_parameter(document, parts[1], value, location, error);

    BrioSection *section =
        addressed_section(document, parts[0], count == 3 ? parts[1] : NULL, location, error);
    if (section && (*value || !brio_section_remove(section, parts[count - 1])))
        brio_section_put(section, parts[count - 1], value, location, ".");
    return section != NULL;
}
