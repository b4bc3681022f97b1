/* Expressions at one point, with their gradients by the unknowns. */
#ifndef BRIO_SYSTEM_PROBE_H
#define BRIO_SYSTEM_PROBE_H

#include "system/system.h"

typedef struct BrioProbe BrioProbe;

/* It belongs to the model, which makes each only once. */
BrioProbe *brio_probe_for(BrioModel *model, int count, const BrioNode *roots);
void brio_probe_free(BrioProbe *probe);

/* `place` may be NULL if the roots use none, and `arguments` likewise. Failures stick to the tape. */
void brio_probe_evaluate(BrioProbe *probe, BrioSystem *system, const BrioPlace *place,
                         const brio_tracked *arguments, brio_tracked *results);

/* One root, for when it is not worth keeping the probe. */
brio_tracked brio_probe_once(BrioSystem *system, BrioNode root, const BrioPlace *place);

/* A rule for a dependent whose data is a probe with one root. */
BrioRuleFunction brio_probe_rule;

/* The model's evaluators. */
BrioEvaluator brio_evaluate_formula;
BrioEvaluator brio_evaluate_field;

/* The derivative that a call's symbol asks for, of every component of its function. */
void brio_call_derivative(BrioSystem *system, const BrioSymbol *symbol, const brio_tracked *arguments,
                          brio_tracked *components);

#endif
