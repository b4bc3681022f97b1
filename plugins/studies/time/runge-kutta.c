/* Singly diagonally implicit Runge-Kutta steps. Each method here is L-stable, and its last stage is its
 * result, so it serves for stiff equations and for constraints.
 *
 * With w = 1 / (gamma h), stage i solves for U_i, whose rate and acceleration are
 *
 *     V_i = w (U_i - u_0 - h sum a_ij V_j),    A_i = w (V_i - v_0 - h sum a_ij A_j),    j < i. */
#include "march.h"

#define ALEXANDER_GAMMA 0.29289321881345248 /* 1 - 1 / sqrt(2) */

/* Of the orders 1, 2 (Alexander, 1977) and 4 (Hairer and Wanner, Solving Ordinary Differential Equations II).
 */
static const Tableau TABLEAUX[] = {
    {1, 1, {{0}}},
    {2, ALEXANDER_GAMMA, {{0}, {1 - ALEXANDER_GAMMA}}},
    {5,
     1. / 4,
     {{0},
      {1. / 2},
      {17. / 50, -1. / 25},
      {371. / 1360, -137. / 2720, 15. / 544},
      {25. / 24, -49. / 48, 125. / 16, -85. / 12}}},
};

/* Vectors of all dofs. [0] is for the values and their rates, and [1] for the rates and the accelerations. */
typedef struct {
    brio_discrete *problem;
    Tape *tape;
    const Tableau *tableau;
    brio_vector *start[2];
    brio_vector *slopes[2][MOST_STAGES];
    brio_vector *offsets[2];
} Stages;

static brio_result solve_stage(const Stages *stages, int i, double step, double time)
{
    brio_discrete *problem = stages->problem;
    const double w = 1 / (stages->tableau->gamma * step);
    for (int k = 0; k < 2; k++) {
        problem->axpby(problem, -w, stages->start[k], 0, stages->offsets[k]);
        for (int j = 0; j < i; j++)
            problem->axpby(problem, -w * step * stages->tableau->a[i][j], stages->slopes[k][j], 1,
                           stages->offsets[k]);
    }
    problem->axpby(problem, w, stages->offsets[0], 1, stages->offsets[1]);
    BRIO_TRY(problem->set_time(problem, time));
    BRIO_TRY(problem->set_rate(problem, 1, w, stages->offsets[0]));
    BRIO_TRY(problem->set_rate(problem, 2, w * w, stages->offsets[1]));
    BRIO_TRY(problem->newton(problem, NULL));
    tape_add_solve(stages->tape, w, stages->offsets);
    for (int k = 0; k < 2; k++)
        BRIO_TRY(problem->get_rate(problem, k + 1, 0, stages->slopes[k][i]));
    return BRIO_SUCCESS;
}

/* Stage i is at the time from + (gamma + sum a_ij) h. */
static brio_result solve_stages(const Stages *stages, double from, double step, double to)
{
    const Tableau *tableau = stages->tableau;
    for (int i = 0; i < tableau->stage_count; i++) {
        double share = tableau->gamma;
        for (int j = 0; j < i; j++)
            share += tableau->a[i][j];
        BRIO_TRY(solve_stage(stages, i, step, i + 1 == tableau->stage_count ? to : from + share * step));
    }
    return BRIO_SUCCESS;
}

/* The error is estimated by step doubling: two half steps are kept, and compared with one whole step. */
static brio_result solve(const March *march, const Stages *stages, double from, double step, double time)
{
    brio_discrete *problem = march->problem;
    problem->get(problem, 1, stages->start[0]);
    BRIO_TRY(problem->get_rate(problem, 1, 1, stages->start[1]));
    BRIO_TRY(solve_stages(stages, from, step, time));
    if (march->tolerance > 0) {
        problem->get(problem, 0, march->error);
        tape_forget_trials(march->tape);
        BRIO_TRY(solve_stages(stages, from, step / 2, from + step / 2));
        problem->get(problem, 0, stages->start[0]);
        BRIO_TRY(problem->get_rate(problem, 1, 0, stages->start[1]));
        BRIO_TRY(solve_stages(stages, from + step / 2, step / 2, time));
        problem->get(problem, 0, stages->start[0]);
        problem->axpby(problem, -1, stages->start[0], 1, march->error);
    }
    return BRIO_SUCCESS;
}

const Tableau *march_tableau(const March *march)
{
    const int order = march_order(march);
    return &TABLEAUX[order > 2 ? 2 : order - 1];
}

brio_result march_runge_kutta(const March *march, double from, double step, double time)
{
    brio_discrete *problem = march->problem;
    Stages stages = {.problem = problem, .tape = march->tape, .tableau = march_tableau(march)};
    for (int k = 0; k < 2; k++) {
        stages.start[k] = problem->new_vector(problem, BRIO_ALL_DOFS);
        stages.offsets[k] = problem->new_vector(problem, BRIO_ALL_DOFS);
        for (int i = 0; i < MOST_STAGES; i++)
            stages.slopes[k][i] = problem->new_vector(problem, BRIO_ALL_DOFS);
    }
    const brio_result result = solve(march, &stages, from, step, time);
    for (int k = 0; k < 2; k++) {
        problem->free_vector(problem, stages.start[k]);
        problem->free_vector(problem, stages.offsets[k]);
        for (int i = 0; i < MOST_STAGES; i++)
            problem->free_vector(problem, stages.slopes[k][i]);
    }
    return result;
}
