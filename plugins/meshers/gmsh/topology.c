/* Finding the old cells' neighbours, the sides to keep, and the pieces between them. */
#include "topology.h"

static guint hash_pair(gconstpointer key)
{
    return (guint)(*(const guint64 *)key * 0x9e3779b97f4a7c15U >> 32);
}

GHashTable *pairs_new(void)
{
    return g_hash_table_new_full(hash_pair, g_int64_equal, g_free, NULL);
}

typedef struct {
    guint64 key;
    int value;
} entry;

static guint64 key_of(int first, int second)
{
    return (guint64)first << 32 | (guint32)second;
}

void pairs_put(GHashTable *pairs, int first, int second, int value)
{
    const entry made = {key_of(first, second), value};
    g_hash_table_add(pairs, g_memdup2(&made, sizeof made));
}

int pairs_get(GHashTable *pairs, int first, int second)
{
    const guint64 key = key_of(first, second);
    const entry *found = g_hash_table_lookup(pairs, &key);
    return found ? found->value : -1;
}

int side_of_face(const brio_coarse_mesh *coarse, int64_t cell, int face)
{
    const brio_shape *shape = shape_of(coarse, cell);
    const int sides = shape->vertex_count;
    const int ends = 1 << shape->faces[face][0] | 1 << shape->faces[face][1];
    int k = 0;
    while (k < sides - 1 && ends != (1 << corner_vertex(sides, k) | 1 << corner_vertex(sides, k + 1)))
        k++;
    return (int)cell * MOST_SIDES + k;
}

static void join_sides(topology *self)
{
    g_autoptr(GHashTable) by_ends = pairs_new();
    const int64_t *vertices = self->coarse->cell_vertices;
    for (int s = 0; s < self->side_count; s++)
        self->sides[s] = (side){.tail = -1, .twin = -1};
    for (int cell = 0; cell < self->coarse->cell_count; cell++) {
        const int sides = shape_of(self->coarse, cell)->vertex_count;
        for (int k = 0; k < sides; k++) {
            const int s = cell * MOST_SIDES + k;
            side *own = &self->sides[s];
            own->tail = (int)vertices[corner_vertex(sides, k)];
            own->head = (int)vertices[corner_vertex(sides, k + 1)];
            own->next = cell * MOST_SIDES + (k + 1) % sides;
            own->twin = pairs_get(by_ends, own->head, own->tail);
            if (own->twin >= 0)
                self->sides[own->twin].twin = s;
            else
                pairs_put(by_ends, own->tail, own->head, s);
        }
        vertices += sides;
    }
}

/* Gives equal labels to the cells that are in the same regions, and to the sides in the same boundaries. */
static void label_members(topology *self, int *regions)
{
    g_autoptr(GHashTable) successors = pairs_new(); /* of a label, when its owner is also in a part */
    int count = 0;
    for (int p = 0; p < self->coarse->part_count; p++) {
        const brio_mesh_part *part = &self->coarse->parts[p];
        const int before = count;
        for (int64_t i = 0; i < part->count; i++) {
            const int64_t cell = part->cells[i];
            int *label = part->faces ? &self->sides[side_of_face(self->coarse, cell, part->faces[i])].names
                                     : &regions[cell];
            if (*label > before)
                continue;
            if (pairs_get(successors, *label, p) < 0)
                pairs_put(successors, *label, p, ++count);
            *label = pairs_get(successors, *label, p);
        }
    }
}

static void flood(topology *self, const int *regions, int first)
{
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(found, first);
    self->pieces[first] = self->piece_count;
    for (guint i = 0; i < found->len; i++)
        for (int k = 0; k < MOST_SIDES; k++) {
            const int twin = self->sides[g_array_index(found, int, i) * MOST_SIDES + k].twin;
            const int cell = twin / MOST_SIDES;
            if (twin >= 0 && self->pieces[cell] < 0 && regions[cell] == regions[first]) {
                self->pieces[cell] = self->piece_count;
                g_array_append_val(found, cell);
            }
        }
    self->piece_count++;
}

topology *topology_new(const brio_coarse_mesh *coarse)
{
    topology *self = g_new0(topology, 1);
    self->coarse = coarse;
    self->side_count = (int)coarse->cell_count * MOST_SIDES;
    self->sides = g_new0(side, self->side_count);
    self->pieces = g_new(int, coarse->cell_count);
    join_sides(self);

    g_autofree int *regions = g_new0(int, coarse->cell_count);
    label_members(self, regions);
    for (int s = 0; s < self->side_count; s++) {
        side *own = &self->sides[s];
        own->is_kept = own->tail >= 0 && (own->twin < 0 || own->names || self->sides[own->twin].names ||
                                          regions[s / MOST_SIDES] != regions[own->twin / MOST_SIDES]);
    }
    for (int cell = 0; cell < coarse->cell_count; cell++)
        self->pieces[cell] = -1;
    for (int cell = 0; cell < coarse->cell_count; cell++)
        if (self->pieces[cell] < 0)
            flood(self, regions, cell);
    return self;
}

void topology_free(topology *self)
{
    g_free(self->sides);
    g_free(self->pieces);
    g_free(self);
}

int next_kept(const topology *self, int from)
{
    int s = self->sides[from].next;
    while (!self->sides[s].is_kept)
        s = self->sides[self->sides[s].twin].next;
    return s;
}

point local_along(const topology *self, int side, double fraction)
{
    const int sides = shape_of(self->coarse, side / MOST_SIDES)->vertex_count;
    const point start = corner_local(sides, side % MOST_SIDES);
    return start + fraction * (corner_local(sides, side % MOST_SIDES + 1) - start);
}

/* Its real part is along the side, and its imaginary part across it. */
static point in_frame_of(const topology *self, int side, point local)
{
    const point start = local_along(self, side, 0);
    const point along = local_along(self, side, 1) - start;
    return (local - start) * conj(along) / squared(along);
}

double fraction_along(const topology *self, int side, point local)
{
    return creal(in_frame_of(self, side, local));
}

/* Local coordinates of patches are binary fractions, so the comparison is exact. */
int kept_side_of(const topology *self, const patch *patch, int k)
{
    const point middle = patch->local.nodes[patch->local.sides + k];
    const int s = (int)patch->cell * MOST_SIDES + k;
    return self->sides[s].is_kept && cimag(in_frame_of(self, s, middle)) == 0 ? s : -1;
}
