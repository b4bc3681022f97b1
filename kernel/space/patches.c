/* Sorting cells into patches, by their shape and face, and by how a face lies in the cell beyond. */
#include "space/patches.h"

#include <math.h>
#include <string.h>

/* Maps between faces agree if they do to this many binary places. */
enum { MAP_BITS = 44 };

static void free_patch(gpointer data)
{
    BrioPatch *patch = data;
    for (int side = 0; side < 2; side++) {
        brio_quadrature_free(patch->points[side]);
        g_clear_pointer(&patch->cells[side], g_array_unref);
    }
    g_free(patch);
}

static BrioPatch *add_patch(GPtrArray *patches, BrioQuadrature *first, BrioQuadrature *second)
{
    BrioPatch *patch = g_new(BrioPatch, 1);
    *patch = (BrioPatch){
        {first, second},
        {g_array_new(FALSE, FALSE, sizeof(int)), second ? g_array_new(FALSE, FALSE, sizeof(int)) : NULL}};
    g_ptr_array_add(patches, patch);
    return patch;
}

static BrioQuadrature *nodes_of(const BrioBasis *basis, int face)
{
    BrioQuadrature *points = brio_quadrature_new(basis->cell, face, basis->abi.count);
    points->count = 0;
    for (int a = 0; a < basis->abi.count; a++)
        if (face < 0 || brio_basis_on_face(basis, a, face))
            memcpy(points->points[points->count++], basis->abi.nodes[a].local, sizeof *points->points);
    return points;
}

/* The points are the nodes of `element`; or if that is NULL, a quadrature. */
static GPtrArray *sort_cells(const BrioForest *forest, const BrioSubdomain *subdomain, bool by_face,
                             const BrioElement *element, int degree)
{
    GPtrArray *patches = g_ptr_array_new_with_free_func(free_patch);
    const BrioCoarse *coarse = forest->coarse;
    for (int face = by_face ? 0 : -1; face < (by_face ? coarse->most_faces : 0); face++) {
        BrioPatch *of_shapes[BRIO_MAX_SHAPES] = {NULL};
        g_autoptr(GArray) cells = brio_forest_cells(forest, subdomain, face);
        BRIO_FOR_EACH_ELEMENT (const int, cell, cells) {
            const BrioCell *shape = brio_forest_cell(forest, *cell);
            if (!of_shapes[shape->index])
                of_shapes[shape->index] = add_patch(patches,
                                                    element ? nodes_of(brio_element_on(element, shape), face)
                                                            : brio_quadrature_of_degree(shape, face, degree),
                                                    NULL);
            g_array_append_vals(of_shapes[shape->index]->cells[0], cell, 1);
        }
    }
    return patches;
}

GPtrArray *brio_node_patches(const BrioForest *forest, const BrioSubdomain *subdomain,
                             const BrioElement *element, bool by_face)
{
    return sort_cells(forest, subdomain, by_face && subdomain->of_faces, element, 0);
}

/* The points are a quadrature of the finer cell's face. Seen from the other, their weights shrink by the
 * ratio of the two faces' areas. */
static BrioPatch *add_pairs(GPtrArray *patches, const BrioForest *forest, const BrioFace *face, int degree,
                            bool is_swapped)
{
    const BrioCell *cell = brio_forest_cell(forest, face->cell);
    const BrioCell *other = brio_forest_cell(forest, face->other);
    BrioQuadrature *own = brio_quadrature_of_degree(cell, face->face, degree);
    BrioQuadrature *beyond = brio_quadrature_new(other, face->other_face, own->count);
    const double *normal = other->face_normals[face->other_face];
    double image[3];
    brio_affine_turn_normal(&face->map, cell->shape.dim, cell->face_normals[face->face], image);
    const double ratio = fabs(brio_dot3(image, normal)) / brio_dot3(normal, normal);
    for (int q = 0; q < own->count; q++) {
        brio_affine_apply(&face->map, own->points[q], beyond->points[q]);
        beyond->weights[q] = ratio * own->weights[q];
    }
    return is_swapped ? add_patch(patches, beyond, own) : add_patch(patches, own, beyond);
}

/* The same for all the faces of one patch. */
static GBytes *pair_key(const BrioForest *forest, const BrioFace *face, bool is_swapped)
{
    gint64 key[5][4] = {{brio_forest_cell(forest, face->cell)->index, face->face, is_swapped},
                        {brio_forest_cell(forest, face->other)->index, face->other_face}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            key[2 + i][j] = llround(ldexp(j < 3 ? face->map.matrix[i][j] : face->map.origin[i], MAP_BITS));
    return g_bytes_new(key, sizeof key);
}

static bool has_face(const BrioForest *forest, const BrioSubdomain *subdomain, int cell, int face)
{
    return subdomain->is_inner ? subdomain->members[brio_forest_leaf(forest, cell)->root] != 0
                               : brio_has_bit(brio_forest_membership(forest, subdomain, cell), face);
}

/* An inner subdomain has a face if it has both its cells. A boundary has it from one side, which comes first.
 */
static GPtrArray *sort_pairs(const BrioForest *forest, const BrioSubdomain *subdomain, int degree)
{
    GPtrArray *patches = g_ptr_array_new_with_free_func(free_patch);
    g_autoptr(GHashTable) known =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    g_autoptr(GArray) faces = brio_forest_faces(forest, true);
    BRIO_FOR_EACH_ELEMENT (const BrioFace, face, faces) {
        if (face->other < 0)
            continue;
        const bool has_own = has_face(forest, subdomain, face->cell, face->face);
        const bool has_other = has_face(forest, subdomain, face->other, face->other_face);
        if (has_own + has_other < (subdomain->is_inner ? 2 : 1))
            continue;

        const bool is_swapped = !has_own;
        g_autoptr(GBytes) key = pair_key(forest, face, is_swapped);
        BrioPatch *patch = g_hash_table_lookup(known, key);
        if (!patch) {
            patch = add_pairs(patches, forest, face, degree, is_swapped);
            g_hash_table_insert(known, g_bytes_ref(key), patch);
        }
        g_array_append_vals(patch->cells[is_swapped], &face->cell, 1);
        g_array_append_vals(patch->cells[!is_swapped], &face->other, 1);
    }
    return patches;
}

GPtrArray *brio_patches(const BrioForest *forest, const BrioSubdomain *subdomain, int degree, bool both_sides)
{
    if (subdomain->is_inner || both_sides)
        return sort_pairs(forest, subdomain, degree);
    return sort_cells(forest, subdomain, subdomain->of_faces, NULL, degree);
}
