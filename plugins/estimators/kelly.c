/* Kelly's estimator: a cell's squared error is h/24 times the integral over its faces of the squared
 * jump in the normal flux, h being the side of a cube as large as the cell. */
#include "norm.h"

static double weighted_squares(int point_count, int components, const double *weights, const double *values)
{
    double sum = 0;
    for (int q = 0; q < point_count; q++)
        for (int c = 0; c < components; c++)
            sum += weights[q] * values[q * components + c] * values[q * components + c];
    return sum;
}

static brio_status estimate(void *self, const brio_survey *survey, double *errors)
{
    (void)self;
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        errors[cell] = 0;

    for (int64_t face = 0; face < survey->face_count; face++) {
        const int64_t first = face * survey->face_point_count;
        const double integral =
            weighted_squares(survey->face_point_count, survey->rows, survey->face_weights + first,
                             survey->face_jumps + first * survey->rows);
        errors[survey->face_cells[2 * face]] += integral;
        errors[survey->face_cells[2 * face + 1]] += integral;
    }

    const int components = survey->rows * survey->dim;
    double squared_norm = 0;
    for (int64_t cell = 0; cell < survey->cell_count; cell++) {
        const int64_t first = cell * survey->point_count;
        double volume = 0;
        for (int q = 0; q < survey->point_count; q++)
            volume += survey->weights[first + q];
        errors[cell] *= pow(volume, 1.0 / survey->cell_dim) / 24;
        squared_norm += weighted_squares(survey->point_count, components, survey->weights + first,
                                         survey->flux + first * components);
    }
    divide_by_norm(survey, squared_norm, errors);
    return BRIO_OK;
}

static const brio_estimator functions = {.size = sizeof functions, .needs_faces = true, .estimate = estimate};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_ESTIMATOR,
    .name = "kelly",
    .summary = "Kelly's: the jumps in the normal flux across a cell's faces",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
