/* Pairing the coarse vertices of two boundaries. Only here are coordinates compared; the vertices
 * that refinement makes are paired by topology. */
#include "mesh/coarse.h"

#include <math.h>
#include <string.h>

typedef struct {
    int vertex;
    double offset[3]; /* from the middle of its boundary's box */
    double rank;      /* the offset along a direction that no mesh favours */
} Corner;

static int compare_ranks(gconstpointer a, gconstpointer b)
{
    const double difference = ((const Corner *)a)->rank - ((const Corner *)b)->rank;
    return (difference > 0) - (difference < 0);
}

static GArray *gather_corners(const BrioCoarse *coarse, const BrioSubdomain *subdomain,
                              const double *positions)
{
    GArray *corners = g_array_new(FALSE, FALSE, sizeof(Corner));
    g_autofree bool *seen = g_new0(bool, coarse->vertex_count);
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        const brio_shape *shape = &brio_coarse_cell(coarse, cell)->shape;
        unsigned on_part = 0;
        for (int face = 0; face < shape->face_count; face++)
            on_part |=
                subdomain->members[cell] >> face & 1 ? brio_coarse_cell(coarse, cell)->face_masks[face] : 0;
        for (int v = 0; v < shape->vertex_count; v++) {
            Corner corner = {.vertex = brio_coarse_vertices(coarse, cell)[v]};
            if (!(on_part >> v & 1) || seen[corner.vertex])
                continue;
            seen[corner.vertex] = true;
            memcpy(corner.offset, positions + 3 * (size_t)corner.vertex, sizeof corner.offset);
            g_array_append_val(corners, corner);
        }
    }
    return corners;
}

/* Centres the corners and sorts them. Returns the longest side of their box. */
static double arrange(GArray *array)
{
    static const double direction[3] = {0.5, 0.3090169943, 0.1909830057};
    Corner *corners = (Corner *)array->data;
    double longest = 0;
    for (int k = 0; k < 3; k++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (guint i = 0; i < array->len; i++) {
            low = MIN(low, corners[i].offset[k]);
            high = MAX(high, corners[i].offset[k]);
        }
        longest = MAX(longest, high - low);
        for (guint i = 0; i < array->len; i++) {
            corners[i].offset[k] -= (low + high) / 2;
            corners[i].rank += direction[k] * corners[i].offset[k];
        }
    }
    g_array_sort(array, compare_ranks);
    return longest;
}

static bool pair(const GArray *originals, const GArray *repeats, double tolerance, int *images)
{
    guint first = 0;
    for (guint r = 0; r < repeats->len; r++) {
        const Corner *repeat = &g_array_index(repeats, Corner, r);
        while (first < originals->len &&
               g_array_index(originals, Corner, first).rank < repeat->rank - tolerance)
            first++;
        for (guint i = first; i < originals->len && images[repeat->vertex] < 0; i++) {
            const Corner *original = &g_array_index(originals, Corner, i);
            double distance = 0;
            for (int k = 0; k < 3; k++)
                distance += fabs(original->offset[k] - repeat->offset[k]);
            if (distance <= tolerance && original->vertex != repeat->vertex)
                images[repeat->vertex] = original->vertex;
        }
        if (images[repeat->vertex] < 0)
            return false;
    }
    for (guint i = 0; i < originals->len; i++)
        if (images[g_array_index(originals, Corner, i).vertex] >= 0)
            return false;
    return originals->len == repeats->len;
}

bool brio_coarse_join(BrioCoarse *coarse, const char *first, const char *second, const double *positions,
                      GError **error)
{
    g_autoptr(BrioSubdomain) original = brio_coarse_subdomain(coarse, first, BRIO_BOUNDARIES, error);
    g_autoptr(BrioSubdomain) repeat =
        original ? brio_coarse_subdomain(coarse, second, BRIO_BOUNDARIES, error) : NULL;
    if (!repeat)
        return false;
    brio_coarse_hide_seam(coarse, original);
    brio_coarse_hide_seam(coarse, repeat);
    g_autoptr(GArray) originals = gather_corners(coarse, original, positions);
    g_autoptr(GArray) repeats = gather_corners(coarse, repeat, positions);
    const double extent = arrange(originals);
    arrange(repeats);

    int *images = memset(g_new(int, coarse->vertex_count), -1, coarse->vertex_count * sizeof(int));
    g_ptr_array_add(coarse->images, images);
    return pair(originals, repeats, 1e-7 * extent, images) ||
           brio_refuse(error, NULL,
                       "%s is not %s moved by a translation, vertex for vertex. Mesh the two alike.", second,
                       first);
}
