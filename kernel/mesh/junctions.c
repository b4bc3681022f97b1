/* Finding junctions among the coarse cells, and following them into the leaves. */
#include "mesh/junctions.h"

#include "input/text.h"

#include <string.h>

/* The search for what some boundaries have in common. */
typedef struct {
    const BrioCoarse *coarse;
    int size;            /* how many vertices a junction has */
    GHashTable *indices; /* the numbers of its vertices -> its index */
    GArray *counts;      /* for each index, how many of the boundaries so far have it */
    GArray *found;       /* of BrioJunction */
    GHashTable *mark;    /* NULL, or the keys of the only junctions to note */
} Meeting;

static void note(const Meeting *meeting, BrioJunction junction, int boundary)
{
    const BrioCoarse *coarse = meeting->coarse;
    const int *numbers = brio_coarse_vertices(coarse, junction.cell);
    const gint64 a = numbers[g_bit_nth_lsf(junction.vertices, -1)];
    const gint64 b = numbers[g_bit_nth_msf(junction.vertices, -1)];
    const gint64 key = brio_coarse_edge_key(coarse, a, b);
    if (meeting->mark && !g_hash_table_contains(meeting->mark, &key))
        return;
    if (!g_hash_table_contains(meeting->indices, &key)) {
        g_hash_table_insert(meeting->indices, g_memdup2(&key, sizeof key),
                            GINT_TO_POINTER(meeting->counts->len));
        g_array_set_size(meeting->counts, meeting->counts->len + 1);
    }
    junction.index = GPOINTER_TO_INT(g_hash_table_lookup(meeting->indices, &key));
    int *count = &g_array_index(meeting->counts, int, junction.index);
    *count += *count == boundary;
    g_array_append_val(meeting->found, junction);
}

/* An edge is what two faces of a cell share. */
static void note_face(const Meeting *meeting, int cell, int face, int boundary)
{
    const BrioCell *shape = brio_coarse_cell(meeting->coarse, cell);
    for (int i = 0; i < (meeting->size == 1 ? shape->shape.vertex_count : shape->shape.face_count); i++) {
        const unsigned vertices =
            shape->face_masks[face] & (meeting->size == 1 ? 1U << i : shape->face_masks[i]);
        if (__builtin_popcount(vertices) == meeting->size && (meeting->size == 1 || i != face))
            note(meeting, (BrioJunction){0, cell, face, vertices}, boundary);
    }
}

/* Adds the junctions of a size that all the boundaries have. Returns whether there are any. */
static bool meet(Meeting meeting, const GPtrArray *boundaries, GArray *junctions)
{
    g_autoptr(GArray) found = meeting.found = g_array_new(FALSE, FALSE, sizeof(BrioJunction));
    memset(meeting.counts->data, 0, meeting.counts->len * sizeof(int));
    for (int b = 0; b < (int)boundaries->len; b++)
        for (int cell = 0; cell < meeting.coarse->cell_count; cell++)
            for (int face = 0; face < meeting.coarse->most_faces; face++)
                if (brio_has_bit(((BrioSubdomain *)boundaries->pdata[b])->members[cell], face))
                    note_face(&meeting, cell, face, b);
    const guint before = junctions->len;
    BRIO_FOR_EACH_ELEMENT (const BrioJunction, junction, found)
        if (g_array_index(meeting.counts, int, junction->index) == (int)boundaries->len)
            g_array_append_vals(junctions, junction, 1);
    return junctions->len > before;
}

/* Outer faces come first, so that a junction on the outside has the outward normal. */
static bool add_mark(Meeting meeting, const char *name, BrioSubdomain *subdomain, GError **error)
{
    const int face_count = meeting.coarse->most_faces;
    const guint before = subdomain->junctions->len;
    meeting.found = subdomain->junctions;
    for (int inner = 0; inner <= 1; inner++)
        for (meeting.size = 1; meeting.size < MAX(meeting.coarse->cell_dim, 2); meeting.size++)
            for (int face = 0; face < meeting.coarse->cell_count * face_count; face++)
                if ((meeting.coarse->neighbours[face] >= 0) == inner)
                    note_face(&meeting, face / face_count, face % face_count, 0);
    BRIO_FOR_EACH_ELEMENT (const BrioJunction, junction, subdomain->junctions)
        subdomain->members[junction->cell] |= 1 << junction->face;
    return subdomain->junctions->len > before ||
           brio_refuse(error, NULL, "no cell of the mesh touches \"%s\". Check the mesh's \"keep\".", name);
}

