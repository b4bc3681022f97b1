/* Letting equations add to a problem file before it is read; see <brio/expansion.h>. */
#include "constraints/motion.h"
#include "discrete/discrete.h"
#include "read/problem.h"

#include <brio/expansion.h>

#include <string.h>

/* A face is flat if it is no thicker than this fraction of its size. */
static const double FLATNESS = 1e-6;

typedef struct {
    brio_editor abi; /* first, so that it leads to the rest */
    BrioDocument *document;
    const BrioSection *own;
    GStringChunk *headings;
    const BrioModel *model;
    BrioDiscrete *survey; /* a problem of which only the meshes are read; NULL until it is needed */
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

static const BrioMesh *mesh_of(Editor *editor, const char *name)
{
    if (!editor->survey && !editor->error) {
        BrioModel *model = brio_model_new(editor->document, editor->model->context, &editor->error);
        editor->survey = model ? brio_discrete_declare(model, &editor->error) : NULL;
        if (editor->survey)
            brio_read_meshes(editor->survey->reader, &editor->error);
    }
    const BrioField *field = editor->error || !editor->survey
                                 ? NULL
                                 : brio_names_find(editor->survey->reader, BRIO_FIELD_NAME, name);
    return field ? field->mesh : NULL;
}

/* The axis along which the vertices of a face do not differ, or -1. */
static int axis_across(BrioTape *tape, const BrioMesh *mesh, int cell, int face)
{
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    const BrioCell *shape = brio_coarse_cell(mesh->coarse, cell);
    for (int v = 0; v < shape->shape.vertex_count; v++) {
        brio_tracked x[3] = {{0}};
        if (!brio_has_bit(shape->face_masks[face], v))
            continue;
        brio_macro_position(mesh, &tape->abi, cell, shape->shape.vertices[v], x);
        for (int k = 0; k < 3; k++) {
            low[k] = fmin(low[k], x[k].value);
            high[k] = fmax(high[k], x[k].value);
        }
    }
    const double size = hypot(hypot(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
    for (int k = 0; k < 3; k++)
        if (k < mesh->coarse->dim && high[k] - low[k] <= FLATNESS * size)
            return k;
    return -1;
}

static brio_boundary boundary(brio_editor *abi, const char *field, int index)
{
    Editor *editor = (Editor *)abi;
    const BrioMesh *mesh = mesh_of(editor, field);
    const GArray *faces = NULL;
    brio_boundary facts = {mesh ? brio_coarse_boundary(mesh->coarse, index, &faces) : NULL, 0, -1, false};
    if (!mesh || !facts.name)
        return facts;
    const int face_count = mesh->coarse->most_faces;
    facts.dim = mesh->coarse->dim;
    BRIO_FOR_EACH_ELEMENT (const int, face, faces) {
        const int axis =
            axis_across(&editor->survey->reader->loading->tape, mesh, *face / face_count, *face % face_count);
        facts.across = face == (const int *)faces->data || axis == facts.across ? axis : -1;
        facts.is_inner |= mesh->coarse->neighbours[*face] >= 0;
    }
    return facts;
}

/* The most vertices of one face of a boundary that are marked. With `marks`, it marks them all first. */
static int count_marked(const BrioCoarse *coarse, const BrioSubdomain *boundary, bool *marked, bool marks)
{
    int most = 0;
    for (int cell = 0; cell < coarse->cell_count; cell++)
        for (int face = 0; boundary->members[cell] >> face; face++) {
            int count = 0;
            for (int v = 0; brio_has_bit(boundary->members[cell], face) && v < coarse->most_vertices; v++)
                if (brio_has_bit(brio_coarse_cell(coarse, cell)->face_masks[face], v))
                    count += marked[brio_coarse_vertices(coarse, cell)[v]] |= marks;
            most = MAX(most, count);
        }
    return most;
}

static brio_relation relation(brio_editor *abi, const char *field, const char *names, const char *others)
{
    const BrioMesh *mesh = mesh_of((Editor *)abi, field);
    g_autoptr(BrioSubdomain) a =
        mesh ? brio_coarse_subdomain(mesh->coarse, names, BRIO_BOUNDARIES, NULL) : NULL;
    g_autoptr(BrioSubdomain) b =
        a ? brio_coarse_subdomain(mesh->coarse, others, BRIO_BOUNDARIES, NULL) : NULL;
    if (!b)
        return BRIO_APART;
    bool shares = false;
    bool exceeds = false;
    for (int cell = 0; cell < mesh->coarse->cell_count; cell++) {
        shares |= (a->members[cell] & b->members[cell]) != 0;
        exceeds |= (a->members[cell] & ~b->members[cell]) != 0;
    }
    if (shares)
        return exceeds ? BRIO_OVERLAPS : BRIO_WITHIN;
    g_autofree bool *marked = g_new0(bool, mesh->coarse->vertex_count);
    count_marked(mesh->coarse, b, marked, true);
    return count_marked(mesh->coarse, a, marked, false) >= MAX(mesh->coarse->dim - 1, 1) ? BRIO_MEETS
                                                                                         : BRIO_APART;
}

static bool expand(BrioModel *model, const BrioSection *section, GError **error)
{
    g_autoptr(GError) ignored = NULL; /* it is met again when the equation is read */
    const BrioComponent *component =
        brio_registry_choose(model->host.registry, BRIO_KIND_EQUATION, section, "plugin", NULL, &ignored);
    const brio_expansion *expansion = component ? brio_component_extension(component, BRIO_EXPANSION) : NULL;
    if (!expansion)
        return true;
    g_autoptr(BrioInstance) instance = brio_instance_new(&model->host, component, section);
    g_autoptr(GStringChunk) headings = g_string_chunk_new(256);
    Editor editor = {{sizeof(brio_editor), NULL, heading, get, put, boundary, relation},
                     model->document,
                     section,
                     headings,
                     model,
                     NULL,
                     NULL};
    editor.abi.own = heading_of(&editor, section);
    brio_options_preview(instance->options);
    const brio_status status = expansion->expand(&instance->abi, &editor.abi);
    g_clear_pointer(&editor.survey, brio_discrete_free);
    if (!editor.error)
        return brio_instance_check(instance, status, BRIO_ERROR_INPUT, error);
    g_propagate_error(error, editor.error);
    return false;
}

static bool expand_equations(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "equation");
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!expand(model, section, error))
            return false;
    return true;
}

BrioDiscrete *brio_discrete_new(const BrioDocument *document, BrioContext *context, GError **error)
{
    BrioModel *model = brio_model_new(document, context, error);
    if (model && !expand_equations(model, error))
        g_clear_pointer(&model, brio_model_free);
    return model ? brio_discrete_declare(model, error) : NULL;
}
