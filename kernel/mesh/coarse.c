/* The coarse mesh: checking what a plugin gives, and finding neighbours and named parts in it. */
#include "mesh/coarse.h"

#include "input/characters.h"
#include "input/text.h"
#include "mesh/keys.h"
#include "plugin/library.h"

#include <string.h>

#define OUTER_BOUNDARY "boundary"

/* A part as a list, which costs nothing for the cells outside it. */
typedef struct {
    char *name;
    bool of_faces;
    GArray *members;          /* cells, or face_count cell + face */
    BrioSubdomain *subdomain; /* once brio_coarse_region() has been asked for it */
} NamedPart;

static void free_named_part(gpointer data)
{
    NamedPart *part = data;
    g_free(part->name);
    g_array_unref(part->members);
    brio_subdomain_free(part->subdomain);
    g_free(part);
}

static NamedPart *add_named_part(BrioCoarse *coarse, const char *name, bool of_faces)
{
    NamedPart *part = g_new(NamedPart, 1);
    *part = (NamedPart){g_strdup(name), of_faces, g_array_new(FALSE, FALSE, sizeof(int)), NULL};
    g_ptr_array_add(coarse->named_parts, part);
    return part;
}

void brio_subdomain_free(BrioSubdomain *part)
{
    if (part && part->junctions)
        g_array_unref(part->junctions);
    if (part)
        g_free(part->members);
    g_free(part);
}

BrioSubdomain *brio_coarse_whole(const BrioCoarse *coarse)
{
    BrioSubdomain *part = g_new(BrioSubdomain, 1);
    *part = (BrioSubdomain){false, memset(g_malloc(coarse->cell_count), 1, coarse->cell_count), NULL};
    return part;
}

static const NamedPart *find_named_part(const BrioCoarse *coarse, const char *name, BrioSubdomainKinds kinds)
{
    const NamedPart *found = NULL;
    for (guint i = 0; i < coarse->named_parts->len; i++) {
        const NamedPart *part = coarse->named_parts->pdata[i];
        if (strcmp(part->name, name) == 0 && kinds & (part->of_faces ? BRIO_BOUNDARIES : BRIO_REGIONS) &&
            !(found && found->of_faces))
            found = part;
    }
    return found;
}

/* The part with that name, or else one whose name looks like it. */
static const NamedPart *find_meant_part(const BrioCoarse *coarse, const char *name, BrioSubdomainKinds kinds)
{
    const NamedPart *found = find_named_part(coarse, name, kinds);
    for (guint i = 0; !found && i < coarse->named_parts->len; i++) {
        const char *other = ((const NamedPart *)coarse->named_parts->pdata[i])->name;
        if (brio_text_looks_like(name, other))
            found = find_named_part(coarse, other, kinds);
    }
    return found;
}

static bool refuse_name(const BrioCoarse *coarse, const char *name, BrioSubdomainKinds kinds, GError **error)
{
    static const char *const nouns[] = {"", "region", "boundary", "region or boundary"};
    const char *note = g_hash_table_lookup(coarse->notes, name);
    if (!note && g_hash_table_contains(coarse->marks, name))
        note = "That names points or curves, which serve only in the \"on\" of a term, a pin, an integral or "
               "a reaction.";
    if (!note && strstr(name, "，"))
        note = "Type a plain comma in place of the full-width one.";
    if (note)
        return brio_refuse(error, NULL, "the mesh has no %s \"%s\". %s", nouns[kinds], name, note);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < coarse->named_parts->len; i++) {
        const NamedPart *part = coarse->named_parts->pdata[i];
        if (kinds & (part->of_faces ? BRIO_BOUNDARIES : BRIO_REGIONS))
            g_ptr_array_add(names, part->name);
    }
    g_autoptr(GList) marks = g_list_sort(g_hash_table_get_keys(coarse->marks), (GCompareFunc)strcmp);
    for (const GList *mark = marks; mark && kinds & BRIO_BOUNDARIES; mark = mark->next)
        g_ptr_array_add(names, mark->data);
    g_autofree char *suggestion =
        strchr(name, ' ') ? g_strdup(" Commas separate names.") : brio_suggestion(name, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, NULL, "the mesh has no %s \"%s\".%s It has: %s", nouns[kinds], name, suggestion,
                       list);
}

