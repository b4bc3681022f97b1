/* A function of a batch of points, with the names of its slots, and random inputs to call it on. */
#pragma once

#include "verify/tables.h"

/* Not a multiple of any SIMD width, so that the ends of loops run too. */
enum { POINT_COUNT = 19, NO_SLOT = -1 };

typedef double Row[POINT_COUNT];

/* Derivatives are taken by the first four. */
typedef enum {
    SLOT_UNKNOWN,     /* a field, a strain or a stress: zero at rest */
    SLOT_PLACE,       /* the geometry at the point, or a trial stress */
    SLOT_AXIS,        /* a component of a unit vector */
    SLOT_COEFFICIENT, /* one that --set has not given */
    SLOT_FIXED,
    SLOT_MEMORY,  /* the old state */
    SLOT_UNASKED, /* the plugin has not declared that it reads it */
} SlotRole;

typedef enum { PART_OTHER, PART_VALUE, PART_GRADIENT, PART_TENSOR } SlotPart;

typedef struct {
    int index;
    char *name;
    SlotRole role;    /* of an input */
    const char *need; /* what declares one that is unasked */

    const brio_field *field; /* that it belongs to, or NULL */
    SlotPart part;
    int component;
    int axis;    /* of a gradient */
    double rest; /* an unknown's value at rest */

    const brio_coefficient *row; /* of a coefficient or a state */
    int renewal;                 /* the output slot with a state's new value */
    int mirror;                  /* 0, or the input slot that must be equal to it */
    bool is_only_shown;          /* an output that no solve needs */
} Slot;

typedef enum { OF_TERMS, OF_OUTPUTS, OF_FACES, OF_BOTH_SIDES, OF_STRESS } FixtureKind;

typedef struct {
    Tables tables;
    FixtureKind kind;
    brio_batch_function *function;
    int dim;
    GArray *inputs; /* of Slot; any other is zero */
    GArray *outputs;
    int input_count;  /* of all slots */
    int output_count; /* enough for any of the plugin's functions */
    int step_slot;
    int tangent_slot; /* the first output of a material's own tangent, or 0 */
    Row *values;      /* [input slot] */
} Fixture;

Fixture *fixture_new(const Tables *tables, FixtureKind kind, brio_batch_function *function, int dim);
void fixture_free(Fixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixture, fixture_free)

/* Adds a table's slots, from `first` on, and returns the next. Those of a state have their new values from
 * the output slot `renewal` on. */
int fixture_add_coefficients(Fixture *fixture, int first, const char *side);
int fixture_add_memory(Fixture *fixture, int first, int renewal);
void fixture_add_new_state(Fixture *fixture);

/* The results, or their derivatives by an input slot, with a row for each of fixture->outputs. */
Row *fixture_call(const Fixture *fixture, Row *values, int by, brio_instruction_set instruction_set);

/* The same for `count` other output slots. */
Row *fixture_call_for(const Fixture *fixture, Row *values, const int *slots, int count);

/* The derivatives by an input and its mirror, as the kernel would get them. */
Row *fixture_slopes(const Fixture *fixture, Row *values, const Slot *input);

/* Whether the plugin has to give the derivative of an output by an input. */
bool fixture_has_slope(const Fixture *fixture, const Slot *output, const Slot *input);

Row *fixture_copy(const Fixture *fixture, Row *values);

static inline Slot *slot_at(const GArray *slots, guint index)
{
    return &g_array_index(slots, Slot, index);
}

/* Takes the slot's name. */
static inline void add_slot(GArray *slots, Slot slot)
{
    g_array_append_val(slots, slot);
}

static inline void set_input(Row *values, const Slot *input, int point, double value)
{
    values[input->index][point] = value;
    if (input->mirror)
        values[input->mirror][point] = value;
}

/* equation-slots.c and material.c: add a fixture, with no values, for each function in a dimension. */
void add_equation_fixtures(const Tables *tables, int dim, GPtrArray *fixtures);
void add_material_fixture(const Tables *tables, int dim, GPtrArray *fixtures);
int count_field_slots(const Tables *tables);

/* samples.c */

/* A fixture for each function and each dimension, with random values; NULL after a finding. */
GPtrArray *make_fixtures(TestCase *test);
bool on_each_fixture(TestCase *test, bool (*check)(TestCase *, const Fixture *));

/* A copy of the values, with the unknowns at rest and the state as it starts. */
Row *values_at_rest(const Fixture *fixture);

/* Gives each coefficient its default, where that follows from the others. A required one is multiplied. */
void take_defaults(const Fixture *fixture, Row *values, double factor);

/* Sets the old state to its initial value; to the new state, where that is finite; and to what a few random
 * steps of the size of the unknowns leave, at most points. */
void start_state(const Fixture *fixture, Row *values);
void renew_state(const Fixture *fixture, Row *values);
void make_history(TestCase *test, const Fixture *fixture, Row *values);

/* batch.c */
bool gives_numbers(TestCase *test);

/* The first output that differs by more than rounding, or NULL. `other` has the points `shift` later. */
const Slot *first_difference(const Fixture *fixture, Row *results, Row *other, int shift);

/* dropped.c: what is wrong, or NULL. The caller frees it. Only a plugin of the SDK 1.1 answers. */
char *find_dropped_term(const Fixture *fixture, Row *values, bool *answers);
