/* Reading a formula of a problem file: what its names mean depends on where it is evaluated. */
#pragma once

#include "formula/parser.h"
#include "model/cell-map.h"
#include "read/names.h"

typedef struct {
    BrioReader *reader;
    const BrioMesh *mesh;           /* NULL if it is evaluated at no point */
    const BrioSubdomain *subdomain; /* where on the mesh; NULL for anywhere */
    bool reference;                 /* x, y and z are those of the initial state */
    bool allows_tests;
    bool allows_complex;
    bool allows_jumps;
    bool chooses_side;          /* its fields may narrow the subdomain, which is a boundary, to one side */
    bool allows_results;        /* of studies; each is the argument of its index */
    bool is_constant;           /* it may use parameters only */
    bool is_parameter;          /* it gives a parameter its value */
    brio_option_type arguments; /* with no mesh: BRIO_OPTION_FORMULA_OF_XYZ or _OF_XI */
    GHashTable *aliases;        /* further names -> BrioTensor; may be NULL */
    double *seed;               /* of the next random(), while a formula is read */
} BrioScope;

/* NULL if the scope has no mesh. */
static inline const BrioCellMap *brio_scope_map(const BrioScope *scope)
{
    if (!scope->mesh)
        return NULL;
    return scope->reference ? scope->mesh->origin_map : scope->mesh->map;
}

/* The components of the formula. Messages do not say where it is from. */
GPtrArray *brio_scope_parse(const BrioScope *scope, const char *text, GError **error);

/* Exactly `count` components, into `nodes`. A lone 0 serves for them all. */
bool brio_scope_read(const BrioScope *scope, const char *text, int count, BrioNode *nodes, GError **error);

/* The same for values of a field. If that is complex, each formula gives two of the `count`. */
bool brio_scope_read_values(const BrioScope *scope, const BrioField *field, const char *text, int count,
                            BrioNode *nodes, GError **error);

/* The mesh that a section with this formula works on: the one it names, or that of the first field
 * or output in the formula, or the only one. */
BrioMesh *brio_formula_mesh(BrioReader *reader, const BrioSection *section, const char *text, GError **error);
