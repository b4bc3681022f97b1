/* Where the rows of a plugin's tables lie among the slots of <brio/equation-abi.h>. */
#pragma once

#include "formula/parser.h"
#include "model/cell-map.h"

/* How many slots the first `count` fields of an equation take, and as many of its outputs. */
int brio_field_slots(const BrioEquation *equation, int count);
int brio_output_slots(const BrioEquation *equation, int count);

/* How many a table of coefficients takes, which may be NULL. */
int brio_coefficient_slots(const brio_coefficient *table);

/* The slot of a field's value c, counted from the field's first. */
int brio_value_slot(const BrioEquation *equation, int field, int c);

/* Stores the values of an equation's field, or of its test function, with their derivatives in space up to an
 * order. `slots` begins at the field's first. */
bool brio_fill_slots(const BrioEquation *equation, int field, const BrioTensor *values, int order,
                     BrioNode *slots, GError **error);

/* How many derivatives of a field's test function the equation's terms have. */
int brio_test_order(const BrioEquation *equation, int field);

/* The call of one of the equation's functions. */
BrioNode brio_equation_call(BrioPool *pool, const BrioEquation *equation, brio_batch_function *function,
                            int input_count, const BrioNode *inputs, int output_count);
