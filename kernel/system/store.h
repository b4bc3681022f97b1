/* The values of a problem, each free, fixed or dependent, with their history.
 *
 * A dependent value is a function of others, and its gradient by the free ones is found through any
 * chain of dependents. That one mechanism serves hanging nodes, boundary values, node updates and
 * quantities. A column of the Jacobian follows that gradient. A row follows the value's masters,
 * since they constrain the test functions too, and the rest of it is a reaction. */
#ifndef BRIO_SYSTEM_STORE_H
#define BRIO_SYSTEM_STORE_H

#include "mesh/locator.h"
#include "model/model.h"

typedef struct BrioStore BrioStore;
typedef struct BrioDependent BrioDependent;

/* Computes the part of a dependent value that its masters do not give. */
typedef brio_tracked BrioRuleFunction(BrioTape *tape, const BrioDependent *dependent);

/* value = scale rule(place) + the sum of weight x master */
struct BrioDependent {
    int value;
    const BrioField *field;
    const void *origin; /* what made it so */
    bool changes;       /* with time or other values; if not it is computed only once */
    bool hangs;

    BrioRuleFunction *rule; /* may be NULL */
    void *data;
    double scale;
    BrioPlace place;
    int first_master;
    int master_count;

    BrioStage stage;
    const BrioGradient *gradient;
    const BrioGradient *rows; /* where its residual goes; NULL for nowhere */
    bool has_rows;            /* whether that has been worked out */
};

enum { BRIO_FIXED = -1 };

struct BrioStore {
    int count;
    int capacity;
    /* [0] is the present, [k] is k steps back, and the last two are the first and second derivative
     * one step back. A steady problem has [0] alone. */
    int level_count;
    double *levels[BRIO_MAX_PAST + 3];
    double *past[3]; /* [1] and [2]: what the history adds to those derivatives */

    int *links;         /* a free value's equation, BRIO_FIXED, or -2 - its index in `dependents` */
    GArray *dependents; /* of BrioDependent */
    GArray *masters;    /* of BrioSlope, whose index is a value's */
    int free_count;
    int *free_values; /* for each equation */
};

void brio_store_start(BrioStore *store);
void brio_store_clear(BrioStore *store);

/* Adds fixed values that are zero, and returns the first. Only before brio_store_add_history(). */
int brio_store_grow(BrioStore *store, int count);
void brio_store_add_history(BrioStore *store, int past_count);

/* Makes a value depend on something, in place of whatever it was. The masters are copied. */
void brio_store_depend(BrioStore *store, BrioDependent dependent, const BrioSlope *masters);

/* NULL if the value is free or fixed. */
static inline BrioDependent *brio_store_dependent(const BrioStore *store, int value)
{
    return store->links[value] < BRIO_FIXED
               ? &g_array_index(store->dependents, BrioDependent, -2 - store->links[value])
               : NULL;
}

/* Copies the present value of each equation's unknown. */
void brio_store_copy_free(const BrioStore *store, double *values);

/* Marks the dependents that change, or all, as yet to be computed. */
void brio_store_outdate(BrioStore *store, bool all);

/* A value with its gradient, which is computed if it is out of date. */
brio_tracked brio_store_read(BrioStore *store, BrioTape *tape, int value);

/* Sets a dependent that a rule has computed along with the one it was asked for. */
void brio_store_settle(BrioStore *store, int value, brio_tracked result);

/* Works out where the residual of each dependent goes, after those that are sent elsewhere have been. */
void brio_store_find_rows(BrioStore *store, BrioTape *tape);

/* A list of equations with weights. `own` makes room for a list of one. */
typedef struct {
    int count;
    const BrioSlope *slopes;
} BrioSpread;

static inline BrioSpread brio_gradient_spread(const BrioGradient *gradient)
{
    return gradient ? (BrioSpread){gradient->count, gradient->slopes} : (BrioSpread){0, NULL};
}

static inline BrioSpread brio_store_spread(const BrioStore *store, int value, bool as_row, BrioSlope *own)
{
    const BrioDependent *dependent = brio_store_dependent(store, value);
    *own = (BrioSlope){store->links[value], 1};
    if (dependent)
        return brio_gradient_spread(as_row ? dependent->rows : dependent->gradient);
    return (BrioSpread){own->index >= 0, own};
}

#endif
