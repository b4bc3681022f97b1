/* Choosing one side of a boundary that runs through a mesh. */
#include "mesh/coarse.h"

static bool has(const BrioCoarse *coarse, const BrioSubdomain *boundary, int face)
{
    const int face_count = coarse->most_faces;
    return face >= 0 && brio_has_bit(boundary->members[face / face_count], face % face_count);
}

static void drop_twin(const BrioCoarse *coarse, BrioSubdomain *boundary, int face)
{
    const int face_count = coarse->most_faces;
    const int twin = coarse->neighbours[face];
    boundary->members[twin / face_count] &= ~(1 << twin % face_count);
}

/* How many of the faces have the region on their own side only. With `takes`, it drops their twins. */
static int face_region(const BrioCoarse *coarse, BrioSubdomain *boundary, const GArray *faces,
                       const BrioSubdomain *region, bool takes)
{
    const int face_count = coarse->most_faces;
    int count = 0;
    for (guint i = 0; i < faces->len; i++) {
        const int face = g_array_index(faces, int, i);
        const int twin = coarse->neighbours[face];
        if (!has(coarse, boundary, face) || !has(coarse, boundary, twin) ||
            !region->members[face / face_count] || region->members[twin / face_count])
            continue;
        count++;
        if (takes)
            drop_twin(coarse, boundary, face);
    }
    return count;
}

/* Whether a face has every vertex of a ridge, which is given as a mask of another cell's vertices. */
static bool has_ridge(const BrioCoarse *coarse, int face, int cell, unsigned ridge)
{
    const int owner = face / coarse->most_faces;
    const unsigned vertices = brio_coarse_cell(coarse, owner)->face_masks[face % coarse->most_faces];
    for (int r = 0; r < coarse->most_vertices; r++)
        for (int v = 0; v < coarse->most_vertices; v++)
            if (brio_has_bit(vertices, v) &&
                brio_coarse_vertices(coarse, owner)[v] == brio_coarse_vertices(coarse, cell)[r])
                ridge &= ~(1U << r);
    return ridge == 0;
}

/* Turns round a ridge of a face, through the cells on its side, to the next face of the boundary; or -1. */
static int turn_round(const BrioCoarse *coarse, const BrioSubdomain *boundary, int start, unsigned ridge)
{
    const int face_count = coarse->most_faces;
    for (int entry = start; entry >= 0;) {
        int next = entry - entry % face_count;
        while (next == entry || !has_ridge(coarse, next, start / face_count, ridge))
            if (++next % face_count == 0)
                return -1;
        if (has(coarse, boundary, next) || has(coarse, boundary, coarse->neighbours[next]))
            return next;
        entry = coarse->neighbours[next];
    }
    return -1;
}

/* Takes a face's side, and the same side of all that it is joined to. */
static void spread(const BrioCoarse *coarse, BrioSubdomain *boundary, int first)
{
    g_autoptr(GArray) queue = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(int)), first);
    drop_twin(coarse, boundary, first);
    for (guint i = 0; i < queue->len && coarse->cell_dim > 1; i++) {
        const int face = g_array_index(queue, int, i);
        const BrioCell *cell = brio_coarse_cell(coarse, face / coarse->most_faces);
        for (int other = 0; other < cell->shape.face_count; other++) {
            const unsigned ridge = cell->face_masks[face % coarse->most_faces] & cell->face_masks[other];
            const int next = __builtin_popcount(ridge) == cell->shape.dim - 1
                                 ? turn_round(coarse, boundary, face, ridge)
                                 : -1;
            if (has(coarse, boundary, next) && has(coarse, boundary, coarse->neighbours[next])) {
                drop_twin(coarse, boundary, next);
                g_array_append_val(queue, next);
            }
        }
    }
}

GArray *brio_coarse_inner_faces(const BrioCoarse *coarse, const BrioSubdomain *boundary)
{
    GArray *faces = g_array_new(FALSE, FALSE, sizeof(int));
    for (int face = 0;
         boundary->of_faces && !boundary->is_inner && face < coarse->cell_count * coarse->most_faces; face++)
        if (has(coarse, boundary, face) && coarse->neighbours[face] >= 0)
            g_array_append_val(faces, face);
    return faces;
}

void brio_coarse_take_one_side(const BrioCoarse *coarse, BrioSubdomain *boundary)
{
    g_autoptr(GArray) faces = brio_coarse_inner_faces(coarse, boundary);
    g_autoptr(GPtrArray) regions = faces->len ? brio_coarse_regions(coarse) : NULL;
    while (regions) {
        const BrioSubdomain *best = NULL;
        int most = 0;
        BRIO_FOR_EACH (const BrioSubdomain, region, regions) {
            const int count = face_region(coarse, boundary, faces, region, false);
            best = count > most ? region : best;
            most = MAX(most, count);
        }
        if (!best)
            break;
        face_region(coarse, boundary, faces, best, true);
    }
    for (guint i = 0; i < faces->len; i++) {
        const int face = g_array_index(faces, int, i);
        if (has(coarse, boundary, face) && has(coarse, boundary, coarse->neighbours[face]))
            spread(coarse, boundary, face);
    }
}
