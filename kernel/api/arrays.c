/* The C API: fields, formulas at many points, the trace and grids, as arrays. */
#include "api/problem.h"

#include "discrete/fields.h"
#include "discrete/operators.h"
#include "discrete/values.h"
#include "evaluate/sample.h"
#include "model/cell-map.h"
#include "output/grid.h"

/* The problem frees the numbers when it lends the next. */
static const double *lend(brio_problem *problem, double *numbers)
{
    g_free(problem->lent);
    return problem->lent = numbers;
}

static const BrioField *find_field(brio_problem *problem, const char *name, GError **error)
{
    if (!brio_problem_prepare(problem, error))
        return NULL;
    const BrioField *field = brio_names_find(problem->run->discrete->reader, BRIO_FIELD_NAME, name);
    if (field && brio_field_is_primary(field))
        return field;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioField, other, problem->run->discrete->model->fields)
        if (brio_field_is_primary(other))
            g_ptr_array_add(names, (gpointer)other->name);
    g_autofree char *list = brio_name_list(names);
    brio_refuse(error, problem->document->path, "there is no field \"%s\". The fields are: %s", name, list);
    return NULL;
}

static void view_nodes(brio_problem *problem, const BrioField *field, brio_nodes *nodes, GError **error)
{
    BrioDiscrete *discrete = problem->run->discrete;
    const BrioLayout *layout = discrete->state->layout;
    const BrioSpace *space = brio_layout_space(layout, field);
    *nodes =
        (brio_nodes){.count = space ? space->node_count - 1 : 1,
                     .components = field->components,
                     .is_complex = field->is_complex,
                     .is_data = !brio_layout_has_unknowns(layout, field),
                     .values = discrete->state->values + brio_layout_dof(layout, field, space != NULL, 0)};
    if (!space)
        return;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    nodes->dim = field->mesh->coarse->dim;
    if (lend(problem,
             brio_sample_nodes(&evaluation, space, nodes->dim, field->mesh->map->coordinates, error)))
        nodes->points = problem->lent + nodes->dim;
}

brio_result brio_problem_field(brio_problem *problem, const char *name, brio_nodes *nodes)
{
    BrioCall call = brio_call_begin(problem);
    const BrioField *field = find_field(problem, name, &call.error);
    if (field && brio_discrete_refresh(problem->run->discrete, &call.error))
        view_nodes(problem, field, nodes, &call.error);
    return brio_call_end(&call);
}

brio_result brio_problem_set_field(brio_problem *problem, const char *name, long long count,
                                   const double *values)
{
    BrioCall call = brio_call_begin(problem);
    const BrioField *field = find_field(problem, name, &call.error);
    if (field)
        brio_discrete_set_field(problem->run->discrete, field, count, values, &call.error);
    return brio_call_end(&call);
}

brio_result brio_problem_evaluate(brio_problem *problem, const char *formula, const brio_rows *points,
                                  brio_rows *values)
{
    BrioCall call = brio_call_begin(problem);
    g_autofree char *text = g_utf8_make_valid(formula, -1);
    *values = (brio_rows){.count = points->count};
    if (brio_problem_prepare(problem, &call.error))
        values->numbers = lend(
            problem, brio_discrete_values(problem->run->discrete, text, points, &values->width, &call.error));
    if (call.error)
        brio_blame(&call.error, text, NULL);
    return brio_call_end(&call);
}

const char *const *brio_problem_trace(const brio_problem *problem, brio_rows *rows)
{
    *rows = (brio_rows){0};
    if (!problem->run)
        return NULL;
    const BrioTable *trace = problem->run->output->trace;
    *rows =
        (brio_rows){brio_table_length(trace), (int)trace->names->len, (const double *)trace->numbers->data};
    return (const char *const *)trace->names->pdata;
}

brio_result brio_problem_grid(brio_problem *problem, int index, const brio_grid **grid)
{
    BrioCall call = brio_call_begin(problem);
    *grid = NULL;
    if (!brio_problem_prepare(problem, &call.error) ||
        !brio_discrete_refresh(problem->run->discrete, &call.error))
        return brio_call_end(&call);
    BrioWriters *writers = problem->run->output->writers;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(problem->run->discrete);
    g_autoptr(GPtrArray) grids = g_ptr_array_new();
    if (!brio_writers_find_grids(writers, &call.error))
        return brio_call_end(&call);
    BRIO_FOR_EACH (BrioGrid, mesh, writers->grids)
        if (grids->len <= (guint)index &&
            !brio_grid_sample(mesh, &evaluation, writers->shown, false, grids, &call.error))
            return brio_call_end(&call);
    *grid = brio_item_or_null(grids, index);
    return brio_call_end(&call);
}
