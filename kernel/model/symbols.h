/* The leaves of a model's expressions, and derivatives by the cell's coordinates and by time. */
#pragma once

#include "model/model.h"

/* The kinds of leaf, and what their symbols hold. */
typedef enum {
    BRIO_LEAF_FIELD, /* a BrioField, its component, and derivatives by local coordinates and by time */
    BRIO_LEAF_TEST,  /* the same for its test function */
    BRIO_LEAF_TIME,
    BRIO_LEAF_PARAMETER,   /* the index of a varied one, and derivatives by time */
    BRIO_LEAF_SHIFT,       /* a stepper's index, and an order: d(that time derivative)/d(its dof) */
    BRIO_LEAF_WAVE,        /* of the state, along a span */
    BRIO_LEAF_ARGUMENT,    /* which argument of a function */
    BRIO_LEAF_FACE_NORMAL, /* a BrioMesh, and a component of a reference face's normal; from 3 on, of its
                              rim's */
    BRIO_LEAF_CELL_VOLUME, /* a BrioMesh: that of the reference cell */
} BrioLeafKind;

BrioNode brio_field_leaf(const BrioModel *model, const BrioField *field, int component);
BrioNode brio_test_leaf(const BrioModel *model, const BrioField *field, int component);
BrioNode brio_time_leaf(const BrioModel *model);
BrioNode brio_face_normal_leaf(const BrioModel *model, const BrioMesh *mesh, int component);
BrioNode brio_cell_volume_leaf(const BrioModel *model, const BrioMesh *mesh);

/* A component of a function of the arguments. */
BrioNode brio_call_node(const BrioModel *model, const BrioFunction *function, int component,
                        const BrioNode *arguments);

static inline bool brio_is_leaf(BrioNode node, BrioLeafKind kind)
{
    return node->op == BRIO_OP_LEAF && node->symbol.kind == (int)kind;
}

/* The field of a leaf of a field or of a test function; else NULL. */
static inline const BrioField *brio_leaf_field(BrioNode node)
{
    return brio_is_leaf(node, BRIO_LEAF_FIELD) || brio_is_leaf(node, BRIO_LEAF_TEST) ? node->symbol.owner
                                                                                     : NULL;
}

/* How often it is differentiated by local coordinates, or a call by its arguments. */
static inline int brio_symbol_order(const BrioSymbol *symbol)
{
    return symbol->derivative[0] + symbol->derivative[1] + symbol->derivative[2];
}

/* The fields that the formulas use or test, each once, in the order of their leaves. */
GPtrArray *brio_fields_under(int count, const BrioNode *formulas);

/* Each of these returns NULL after setting the error, and if it is given NULL. */

/* d/ds_axis, by a local coordinate. */
BrioNode brio_axis_derivative(const BrioModel *model, BrioNode node, int axis, GError **error);

/* The part of that which comes from one field and its test function. */
BrioNode brio_axis_derivative_through(const BrioModel *model, BrioNode node, int axis, const BrioField *field,
                                      GError **error);

/* Differentiated derivative[i] times by local coordinate i. */
BrioNode brio_local_derivative(const BrioModel *model, BrioNode node, const int derivative[3],
                               GError **error);

/* d/dz along the model's span, which cannot fail. Its value is 0 but for the test functions in it. */
BrioNode brio_span_derivative(const BrioModel *model, BrioNode node);
/* d/dt at a fixed point of the cell. */
BrioNode brio_rate_in_cell(const BrioModel *model, BrioNode node, GError **error);
