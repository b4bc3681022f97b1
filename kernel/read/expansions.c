/* The editor that an equation's expansion is given. */
#include "read/expansions.h"

#include <brio/expansion.h>

#include <string.h>

typedef struct {
    brio_editor abi; /* first, so that it leads to the rest */
    BrioDocument *document;
    const BrioSection *own;
    GStringChunk *headings;
    GError *error;
} Editor;

static const char *heading_of(const Editor *editor, const BrioSection *section)
{
    return g_string_chunk_insert_len(editor->headings, section->title + 1,
                                     (gssize)strlen(section->title) - 2);
}

static const char *heading(brio_editor *abi, int index)
{
    const Editor *editor = (const Editor *)abi;
    const BrioSection *section = brio_item_or_null(editor->document->sections, index);
    return section ? heading_of(editor, section) : NULL;
}

static BrioSection *find(const Editor *editor, const char *heading)
{
    g_autofree char *title = g_strdup_printf("[%s]", heading);
    return g_hash_table_lookup(editor->document->by_title, title);
}

static const char *get(brio_editor *abi, const char *heading, const char *key)
{
    return brio_section_text(find((const Editor *)abi, heading), key);
}

static void put(brio_editor *abi, const char *heading, const char *key, const char *text)
{
    Editor *editor = (Editor *)abi;
    BrioSection *section = find(editor, heading);
    if (!section && !editor->error)
        section = brio_document_add(editor->document, heading, editor->own->location, &editor->error);
    g_autofree char *copy = g_strdup(text); /* it may be the one that is replaced */
    if (section)
        brio_section_put(section, key, copy, editor->own->location, editor->document->folder);
}

static bool expand(BrioModel *model, const BrioSection *section, GError **error)
{
    g_autoptr(GError) ignored = NULL; /* it is met again when the equation is read */
    const BrioComponent *component =
        brio_registry_choose(model->host.registry, BRIO_KIND_EQUATION, section, "plugin", NULL, &ignored);
    const brio_expansion *expansion =
        component && component->abi.extension ? component->abi.extension(BRIO_EXPANSION) : NULL;
    if (!expansion)
        return true;
    g_autoptr(BrioInstance) instance = brio_instance_new(&model->host, component, section);
    g_autoptr(GStringChunk) headings = g_string_chunk_new(256);
    Editor editor = {
        {sizeof(brio_editor), NULL, heading, get, put}, model->document, section, headings, NULL};
    editor.abi.own = heading_of(&editor, section);
    brio_options_preview(instance->options);
    const brio_status status = expansion->expand(&instance->abi, &editor.abi);
    if (!editor.error)
        return brio_instance_check(instance, status, BRIO_ERROR_INPUT, error);
    g_propagate_error(error, editor.error);
    return false;
}

bool brio_expand_equations(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "equation");
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!expand(model, section, error))
            return false;
    return true;
}
