/* One evaluation of expressions on a state, and the reading of dofs in it.
 *
 * An evaluation lives on the stack, borrows all but the errors on its tape, and is passed to all that
 * evaluates. Nothing changes what kind of evaluation it is: code that needs another kind makes another. */
#pragma once

#include "formula/program.h"
#include "state/state.h"

/* What has been compiled for a model, for all its layouts. It owns both tables. */
typedef struct {
    const BrioModel *model;
    BrioProgramCache *programs;
    GHashTable *points; /* a program -> its BrioPointEvaluator */
} BrioEvaluators;

typedef struct BrioEvaluation BrioEvaluation;

struct BrioEvaluation {
    BrioTape tape; /* first, so that a plugin's tape leads to its evaluation */
    BrioEvaluators *evaluators;
    const BrioModel *model;
    BrioState *state; /* these two are NULL if it is of constants only */
    BrioLayout *layout;

    /* Constrained dofs are computed when first needed, and every number has its gradient by the unknowns.
     * Otherwise dofs are taken as they stand. */
    bool with_gradients;
    bool is_initial;     /* it makes the initial state, so time derivatives are 0 */
    const double *shift; /* NULL, or s: time derivative k changes with its dof by s^k, in gradients */
    const double *tests; /* NULL, or the dofs of the test functions, for evaluating on cells */

    /* NULL, or what makes sure that a field's dofs can be read. */
    bool (*require)(BrioEvaluation *evaluation, const BrioField *field, GError **error);
};

/* One that takes the dofs as they stand. */
BrioEvaluation brio_evaluation_of(BrioEvaluators *evaluators, BrioState *state);

static inline void brio_evaluation_clear(BrioEvaluation *evaluation)
{
    brio_tape_clear(&evaluation->tape);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BrioEvaluation, brio_evaluation_clear)

static inline bool brio_evaluation_require(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    return !evaluation->require || evaluation->require(evaluation, field, error);
}

/* The same, and it computes all of the field's constrained dofs if that is this evaluation's job. */
bool brio_evaluation_require_all(BrioEvaluation *evaluation, const BrioField *field, GError **error);

/* A dof, or its first or second time derivative. */
brio_tracked brio_read_dof(BrioEvaluation *evaluation, int dof);
brio_tracked brio_read_rate(BrioEvaluation *evaluation, const BrioField *field, int dof, int order);

/* Sets a constrained dof that a constraint function has computed along with the one it was asked for. */
void brio_settle_dof(BrioEvaluation *evaluation, int dof, brio_tracked value);

/* A leaf that is the same all over a cell or its face, and is not a field's or an argument. */
double brio_read_uniform(const BrioEvaluation *evaluation, const BrioSymbol *symbol,
                         const BrioCellPoint *point);
/* The same, with its gradient. */
brio_tracked brio_track_uniform(BrioEvaluation *evaluation, const BrioSymbol *symbol,
                                const BrioCellPoint *point);

/* The traits of the leaves that have gradients in it. */
static inline unsigned brio_tracked_traits(const BrioEvaluation *evaluation)
{
    const bool tracks_inputs = evaluation->state && evaluation->state->tracks_inputs;
    return BRIO_USES_VALUES | BRIO_USES_ARGUMENT | (tracks_inputs ? BRIO_USES_PARAMETER : 0);
}
