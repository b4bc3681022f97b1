/* The discrete problem F(t, u, du/dt, d2u/dt2, p) = 0: a model, and its present state.
 *
 * It owns all that it points to. Others may read it, and change it only through these functions. It is made
 * in three phases, between which studies and output add what they need:
 *
 *     new         the names are declared; parameters may be marked as varied, and the clock chosen
 *     read        the model is read; further formulas may be read, and quantities joined to the solve
 *     complete    the model is constant, and the state is the initial one
 */
#pragma once

#include "assembly/assembler.h"
#include "constraints/initial.h"
#include "discrete/bounds.h"
#include "newton/newton.h"
#include "read/adaptivity.h"

/* The kept vector that is added to the initial state of a march. */
#define BRIO_INITIAL_CHANGES "initial-changes"

typedef struct {
    BrioInitialiser loading; /* until it is complete; first, so that its `require` can find the rest */
    BrioModel *model;
    BrioEvaluators *evaluators;
    BrioReader *reader;
    GPtrArray *forms;
    GPtrArray *switches;        /* see switches.h; NULL until they are needed */
    BrioAdaptivity *adaptivity; /* NULL until it is needed, if there is no [adapt] */
    BrioNewton *newton;
    BrioState *linearised; /* a snapshot at the Jacobian that Newton's method last kept, or NULL */

    BrioState *state;
    BrioAssembler *assembler; /* for its layout; NULL until it is needed */
    BrioBounds *bounds;       /* likewise; always NULL if the model has none */
    int layout_count;         /* goes up whenever the layout changes */
    bool is_stale;            /* unknowns or parameters have changed, and the constrained dofs have not */
    bool has_gradients;       /* the last residual was of this state, so the constrained dofs have theirs */
    bool shares_factors;      /* a later study may solve with those of Newton's method */
    bool is_predicted;        /* a study has moved the unknowns to a guess for the next solve */
    bool is_measured;         /* the quantities are those of this state */
} BrioDiscrete;

BrioDiscrete *brio_discrete_new(const BrioDocument *document, BrioContext *context, GError **error);
/* The same without expansions. It takes the model, even if it fails. */
BrioDiscrete *brio_discrete_declare(BrioModel *model, GError **error);
bool brio_discrete_read(BrioDiscrete *discrete, bool takes_steps, GError **error);
bool brio_discrete_complete(BrioDiscrete *discrete, GError **error);
void brio_discrete_free(BrioDiscrete *discrete);

/* An evaluation of the present state. */
static inline BrioEvaluation brio_discrete_evaluation(const BrioDiscrete *discrete)
{
    return brio_evaluation_of(discrete->evaluators, discrete->state);
}

/* Call it after changing the state's dofs, rates or time. */
void brio_discrete_touch(BrioDiscrete *discrete);

/* The same after changing anything else that formulas read. */
void brio_discrete_outdate(BrioDiscrete *discrete);

/* Takes a prepared state in place of the present one. */
void brio_discrete_enter(BrioDiscrete *discrete, BrioState *state);

/* Goes back to a snapshot, which brio_state_copy() has made. */
void brio_discrete_restore(BrioDiscrete *discrete, const BrioState *snapshot);

/* Goes to the initial state on the present layout, with a history for a first step of this length. */
bool brio_discrete_start(BrioDiscrete *discrete, double step, GError **error);

bool brio_discrete_set_parameter(BrioDiscrete *discrete, const BrioParameter *parameter, double value,
                                 GError **error);

/* Adapts the meshes once, and moves the state to them. */
bool brio_discrete_adapt(BrioDiscrete *discrete, bool *changed, GError **error);