BrioSubdomain *brio_coarse_subdomain(const BrioCoarse *coarse, const char *names, BrioSubdomainKinds kinds,
                                     GError **error)
{
    const int face_count = coarse->cell.shape.face_count;
    g_autoptr(GPtrArray) list = brio_text_list(names);
    g_autoptr(BrioSubdomain) part = g_new0(BrioSubdomain, 1);
    part->members = g_malloc0(coarse->cell_count);
    bool is_list = list->len > 0;
    for (guint n = 0; n < list->len; n++)
        is_list = is_list && find_named_part(coarse, list->pdata[n], kinds);
    /* The quotes round a whole value are gone by now, so "wall, hot" may be one name. */
    if (list->len == 0 || (!is_list && find_meant_part(coarse, names, kinds))) {
        g_ptr_array_set_size(list, 0);
        g_ptr_array_add(list, g_strdup(names));
    }
    for (guint n = 0; n < list->len; n++) {
        const NamedPart *named = find_meant_part(coarse, list->pdata[n], kinds);
        if (!named) {
            refuse_name(coarse, list->pdata[n], kinds, error);
            return NULL;
        }
        part->of_faces = named->of_faces;
        kinds = named->of_faces ? BRIO_BOUNDARIES : BRIO_REGIONS;
        for (guint i = 0; i < named->members->len; i++) {
            const int member = g_array_index(named->members, int, i);
            if (!named->of_faces) {
                part->members[member] = 1;
                continue;
            }
            const int other = coarse->neighbours[member] < 0 ? member : coarse->neighbours[member];
            part->members[member / face_count] |= 1 << member % face_count;
            part->members[other / face_count] |= 1 << other % face_count;
        }
    }
    return g_steal_pointer(&part);
}

const char *brio_coarse_boundary(const BrioCoarse *coarse, int index, const GArray **faces)
{
    BRIO_FOR_EACH (const NamedPart, part, coarse->named_parts)
        if (part->of_faces && index-- == 0) {
            *faces = part->members;
            return part->name;
        }
    return NULL;
}

const BrioSubdomain *brio_coarse_region(const BrioCoarse *coarse, const char *name)
{
    NamedPart *named = (NamedPart *)find_named_part(coarse, name, BRIO_REGIONS);
    if (named && !named->subdomain) {
        g_autofree char *quoted = g_strdup_printf("\"%s\"", name);
        named->subdomain = brio_coarse_subdomain(coarse, quoted, BRIO_REGIONS, NULL);
    }
    return named ? named->subdomain : NULL;
}

static int compare_first_cells(gconstpointer a, gconstpointer b, gpointer coarse)
{
    const BrioSubdomain *first = *(const BrioSubdomain *const *)a;
    const BrioSubdomain *second = *(const BrioSubdomain *const *)b;
    return memcmp(second->members, first->members, ((const BrioCoarse *)coarse)->cell_count);
}

GPtrArray *brio_coarse_regions(const BrioCoarse *coarse)
{
    GPtrArray *regions = g_ptr_array_new();
    BRIO_FOR_EACH (const NamedPart, part, coarse->named_parts) {
        const BrioSubdomain *region = part->of_faces ? NULL : brio_coarse_region(coarse, part->name);
        if (region)
            g_ptr_array_add(regions, (gpointer)region);
    }
    g_ptr_array_sort_with_data(regions, compare_first_cells, (gpointer)coarse);
    return regions;
}

