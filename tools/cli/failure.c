/* After a failed run: a frame of where Newton's method was when it gave up. */
#include "api/problem.h"
#include "cli/commands.h"
#include "discrete/operators.h"

#include <string.h>

/* The last "at (x, y)" of a message, or NULL. */
static char *find_place(const char *message)
{
    const char *start = g_strrstr(message, " at (");
    return start ? g_strndup(start + 1, strcspn(start, ")")) : NULL;
}

static void show_fields(BrioRun *run, const char *suffix, const BrioVector *dofs)
{
    BRIO_FOR_EACH (const BrioField, field, run->discrete->model->fields) {
        g_autofree char *name =
            field->kind == BRIO_FIELD_PLAIN ? g_strconcat(field->name, suffix, NULL) : NULL;
        if (name)
            brio_writers_show(run->output->writers, name, field, run->discrete->state, dofs);
    }
}

/* Shows each field's residual; or if there is none, as when a cell is inside out, the fields themselves.
 * Returns what it has shown. */
static const char *show_residuals(BrioRun *run)
{
    const BrioState *state = run->discrete->state;
    g_autoptr(BrioVector) residual = brio_vector_new(state->layout->unknown_count);
    g_autoptr(GError) fault = NULL;
    g_array_set_size(run->output->writers->shown, 0);
    if (!brio_discrete_residual(run->discrete, residual, &fault)) {
        show_fields(run, "", state->levels->pdata[0]);
        return "the fields";
    }
    g_autoptr(BrioVector) dofs = brio_vector_new(state->layout->dof_count);
    brio_layout_scatter(state->layout, brio_vector_entries(residual), brio_vector_entries(dofs));
    show_fields(run, "_residual", dofs);
    return "the residuals";
}

void draw_failure(brio_problem *problem)
{
    BrioRun *run = problem->run;
    if (!run || !run->failed || !brio_output_is_on(run->output) || run->discrete->model->meshes->len == 0 ||
        problem->context.communicator.count > 1)
        return;
    problem->context.report.is_mute = true;
    brio_discrete_restore(run->discrete, run->failed);
    const char *shown = show_residuals(run);
    g_autofree char *place = find_place(brio_problem_message(problem));
    g_autofree char *caption = g_strconcat("failed", place ? " " : NULL, place, NULL);
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(run->discrete);
    const brio_frame frame = {.caption = caption, .last = true, .name = "failure"};
    g_autoptr(GError) ignored = NULL; /* the failure that matters has been told */
    if (brio_writers_write_frame(run->output->writers, &evaluation, frame, true, &ignored))
        (void)fprintf(stderr, "%s/failure* show %s where Newton's method gave up.\n",
                      problem->context.output_folder, shown);
}
