/* The error of a flux in each cell, from an estimator plugin. */
#pragma once

#include "read/adaptivity.h"

/* Raises errors[cell] to the estimate, in the cells of the flux's subdomain. */
bool brio_estimate(BrioEvaluation *evaluation, BrioInstance *estimator, const BrioFlux *flux, double *errors,
                   GError **error);
