/* Visiting the quadrature points of the cells, or the faces, that a field's conditions name. */
#include "evaluate/pinned.h"

#include "evaluate/sample.h"
#include "model/cell-map.h"
#include "model/domain.h"
#include "state/nodes.h"

typedef struct {
    const BrioLayout *layout;
    const BrioField *field;
    int component;
    brio_point_visitor *visit;
    void *data;
} Visit;

static void visit_cell(void *data, const BrioPatch *patch, int index, const double *measures)
{
    const Visit *visit = data;
    const BrioSpace *space = brio_layout_space(visit->layout, visit->field);
    const BrioQuadrature *quadrature = patch->points[0];
    const int cell = brio_patch_cell(patch, 0, index);
    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    for (int q = 0; q < quadrature->count; q++) {
        double psi[BRIO_MAX_FUNCTIONS];
        const int size = brio_space_weights(space, cell, quadrature->points[q], (int[3]){0}, 0, psi);
        g_array_set_size(sum, 0);
        for (int a = 0; a < size; a++)
            brio_add_unhung(visit->layout,
                            brio_layout_dof(visit->layout, visit->field, brio_space_nodes(space, cell)[a],
                                            visit->component),
                            psi[a], sum);

        g_autofree int64_t *dofs = g_new(int64_t, sum->len);
        g_autofree double *shapes = g_new(double, sum->len);
        int count = 0;
        BRIO_FOR_EACH_ELEMENT (const BrioSparseEntry, term, sum) {
            const BrioConstraint *constraint = brio_layout_constraint(visit->layout, term->index);
            dofs[count] = term->index;
            shapes[count] = term->weight;
            count += constraint && constraint->condition && term->weight != 0;
        }
        visit->visit(visit->data, quadrature->weights[q] * measures[q], count, dofs, shapes);
    }
}

static bool visit_component(BrioEvaluation *evaluation, Visit visit, GError **error)
{
    const BrioMesh *mesh = visit.field->mesh;
    g_autoptr(BrioSubdomain) pinned =
        brio_domain_pinned(evaluation->model, visit.field, visit.component, false);
    if (!pinned)
        pinned = brio_domain_pinned(evaluation->model, visit.field, visit.component, true);
    BrioNode own = brio_field_leaf(evaluation->model, visit.field, 0);
    if (!pinned || !brio_domain_narrow(mesh, pinned, 1, &own, false, NULL))
        return true;
    brio_coarse_take_one_side(mesh->coarse, pinned);
    BrioNode measure = brio_cell_map_measure(mesh->map, pinned);
    g_autoptr(GPtrArray) patches =
        brio_patches(brio_layout_forest(visit.layout, mesh), pinned, mesh->quadrature_degree, false);
    return brio_sample(evaluation, patches, 1, &measure, visit_cell, &visit, error);
}

bool brio_visit_pinned(BrioEvaluation *evaluation, const BrioField *field, brio_point_visitor *visit,
                       void *data, GError **error)
{
    if (field->element->map)
        return brio_refuse(error, field->section->location,
                           "the pinned values of %s are no values at points, so no derivative by them is "
                           "known. Use a parameter.",
                           field->name);
    for (int c = 0; c < field->components; c++)
        if (!visit_component(evaluation, (Visit){evaluation->layout, field, c, visit, data}, error))
            return false;
    return true;
}
