/* An estimator with which a test draws its own mesh: a cell's error is the mean of its flux's first entry. */
#include <brio/estimator.h>

static brio_status estimate(void *self, const brio_survey *survey, double *errors)
{
    (void)self;
    for (int64_t cell = 0; cell < survey->cell_count; cell++) {
        double integral = 0;
        double volume = 0;
        for (int64_t point = cell * survey->point_count; point < (cell + 1) * survey->point_count; point++) {
            integral += survey->weights[point] * survey->flux[point * survey->rows * survey->dim];
            volume += survey->weights[point];
        }
        errors[cell] = integral / volume;
    }
    return BRIO_OK;
}

static const brio_estimator functions = {.size = sizeof functions, .estimate = estimate};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_ESTIMATOR,
    .name = "marker",
    .summary = "The mean of the flux",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
