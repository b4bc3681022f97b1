/* Newmark's method. Over a step h, the value u, its rate v and its acceleration a obey
 *
 *     u1 = u0 + h v0 + h^2 ((1/2 - beta) a0 + beta a1),    v1 = v0 + h ((1 - gamma) a0 + gamma a1). */
#include <brio/time-stepper.h>

#include <math.h>
#include <stdlib.h>

enum { ERROR_PAST_COUNT = 3 };

typedef struct newmark {
    double beta;
    double gamma;
} newmark;

static brio_status create(brio_context *context, void **instance)
{
    newmark *self = malloc(sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    *instance = self;
    self->beta = brio_option_number(context, "beta");
    self->gamma = brio_option_number(context, "gamma");
    if (!(self->beta > 0))
        return brio_fail(context, "beta",
                         "beta is %g, but it must be positive: 1/4, with gamma = 1/2, is stable for any step",
                         self->beta);
    return BRIO_OK;
}

static int past_count(void *self, brio_step_formula formula)
{
    (void)self;
    return formula == BRIO_STEP_ERROR ? ERROR_PAST_COUNT : 1;
}

/* Adds factor * a1, which the first equation gives. */
static void add_new_acceleration(const newmark *self, double h, double factor, brio_weights *weights)
{
    const double scale = factor / (self->beta * h * h);
    weights->value[0] += scale;
    weights->value[1] -= scale;
    weights->rate -= scale * h;
    weights->acceleration -= scale * h * h * (0.5 - self->beta);
}

/* A step's error is (beta - 1/6) h^3 u'''. The constant is kept away from zero, or with beta near 1/6
 * nothing would limit the step. u''' is 6 times a divided difference of the values: the accelerations will
 * not do, since a prescribed motion or a change of step leaves in them a sawtooth that never decays. */
static void estimate_error(const newmark *self, const double *steps, brio_weights *weights)
{
    const double constant = copysign(fmax(fabs(self->beta - 1.0 / 6), 1.0 / 24), self->beta - 1.0 / 6);
    const double ages[ERROR_PAST_COUNT + 1] = {0, steps[0], steps[0] + steps[1],
                                               steps[0] + steps[1] + steps[2]};
    for (int j = 0; j <= ERROR_PAST_COUNT; j++) {
        weights->value[j] = 6 * constant * steps[0] * steps[0] * steps[0];
        for (int m = 0; m <= ERROR_PAST_COUNT; m++)
            if (m != j)
                weights->value[j] /= ages[m] - ages[j];
    }
}

static void find_weights(void *instance, brio_step_formula formula, const double *steps,
                         brio_weights *weights)
{
    const newmark *self = instance;
    const double h = steps[0];
    if (formula == BRIO_SECOND_DERIVATIVE) {
        add_new_acceleration(self, h, 1, weights);
    } else if (formula == BRIO_FIRST_DERIVATIVE) {
        weights->rate = 1;
        weights->acceleration = h * (1 - self->gamma);
        add_new_acceleration(self, h, h * self->gamma, weights);
    } else {
        estimate_error(self, steps, weights);
    }
}

static const brio_option options[] = {
    {"beta", BRIO_OPTION_NUMBER, "1/4", "The new acceleration's weight in the value"},
    {"gamma", BRIO_OPTION_NUMBER, "1/2", "Its weight in the rate; more than 1/2 damps, at first order"},
    {0},
};

static const brio_time_stepper functions = {
    .size = sizeof functions, .order = 2, .past_count = past_count, .weights = find_weights};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_TIME_STEPPER,
    .name = "newmark",
    .summary = "Newmark's method for second derivatives; by default of second order, with no damping",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
