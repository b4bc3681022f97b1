/* The initial state: fields from their formulas, and nodes from their meshes.
 *
 * These may use each other, so each field is laid out and filled when an evaluation first requires it. */
#pragma once

#include "evaluate/evaluation.h"

/* It owns its stages. */
typedef struct {
    BrioEvaluation evaluation; /* first, so that `require` can find the rest */
    BrioStage *stages;         /* for each field */
} BrioInitialiser;

/* One that has filled no field of the state yet. */
BrioInitialiser brio_initialiser_of(BrioEvaluators *evaluators, BrioState *state);

/* Makes room for the fields that the model has gained since it had `count`. */
void brio_initialiser_grow(BrioInitialiser *initialiser, int count);
void brio_initialiser_clear(BrioInitialiser *initialiser);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BrioInitialiser, brio_initialiser_clear)

/* An initialiser's `require`. */
bool brio_initialise_field(BrioEvaluation *evaluation, const BrioField *field, GError **error);

/* Sets the present dofs from the initial formulas at a time. It does not apply the conditions. */
bool brio_set_initial(BrioEvaluators *evaluators, BrioState *state, double time, GError **error);

/* After a parameter has changed: outdates all constrained dofs, and places the reference nodes again. */
bool brio_follow_parameters(BrioEvaluators *evaluators, BrioState *state, GError **error);
