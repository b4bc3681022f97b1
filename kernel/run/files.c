/* Tables, plots and frames that a study asks for. One rank writes them, and all get its result. */
#include "run/files.h"

#include "discrete/operators.h"
#include "run/calls.h"
#include "run/folder.h"
#include "run/vectors.h"

#include <string.h>

/* Whether this rank has a folder, which it opens. A variant with a span writes into its parent's. */
static bool has_folder(BrioRun *run, GError **error)
{
    if (run->parent && run->discrete->model->variant.span != BRIO_NO_SPAN)
        return has_folder(run->parent, error);
    return run->folder >= 0 && brio_folder_open(run, error);
}

static brio_result agree(brio_discrete *table, GError *error)
{
    brio_communicator_agree(&brio_table_problem(table)->model->context->communicator, !error, &error);
    return brio_table_return(table, error);
}

static brio_result write_table(brio_discrete *table, const brio_curves *curves)
{
    BrioRun *run = (BrioRun *)table;
    GError *error = NULL;
    if (has_folder(run, &error))
        brio_output_write_table(run->output, curves, &error);
    return agree(table, error);
}

static brio_result plot(brio_discrete *table, const brio_curves *given)
{
    BrioRun *run = (BrioRun *)table;
    GError *error = NULL;
    brio_curves curves;
    brio_struct_widen(&curves, sizeof curves, given);
    if (has_folder(run, &error))
        brio_writers_plot(run->output->writers, curves, &error);
    return agree(table, error);
}

static void show(brio_discrete *table, const char *name, const char *field_name, brio_vector *handle)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    const BrioVector *dofs = handle ? brio_handle_vector(table, handle, BRIO_ALL_DOFS, __func__) : NULL;
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields) {
        const bool is_mesh = field->kind == BRIO_FIELD_POSITION && field->components > 0;
        if ((field->kind != BRIO_FIELD_PLAIN && !is_mesh) ||
            (field_name && !g_str_equal(field_name, field->name)))
            continue;
        g_autofree char *own = g_strconcat(is_mesh ? "mesh" : field->name, "_", name, NULL);
        brio_writers_show(((BrioRun *)table)->output->writers, field_name ? name : own, field,
                          discrete->state, dofs);
    }
}

static brio_result write_frame(brio_discrete *table, const char *name, const char *caption, int count,
                               const double *times)
{
    BrioRun *run = (BrioRun *)table;
    GError *error = NULL;
    const brio_frame frame = {.caption = caption ? caption : "",
                              .index = MAX(count - 1, 0),
                              .times = count > 0 ? times : NULL,
                              .last = count == 0,
                              .name = name};
    if (brio_table_expect(table, name, __func__, "a name") && brio_discrete_refresh(run->discrete, &error) &&
        has_folder(run, &error)) {
        g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(run->discrete);
        brio_writers_write_frame(run->output->writers, &evaluation, frame, true, &error);
    }
    return agree(table, error);
}

void brio_table_add_files(brio_discrete *table)
{
    table->write_table = write_table;
    table->plot = plot;
    table->show = show;
    table->write_frame = write_frame;
}