void brio_coarse_hide_seam(BrioCoarse *coarse, const BrioSubdomain *seam)
{
    const int face_count = coarse->cell.shape.face_count;
    for (guint i = coarse->outside ? coarse->outside->len : 0; i > 0; i--) {
        const int face = g_array_index(coarse->outside, int, i - 1);
        if (brio_has_bit(seam->members[face / face_count], face % face_count))
            g_array_remove_index_fast(coarse->outside, i - 1);
    }
}

static bool find_neighbours(BrioCoarse *coarse, GError **error)
{
    const brio_shape *shape = &coarse->cell.shape;
    g_autoptr(BrioKeyTable) faces = brio_key_table_new();
    coarse->neighbours = g_new0(int, (size_t)coarse->cell_count * shape->face_count);
    for (int face = 0; face < coarse->cell_count * shape->face_count; face++) {
        const int cell = face / shape->face_count;
        const BrioKey pattern = brio_key_pattern(coarse->cell.face_masks[face % shape->face_count], NULL, 0);
        const BrioKey key =
            brio_key_renumber(&pattern, coarse->cell_vertices + (size_t)cell * shape->vertex_count);
        const int other = brio_key_table_add(faces, &key, face);
        coarse->neighbours[face] = other == face ? -1 : other;
        if (other != face && coarse->neighbours[other] >= 0 && shape->dim == coarse->dim)
            return brio_refuse(error, NULL,
                               "three cells share a face of cell %d, so cells overlap. Mend the mesh.",
                               coarse->origins[cell]);
        if (other != face)
            coarse->neighbours[other] = face;
    }
    return true;
}

static bool is_sound(const brio_coarse_mesh *given)
{
    const brio_shape *shape = given->shape;
    bool sound = shape && shape->dim >= 1 && given->dim >= shape->dim && given->dim <= 3 &&
                 given->cell_count > 0 && given->cell_count <= BRIO_MAX_CELLS &&
                 given->vertex_count < G_MAXINT / 2 && given->cell_vertices;
    for (int64_t i = 0; sound && i < given->cell_count * shape->vertex_count; i++)
        sound = given->cell_vertices[i] >= 0 && given->cell_vertices[i] < given->vertex_count;
    for (const brio_mesh_part *part = given->parts; sound && part < given->parts + given->part_count; part++)
        for (int64_t i = 0; sound && i < part->count; i++)
            sound = part->name && part->cells[i] >= 0 && part->cells[i] < given->cell_count &&
                    (!part->faces || (part->faces[i] >= 0 && part->faces[i] < shape->face_count));
    for (int64_t m = 0; sound && m < given->mark_count; m++) {
        const brio_mesh_mark *mark = &given->marks[m];
        sound = mark->name != NULL;
        for (int64_t i = 0; sound && i < 2 * mark->count; i++)
            sound = mark->ends[i] >= 0 && mark->ends[i] < given->vertex_count;
    }
    return sound;
}

/* Copies the parts, through numbers[cell]. `whole` is the mesh that `coarse` is cut from, or NULL. */
static void copy_parts(BrioCoarse *coarse, const brio_coarse_mesh *given, const int *numbers,
                       const BrioCoarse *whole)
{
    const int face_count = given->shape->face_count;
    for (const brio_mesh_part *part = given->parts; part < given->parts + given->part_count; part++) {
        NamedPart *named = add_named_part(coarse, part->name, part->faces != NULL);
        for (int64_t i = 0; i < part->count; i++) {
            int face = (int)part->cells[i] * face_count + (part->faces ? part->faces[i] : 0);
            if (part->faces && whole && numbers[face / face_count] < 0 && whole->neighbours[face] >= 0)
                face = whole->neighbours[face];
            const int cell = numbers[face / face_count];
            const int member = part->faces ? cell * face_count + face % face_count : cell;
            if (cell >= 0)
                g_array_append_val(named->members, member);
        }
    }
    if (find_named_part(coarse, OUTER_BOUNDARY, BRIO_BOUNDARIES))
        return;
    NamedPart *outer = add_named_part(coarse, OUTER_BOUNDARY, true);
    coarse->outside = outer->members;
    for (int face = 0; face < coarse->cell_count * face_count; face++)
        if (coarse->neighbours[face] < 0)
            g_array_append_val(outer->members, face);
}

