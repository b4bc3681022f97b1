/* Locating points in a first mesh. */
#include "space/anchors.h"

struct BrioAnchors {
    BrioCoarse *coarse;
    BrioElement *element;
    BrioForest *forest;
    BrioSpace *space;
    BrioSubdomain *parts[2]; /* the cells, and their outside */
    BrioLocator *locators[2];
};

BrioAnchors *brio_anchors_new(BrioCoarse *coarse, BrioElement *element, int refine,
                              BrioFirstPosition *position, void *data, GError **error)
{
    BrioAnchors *anchors = g_new(BrioAnchors, 1);
    *anchors = (BrioAnchors){.coarse = coarse,
                             .element = element,
                             .forest = brio_forest_new_even(coarse, refine, error),
                             .parts = {brio_coarse_whole(coarse), brio_coarse_outside(coarse)}};
    if (!anchors->forest)
        return anchors;
    const BrioSpace *space = anchors->space =
        brio_space_new(anchors->forest, element, anchors->parts[0], false, NULL, NULL);
    g_autofree double *positions = g_new0(double, (size_t)space->node_count * coarse->dim + 3);
    for (int node = 1; node < space->node_count; node++) {
        BrioCellPoint point = brio_space_node_point(space, node);
        const BrioAffine to_root = brio_forest_map_to_root(space->forest, point.cell);
        brio_affine_apply(&to_root, point.local, point.local);
        position(data, brio_forest_leaf(space->forest, point.cell)->root, point.local,
                 positions + (size_t)node * coarse->dim);
    }
    for (int i = 0; i < 2; i++)
        anchors->locators[i] = brio_locator_new(space, coarse->dim, positions, anchors->parts[i]);
    return anchors;
}

void brio_anchors_free(BrioAnchors *anchors)
{
    for (int i = 0; i < 2; i++) {
        brio_locator_free(anchors->locators[i]);
        brio_subdomain_free(anchors->parts[i]);
    }
    g_clear_pointer(&anchors->space, brio_space_free);
    brio_forest_free(anchors->forest);
    brio_element_free(anchors->element);
    brio_coarse_free(anchors->coarse);
    g_free(anchors);
}

bool brio_anchors_find(const BrioAnchors *anchors, const double x[3], bool is_outer, BrioCellPoint *anchor)
{
    if (!brio_locator_find(anchors->locators[is_outer], x, anchor, NULL))
        return false;
    if (is_outer) {
        const BrioCell *cell = brio_forest_cell(anchors->forest, anchor->cell);
        const double *normal = cell->face_normals[anchor->face];
        const double height = brio_face_height(cell, anchor->face, anchor->local) / brio_dot3(normal, normal);
        for (int k = 0; k < 3; k++)
            anchor->local[k] -= height * normal[k];
    }
    const BrioAffine to_root = brio_forest_map_to_root(anchors->forest, anchor->cell);
    brio_affine_apply(&to_root, anchor->local, anchor->local);
    anchor->cell = brio_forest_leaf(anchors->forest, anchor->cell)->root;
    return true;
}
