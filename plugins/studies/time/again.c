/* Marching again without accepting any state: all the way, or from a mark of the tape. */
#include "march.h"

#include "pencils/vector.h"

/* Takes a step of the tape, from the end of the one before. */
static brio_result repeat_step(March *march, guint index)
{
    brio_discrete *problem = march->problem;
    const Step step = *(const Step *)march->tape->steps->pdata[index];
    march->steps_taken = index;
    march->rough_steps = step.is_rough;
    const bool predicts = index > 0 && !step.is_rough;
    brio_snapshot *before = problem->save(problem);
    brio_result result = march_solve_step(march, step.length, step.time, predicts);
    if (result == BRIO_SOLVE_FAILED && predicts) {
        problem->restore(problem, before);
        result = march_solve_step(march, step.length, step.time, false);
    }
    problem->free_snapshot(problem, before);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem, "Newton failed at t = %g: %s", step.time,
                                 problem->message(problem));
    BRIO_TRY(result);
    tape_keep_step(march->tape, index);
    return problem->go_on(problem);
}

/* Only a new reading of the file still has the meshes that the march began with. */
static brio_result take_first_meshes(brio_discrete *problem)
{
    const brio_variant same = {.size = sizeof same, .refinement = problem->overview(problem)->refinement};
    brio_discrete *fresh = NULL;
    BRIO_TRY(problem->new_variant(problem, &same, &fresh));
    const brio_result result = problem->take_meshes(problem, fresh, 0);
    problem->free_variant(problem, fresh);
    return result;
}

static brio_result repeat_all(March *march)
{
    brio_discrete *problem = march->problem;
    march_rewind(march);
    if (march->adaptations > 0)
        BRIO_TRY(take_first_meshes(problem));
    else
        march->is_adapted = true;
    BRIO_TRY(problem->start(problem, march->nominal_step));
    BRIO_TRY(march_begin(march));
    if (!march->tape->has_lengths)
        return march_to_end(march);
    for (guint index = 0; index < march->tape->steps->len; index++) {
        BRIO_TRY(repeat_step(march, index));
        brio_show_progress(problem, "marching again: t = %.6g of %g", problem->overview(problem)->time,
                           march->end);
    }
    tape_finish(march->tape);
    return BRIO_SUCCESS;
}

brio_result march_again(void *self, brio_discrete *problem)
{
    March march = *(March *)self;
    march.is_repeat = true;
    const brio_result result = repeat_all(&march);
    problem->free_snapshot(problem, march.accepted);
    return result;
}

brio_result march_refill(const March *original, guint last)
{
    March march = *original;
    Tape *tape = march.tape;
    const guint first = last - last % tape->stride;
    const Step *mark = tape->steps->pdata[first > 0 ? first - 1 : 0];
    march.problem->restore(march.problem, mark->end); /* the first step takes only the mesh from its end */
    march.is_adapted = true;
    brio_result result = BRIO_SUCCESS;
    tape->is_refilling = true;
    for (guint index = first; index <= last && result == BRIO_SUCCESS; index++) {
        const int64_t dof_count = ((const Step *)tape->steps->pdata[index])->dof_count;
        result = repeat_step(&march, index);
        if (result == BRIO_SUCCESS && ((const Step *)tape->steps->pdata[index])->dof_count != dof_count)
            result =
                brio_solve_failed(march.problem, "a step that was taken again has adapted to another mesh. "
                                                 "Raise [time] gradient-memory, so that all are kept.");
    }
    tape->is_refilling = false;
    return result;
}
