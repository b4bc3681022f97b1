/* Sampling a flux for an error estimator. */
#ifndef BRIO_SOLVE_SURVEY_H
#define BRIO_SOLVE_SURVEY_H

#include "system/system.h"

/* What an estimator is to look at, on a part of a mesh. */
typedef struct {
    BrioMesh *mesh;
    const BrioPart *part;
    const BrioField *field; /* whose element and size it goes by */
    bool has_own_units;     /* not those of the field's gradient, so no size marks it as rounding */
    int rows;
    BrioNode entries[3 * BRIO_MAX_COMPONENTS]; /* [row][dim] */
} BrioFlux;

/* Raises errors[cell] to the estimator's, wherever that is larger. */
bool brio_estimate(BrioSystem *system, BrioInstance *estimator, const BrioFlux *flux, double *errors,
                   GError **error);

#endif
