/* A model laid out on one refinement of its meshes: its dofs, which of them are constrained, and the
 * numbering of the rest, which are the unknowns.
 *
 *     dofs       | field 0: node 0: x y, node 1: x y, ... | field 1: ... |    one slice for each field
 *     links        each dof's unknown; or BRIO_FIXED; or -2 - the index of its constraint
 *     unknowns   | cell 0: its new nodes, field by field | cell 1 | ... | those with no mesh |
 *
 * A layout owns its forests, spaces and constraints, and counts references. It grows as fields are first
 * needed, and once it is numbered only the weights and the pivots of slip walls change. Adaptation makes a
 * new one. */
#pragma once

#include "base/digest.h"
#include "model/model.h"
#include "space/space.h"

enum { BRIO_FIXED = -1 };

/* A field's dofs. */
typedef struct {
    const BrioSpace *space; /* NULL for a single dof */
    const BrioSpace *glued; /* the same; or if that is cut, what it would be if it shared every node */
    int first;
    int count; /* 0 until it is laid out */
} BrioSlice;

/* One mesh's share. */
typedef struct {
    BrioForest *forest;
    GPtrArray *spaces;
    GHashTable *transforms; /* an element with derivatives -> its BrioTransform */
    bool *cuts; /* NULL unless the mesh's surface is cut at corners or seams; then `unshared` of its spaces */
    BrioDigest corner_digest; /* of the angles that the ties at those corners were made for */
    BrioDigest slope_digest;  /* of the directions that the ties of slopes were made for */
} BrioLayer;

typedef struct BrioConstraint BrioConstraint;

/* The part of a constrained dof that its masters do not give. */
typedef brio_tracked BrioConstraintFunction(BrioTape *tape, const BrioConstraint *constraint);

/* dof = scale x function(point) + the sum of weight x master.
 *
 * That serves for hanging nodes, boundary values, node updates and quantities. A column of the Jacobian
 * follows the dof's gradient, through any chain of constraints. A row follows its masters, since they
 * constrain the test functions too, and the rest of it is a reaction. */
struct BrioConstraint {
    int dof;
    const BrioField *field;
    const BrioCondition *condition; /* that made it, or NULL */
    bool changes;                   /* with time or other dofs; if not it is computed only once */
    bool hangs;

    BrioConstraintFunction *function; /* may be NULL */
    void *data;
    BrioNode formula; /* that the function evaluates, or NULL */
    double scale;
    BrioCellPoint point;
    const BrioTransform *transform; /* NULL, or the formula is divided by its T_aa in that cell */
    int a;
    int first_master;
    int master_count;
    const brio_tracked
        *weights; /* NULL, or the masters' weights with their gradients, as the function sets them */
};

typedef struct {
    const BrioModel *model;
    BrioLayer *layers; /* for each mesh */
    BrioSlice *slices; /* for each field */
    int dof_count;
    int *links;
    GArray *constraints;
    GArray *masters;   /* of BrioSparseEntry, whose index is a dof's */
    GPtrArray *arrays; /* of GArray: the data of those constraints that need their own */
    int unknown_count;
    int *free_dofs; /* for each unknown */
} BrioLayout;

/* `splits` has a GByteArray for each mesh. With NULL, the meshes are refined as the file says. */
BrioLayout *brio_layout_new(const BrioModel *model, const GPtrArray *splits, GError **error);
void brio_layout_unref(BrioLayout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioLayout, brio_layout_unref)

/* Makes room for the fields that the model has gained since it had `count`. */
void brio_layout_grow(BrioLayout *layout, int count);

/* Gives a field its nodes and its dofs, if it has none yet. Its mesh's transforms must have been fitted. */
bool brio_layout_add_field(BrioLayout *layout, const BrioField *field, GError **error);

/* Constrains a dof, in place of any earlier constraint on it. The masters are copied. */
void brio_layout_constrain(BrioLayout *layout, BrioConstraint constraint, const BrioSparseEntry *masters);

/* Makes each dof that is still free an unknown. */
bool brio_layout_number(BrioLayout *layout, GError **error);

static inline const BrioSlice *brio_layout_slice(const BrioLayout *layout, const BrioField *field)
{
    return &layout->slices[field->index];
}

static inline const BrioSpace *brio_layout_space(const BrioLayout *layout, const BrioField *field)
{
    return layout->slices[field->index].space;
}

static inline const BrioForest *brio_layout_forest(const BrioLayout *layout, const BrioMesh *mesh)
{
    return layout->layers[mesh->index].forest;
}

static inline int brio_layout_dof(const BrioLayout *layout, const BrioField *field, int node, int component)
{
    return layout->slices[field->index].first + node * field->components + component;
}

/* The index of a dof's constraint; negative if it is free or fixed. */
static inline int brio_layout_constraint_index(const BrioLayout *layout, int dof)
{
    return -2 - layout->links[dof];
}

/* NULL if the dof is free or fixed. */
static inline const BrioConstraint *brio_layout_constraint(const BrioLayout *layout, int dof)
{
    const int index = brio_layout_constraint_index(layout, dof);
    return index >= 0 ? &g_array_index(layout->constraints, BrioConstraint, index) : NULL;
}

static inline const BrioSparseEntry *brio_layout_masters(const BrioLayout *layout,
                                                         const BrioConstraint *constraint)
{
    return &g_array_index(layout->masters, BrioSparseEntry, constraint->first_master);
}

const BrioField *brio_layout_field_of(const BrioLayout *layout, int dof);
bool brio_layout_has_unknowns(const BrioLayout *layout, const BrioField *field);
int brio_layout_cell_count(const BrioLayout *layout);

/* From an array of all dofs to one of the unknowns, and back. */
void brio_layout_gather(const BrioLayout *layout, const double *dofs, double *unknowns);
void brio_layout_scatter(const BrioLayout *layout, const double *unknowns, double *dofs);
