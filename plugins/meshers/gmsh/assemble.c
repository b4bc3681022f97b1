/* Ordering the new cells, and giving them the names of the old. */
#include "assemble.h"

#include <brio/shapes.h>

#include <stdlib.h>

typedef struct {
    triangle triangle;
    int rank;
    guint64 place;
} entry;

static void *keep(GPtrArray *memory, void *array)
{
    g_ptr_array_add(memory, array);
    return array;
}

/* The position along Morton's curve of a point of the square from -1 - i to 1 + i. */
static guint64 morton_place(point x)
{
    const guint64 column = (guint64)ldexp(creal(x) + 1, 29);
    const guint64 row = (guint64)ldexp(cimag(x) + 1, 29);
    guint64 place = 0;
    for (int bit = 0; bit < 32; bit++)
        place |= (column >> bit & 1) << 2 * bit | (row >> bit & 1) << (2 * bit + 1);
    return place;
}

/* The normal of a boundary within a region points away from its first cell. So the cells along it take the
 * order of the old ones on their hand. */
static int rank_of(const draft *draft, const triangle *triangle)
{
    int rank = G_MAXINT;
    for (int k = 0; k < 3; k++) {
        int hand;
        const edge *own = edge_of(draft, triangle, k, &hand);
        if (own && own->pieces[RIGHT] >= 0)
            rank = MIN(rank, own->curve->sides[hand]);
    }
    return rank;
}

static int compare_entries(const void *first, const void *second)
{
    const entry *a = first;
    const entry *b = second;
    if (a->triangle.piece != b->triangle.piece)
        return a->triangle.piece - b->triangle.piece;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static entry *order_cells(const draft *draft)
{
    const point origin = vertex_at(draft, 0);
    double unit = 0;
    for (int v = 0; v < (int)draft->vertices->len; v++)
        unit = fmax(unit, 2 * length(vertex_at(draft, v) - origin));
    entry *entries = g_new(entry, draft->triangles->len);
    for (guint i = 0; i < draft->triangles->len; i++) {
        const triangle *each = &g_array_index(draft->triangles, triangle, i);
        const figure shape = figure_of(draft, each);
        entries[i] = (entry){*each, rank_of(draft, each), morton_place((centre_of(&shape) - origin) / unit)};
    }
    qsort(entries, draft->triangles->len, sizeof *entries, compare_entries);
    return entries;
}

static brio_mesh_part carry_part(const draft *draft, const entry *entries, const brio_mesh_part *old,
                                 GPtrArray *memory)
{
    const topology *topology = draft->outline->survey->topology;
    g_autofree bool *has = g_new0(bool, topology->side_count); /* each old side, or each piece */
    for (int64_t i = 0; i < old->count; i++)
        has[old->faces ? side_of_face(topology->coarse, old->cells[i], old->faces[i])
                       : topology->pieces[old->cells[i]]] = true;

    const size_t most = old->faces ? 2 * draft->edges->len : draft->triangles->len;
    int64_t *cells = keep(memory, g_new(int64_t, most));
    int *faces = old->faces ? keep(memory, g_new(int, most)) : NULL;
    int64_t count = 0;
    for (guint cell = 0; cell < draft->triangles->len; cell++) {
        if (!faces && has[entries[cell].triangle.piece])
            cells[count++] = cell;
        for (int k = 0; faces && k < 3; k++) {
            int hand;
            const edge *own = edge_of(draft, &entries[cell].triangle, k, &hand);
            if (own && has[own->curve->sides[hand]]) {
                faces[count] = (k + 2) % 3; /* a face has the number of the vertex that it lacks */
                cells[count++] = cell;
            }
        }
    }
    return (brio_mesh_part){keep(memory, g_strdup(old->name)), count, cells, faces};
}

static brio_mesh_mark carry_mark(const outline *outline, const brio_mesh_mark *old, GPtrArray *memory)
{
    int64_t *ends = keep(memory, g_new(int64_t, 2 * old->count));
    for (int64_t i = 0; i < 2 * old->count; i++)
        ends[i] = outline->corner_of[old->ends[i]];
    return (brio_mesh_mark){keep(memory, g_strdup(old->name)), old->count, ends};
}

const brio_new_mesh *assemble(const draft *draft, GPtrArray *memory)
{
    static const int kernel_node[6] = {0, 2, 5, 1, 4, 3}; /* for each of a figure's */
    const brio_coarse_mesh *old = draft->outline->survey->topology->coarse;
    const size_t count = draft->triangles->len;
    g_autofree entry *entries = order_cells(draft);
    int64_t *vertices = keep(memory, g_new(int64_t, 3 * count));
    double *nodes = keep(memory, g_new0(double, count * 6 * 3));
    for (size_t cell = 0; cell < count; cell++) {
        const figure shape = figure_of(draft, &entries[cell].triangle);
        for (int k = 0; k < 3; k++)
            vertices[3 * cell + k] = entries[cell].triangle.vertices[k];
        for (int a = 0; a < 6; a++) {
            nodes[3 * (6 * cell + kernel_node[a])] = creal(shape.nodes[a]);
            nodes[3 * (6 * cell + kernel_node[a]) + 1] = cimag(shape.nodes[a]);
        }
    }
    brio_mesh_part *parts = keep(memory, g_new(brio_mesh_part, old->part_count));
    for (int p = 0; p < old->part_count; p++)
        parts[p] = carry_part(draft, entries, &old->parts[p], memory);
    brio_mesh_mark *marks = keep(memory, g_new(brio_mesh_mark, old->mark_count));
    for (int64_t m = 0; m < old->mark_count; m++)
        marks[m] = carry_mark(draft->outline, &old->marks[m], memory);

    brio_coarse_mesh *coarse = keep(memory, g_new(brio_coarse_mesh, 1));
    *coarse = (brio_coarse_mesh){.size = sizeof *coarse,
                                 .shape = &brio_triangle,
                                 .dim = 2,
                                 .vertex_count = draft->vertices->len,
                                 .cell_count = (int64_t)count,
                                 .cell_vertices = vertices,
                                 .part_count = old->part_count,
                                 .parts = parts,
                                 .mark_count = old->mark_count,
                                 .marks = marks};
    const brio_new_mesh mesh = {sizeof mesh, coarse, nodes};
    return keep(memory, g_memdup2(&mesh, sizeof mesh));
}
