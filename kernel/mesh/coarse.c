/* The coarse mesh: checking what a plugin gives, and finding neighbours and named parts in it. */
#include "mesh/coarse.h"

#include "input/characters.h"
#include "input/text.h"
#include "mesh/keys.h"
#include "plugin/library.h"

#include <string.h>

#define OUTER_BOUNDARY "boundary"

static void free_named_part(gpointer data)
{
    BrioNamedPart *part = data;
    g_free(part->name);
    g_array_unref(part->members);
    brio_subdomain_free(part->subdomain);
    g_free(part);
}

static BrioNamedPart *add_named_part(BrioCoarse *coarse, const char *name, bool of_faces)
{
    BrioNamedPart *part = g_new(BrioNamedPart, 1);
    *part = (BrioNamedPart){g_strdup(name), of_faces, g_array_new(FALSE, FALSE, sizeof(int)), NULL};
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
    *part = (BrioSubdomain){.members = memset(g_malloc(coarse->cell_count), 1, coarse->cell_count)};
    return part;
}

BrioSubdomain *brio_coarse_outside(const BrioCoarse *coarse)
{
    const BrioSubdomain outside = {.of_faces = true, .members = g_new0(guint8, coarse->cell_count)};
    for (int cell = 0; cell < coarse->cell_count; cell++)
        for (int face = 0; face < coarse->most_faces; face++)
            outside.members[cell] |= (brio_coarse_neighbour(coarse, cell, face) < 0) << face;
    return g_memdup2(&outside, sizeof outside);
}

bool brio_subdomains_touch(const BrioCoarse *coarse, const BrioSubdomain *a, const BrioSubdomain *b)
{
    for (int cell = 0; cell < coarse->cell_count; cell++)
        if (a->members[cell] && b->members[cell])
            return true;
    return false;
}

static const BrioNamedPart *find_named_part(const BrioCoarse *coarse, const char *name,
                                            BrioSubdomainKinds kinds)
{
    const BrioNamedPart *found = NULL;
    for (guint i = 0; i < coarse->named_parts->len; i++) {
        const BrioNamedPart *part = coarse->named_parts->pdata[i];
        if (strcmp(part->name, name) == 0 && kinds & (part->of_faces ? BRIO_BOUNDARIES : BRIO_REGIONS) &&
            !(found && found->of_faces))
            found = part;
    }
    return found;
}

