/* Quantities and formulas in the present state of a discrete problem. */
#pragma once

#include "discrete/discrete.h"

/* Computes the quantities, unless that has been done. */
bool brio_discrete_measure(BrioDiscrete *discrete, GError **error);

/* A formula of `count` components at a point of the mesh that it shows; or with NULL, at no point. */
bool brio_discrete_value(BrioDiscrete *discrete, const char *text, const double *x, int count, double *values,
                         GError **error);

/* A formula at many points: [point][component], which the caller frees. If a point is outside the mesh, its
 * row is NaN and the error is set, but the array is still returned. */
double *brio_discrete_values(BrioDiscrete *discrete, const char *text, const brio_rows *points, int *width,
                             GError **error);

/* The derivative by the unknowns of a formula at no point. */
bool brio_discrete_gradient(BrioDiscrete *discrete, const char *text, BrioVector *gradient, GError **error);

/* A formula at no point, in an evaluation of a state that tracks its inputs. */
bool brio_discrete_track(BrioDiscrete *discrete, BrioEvaluation *evaluation, const char *text,
                         brio_tracked *value, GError **error);
