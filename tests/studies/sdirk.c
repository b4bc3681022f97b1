/* Alexander's two-stage, L-stable SDIRK method of order 2, for first and second time derivatives.
 *
 *     g | g             g = 1 - 1/sqrt(2)
 *     1 | 1 - g   g
 *
 * A stage with the known parts U* and V* has V = du/dt = (U - U*)/(g h) and d2u/dt2 = (V - V*)/(g h). */
#include <brio/study.h>

#include <math.h>

static const double G = 0.29289321881345247560;

static const brio_option options[] = {
    {"step", BRIO_OPTION_NUMBER, NULL, "The time step"},
    {"end", BRIO_OPTION_NUMBER, NULL, "The time to stop at"},
    {0},
};

/* All are of all dofs. */
typedef struct {
    brio_discrete *problem;
    brio_vector *known_u, *known_v, *work;
} March;

static void declare(brio_context *context, brio_declaration *declaration)
{
    (void)context;
    declaration->time = BRIO_MARCHING;
    declaration->takes_steps = true;
    declaration->add_column(declaration, "estimate");
}

static brio_result solve_stage(const March *march, double step, double time)
{
    brio_discrete *problem = march->problem;
    const double weight = 1 / (G * step);
    BRIO_TRY(problem->set_time(problem, time));
    problem->axpby(problem, -weight, march->known_u, 0, march->work);
    BRIO_TRY(problem->set_rate(problem, 1, weight, march->work));
    problem->axpby(problem, -weight, march->known_v, weight, march->work);
    BRIO_TRY(problem->set_rate(problem, 2, weight * weight, march->work));
    return problem->newton(problem, NULL);
}

/* Adds the largest of the stepper's estimates for the first field, relative to that field's scale. */
static brio_result add_estimate(const March *march)
{
    brio_discrete *problem = march->problem;
    brio_field_view field = {.size = sizeof field};
    problem->view_field(problem, 0, &field);
    BRIO_TRY(problem->step_error(problem, march->work));
    const double *errors = problem->local_array(problem, march->work, NULL);
    double largest = 0;
    for (int64_t dof = field.first; dof < field.first + field.count; dof++)
        largest = fmax(largest, fabs(errors[dof]));
    problem->add_summary(problem, "estimate_order", field.stepper_order);
    return problem->add_result(problem, "estimate", largest / field.scale);
}

static brio_result take_step(const March *march, double from, double to)
{
    brio_discrete *problem = march->problem;
    const double step = to - from;
    BRIO_TRY(problem->begin_step(problem, step, to));
    problem->get(problem, 1, march->known_u);
    BRIO_TRY(problem->get_rate(problem, 1, 1, march->known_v));
    BRIO_TRY(solve_stage(march, step, from + G * step));

    /* U* = u + (1 - g) h V and V* = v + (1 - g) h dV/dt, with the rates of the first stage. */
    BRIO_TRY(problem->get_rate(problem, 1, 0, march->work));
    problem->axpby(problem, (1 - G) * step, march->work, 1, march->known_u);
    BRIO_TRY(problem->get_rate(problem, 2, 0, march->work));
    problem->axpby(problem, (1 - G) * step, march->work, 1, march->known_v);
    BRIO_TRY(solve_stage(march, step, to));
    BRIO_TRY(add_estimate(march));
    return problem->store_rates(problem);
}

/* Each step ends at a multiple of `step`, or sooner where a formula of the time switches. */
static brio_result run(void *self, brio_discrete *problem)
{
    const March march = {problem, problem->new_vector(problem, BRIO_ALL_DOFS),
                         problem->new_vector(problem, BRIO_ALL_DOFS),
                         problem->new_vector(problem, BRIO_ALL_DOFS)};
    const double step = brio_option_number(self, "step");
    const double count = round(brio_option_number(self, "end") / step);
    double taken = 0;
    if (!problem->variable(problem, "taken", &taken)) {
        BRIO_TRY(problem->start(problem, step));
        BRIO_TRY(problem->add_result(problem, "estimate", 0));
        BRIO_TRY(problem->accept(problem, count == 0));
    }
    while (taken < count) {
        const double from = problem->overview(problem)->time;
        const double due = (taken + 1) * step;
        const double to = fmin(due, problem->next_switch(problem, from + 1e-9 * step, due, step));
        const brio_result result = take_step(&march, from, to);
        if (result == BRIO_SOLVE_FAILED)
            return brio_solve_failed(problem, "step %g failed: %s", taken + 1, problem->message(problem));
        BRIO_TRY(result);
        taken += to == due;
        BRIO_TRY(problem->accept(problem, taken == count));
    }
    return BRIO_SUCCESS;
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "sdirk",
    .summary = "A march by a two-stage Runge-Kutta method",
    .options = options,
    .functions = &functions,
};

BRIO_PLUGIN(&component);
