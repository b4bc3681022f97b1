/* From a coarse mesh back to the form in which plugins give one. */
#include "base/each.h"
#include "mesh/coarse.h"

static void *keep(GPtrArray *arrays, void *array)
{
    g_ptr_array_add(arrays, array);
    return array;
}

static void describe_parts(const BrioCoarse *coarse, GPtrArray *arrays, brio_coarse_mesh *mesh)
{
    brio_mesh_part *parts = keep(arrays, g_new0(brio_mesh_part, coarse->named_parts->len));
    mesh->parts = parts;
    BRIO_FOR_EACH (const BrioNamedPart, part, coarse->named_parts) {
        const guint count = part->members->len;
        if (part->members == coarse->outside)
            continue;
        int64_t *cells = keep(arrays, g_new(int64_t, count + 1));
        int *faces = keep(arrays, g_new(int, count + 1));
        for (guint i = 0; i < count; i++) {
            const int member = g_array_index(part->members, int, i);
            cells[i] = part->of_faces ? member / coarse->most_faces : member;
            faces[i] = member % coarse->most_faces;
        }
        parts[mesh->part_count++] = (brio_mesh_part){part->name, count, cells, part->of_faces ? faces : NULL};
    }
}

static void describe_marks(const BrioCoarse *coarse, GPtrArray *arrays, brio_coarse_mesh *mesh)
{
    brio_mesh_mark *marks = keep(arrays, g_new0(brio_mesh_mark, g_hash_table_size(coarse->marks) + 1));
    mesh->marks = marks;
    GHashTableIter each;
    g_hash_table_iter_init(&each, coarse->marks);
    for (gpointer name, set; g_hash_table_iter_next(&each, &name, &set);) {
        guint count = 0;
        g_autofree gpointer *keys = g_hash_table_get_keys_as_array(set, &count);
        int64_t *ends = keep(arrays, g_new(int64_t, 2 * (size_t)count + 1));
        for (size_t i = 0; i < count; i++) {
            ends[2 * i] = *(gint64 *)keys[i] / coarse->vertex_count;
            ends[2 * i + 1] = *(gint64 *)keys[i] % coarse->vertex_count;
        }
        marks[mesh->mark_count++] = (brio_mesh_mark){name, count, ends};
    }
}

brio_coarse_mesh brio_coarse_describe(const BrioCoarse *coarse, GPtrArray *arrays)
{
    const brio_shape **shapes = keep(arrays, g_new(const brio_shape *, coarse->cell_count));
    int64_t *vertices = keep(arrays, g_new(int64_t, (size_t)coarse->cell_count * coarse->most_vertices));
    brio_coarse_mesh mesh = {.size = sizeof mesh,
                             .shape = &coarse->shapes->shape,
                             .dim = coarse->dim,
                             .vertex_count = coarse->vertex_count,
                             .cell_count = coarse->cell_count,
                             .cell_vertices = vertices,
                             .cell_shapes = shapes};
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        shapes[cell] = &brio_coarse_cell(coarse, cell)->shape;
        for (int v = 0; v < shapes[cell]->vertex_count; v++)
            *vertices++ = brio_coarse_vertices(coarse, cell)[v];
    }
    describe_parts(coarse, arrays, &mesh);
    describe_marks(coarse, arrays, &mesh);
    return mesh;
}
