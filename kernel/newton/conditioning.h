/* Whether rounding has spoilt a solution.
 *
 * Rounding changes residual i by about eps (|J| |u|)_i, and so the solution by J^-1 of that: eps times
 * Skeel's condition number. */
#pragma once

#include "newton/iterate.h"

/* After a step has been found: notes how much the Jacobian has magnified that residual. */
void brio_note_magnification(const BrioIterate *iterate);

/* After convergence: estimates the change, if the steps give cause to, and warns if it is large. */
void brio_check_conditioning(const BrioIterate *iterate);
