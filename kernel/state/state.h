/* The values of a problem on one layout: its dofs and their history, the time, and the parameters.
 *
 *     levels   | now | 1 step back | ... | past_count steps back | rate | acceleration | kept vectors ... |
 *
 * Each level is a vector of all dofs. The rate and the acceleration are those one step back. A problem
 * that does not march has no history, and then neither of the two.
 *
 * A state owns all this and a reference to its layout, and counts references. A copy that is only kept
 * to come back to, a snapshot, lacks what brio_state_prepare() derives. */
#pragma once

#include "algebra/vector.h"
#include "state/layout.h"

#include <brio/time-stepper.h>

typedef struct {
    double time;
    double steps[BRIO_MAX_PAST + 1]; /* [0] led to `time` */
    bool has_stored_rates; /* the last rates are the present ones: at the start, or after a study has set them
                            */
} BrioMoment;

/* What is known of a constrained dof besides its value. */
typedef struct {
    BrioStage stage;
    const BrioGradient *gradient;
    const BrioGradient *rows; /* where its residual goes; NULL for nowhere */
    bool has_rows;            /* whether that has been worked out */
} BrioConstrainedDof;

typedef struct {
    BrioLayout *layout;
    BrioMoment moment;
    double *parameters; /* [derivative by time][index]; a copy has only the values */
    double wave;        /* of a model with a span */
    GPtrArray *levels;
    double *values; /* the first level's entries */
    int past_count;
    GPtrArray *kept_names;

    /* A time derivative is weights[stepper][order].value[0] x dof + offsets[order][dof]. */
    brio_weights (*weights)[3];
    double *offsets[3]; /* NULL if the model has no rates */

    const double *lag;            /* NULL, or for each dof by how much its constraint is to fall short */
    const double *seed;           /* NULL, or the gradient of each constrained dof by one further unknown */
    const double *pinned_changes; /* NULL, or for each dof what is added to its condition */
    bool tracks_inputs;           /* gradients are by the inputs too; see inputs.h */

    BrioArena *arena;                /* of the gradients */
    BrioConstrainedDof *constrained; /* for each constraint */
    GHashTable *locators[2];         /* a subdomain -> its locator, on the mesh now and as it was at first */
} BrioState;

/* A state at the model's start with no dofs yet. `parameters` are copied, unless they are NULL. */
BrioState *brio_state_new(BrioLayout *layout, const double *parameters);
BrioState *brio_state_copy(const BrioState *state);
void brio_state_unref(BrioState *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioState, brio_state_unref)

/* Gives the dofs that its layout has gained the value 0. */
void brio_state_grow(BrioState *state);

/* Once the layout is numbered: adds a history of zeros if it has none, and makes it ready to evaluate. */
void brio_state_prepare(BrioState *state);

/* The dofs `age` steps back. */
static inline double *brio_state_past(const BrioState *state, int age)
{
    return brio_vector_entries(state->levels->pdata[age]);
}

/* The first or the second time derivative one step back. */
static inline double *brio_state_last_rate(const BrioState *state, int order)
{
    return brio_vector_entries(state->levels->pdata[state->past_count + order]);
}

/* How many levels come before the kept vectors. */
static inline int brio_state_history_length(const BrioState *state)
{
    return (int)(state->levels->len - state->kept_names->len);
}

/* The kept vector of this name, which is added as zeros if there is none. */
BrioVector *brio_state_kept(BrioState *state, const char *name);

/* The dof of a global unknown or a quantity. */
static inline double *brio_state_global(const BrioState *state, const BrioField *field)
{
    return &state->values[brio_layout_slice(state->layout, field)->first];
}

/* Sets `pinned_changes`, from the kept vectors. */
void brio_state_find_pinned_changes(BrioState *state);

/* Marks the constrained dofs that change, or all, as yet to be computed. */
void brio_state_outdate(BrioState *state, bool all);

/* Forgets the locators of meshes that move, or of all. */
void brio_state_forget_positions(BrioState *state, bool all);

/* The unknowns that a dof follows, or with `as_row` those whose equations get its residual. `own` is
 * memory for the one entry of a free dof. */
static inline BrioExpansion brio_state_expansion(const BrioState *state, int dof, bool as_row,
                                                 BrioSparseEntry *own)
{
    const int index = brio_layout_constraint_index(state->layout, dof);
    *own = (BrioSparseEntry){state->layout->links[dof], 1};
    if (index < 0)
        return (BrioExpansion){own->index >= 0 ? 1 : 0, own};
    return brio_gradient_expansion(as_row ? state->constrained[index].rows
                                          : state->constrained[index].gradient);
}
