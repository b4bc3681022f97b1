/* Diagonally implicit Runge-Kutta steps, whose last stage is their result.
 *
 * With w = 1 / (a_ii h), stage i solves for U_i, whose rate and acceleration are
 *
 *     V_i = w (U_i - u_0 - h sum a_ij V_j),    A_i = w (V_i - v_0 - h sum a_ij A_j),    j < i. */
#include "march.h"

#include <math.h>

#define ALEXANDER_GAMMA 0.29289321881345248 /* 1 - 1 / sqrt(2) */

/* The methods that start a march are L-stable, and of the orders 1, 2 (Alexander, 1977) and 4 (Hairer and
 * Wanner, Solving Ordinary Differential Equations II). */
static const double EULER[][BRIO_MAX_STAGES] = {{1}};
static const double ALEXANDER[][BRIO_MAX_STAGES] = {{ALEXANDER_GAMMA},
                                                    {1 - ALEXANDER_GAMMA, ALEXANDER_GAMMA}};
static const double HAIRER_WANNER[][BRIO_MAX_STAGES] = {
    {1. / 4},
    {1. / 2, 1. / 4},
    {17. / 50, -1. / 25, 1. / 4},
    {371. / 1360, -137. / 2720, 15. / 544, 1. / 4},
    {25. / 24, -49. / 48, 125. / 16, -85. / 12, 1. / 4},
};
static const brio_tableau STARTERS[] = {
    {sizeof(brio_tableau), G_N_ELEMENTS(EULER), EULER},
    {sizeof(brio_tableau), G_N_ELEMENTS(ALEXANDER), ALEXANDER},
    {sizeof(brio_tableau), G_N_ELEMENTS(HAIRER_WANNER), HAIRER_WANNER},
};

/* Vectors of all dofs. [0] is for the values and their rates, and [1] for the rates and the accelerations. */
typedef struct {
    brio_discrete *problem;
    Tape *tape;
    const brio_tableau *tableau;
    bool predicts;
    brio_vector *start[2];
    brio_vector *slopes[2][BRIO_MAX_STAGES];
    brio_vector *offsets[2];
} Stages;

/* Starts Newton's method from the rate of the stage before: U_i = -offset / w + V_(i-1) / w. */
static void predict(const Stages *stages, int i, double w)
{
    brio_discrete *problem = stages->problem;
    brio_vector *dofs = stages->slopes[0][i]; /* not yet in use */
    brio_vector *guess = problem->new_vector(problem, BRIO_UNKNOWNS);
    problem->copy(problem, dofs, stages->slopes[0][i - 1]);
    problem->axpby(problem, -1 / w, stages->offsets[0], 1 / w, dofs);
    problem->copy(problem, guess, dofs);
    problem->set(problem, guess);
    problem->free_vector(problem, guess);
}

static brio_result solve_stage(const Stages *stages, int i, double step, double time)
{
    brio_discrete *problem = stages->problem;
    const double *a = stages->tableau->a[i];
    const double w = 1 / (a[i] * step);
    for (int k = 0; k < 2; k++) {
        problem->axpby(problem, -w, stages->start[k], 0, stages->offsets[k]);
        for (int j = 0; j < i; j++)
            problem->axpby(problem, -w * step * a[j], stages->slopes[k][j], 1, stages->offsets[k]);
    }
    problem->axpby(problem, w, stages->offsets[0], 1, stages->offsets[1]);
    if (stages->predicts && i > 0)
        predict(stages, i, w);
    BRIO_TRY(problem->set_time(problem, time));
    BRIO_TRY(problem->set_rate(problem, 1, w, stages->offsets[0]));
    BRIO_TRY(problem->set_rate(problem, 2, w * w, stages->offsets[1]));
    BRIO_TRY(problem->newton(problem, NULL));
    tape_add_solve(stages->tape, w, stages->offsets);
    for (int k = 0; k < 2; k++)
        BRIO_TRY(problem->get_rate(problem, k + 1, 0, stages->slopes[k][i]));
    return BRIO_SUCCESS;
}

