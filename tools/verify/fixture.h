/* A function of a batch of points, with random inputs to call it on. */
#pragma once

#include "verify/checks.h"

/* Not a multiple of any SIMD width, so that the ends of loops run too. */
enum { POINT_COUNT = 19, NO_SLOT = -1 };

typedef double Row[POINT_COUNT];

typedef enum {
    SLOT_STATE,   /* a field, a strain or a stress: zero at rest */
    SLOT_SETTING, /* the geometry at the point, or a coefficient */
    SLOT_FIXED,   /* nothing is differentiated by it */
    SLOT_UNASKED, /* the plugin has not declared that it reads it */
} SlotRole;

typedef struct {
    int index;
    char *name;
    SlotRole role;    /* of an input */
    const char *need; /* what declares one that is unasked */
} Slot;

typedef struct {
    brio_batch_function *function;
    int dim;
    GArray *inputs; /* of Slot; any other is zero */
    GArray *outputs;
    int input_count; /* of all slots */
    int output_count;
    Row *values; /* [input slot] */
} Fixture;

Fixture *fixture_new(brio_batch_function *function, int dim, int input_count, int output_count);
void fixture_free(Fixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixture, fixture_free)

/* Each takes the slot's name. An input's values lie in [least, most]; at every other point, above 0. */
void fixture_add_input(TestCase *test, Fixture *fixture, Slot slot, double least, double most);
void fixture_add_output(Fixture *fixture, int index, char *name);

/* The components that something declared with a shape has in a dimension. Returns how many. */
int list_components(int shape, int dim, int components[BRIO_MAX_COMPONENTS]);

/* The component's coefficients, from a slot on: small and positive, or as --set has them. */
bool fixture_add_coefficients(TestCase *test, Fixture *fixture, int first_slot);
int count_coefficients(const TestCase *test);

/* The results, or their derivatives by an input slot, with a row for each of fixture->outputs. */
Row *fixture_call(const Fixture *fixture, Row *values, int by, brio_instruction_set instruction_set);

/* A copy of the values, and one in which the state is zero. */
Row *fixture_copy_values(const Fixture *fixture);
Row *fixture_values_at_rest(const Fixture *fixture);

static inline const Slot *slot_at(const GArray *slots, guint index)
{
    return &g_array_index(slots, Slot, index);
}

/* A fixture for each function and each dimension; NULL after a finding. */
GPtrArray *equation_fixtures(TestCase *test);
GPtrArray *material_fixtures(TestCase *test);

/* batch.c */
bool on_each_fixture(TestCase *test, bool (*check)(TestCase *, const Fixture *));
bool gives_numbers(TestCase *test);
