/* Packing a mesher's cells, and reading them back. */
#include "mesh/stored.h"

#include "base/error.h"

#include <brio/shapes.h>

static GVariant *pack_numbers(const int64_t *numbers, int64_t count)
{
    return g_variant_new_fixed_array(G_VARIANT_TYPE_INT64, numbers, count, sizeof(int64_t));
}

GVariant *brio_stored_pack(const char *title, int remeshings, const brio_coarse_mesh *mesh,
                           const double *nodes, const double *origins)
{
    GVariantBuilder parts = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(sbaxai)"));
    for (const brio_mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++)
        g_variant_builder_add(&parts, "(sb@ax@ai)", part->name, part->faces != NULL,
                              pack_numbers(part->cells, part->count),
                              g_variant_new_fixed_array(G_VARIANT_TYPE_INT32, part->faces,
                                                        part->faces ? part->count : 0, sizeof(int)));
    GVariantBuilder marks = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(sax)"));
    for (const brio_mesh_mark *mark = mesh->marks; mark < mesh->marks + mesh->mark_count; mark++)
        g_variant_builder_add(&marks, "(s@ax)", mark->name, pack_numbers(mark->ends, 2 * mark->count));
    const size_t length = 3 * (size_t)brio_simplex_node_count(mesh->dim) * mesh->cell_count;
    return g_variant_ref_sink(
        g_variant_new("(sii@axa(sbaxai)a(sax)@ad@ad)", title, remeshings, mesh->dim,
                      pack_numbers(mesh->cell_vertices, (mesh->dim + 1) * mesh->cell_count), &parts, &marks,
                      g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, nodes, length, sizeof(double)),
                      g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, origins, length, sizeof(double))));
}

/* An array in a tuple. It lasts as long as the serialised whole. */
static const void *view_array(GVariant *tuple, int index, size_t size, int64_t *count)
{
    g_autoptr(GVariant) array = g_variant_get_child_value(tuple, index);
    gsize length = 0;
    const void *elements = g_variant_get_fixed_array(array, &length, size);
    *count = (int64_t)length;
    return elements;
}

static bool view_names(BrioStoredMesh *stored)
{
    g_autoptr(GVariant) packed_parts = g_variant_get_child_value(stored->packed, 4);
    g_autoptr(GVariant) packed_marks = g_variant_get_child_value(stored->packed, 5);
    stored->abi.part_count = (int)g_variant_n_children(packed_parts);
    stored->abi.mark_count = (int64_t)g_variant_n_children(packed_marks);
    brio_mesh_part *parts = g_new0(brio_mesh_part, stored->abi.part_count + 1);
    brio_mesh_mark *marks = g_new0(brio_mesh_mark, stored->abi.mark_count + 1);
    stored->abi.parts = parts;
    stored->abi.marks = marks;

    bool fits = true;
    for (int i = 0; i < stored->abi.part_count; i++) {
        g_autoptr(GVariant) part = g_variant_get_child_value(packed_parts, i);
        gboolean of_faces = FALSE;
        int64_t face_count = 0;
        g_variant_get(part, "(&sb@ax@ai)", &parts[i].name, &of_faces, NULL, NULL);
        parts[i].cells = view_array(part, 2, sizeof(int64_t), &parts[i].count);
        parts[i].faces = view_array(part, 3, sizeof(int), &face_count);
        fits &= face_count == (of_faces ? parts[i].count : 0);
    }
    for (int i = 0; i < stored->abi.mark_count; i++) {
        g_autoptr(GVariant) mark = g_variant_get_child_value(packed_marks, i);
        g_variant_get_child(mark, 0, "&s", &marks[i].name);
        marks[i].ends = view_array(mark, 1, sizeof(int64_t), &marks[i].count);
        marks[i].count /= 2;
    }
    return fits;
}

BrioStoredMesh *brio_stored_new(GVariant *packed, GError **error)
{
    BrioStoredMesh *stored = g_new0(BrioStoredMesh, 1);
    brio_coarse_mesh *abi = &stored->abi;
    stored->packed = g_variant_ref(packed);
    (void)g_variant_get_data(packed); /* this serialises it */
    g_variant_get(packed, "(&sii@ax@a(sbaxai)@a(sax)@ad@ad)", &stored->title, &stored->remeshings, &abi->dim,
                  NULL, NULL, NULL, NULL, NULL);
    abi->size = sizeof *abi;
    abi->dim = CLAMP(abi->dim, 1, 3);
    abi->shape = brio_simplex(abi->dim);
    int64_t count = 0;
    abi->cell_vertices = view_array(packed, 3, sizeof(int64_t), &count);
    abi->cell_count = count / (abi->dim + 1);
    for (int64_t i = 0; i < count; i++)
        abi->vertex_count = MAX(abi->vertex_count, MIN(abi->cell_vertices[i], 2 * count) + 1);

    bool fits = view_names(stored);
    for (int which = BRIO_MADE_AT; which <= BRIO_BEGAN_AT; which++) {
        stored->nodes[which] = view_array(packed, 6 + which, sizeof(double), &count);
        fits &= count == 3 * abi->cell_count * brio_simplex_node_count(abi->dim);
    }
    if (fits)
        return stored;
    brio_stored_free(stored);
    brio_refuse(error, NULL, "the cells that remeshing has made are damaged. Start from the beginning.");
    return NULL;
}

void brio_stored_free(BrioStoredMesh *stored)
{
    g_free((void *)stored->abi.parts);
    g_free((void *)stored->abi.marks);
    g_variant_unref(stored->packed);
    g_free(stored);
}

/* With the vertex weights l, a vertex has the function l_v (2 l_v - 1), and the middle of an edge 4 l_v l_w.
 */
void brio_stored_position(const BrioStoredMesh *stored, BrioStoredPlaces which, int cell,
                          const double local[3], double x[3])
{
    const int dim = stored->abi.dim;
    const double *node = stored->nodes[which] + 3 * (size_t)cell * brio_simplex_node_count(dim);
    const double l[4] = {1 - local[0] - local[1] - local[2], local[0], local[1], local[2]};
    x[0] = x[1] = x[2] = 0;
    for (int w = 0; w <= MIN(dim, 3); w++)
        for (int v = 0; v <= w; v++, node += 3)
            for (int k = 0; k < 3; k++)
                x[k] += (v == w ? l[v] * (2 * l[v] - 1) : 4 * l[v] * l[w]) * node[k];
}
