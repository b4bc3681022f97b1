/* How a function of a point crosses the ABI: for a batch of points at once, as arrays of doubles.
 *
 * Authors in C need none of this: BRIO_EQUATION and BRIO_MATERIAL write it for them. */
#ifndef BRIO_BATCH_H
#define BRIO_BATCH_H

#include <brio/plugin.h>

/* How many components a field, a coefficient or an output has: a number, or one of these. Entry (i, j) of a
 * matrix is component 3 i + j in every dimension. Since 1.1 the number may be above 9: such a row of a table
 * takes the slots of several, nine components to each. */
enum {
    BRIO_SCALAR = 1,
    BRIO_VECTOR = -1,   /* as many as space has dimensions */
    BRIO_MATRIX = -2,   /* dim x dim; for fields since 1.1, and those may be symmetric */
    BRIO_UP_TO_3 = -3,  /* as many as the user gives, with zeros for the rest; not for outputs */
    BRIO_MATRIX_3X3 = 9 /* 3 x 3 in every dimension */
};

enum { BRIO_MAX_COMPONENTS = 9 };

/* A key that takes formulas, which the kernel evaluates at each point. */
typedef struct brio_coefficient {
    const char *name; /* NULL ends a table */
    int components;
    /* The default, or NULL if it is required. A single formula serves for every component. It may use
     * the equation's fields and earlier coefficients by the plugin's names for them. Since 1.1, has_NAME is 1
     * if the user gave that earlier coefficient, and frame_dim is the batch's `dim`. */
    const char *fallback;
    const char *help;
} brio_coefficient;

typedef enum { BRIO_PORTABLE, BRIO_AVX2, BRIO_AVX512 } brio_instruction_set;

/* Each slot is an array with one entry for each point; equation.h and material.h number the slots.
 * Every slot can be read or written: an input that has no meaning, such as z in the plane, is
 * zero, and an output that has none is thrown away. */
typedef struct brio_batch {
    size_t size;
    int count;
    int dim;                              /* of space */
    brio_instruction_set instruction_set; /* the best that may be used */
    int derivative;       /* 0 to store the outputs, 1 to store their derivative in `direction` */
    const int *direction; /* for each input slot: 1 for the one to differentiate by, else 0 */
    const double *const *inputs;
    double *const *outputs;
    const void *self; /* since 1.1: what the component's `create` has made, to be read only */
} brio_batch;

/* Called from several threads at once, so it must write nothing but the batch's outputs. It reports a state
 * that makes no sense by giving NaN. */
typedef void brio_batch_function(const brio_batch *batch);

/* Since 1.1. An extension of an equation or a material whose tables depend on its options. The kernel asks
 * after `create`, and uses the brio_equation or brio_material that it gets in place of `functions`. */
#define BRIO_TABLES "tables"

typedef struct brio_tables {
    size_t size;
    const void *(*of)(void *self);
} brio_tables;

#endif
