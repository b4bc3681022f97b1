/* Keeping the steps and the states of a march, and thinning them. */
#include "tape.h"

#include "pencils/vector.h"

/* A mesh with its numbering takes about as much memory as this many vectors. */
enum { VECTORS_IN_A_MESH = 20 };

static Step *new_step(void)
{
    const Step step = {.solves = g_array_new(FALSE, FALSE, sizeof(Solve)), .meshes = g_ptr_array_new()};
    return g_memdup2(&step, sizeof step);
}

static void clear_solves(brio_discrete *problem, Step *step)
{
    for (guint i = 0; i < step->solves->len; i++) {
        const Solve *solve = &g_array_index(step->solves, Solve, i);
        if (problem)
            problem->free_snapshot(problem, solve->state);
        g_free(solve->offsets[0]);
        g_free(solve->offsets[1]);
    }
    g_array_set_size(step->solves, 0);
}

static void free_step(gpointer data)
{
    Step *step = data;
    clear_solves(NULL, step);
    g_array_unref(step->solves);
    g_ptr_array_unref(step->meshes);
    g_free(step);
}

Tape *tape_new(brio_discrete *problem, double most_bytes)
{
    const Tape tape = {.problem = problem,
                       .steps = g_ptr_array_new_with_free_func(free_step),
                       .pending = new_step(),
                       .stride = 1,
                       .most_bytes = most_bytes};
    return g_memdup2(&tape, sizeof tape);
}

void tape_free(Tape *tape)
{
    g_ptr_array_unref(tape->steps);
    free_step(tape->pending);
    g_free(tape);
}

void tape_drop_solves(const Tape *tape, Step *step)
{
    clear_solves(tape->problem, step);
    for (guint i = 0; i < step->meshes->len; i++)
        tape->problem->free_snapshot(tape->problem, step->meshes->pdata[i]);
    g_ptr_array_set_size(step->meshes, 0);
}

static void drop_end(const Tape *tape, Step *step)
{
    tape->problem->free_snapshot(tape->problem, g_steal_pointer(&step->end));
}

void tape_rewind(Tape *tape)
{
    for (guint i = 0; i < tape->steps->len; i++) {
        tape_drop_solves(tape, tape->steps->pdata[i]);
        drop_end(tape, tape->steps->pdata[i]);
    }
    if (!tape->has_lengths)
        g_ptr_array_set_size(tape->steps, 0);
    tape->bytes = 0;
    tape->end_mark = 0;
}

static bool keeps_solves(const Tape *tape)
{
    return tape && (!tape->is_sparse || tape->is_refilling);
}

void tape_try_step(Tape *tape, double length, double time, bool is_rough)
{
    if (!tape)
        return;
    tape_drop_solves(tape, tape->pending);
    tape->pending->length = length;
    tape->pending->time = time;
    tape->pending->is_rough = is_rough;
}

void tape_add_solve(Tape *tape, double weight, brio_vector *const *offsets)
{
    if (!keeps_solves(tape))
        return;
    brio_discrete *problem = tape->problem;
    Solve solve = {.state = problem->save(problem), .weight = weight};
    for (int k = 0; offsets && k < 2; k++) {
        int64_t count = 0;
        const double *entries = problem->local_array(problem, offsets[k], &count);
        solve.offsets[k] = g_memdup2(entries, count * sizeof(double));
    }
    g_array_append_val(tape->pending->solves, solve);
}

void tape_forget_trials(Tape *tape)
{
    if (tape)
        clear_solves(tape->problem, tape->pending);
}

brio_result tape_adapt(Tape *tape, brio_discrete *problem, bool *changed)
{
    brio_snapshot *before = keeps_solves(tape) ? problem->save(problem) : NULL;
    const brio_result result = problem->adapt(problem, changed);
    if (before && *changed)
        g_ptr_array_add(tape->pending->meshes, before);
    else
        problem->free_snapshot(problem, before);
    return result;
}

static bool is_mark(const Tape *tape, guint index)
{
    return index == 0 || (index + 1) % tape->stride == 0;
}

static void thin(Tape *tape, const Step *newest)
{
    /* A state has the present dofs, their past, two rates and the two ranges of the error control. */
    const int vectors = tape->problem->overview(tape->problem)->past_count + 5;
    tape->bytes += (double)newest->dof_count * sizeof(double) *
                   (vectors * newest->solves->len + VECTORS_IN_A_MESH * newest->meshes->len);
    const bool overflows = !tape->is_sparse && tape->bytes > tape->most_bytes;
    const bool has_many_marks = tape->steps->len / tape->stride > 2 * tape->stride;
    tape->is_sparse |= overflows;
    tape->stride *= has_many_marks ? 2 : 1;
    for (guint i = 0; (overflows || has_many_marks) && i < tape->steps->len; i++) {
        if (overflows)
            tape_drop_solves(tape, tape->steps->pdata[i]);
        if (!is_mark(tape, i))
            drop_end(tape, tape->steps->pdata[i]);
    }
}

void tape_keep_step(Tape *tape, guint index)
{
    if (!tape)
        return;
    if (index == tape->steps->len)
        g_ptr_array_add(tape->steps, new_step());
    Step *step = tape->pending;
    tape->pending = tape->steps->pdata[index];
    tape->steps->pdata[index] = step;
    step->end = g_steal_pointer(&tape->pending->end);
    g_auto(Scratch) dofs = scratch_new(tape->problem, BRIO_ALL_DOFS);
    step->dof_count = scratch_length(&dofs);
    if (tape->is_refilling)
        return;
    if (is_mark(tape, index))
        step->end = tape->problem->save(tape->problem);
    thin(tape, step);
}

void tape_finish(Tape *tape)
{
    if (!tape)
        return;
    tape->has_lengths = true;
    tape->end_mark = tape->problem->fingerprint(tape->problem);
}