/* The part with that name, or else one whose name looks like it. */
static const BrioNamedPart *find_meant_part(const BrioCoarse *coarse, const char *name,
                                            BrioSubdomainKinds kinds)
{
    const BrioNamedPart *found = find_named_part(coarse, name, kinds);
    for (guint i = 0; !found && i < coarse->named_parts->len; i++) {
        const char *other = ((const BrioNamedPart *)coarse->named_parts->pdata[i])->name;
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
        const BrioNamedPart *part = coarse->named_parts->pdata[i];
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
    const int face_count = coarse->most_faces;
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
        const BrioNamedPart *named = find_meant_part(coarse, list->pdata[n], kinds);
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
    BRIO_FOR_EACH (const BrioNamedPart, part, coarse->named_parts)
        if (part->of_faces && index-- == 0) {
            *faces = part->members;
            return part->name;
        }
    return NULL;
}

const BrioSubdomain *brio_coarse_region(const BrioCoarse *coarse, const char *name)
{
    BrioNamedPart *named = (BrioNamedPart *)find_named_part(coarse, name, BRIO_REGIONS);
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
    BRIO_FOR_EACH (const BrioNamedPart, part, coarse->named_parts) {
        const BrioSubdomain *region = part->of_faces ? NULL : brio_coarse_region(coarse, part->name);
        if (region)
            g_ptr_array_add(regions, (gpointer)region);
    }
    g_ptr_array_sort_with_data(regions, compare_first_cells, (gpointer)coarse);
    return regions;
}

void brio_coarse_hide_seam(BrioCoarse *coarse, const BrioSubdomain *seam)
{
    const int face_count = coarse->most_faces;
    for (guint i = coarse->outside ? coarse->outside->len : 0; i > 0; i--) {
        const int face = g_array_index(coarse->outside, int, i - 1);
        if (brio_has_bit(seam->members[face / face_count], face % face_count))
            g_array_remove_index_fast(coarse->outside, i - 1);
    }
}

static bool find_neighbours(BrioCoarse *coarse, GError **error)
{
    g_autoptr(BrioKeyTable) faces = brio_key_table_new();
    coarse->neighbours = g_new0(int, (size_t)coarse->cell_count * coarse->most_faces);
    for (int face = 0; face < coarse->cell_count * coarse->most_faces; face++) {
        const int cell = face / coarse->most_faces;
        const unsigned vertices = brio_coarse_cell(coarse, cell)->face_masks[face % coarse->most_faces];
        coarse->neighbours[face] = vertices ? -1 : face;
        if (!vertices)
            continue;
        const BrioKey pattern = brio_key_pattern(vertices, NULL, 0);
        const BrioKey key = brio_key_renumber(&pattern, brio_coarse_vertices(coarse, cell));
        const int other = brio_key_table_add(faces, &key, face);
        if (other == face)
            continue;
        if (coarse->neighbours[other] >= 0 && coarse->cell_dim == coarse->dim)
            return brio_refuse(error, NULL,
                               "three cells share a face of cell %d, so cells overlap. Mend the mesh.",
                               coarse->origins[cell]);
        coarse->neighbours[face] = other;
        coarse->neighbours[other] = face;
    }
    return true;
}

static const brio_shape *shape_of(const brio_coarse_mesh *given, int64_t cell)
{
    return given->cell_shapes ? given->cell_shapes[cell] : given->shape;
}

static bool has_sound_cells(const brio_coarse_mesh *given)
{
    bool sound = given->dim <= 3 && given->cell_count > 0 && given->cell_count <= BRIO_MAX_CELLS &&
                 given->vertex_count < G_MAXINT / 2 && given->cell_vertices;
    const int64_t *vertices = given->cell_vertices;
    for (int64_t cell = 0; sound && cell < given->cell_count; cell++) {
        const brio_shape *shape = shape_of(given, cell);
        sound = shape && shape->dim >= 1 && shape->dim <= given->dim && shape->dim == shape_of(given, 0)->dim;
        for (int v = 0; sound && v < shape->vertex_count; v++, vertices++)
            sound = *vertices >= 0 && *vertices < given->vertex_count;
    }
    return sound;
}

static bool is_sound(const brio_coarse_mesh *given)
{
    bool sound = has_sound_cells(given);
    for (const brio_mesh_part *part = given->parts; sound && part < given->parts + given->part_count; part++)
        for (int64_t i = 0; sound && i < part->count; i++)
            sound = part->name && part->cells[i] >= 0 && part->cells[i] < given->cell_count &&
                    (!part->faces ||
                     (part->faces[i] >= 0 && part->faces[i] < shape_of(given, part->cells[i])->face_count));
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
    for (const brio_mesh_part *part = given->parts; part < given->parts + given->part_count; part++) {
        BrioNamedPart *named = add_named_part(coarse, part->name, part->faces != NULL);
        for (int64_t i = 0; i < part->count; i++) {
            int cell = (int)part->cells[i];
            int face = part->faces ? part->faces[i] : 0;
            const int twin = part->faces && whole ? brio_coarse_neighbour(whole, cell, face) : -1;
            if (numbers[cell] < 0 && twin >= 0) {
                cell = twin / whole->most_faces;
                face = twin % whole->most_faces;
            }
            const int member = part->faces ? numbers[cell] * coarse->most_faces + face : numbers[cell];
            if (numbers[cell] >= 0)
                g_array_append_val(named->members, member);
        }
    }
    if (find_named_part(coarse, OUTER_BOUNDARY, BRIO_BOUNDARIES))
        return;
    BrioNamedPart *outer = add_named_part(coarse, OUTER_BOUNDARY, true);
    coarse->outside = outer->members;
    for (int face = 0; face < coarse->cell_count * coarse->most_faces; face++)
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

/* The index of a shape, which is added if the mesh has none of its name; -1 if there is no room. */
static int find_shape(BrioCoarse *coarse, const brio_shape *shape)
{
    for (int index = 0; index < coarse->shape_count; index++)
        if (g_str_equal(coarse->shapes[index].shape.name, shape->name))
            return index;
    if (coarse->shape_count == BRIO_MAX_SHAPES)
        return -1;
    brio_cell_describe(&coarse->shapes[coarse->shape_count], shape);
    coarse->shapes[coarse->shape_count].index = coarse->shape_count;
    coarse->cell_dim = shape->dim;
    coarse->most_vertices = MAX(coarse->most_vertices, shape->vertex_count);
    coarse->most_faces = MAX(coarse->most_faces, shape->face_count);
    return coarse->shape_count++;
}

/* Stores each given cell's number, or -1 if it is not kept. */
static bool copy_cells(BrioCoarse *coarse, const brio_coarse_mesh *given, const BrioSubdomain *kept,
                       int *numbers, GError **error)
{
    coarse->origins = g_new0(int, given->cell_count);
    coarse->cell_shapes = g_new0(guint8, given->cell_count);
    for (int64_t cell = 0; cell < given->cell_count; cell++) {
        numbers[cell] = !kept || kept->members[cell] ? coarse->cell_count++ : -1;
        if (numbers[cell] < 0)
            continue;
        const int shape = find_shape(coarse, shape_of(given, cell));
        if (shape < 0)
            return brio_refuse(error, NULL, "a mesh may mix at most %d shapes of cell.", BRIO_MAX_SHAPES);
        coarse->origins[numbers[cell]] = (int)cell;
        coarse->cell_shapes[numbers[cell]] = (guint8)shape;
    }

    coarse->cell_vertices = g_new0(int, (size_t)coarse->cell_count * coarse->most_vertices + 1);
    const int64_t *vertices = given->cell_vertices;
    for (int64_t cell = 0; cell < given->cell_count; cell++) {
        for (int v = 0; numbers[cell] >= 0 && v < shape_of(given, cell)->vertex_count; v++)
            coarse->cell_vertices[(size_t)numbers[cell] * coarse->most_vertices + v] = (int)vertices[v];
        vertices += shape_of(given, cell)->vertex_count;
    }
    return true;
}

static BrioCoarse *copy_mesh(const brio_coarse_mesh *given, const BrioCoarse *whole,
                             const BrioSubdomain *kept, GError **error)
{
    g_autoptr(BrioCoarse) coarse = g_new0(BrioCoarse, 1);
    coarse->dim = given->dim;
    coarse->periodic = g_strdup(given->periodic);
    coarse->vertex_count = (int)given->vertex_count;
    coarse->named_parts = g_ptr_array_new_with_free_func(free_named_part);
    coarse->notes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (int i = 0; i < given->note_count; i++)
        g_hash_table_insert(coarse->notes, g_strdup(given->notes[i].name), g_strdup(given->notes[i].text));
    coarse->marks =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);
    for (int64_t i = 0; i < given->mark_count; i++)
        copy_mark(coarse, &given->marks[i]);
    coarse->turns = g_array_new(FALSE, FALSE, sizeof(BrioAffine));
    coarse->images = g_ptr_array_new_with_free_func(g_free);

    g_autofree int *numbers = g_new0(int, given->cell_count);
    if (!copy_cells(coarse, given, kept, numbers, error) || !find_neighbours(coarse, error))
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
    g_autoptr(BrioCoarse) whole = copy_mesh(&given, NULL, NULL, error);
    if (!whole || !keep)
        return g_steal_pointer(&whole);
    g_autoptr(BrioSubdomain) kept = brio_coarse_subdomain(whole, keep, BRIO_REGIONS, error);
    return kept ? copy_mesh(&given, whole, kept, error) : NULL;
}

void brio_coarse_free(BrioCoarse *coarse)
{
    if (!coarse)
        return;
    g_free(coarse->cell_vertices);
    g_free(coarse->periodic);
    g_free(coarse->cell_shapes);
    g_free(coarse->origins);
    g_free(coarse->neighbours);
    g_ptr_array_unref(coarse->named_parts);
    g_hash_table_unref(coarse->notes);
    g_hash_table_unref(coarse->marks);
    g_ptr_array_unref(coarse->images);
    g_array_unref(coarse->turns);
    g_free(coarse);
}
