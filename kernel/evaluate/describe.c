/* Saying where a point or a dof is. */
#include "evaluate/describe.h"

#include "evaluate/point.h"
#include "model/cell-map.h"

char *brio_describe_point(const BrioEvaluation *evaluation, const BrioMesh *mesh, const BrioCellPoint *point)
{
    g_auto(BrioEvaluation) as_it_stands = brio_evaluation_of(evaluation->evaluators, evaluation->state);
    as_it_stands.is_initial = evaluation->is_initial;
    /* Where the mesh's motion has gone wrong, the place that the point started from serves. */
    const BrioCellMap *maps[] = {evaluation->is_initial ? mesh->reference_map : mesh->map,
                                 mesh->reference_map};
    double x[3] = {0};
    for (int i = 0; i < 2; i++) {
        for (int k = 0; k < mesh->dim; k++)
            x[k] = brio_evaluate_at(&as_it_stands, maps[i]->position[k], point).value;
        if (isfinite(x[0] + x[1] + x[2]))
            break;
    }
    return brio_point_text(x, mesh->dim);
}

char *brio_describe_dof(const BrioEvaluation *evaluation, int dof)
{
    const BrioField *field = brio_layout_field_of(evaluation->layout, dof);
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    const int offset = dof - slice->first;
    g_autofree char *name = brio_component_name(field->name, field->components, offset % field->components);
    if (!slice->space)
        return g_steal_pointer(&name);
    const BrioCellPoint point = brio_space_node_point(slice->space, offset / field->components);
    g_autofree char *where = brio_describe_point(evaluation, field->mesh, &point);
    return g_strdup_printf("%s at %s", name, where);
}
