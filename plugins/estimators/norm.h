/* The last step of every estimator: errors as fractions of the norm of the flux. */
#ifndef ESTIMATORS_NORM_H
#define ESTIMATORS_NORM_H

#include <brio/estimator.h>

#include <math.h>

/* The errors arrive squared. A flux that vanishes everywhere has no error. */
static inline void divide_by_norm(const brio_survey *survey, double squared_norm, double *errors)
{
    const double norm = sqrt(squared_norm) < survey->least_norm ? survey->least_norm : sqrt(squared_norm);
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        errors[cell] = norm == 0 ? 0 : sqrt(errors[cell]) / norm;
}

#endif