static bool add_term(Meeting meeting, const char *term, BrioSubdomain *subdomain, GError **error)
{
    meeting.mark = g_hash_table_lookup(meeting.coarse->marks, term);
    if (meeting.mark)
        return add_mark(meeting, term, subdomain, error);
    g_auto(GStrv) names = g_strsplit(term, "&", -1);
    g_autoptr(GPtrArray) boundaries = g_ptr_array_new_with_free_func((GDestroyNotify)brio_subdomain_free);
    for (char **name = names; *name; name++) {
        BrioSubdomain *boundary =
            brio_coarse_subdomain(meeting.coarse, g_strstrip(*name), BRIO_BOUNDARIES, error);
        if (!boundary)
            return false;
        g_ptr_array_add(boundaries, boundary);
    }
    bool overlap = false;
    for (int cell = 0; cell < meeting.coarse->cell_count; cell++) {
        unsigned common = G_MAXUINT;
        BRIO_FOR_EACH (const BrioSubdomain, boundary, boundaries) {
            common &= boundary->members[cell];
            subdomain->members[cell] |= boundary->members[cell];
        }
        overlap |= common != 0;
    }
    if (overlap)
        return brio_refuse(error, NULL,
                           "\"%s\" has whole faces, so it needs a section apart from points and curves. With "
                           "&, each item of the list names boundaries that "
                           "only meet, as in \"top & left, top & right\".",
                           term);
    for (meeting.size = MAX(meeting.coarse->cell_dim - 1, 1); meeting.size > 0; meeting.size--)
        if (meet(meeting, boundaries, subdomain->junctions))
            return true;
    return brio_refuse(error, NULL, "the boundaries of \"%s\" do not meet. Check their names.", term);
}

bool brio_names_junctions(const BrioCoarse *coarse, const char *names)
{
    g_autoptr(GPtrArray) terms = brio_text_list(names);
    BRIO_FOR_EACH (const char, term, terms)
        if (g_hash_table_contains(coarse->marks, term))
            return true;
    return strchr(names, '&') || g_hash_table_contains(coarse->marks, names);
}

BrioSubdomain *brio_junctions_named(const BrioCoarse *coarse, const char *names, GError **error)
{
    g_autoptr(BrioSubdomain) subdomain = g_new(BrioSubdomain, 1);
    *subdomain = (BrioSubdomain){.of_faces = true,
                                 .members = g_new0(guint8, coarse->cell_count),
                                 .junctions = g_array_new(FALSE, FALSE, sizeof(BrioJunction))};
    g_autoptr(GHashTable) indices = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    g_autoptr(GArray) counts = g_array_sized_new(FALSE, TRUE, sizeof(int), 1);
    g_autoptr(GPtrArray) terms = brio_text_list(names);
    if (g_hash_table_contains(coarse->marks, names)) { /* one name, whatever commas it has */
        g_ptr_array_set_size(terms, 0);
        g_ptr_array_add(terms, g_strdup(names));
    }
    BRIO_FOR_EACH (const char, term, terms)
        if (!add_term((Meeting){coarse, 0, indices, counts, NULL, NULL}, term, subdomain, error))
            return NULL;
    return g_steal_pointer(&subdomain);
}

/* The vertices of its root that have a weight at a point of a leaf. */
static unsigned root_support(const BrioForest *forest, int cell, const double local[3])
{
    const BrioAffine to_root = brio_forest_map_to_root(forest, cell);
    double in_root[3];
    double weights[BRIO_MAX_VERTICES];
    brio_affine_apply(&to_root, local, in_root);
    return brio_cell_support(brio_forest_cell(forest, cell), in_root, weights);
}

bool brio_is_on_junction(const BrioForest *forest, const BrioSubdomain *subdomain, int cell,
                         const double local[3])
{
    BRIO_FOR_EACH_ELEMENT (const BrioJunction, junction, subdomain->junctions)
        if (junction->cell == brio_forest_leaf(forest, cell)->root &&
            !(root_support(forest, cell, local) & ~junction->vertices))
            return true;
    return false;
}

static void add_segment(const BrioForest *forest, const BrioJunction *junction, int cell, GArray *segments)
{
    const BrioCell *shape = brio_forest_cell(forest, cell);
    for (int face = 0; face < shape->shape.face_count; face++) {
        unsigned ends = 0;
        for (int v = 0; brio_forest_leaf(forest, cell)->root_faces[face] == junction->face &&
                        v < shape->shape.vertex_count;
             v++)
            if (brio_has_bit(shape->face_masks[face], v) &&
                !(root_support(forest, cell, shape->shape.vertices[v]) & ~junction->vertices))
                ends |= 1U << v;
        const BrioSegment segment = {cell, face, {g_bit_nth_lsf(ends, -1), g_bit_nth_msf(ends, -1)}};
        if (__builtin_popcount(ends) == __builtin_popcount(junction->vertices))
            g_array_append_val(segments, segment);
    }
}

GArray *brio_junction_segments(const BrioForest *forest, const BrioSubdomain *subdomain)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autofree GSList **of_roots = g_new0(GSList *, forest->coarse->cell_count);
    BRIO_FOR_EACH_ELEMENT (BrioJunction, junction, subdomain->junctions)
        if (brio_has_bit(subdomain->members[junction->cell], junction->face) &&
            g_hash_table_add(seen, GINT_TO_POINTER(junction->index)))
            of_roots[junction->cell] = g_slist_prepend(of_roots[junction->cell], junction);
    GArray *segments = g_array_new(FALSE, FALSE, sizeof(BrioSegment));
    for (int cell = 0; cell < forest->cell_count; cell++)
        for (const GSList *item = of_roots[brio_forest_leaf(forest, cell)->root]; item; item = item->next)
            add_segment(forest, item->data, cell, segments);
    for (int root = 0; root < forest->coarse->cell_count; root++)
        g_slist_free(of_roots[root]);
    return segments;
}
