/* Equations, the terms of the residual that they give, and the conditions on fields. */
#pragma once

#include "model/mesh.h"

#include <brio/equation-abi.h>

/* An equation's plugin at work. It owns its instances, its subdomain, its point and its inputs, which are
 * numbered as the slots of <brio/equation-abi.h>:
 *
 *     | the point | field 0 | field 1 | ... | coefficient 0 | coefficient 1 | ...
 */
typedef struct {
    const BrioSection *section;
    const char *plugin;
    BrioInstance *instance; /* NULL if it moves a mesh */
    BrioInstance *geometry; /* if its plugin is a geometry object too */
    brio_equation abi;
    brio_equation_needs needs;
    const BrioComponent *material;
    GPtrArray *fields;
    BrioMesh *mesh;         /* NULL if its fields are global unknowns */
    const BrioCellMap *map; /* the one that it is integrated over, or NULL likewise */
    bool moves_mesh;
    BrioSubdomain *subdomain;

    GPtrArray *point; /* the coordinates of `at`, or NULL */
    int input_count;
    BrioNode *inputs;
    BrioNode outputs[2]; /* the calls that give its outputs, in cells and on faces */
} BrioEquation;

/* The dimension of space that its plugin is told. */
int brio_equation_dim(const BrioEquation *equation);

/* How many components a plugin's declaration stands for, and the slot of one: a matrix has 3 in a row. */
static inline int brio_component_count(int declared, int dim)
{
    if (declared == BRIO_MATRIX)
        return dim * dim;
    return declared == BRIO_VECTOR ? dim : declared;
}

static inline int brio_component_slot(int declared, int dim, int component)
{
    return declared == BRIO_MATRIX ? 3 * (component / dim) + component % dim : component;
}

/* An integral that is linear in test functions. */
typedef struct {
    const BrioSection *section;
    const BrioMesh *mesh;
    const BrioSubdomain *subdomain;
    int degree;
    BrioNode integrand;     /* with the measure */
    BrioNode volume;        /* the determinant of the cell's map, which must be positive */
    const GPtrArray *point; /* NULL, or the coordinates of the one point where it is taken */
} BrioIntegral;

/* A residual that is no integral, or where a reaction goes; see BRIO_DISCRETE and BRIO_REACTIONS. */
typedef struct {
    const BrioSection *section;
    const BrioSubdomain *subdomain; /* NULL for a global unknown */
    const BrioField *field;
    BrioNode formulas[BRIO_MAX_COMPONENTS];
    bool is_reaction;
} BrioNodalTerm;

typedef enum { BRIO_BY_FORMULA, BRIO_PINNED, BRIO_CLAMPED, BRIO_SYMMETRY, BRIO_SLIP } BrioConditionKind;

/* One key of a [dirichlet] section. It owns its subdomain. */
typedef struct {
    const BrioEntry *entry;
    const BrioField *field;
    BrioSubdomain *subdomain; /* NULL at a point */
    double point[3];
    BrioConditionKind kind;
    int index;         /* in the order of the file */
    bool slides;       /* the nodes of a slip wall keep to its true shape; see sliding.h */
    bool follows_mesh; /* of a slip wall: it is where the mesh is now, not where that was at first */
    BrioNode formulas[BRIO_MAX_COMPONENTS]; /* NULL for a component that it leaves alone */
} BrioCondition;