static void copy_mark(BrioCoarse *coarse, const brio_mesh_mark *mark)
{
    GHashTable *keys = g_hash_table_lookup(coarse->marks, mark->name);
    if (!keys) {
        keys = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
        g_hash_table_insert(coarse->marks, g_strdup(mark->name), keys);
    }
    for (int64_t i = 0; i < mark->count; i++) {
        const gint64 key = brio_coarse_edge_key(coarse, mark->ends[2 * i], mark->ends[2 * i + 1]);
        g_hash_table_add(keys, g_memdup2(&key, sizeof key));
    }
}

static BrioCoarse *copy_cells(const brio_coarse_mesh *given, const BrioCoarse *whole,
                              const BrioSubdomain *kept, GError **error)
{
    g_autoptr(BrioCoarse) coarse = g_new0(BrioCoarse, 1);
    const int corners = given->shape->vertex_count;
    brio_cell_describe(&coarse->cell, given->shape);
    coarse->dim = given->dim;
    coarse->vertex_count = (int)given->vertex_count;
    coarse->cell_vertices = g_new0(int, (size_t)given->cell_count *corners);
    coarse->origins = g_new0(int, given->cell_count);
    coarse->named_parts = g_ptr_array_new_with_free_func(free_named_part);
    coarse->notes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (int i = 0; i < given->note_count; i++)
        g_hash_table_insert(coarse->notes, g_strdup(given->notes[i].name), g_strdup(given->notes[i].text));
    coarse->marks =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);
    for (int64_t i = 0; i < given->mark_count; i++)
        copy_mark(coarse, &given->marks[i]);
    coarse->images = g_ptr_array_new_with_free_func(g_free);

    g_autofree int *numbers = g_new0(int, given->cell_count);
    for (int64_t cell = 0; cell < given->cell_count; cell++) {
        numbers[cell] = !kept || kept->members[cell] ? coarse->cell_count++ : -1;
        if (numbers[cell] < 0)
            continue;
        coarse->origins[numbers[cell]] = (int)cell;
        for (int v = 0; v < corners; v++)
            coarse->cell_vertices[(size_t)numbers[cell] * corners + v] =
                (int)given->cell_vertices[cell * corners + v];
    }
    if (!find_neighbours(coarse, error))
        return NULL;
    copy_parts(coarse, given, numbers, whole);
    return g_steal_pointer(&coarse);
}

BrioCoarse *brio_coarse_new(const brio_coarse_mesh *offered, const char *keep, GError **error)
{
    brio_coarse_mesh given = {0};
    if (offered)
        brio_struct_widen(&given, sizeof given, offered);
    if (!is_sound(&given)) {
        brio_refuse(error, NULL, "the plugin's mesh is empty, too large, or has a number out of range.");
        return NULL;
    }
    g_autoptr(BrioCoarse) whole = copy_cells(&given, NULL, NULL, error);
    if (!whole || !keep)
        return g_steal_pointer(&whole);
    g_autoptr(BrioSubdomain) kept = brio_coarse_subdomain(whole, keep, BRIO_REGIONS, error);
    return kept ? copy_cells(&given, whole, kept, error) : NULL;
}

void brio_coarse_free(BrioCoarse *coarse)
{
    if (!coarse)
        return;
    g_free(coarse->cell_vertices);
    g_free(coarse->origins);
    g_free(coarse->neighbours);
    g_ptr_array_unref(coarse->named_parts);
    g_hash_table_unref(coarse->notes);
    g_hash_table_unref(coarse->marks);
    g_ptr_array_unref(coarse->images);
    g_free(coarse);
}
