/* Adaptation: splitting the cells whose error is large, and joining those whose error is small. */
#ifndef BRIO_SOLVE_ADAPT_H
#define BRIO_SOLVE_ADAPT_H

#include "solve/survey.h"

typedef struct {
    BrioInstance *estimator;
    GArray *fluxes;
    BrioPart *own_part;
    int steps;            /* how often to adapt and solve again */
    int first_steps;      /* the same for the first time step */
    double largest_error; /* at the last estimate */
} BrioAdapter;

/* With no [adapt] section it takes no steps, and loads its estimator only if it is used after all. */
BrioAdapter *brio_adapter_new(BrioModel *model, GError **error);
void brio_adapter_free(BrioAdapter *adapter);

/* Replaces *system by one on an adapted mesh, with its values, if any cell is to change. */
bool brio_adapt(BrioAdapter *adapter, BrioSystem **system, bool *changed, GError **error);

#endif
