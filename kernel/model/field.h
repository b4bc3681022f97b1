/* Fields: anything that has dofs. One with no mesh has a single dof. The model owns them. */
#pragma once

#include "formula/expression.h"
#include "mesh/coarse.h"
#include "space/element.h"

typedef struct BrioMesh BrioMesh;

typedef enum {
    BRIO_FIELD_PLAIN,
    BRIO_FIELD_UNKNOWN,
    BRIO_FIELD_QUANTITY,
    BRIO_FIELD_REFERENCE, /* the positions of a mesh's nodes in the initial state, or as a mesher has made it
                           */
    BRIO_FIELD_POSITION,  /* and now; it has no components if the mesh is fixed */
    BRIO_FIELD_MEMORY, /* what an equation or a material had at each quadrature point when a step was accepted
                        */
} BrioFieldKind;

typedef enum { BRIO_NO_MATRIX, BRIO_FULL_MATRIX, BRIO_SYMMETRIC_MATRIX } BrioMatrixKind;

typedef enum { BRIO_VALUE, BRIO_INTEGRAL, BRIO_MAXIMUM, BRIO_MINIMUM, BRIO_REACTION } BrioQuantityKind;

/* It owns its subdomain and its point. */
typedef struct {
    BrioQuantityKind kind;
    BrioNode formula;
    const BrioMesh *mesh; /* NULL for a value that needs no point */
    BrioSubdomain *subdomain;
    int degree;
    GPtrArray *point; /* the coordinates of `at` */
    bool at_centre;   /* of the cell that holds the point */
    double scale;     /* of a reaction */
    bool is_solved;   /* an equation uses it, so Newton's method must follow it */
} BrioQuantity;

/* It owns its options, its subdomain and its quantity. */
typedef struct {
    BrioFieldKind kind;
    int index;
    const char *name;
    const char *role;
    const BrioSection *section;
    BrioOptions *options;
    int components;       /* of a node; values.h makes those of them that formulas see */
    int given_components; /* in the file; along a span a vector has more */
    bool is_complex;      /* its components come in pairs, the real part and the imaginary */
    bool is_vector;       /* its components are those of the local frame, and turn with it */

    BrioMatrixKind matrix;
    BrioMesh *mesh;
    const BrioElement *element;
    BrioSubdomain *subdomain;

    BrioNode initial[BRIO_MAX_ENTRIES];
    BrioNode next[BRIO_MAX_ENTRIES];       /* of a memory: what it becomes if the step is accepted */
    BrioNode bounds[2 * BRIO_MAX_ENTRIES]; /* the lower and the upper of each component; or NULL */
    BrioQuantity *quantity;
    const BrioFunction *donor;          /* NULL, or another run's field, which replaces `initial` */
    bool starts_from_mesh;              /* its mesh's plugin has values for it, which replace `initial` */
    const BrioFunction *function;       /* of its mesh's coordinates, if anything calls it */
    const BrioFunction *whole_function; /* the same, with the components that a span adds */

    int stepper;     /* which of the clock's */
    int time_order;  /* the highest time derivative that anything takes of it */
    bool moves_mesh; /* the motion of its own mesh reads it; on a boundary it is then a height */
    bool is_called;  /* a user or a plugin gives it points of its mesh as that was at first */
    bool is_tested;
    bool is_shape; /* it is its mesh's `surface`, or where the points of that have moved to */
} BrioField;

/* Whether it is one that a user declares and an equation solves for. */
static inline bool brio_field_is_primary(const BrioField *field)
{
    return field->kind == BRIO_FIELD_PLAIN || field->kind == BRIO_FIELD_UNKNOWN;
}

/* Whether its dofs follow from no solve, and have no rates. */
static inline bool brio_field_is_given(const BrioField *field)
{
    return field->kind == BRIO_FIELD_REFERENCE || field->kind == BRIO_FIELD_MEMORY;
}

/* Whether it is a quantity that is computed only after a solve. */
static inline bool brio_field_is_measured(const BrioField *field)
{
    return field->quantity && !field->quantity->is_solved;
}