/* Steps from the state of this age: 1 for that at the start of the step, or 0 for the present one. */
static brio_result solve_stages(const Stages *stages, int age, double from, double step, double to)
{
    brio_discrete *problem = stages->problem;
    const brio_tableau *tableau = stages->tableau;
    const int first = first_implicit_stage(tableau);
    problem->get(problem, age, stages->start[0]);
    BRIO_TRY(problem->get_rate(problem, 1, age, stages->start[1]));
    for (int k = 0; k < 2 && first > 0; k++)
        BRIO_TRY(problem->get_rate(problem, k + 1, age, stages->slopes[k][0]));
    for (int i = first; i < tableau->stages; i++) {
        double share = 0;
        for (int j = 0; j <= i; j++)
            share += tableau->a[i][j];
        BRIO_TRY(solve_stage(stages, i, step, i + 1 == tableau->stages ? to : from + share * step));
    }
    return BRIO_SUCCESS;
}

/* A state at the points takes each step in one stride, as if the dofs changed at a steady rate. So it adds to
 * the error how far they are from that in the middle of the step, where the second half has started. */
static void add_curvature(const Stages *stages, brio_vector *error)
{
    brio_discrete *problem = stages->problem;
    problem->get(problem, 1, stages->offsets[0]);
    problem->get(problem, 0, stages->offsets[1]);
    int64_t count = 0;
    double *errors = problem->local_array(problem, error, &count);
    const double *before = problem->local_array(problem, stages->offsets[0], NULL);
    const double *middle = problem->local_array(problem, stages->start[0], NULL);
    const double *after = problem->local_array(problem, stages->offsets[1], NULL);
    for (int64_t i = 0; i < count; i++)
        errors[i] = fabs(errors[i]) + fabs(middle[i] - (before[i] + after[i]) / 2);
}

/* The error is estimated by step doubling: two half steps are kept, and compared with one whole step. */
static brio_result solve(const March *march, const Stages *stages, double from, double step, double time)
{
    brio_discrete *problem = march->problem;
    BRIO_TRY(solve_stages(stages, 1, from, step, time));
    if (march->tolerance == 0)
        return BRIO_SUCCESS;
    problem->get(problem, 0, march->error);
    tape_forget_trials(march->tape);
    BRIO_TRY(solve_stages(stages, 1, from, step / 2, from + step / 2));
    BRIO_TRY(solve_stages(stages, 0, from + step / 2, step / 2, time));
    problem->get(problem, 0, stages->offsets[0]);
    problem->axpby(problem, -1, stages->offsets[0], 1, march->error);
    if (problem->overview(problem)->has_point_state)
        add_curvature(stages, march->error);
    return BRIO_SUCCESS;
}

const brio_tableau *march_tableau(const March *march, bool is_rough)
{
    const brio_tableau *own = march->problem->overview(march->problem)->tableau;
    if (!is_rough || (own && first_implicit_stage(own) == 0))
        return own;
    const int order = march_order(march);
    return &STARTERS[order > 2 ? 2 : order - 1];
}

brio_result march_runge_kutta(const March *march, double from, double step, double time, bool predicts)
{
    brio_discrete *problem = march->problem;
    Stages stages = {.problem = problem,
                     .tape = march->tape,
                     .tableau = march_tableau(march, march->rough_steps > 0),
                     .predicts = predicts};
    for (int k = 0; k < 2; k++) {
        stages.start[k] = problem->new_vector(problem, BRIO_ALL_DOFS);
        stages.offsets[k] = problem->new_vector(problem, BRIO_ALL_DOFS);
        for (int i = 0; i < stages.tableau->stages; i++)
            stages.slopes[k][i] = problem->new_vector(problem, BRIO_ALL_DOFS);
    }
    const brio_result result = solve(march, &stages, from, step, time);
    for (int k = 0; k < 2; k++) {
        problem->free_vector(problem, stages.start[k]);
        problem->free_vector(problem, stages.offsets[k]);
        for (int i = 0; i < stages.tableau->stages; i++)
            problem->free_vector(problem, stages.slopes[k][i]);
    }
    return result;
}

bool march_is_sound(const brio_tableau *tableau)
{
    if (tableau->stages < 1 || tableau->stages > BRIO_MAX_STAGES)
        return false;
    double length = 0;
    for (int i = 0; i < tableau->stages; i++) {
        length += tableau->a[tableau->stages - 1][i];
        if (i >= first_implicit_stage(tableau) && !(tableau->a[i][i] > 0))
            return false;
        for (int j = i + 1; j < BRIO_MAX_STAGES; j++)
            if (tableau->a[i][j] != 0)
                return false;
    }
    return fabs(length - 1) < 1e-9;
}
