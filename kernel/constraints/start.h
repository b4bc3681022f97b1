/* Making a state ready to solve from: all its dofs and constraints, and its history at the start. */
#pragma once

#include "constraints/initial.h"

/* Lays out all fields, constrains them, numbers the unknowns and prepares the initialiser's state. Only the
 * reference nodes are sure to have their values afterwards. */
bool brio_complete_state(BrioInitialiser *initialiser, GError **error);

/* A new state, made so, on other forests: `splits` has a GByteArray for each mesh. */
BrioState *brio_state_on(BrioEvaluators *evaluators, const GPtrArray *splits, const double *parameters,
                         GError **error);

/* Sets the dofs and their history for the start of a run whose first step will be `step`. */
bool brio_start_state(BrioEvaluators *evaluators, BrioState *state, double step, GError **error);
