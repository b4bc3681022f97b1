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
    const BrioQuadrature *quadrature;
    const double *table;
    brio_point_visitor *visit;
    void *data;
} Visit;

static void visit_cell(void *data, G_GNUC_UNUSED int index, int cell, const double *measures)
{
    const Visit *visit = data;
    const BrioSpace *space = brio_layout_space(visit->layout, visit->field);
    const int size = space->basis->abi.count;
    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    for (int q = 0; q < visit->quadrature->count; q++) {
        g_array_set_size(sum, 0);
        for (int a = 0; a < size; a++)
            brio_add_unhung(visit->layout,
                            brio_layout_dof(visit->layout, visit->field, brio_space_nodes(space, cell)[a],
                                            visit->component),
                            visit->table[q * brio_padded(size) + a] *
                                brio_transform_scale(space->transform, cell, a),
                            sum);
        g_autofree int64_t *dofs = g_new(int64_t, sum->len);
        g_autofree double *shapes = g_new(double, sum->len);
        int count = 0;
        BRIO_FOR_EACH_ELEMENT (const BrioSparseEntry, term, sum) {
            const BrioConstraint *constraint = brio_layout_constraint(visit->layout, term->index);
            dofs[count] = term->index;
            shapes[count] = term->weight;
            count += constraint && constraint->condition && term->weight != 0;
        }
        visit->visit(visit->data, visit->quadrature->weights[q] * measures[q], count, dofs, shapes);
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
    const BrioFaceRange faces = brio_subdomain_faces(mesh->coarse, pinned);
    for (int face = faces.first; face < faces.end; face++) {
        g_autoptr(BrioQuadrature) quadrature =
            brio_quadrature_of_degree(&mesh->coarse->cell, face, mesh->quadrature_degree);
        g_autofree double *table = brio_basis_tabulate(visit.field->basis, quadrature, (int[3]){0}, false);
        g_autoptr(GArray) cells = brio_forest_cells(brio_layout_forest(visit.layout, mesh), pinned, face);
        visit.quadrature = quadrature;
        visit.table = table;
        if (!brio_sample(evaluation, quadrature, cells, 1, &measure, visit_cell, &visit, error))
            return false;
    }
    return true;
}

bool brio_visit_pinned(BrioEvaluation *evaluation, const BrioField *field, brio_point_visitor *visit,
                       void *data, GError **error)
{
    for (int c = 0; c < field->components; c++)
        if (!visit_component(evaluation, (Visit){evaluation->layout, field, c, NULL, NULL, visit, data},
                             error))
            return false;
    return true;
}
