/* What an equation or a material declares, widened to today's ABI. */
#pragma once

#include "verify/checks.h"

#include <brio/material-abi.h>

typedef struct {
    bool is_material;
    brio_material material;
    brio_equation equation;
    brio_equation_needs needs;
    const brio_coefficient *coefficients;
    const brio_coefficient *state; /* empty if it has none */
    const void *self;
} Tables;

Tables tables_of_equation(const brio_equation *equation, const void *self);
Tables tables_of_material(const brio_material *material, const void *self);

/* Those of an instance, which may depend on its options. */
Tables tables_of_instance(const BrioInstance *instance);
const brio_tables *tables_extension(const BrioComponent *component);

/* Starts an instance for them. False after a finding. */
bool read_tables(TestCase *test, Tables *tables);

/* How many components a shape has in a dimension, and which the one with an index is. */
int count_components(int shape, int dim);
int component_at(int shape, int dim, int index);

/* How many rows' slots something of a shape takes, and how many slots a table of coefficients does. */
int count_rows(int shape);
int count_slots(const brio_coefficient *table);

/* Whether each row has a key of its own, which is added to `keys`, a shape, and a default that parses. */
bool check_coefficients(TestCase *test, const Tables *tables, GHashTable *keys);

/* Whether no table of the SDK 1.0 has a row in the place of its terminator, or one after a gap. */
bool check_table_ends(TestCase *test, const Tables *tables);
