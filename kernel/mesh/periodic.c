/* Pairing the coarse vertices of two boundaries. Only here are coordinates compared; the vertices
 * that refinement makes are paired by topology.
 *
 * The map between the two takes the mean of one's vertices to the other's, and its mean normal to the
 * opposite of the other's. If those normals are not opposite already, it is a rotation. In space that leaves
 * an angle about the normal, which is found by trying each vertex for the image of one. */
#include "base/each.h"
#include "base/error.h"
#include "mesh/coarse.h"

#include <math.h>
#include <string.h>

/* As a fraction of a boundary's size. */
static const double TOLERANCE = 1e-7;

/* Mean normals that differ by less are taken for equal. */
static const double SAME_NORMAL = 1e-5;

typedef struct {
    int vertex;
    double offset[3]; /* from the centre of its boundary */
    double rank;      /* the offset along a direction that no mesh favours */
} Corner;

typedef struct {
    GArray *corners; /* by rank */
    double centre[3];
    double normal[3]; /* outward, of length 1; or 0 if the faces cancel */
    double size;
} Side;

static void clear_side(Side *side)
{
    g_array_unref(side->corners);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Side, clear_side)

static double rank_of(const double offset[3])
{
    return brio_dot3(offset, (const double[3]){0.5, 0.3090169943, 0.1909830057});
}

static int compare_ranks(gconstpointer a, gconstpointer b)
{
    const double difference = ((const Corner *)a)->rank - ((const Corner *)b)->rank;
    return (difference > 0) - (difference < 0);
}

/* Makes it a unit vector unless it is shorter than `least`, and then 0. Returns its length. */
static double normalise(double v[3], double least)
{
    const double length = sqrt(brio_dot3(v, v));
    for (int k = 0; k < 3; k++)
        v[k] = length > least ? v[k] / length : 0;
    return length;
}

/* Nanson's formula at the centre of the face, n dS = cof(dx/ds) N, on the cell's straight form. */
static void add_normal(const BrioCoarse *coarse, int cell, int face, const double *positions,
                       double normal[3])
{
    const BrioCell *shape = brio_coarse_cell(coarse, cell);
    const double middle = shape->shape.face_shapes[face]->vertex_count == 3 ? 1. / 3 : 0.5;
    double local[3];
    brio_affine_apply(&shape->face_maps[face], (const double[3]){middle, middle, 0}, local);
    BrioAffine map = {0};
    for (int i = 0; i < coarse->cell_dim; i++) {
        double slopes[BRIO_MAX_VERTICES];
        shape->shape.vertex_weights(&shape->shape, local, (int[3]){i == 0, i == 1, i == 2}, slopes);
        for (int v = 0; v < shape->shape.vertex_count; v++)
            for (int k = 0; k < 3; k++)
                map.matrix[k][i] +=
                    slopes[v] * positions[3 * (size_t)brio_coarse_vertices(coarse, cell)[v] + k];
    }
    double area[3];
    brio_affine_turn_normal(&map, coarse->cell_dim, shape->face_normals[face], area);
    for (int k = 0; k < 3; k++)
        normal[k] += (middle < 0.5 ? 0.5 : 1) * area[k];
}

static void centre_corners(Side *side)
{
    BRIO_FOR_EACH_ELEMENT (const Corner, corner, side->corners)
        for (int k = 0; k < 3; k++)
            side->centre[k] += corner->offset[k] / side->corners->len;
    BRIO_FOR_EACH_ELEMENT (Corner, corner, side->corners) {
        for (int k = 0; k < 3; k++)
            corner->offset[k] -= side->centre[k];
        corner->rank = rank_of(corner->offset);
        side->size = fmax(side->size, 2 * sqrt(brio_dot3(corner->offset, corner->offset)));
    }
    g_array_sort(side->corners, compare_ranks);
}

static Side survey(const BrioCoarse *coarse, const BrioSubdomain *boundary, const double *positions)
{
    Side side = {.corners = g_array_new(FALSE, FALSE, sizeof(Corner))};
    g_autofree bool *seen = g_new0(bool, coarse->vertex_count);
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        unsigned on_part = 0;
        for (int face = 0; boundary->members[cell] >> face; face++)
            if (brio_has_bit(boundary->members[cell], face)) {
                on_part |= brio_coarse_cell(coarse, cell)->face_masks[face];
                add_normal(coarse, cell, face, positions, side.normal);
            }
        for (int v = 0; on_part >> v; v++) {
            Corner corner = {.vertex = brio_coarse_vertices(coarse, cell)[v]};
            if (!brio_has_bit(on_part, v) || seen[corner.vertex])
                continue;
            seen[corner.vertex] = true;
            memcpy(corner.offset, positions + 3 * (size_t)corner.vertex, sizeof corner.offset);
            g_array_append_val(side.corners, corner);
        }
    }
    centre_corners(&side);
    normalise(side.normal,
              coarse->cell_dim == coarse->dim ? TOLERANCE * pow(side.size, coarse->dim - 1) : INFINITY);
    return side;
}

