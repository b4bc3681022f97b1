/* The gradient of an integral by all that it depends on, in one pass over its cells. */
#pragma once

#include "evaluate/evaluation.h"

/* Adds weight x that to an array with an entry for each unknown and each input. The evaluation has gradients,
 * and its state tracks its inputs. `tests` has the dofs of the test functions, or is NULL if there are none.
 */
bool brio_pull_back_integral(BrioEvaluation *evaluation, const BrioIntegral *integral, double weight,
                             const double *tests, double *sums, GError **error);
