/* Equations, the terms of the residual that they give, and the conditions on fields. */
#pragma once

#include "model/mesh.h"

#include <brio/equation-abi.h>
#include <brio/material-abi.h>

/* An equation's plugin at work. It owns its instances, its subdomain, its point and its inputs, which are
 * numbered as the slots of <brio/equation-abi.h>:
 *
 *     | the point | field 0 | field 1 | ... | coefficient 0 | coefficient 1 | ... | state 0 | ...
 */
typedef struct {
    const BrioSection *section;
    const char *plugin;
    BrioInstance *instance;  /* NULL if it moves a mesh */
    BrioInstance *geometry;  /* if its plugin is a geometry object too */
    BrioInstance *tabulator; /* if its tables depend on its options: the instance that has made them */
    const void *self;        /* for its batch functions */
    brio_equation abi;       /* its outputs go on with its state and its material's */
    GArray *own_outputs;     /* those */
    int output_count;        /* the plugin's */
    brio_equation_needs needs;
    BrioInstance *material;
    brio_material law; /* of that */
    GPtrArray *fields;
    GPtrArray *memories;    /* the fields of its state and its material's; then in a march, of their time */
    BrioMesh *mesh;         /* NULL if its fields are global unknowns */
    const BrioCellMap *map; /* the one that it is integrated over, or NULL likewise */
    bool moves_mesh;
    BrioSubdomain *subdomain;

    BrioSubdomain *inner_faces; /* of that, if it has terms there as well */
    GPtrArray *point;           /* the coordinates of `at`, or NULL */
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

/* How many times BRIO_MAX_COMPONENTS a declaration has room for. */
static inline int brio_row_count(int declared)
{
    return MAX(1, (declared + BRIO_MAX_COMPONENTS - 1) / BRIO_MAX_COMPONENTS);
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
    BrioNode formulas[BRIO_MAX_ENTRIES];
    bool is_reaction;
} BrioNodalTerm;

typedef enum { BRIO_BY_FORMULA, BRIO_PINNED, BRIO_CLAMPED, BRIO_SYMMETRY, BRIO_SLIP } BrioConditionKind;

/* One key of a [dirichlet] section. It owns its subdomains. */
typedef struct {
    const BrioEntry *entry;
    const BrioField *field;
    BrioSubdomain *subdomain;  /* NULL at a point */
    BrioSubdomain *first_wall; /* if it slides on a mesher's cells: the same faces of the plugin's */
    double point[3];
    BrioConditionKind kind;
    int index;         /* in the order of the file */
    bool slides;       /* the nodes of a slip wall keep to its true shape; see sliding.h */
    bool follows_mesh; /* of a slip wall: it is where the mesh is now, not where that was at first */
    BrioNode formulas[BRIO_MAX_ENTRIES]; /* NULL for a component that it leaves alone */
} BrioCondition;
