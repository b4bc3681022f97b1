/* Finding a node's old cell, and the map from its own cell to that one. */
#include "adapt/sources.h"

#include "adapt/joining.h"

BrioSources brio_sources_on_forest(const BrioSpace *space, const BrioSpace *old_space)
{
    return (BrioSources){
        .space = space, .old_space = old_space, .match = brio_forest_match(space->forest, old_space->forest)};
}

BrioSources brio_sources_in_space(const BrioState *state, const BrioState *old, const BrioField *field)
{
    const BrioField *twin = old->layout->model->fields->pdata[field->index];
    const BrioSlice *nodes = brio_layout_slice(old->layout, twin->mesh->position);
    return (BrioSources){.space = brio_layout_space(state->layout, field),
                         .old_space = brio_layout_space(old->layout, twin),
                         .state = state,
                         .field = field,
                         .locator = brio_locator_new(nodes->space, twin->mesh->dim,
                                                     old->values + nodes->first, twin->subdomain)};
}

void brio_sources_clear(BrioSources *sources)
{
    g_free(sources->match);
    brio_locator_free(sources->locator);
}

/* A point just inside the cell, or the face, that has a node. It picks the old cell that has the same. */
static void nudge_inwards(const BrioSpace *space, const BrioCellPoint *at, int node, double inside[3])
{
    const BrioBasis *basis = brio_space_owner(space, node);
    const unsigned faces =
        space->subdomain->of_faces ? brio_forest_membership(space->forest, space->subdomain, at->cell) : 0;
    double centre[3] = {basis->cell->centre[0], basis->cell->centre[1], basis->cell->centre[2]};
    for (int face = 0; faces >> face; face++)
        if (faces >> face & 1 && brio_basis_on_face(basis, space->owner_nodes[node], face)) {
            const double middle[3] = {1. / 3, 1. / 3, 0};
            brio_affine_apply(&basis->cell->face_maps[face], middle, centre);
        }
    for (int k = 0; k < 3; k++)
        inside[k] = at->local[k] + 1e-6 * (centre[k] - at->local[k]);
}

/* The position of a point of the new mesh as it was made; or with an axis, its derivative by that coordinate.
 */
static void interpolate(const BrioSources *sources, int cell, const double local[3], int axis, double x[3])
{
    const BrioField *reference = sources->field->mesh->reference;
    const BrioSlice *slice = brio_layout_slice(sources->state->layout, reference);
    double weights[BRIO_MAX_FUNCTIONS];
    const int count =
        brio_space_weights(slice->space, cell, local, (int[3]){axis == 0, axis == 1, axis == 2}, 0, weights);
    x[0] = x[1] = x[2] = 0;
    for (int a = 0; a < count; a++)
        for (int k = 0; k < MIN(reference->components, 3); k++)
            x[k] +=
                weights[a] *
                sources->state->values[slice->first +
                                       brio_space_nodes(slice->space, cell)[a] * reference->components + k];
}

/* Near the point, the map between the cells has the matrix (ds_old/dx) (dx/ds). */
static int cross_in_space(const BrioSources *sources, int cell, const double local[3], BrioAffine *map)
{
    double x[3];
    double ds_dx[3][3];
    BrioCellPoint there;
    interpolate(sources, cell, local, -1, x);
    if (!brio_locator_find(sources->locator, x, &there, ds_dx))
        return -1;
    *map = (BrioAffine){0};
    for (int j = 0; j < sources->field->mesh->dim; j++) {
        interpolate(sources, cell, local, j, x);
        for (int i = 0; i < 3; i++)
            map->matrix[i][j] = brio_dot3(ds_dx[i], x);
    }
    for (int i = 0; i < 3; i++)
        map->origin[i] = there.local[i] - brio_dot3(map->matrix[i], local);
    return there.cell;
}

int brio_sources_find(const BrioSources *sources, int node, GArray *found)
{
    const BrioSpace *space = sources->space;
    const BrioSpace *old_space = sources->old_space;
    const BrioCellPoint point = brio_space_node_point(space, node);
    double inside[3];
    BrioAffine map;
    nudge_inwards(space, &point, node, inside);
    const int cell = sources->locator ? cross_in_space(sources, point.cell, inside, &map)
                                      : brio_forest_cross(space->forest, old_space->forest, sources->match,
                                                          point.cell, inside, &map);
    if (cell < 0)
        return -1;

    g_array_set_size(found, 0);
    const int levels =
        brio_forest_leaf(space->forest, point.cell)->level - brio_forest_leaf(old_space->forest, cell)->level;
    if (!sources->locator && levels < 0 && space->element->continuity == BRIO_L2 && !space->element->map &&
        !space->subdomain->of_faces) {
        brio_project_joined(space, node, old_space, sources->match[space->forest->leaves[point.cell]], found);
        return cell;
    }
    double weights[BRIO_MAX_FUNCTIONS];
    const double scale =
        brio_transform_ancestor_scale(space->transform, point.cell, levels, space->owner_nodes[node]);
    const BrioBasis *source = brio_space_basis(old_space, cell);
    brio_basis_take_dof(brio_space_owner(space, node), space->owner_nodes[node], source, &map, weights);
    for (int a = 0; a < source->abi.count; a++) {
        const BrioMaster old = {brio_space_nodes(old_space, cell)[a],
                                weights[a] * brio_transform_scale(old_space->transform, cell, a) / scale};
        if (old.weight != 0)
            g_array_append_val(found, old);
    }
    return cell;
}