/* The vertex of a side at an offset, or -1. */
static int find_vertex(const Side *side, const double offset[3])
{
    const Corner *corners = (const Corner *)side->corners->data;
    const double tolerance = TOLERANCE * side->size;
    const double rank = rank_of(offset);
    guint first = 0;
    for (guint end = side->corners->len; first < end;) {
        const guint middle = (first + end) / 2;
        if (corners[middle].rank < rank - tolerance)
            first = middle + 1;
        else
            end = middle;
    }
    for (guint i = first; i < side->corners->len && corners[i].rank <= rank + tolerance; i++) {
        const double gap[3] = {corners[i].offset[0] - offset[0], corners[i].offset[1] - offset[1],
                               corners[i].offset[2] - offset[2]};
        if (brio_dot3(gap, gap) <= tolerance * tolerance)
            return corners[i].vertex;
    }
    return -1;
}

/* Only a vertex on the axis of a rotation may be on both sides, and it repeats itself. */
static bool pair(const Side *first, const Side *second, const BrioAffine *turn, bool is_turned, int count,
                 int *images)
{
    memset(images, -1, count * sizeof(int));
    BRIO_FOR_EACH_ELEMENT (const Corner, corner, first->corners) {
        double offset[3];
        brio_affine_apply(turn, corner->offset, offset);
        const int repeat = find_vertex(second, offset);
        if (repeat < 0 || images[repeat] >= 0)
            return false;
        images[repeat] = corner->vertex;
    }
    BRIO_FOR_EACH_ELEMENT (const Corner, corner, first->corners)
        if (images[corner->vertex] >= 0 && !(is_turned && images[corner->vertex] == corner->vertex))
            return false;
    return first->corners->len == second->corners->len;
}

/* The rows are sign x the normal, the part of `towards` across that, and their cross product. Returns the
 * length of that part. */
static double make_frame(const Side *side, double sign, const double towards[3], double frame[3][3])
{
    const double along = brio_dot3(towards, side->normal);
    for (int k = 0; k < 3; k++) {
        frame[0][k] = sign * side->normal[k];
        frame[1][k] = towards[k] - along * side->normal[k];
    }
    const double length = normalise(frame[1], 0);
    for (int k = 0; k < 3; k++)
        frame[2][k] = brio_cross3(frame[0], frame[1], k);
    return length;
}

/* Whether x -> R x + b is a rotation about a line, and no screw: whether b = c_2 - R c_1 is across the axis.
 * Its part along the axis is (R + R' + (1 - trace R) I) b / (3 - trace R). */
static bool is_rotation(const Side *first, const Side *second, const BrioAffine *turn)
{
    const double(*r)[3] = turn->matrix;
    const double trace = r[0][0] + r[1][1] + r[2][2];
    double b[3];
    double along[3] = {0};
    for (int i = 0; i < 3; i++)
        b[i] = second->centre[i] - brio_dot3(r[i], first->centre);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            along[i] += (r[i][j] + r[j][i] + (i == j) * (1 - trace)) * b[j] / (3 - trace);
    return normalise(along, 0) <= SAME_NORMAL * first->size;
}

static bool find_rotation(const BrioCoarse *coarse, const Side *first, const Side *second, BrioAffine *turn,
                          int *images)
{
    static const double across_plane[3] = {0, 0, 1};
    double from[3][3];
    double reach = make_frame(first, 1, across_plane, from);
    for (guint i = 0; coarse->dim == 3 && i < first->corners->len; i++) {
        double frame[3][3];
        const double length = make_frame(first, 1, g_array_index(first->corners, Corner, i).offset, frame);
        if (i == 0 || length > reach)
            memcpy(from, frame, sizeof frame);
        reach = i == 0 ? length : fmax(reach, length);
    }
    BRIO_FOR_EACH_ELEMENT (const Corner, corner, second->corners) {
        double to[3][3];
        if (fabs(make_frame(second, -1, coarse->dim == 3 ? corner->offset : across_plane, to) - reach) >
            SAME_NORMAL * reach)
            continue;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                turn->matrix[i][j] = to[0][i] * from[0][j] + to[1][i] * from[1][j] + to[2][i] * from[2][j];
        if (is_rotation(first, second, turn) && pair(first, second, turn, true, coarse->vertex_count, images))
            return true;
    }
    return false;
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

    g_auto(Side) a = survey(coarse, original, positions);
    g_auto(Side) b = survey(coarse, repeat, positions);
    int *images = g_new(int, coarse->vertex_count);
    g_ptr_array_add(coarse->images, images);
    double tilt[3] = {a.normal[0] + b.normal[0], a.normal[1] + b.normal[1], a.normal[2] + b.normal[2]};
    BrioAffine turn = brio_identity;
    const bool is_turned = normalise(tilt, 0) > SAME_NORMAL && find_rotation(coarse, &a, &b, &turn, images);
    coarse->is_turned |= is_turned;
    g_array_append_vals(coarse->turns, is_turned ? &turn : &brio_identity, 1);
    return is_turned || pair(&a, &b, &brio_identity, false, coarse->vertex_count, images) ||
           brio_refuse(
               error, NULL,
               "%s is not %s moved by a translation or a rotation, vertex for vertex. Mesh the two alike.",
               second, first);
}
