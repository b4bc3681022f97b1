/* A function of a batch of points, with random inputs to call it on. */
#ifndef BRIO_VERIFY_RIG_H
#define BRIO_VERIFY_RIG_H

#include "verify/checks.h"

/* Not a multiple of any SIMD width, so that the ends of loops run too. */
enum { POINT_COUNT = 19, NO_SLOT = -1 };

typedef double Row[POINT_COUNT];

typedef enum {
    SLOT_STATE,   /* a field, a strain or a stress: zero at rest */
    SLOT_SETTING, /* the place, or a coefficient */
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
} Rig;

Rig *rig_new(brio_batch_function *function, int dim, int input_count, int output_count);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* Each takes the slot's name. An input's values lie in [least, most]; at every other point, above 0. */
void rig_add_input(Trial *trial, Rig *rig, Slot slot, double least, double most);
void rig_add_output(Rig *rig, int index, char *name);

/* The components that something declared with a shape has in a dimension. Returns how many. */
int list_components(int shape, int dim, int components[BRIO_MAX_COMPONENTS]);

/* The component's coefficients, from a slot on: small and positive, or as --set has them. */
bool rig_add_coefficients(Trial *trial, Rig *rig, int first_slot);
int count_coefficients(const Trial *trial);

/* The results, or their derivatives by an input slot, with a row for each of rig->outputs. */
Row *rig_call(const Rig *rig, Row *values, int by, brio_instruction_set instruction_set);

/* A copy of the values, and one in which the state is zero. */
Row *rig_copy_values(const Rig *rig);
Row *rig_values_at_rest(const Rig *rig);

static inline const Slot *slot_at(const GArray *slots, guint index)
{
    return &g_array_index(slots, Slot, index);
}

/* A rig for each function and each dimension; NULL after a finding. */
GPtrArray *equation_rigs(Trial *trial);
GPtrArray *material_rigs(Trial *trial);

/* batch.c */
bool on_each_rig(Trial *trial, bool (*check)(Trial *, const Rig *));
bool gives_numbers(Trial *trial);

#endif
