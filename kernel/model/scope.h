/* Reading a formula of a problem file: what its names mean depends on where it is evaluated. */
#ifndef BRIO_MODEL_SCOPE_H
#define BRIO_MODEL_SCOPE_H

#include "model/frame.h"

typedef struct {
    BrioModel *model;
    BrioMesh *mesh;       /* NULL if it is evaluated at no point */
    const BrioPart *part; /* where on the mesh; NULL for anywhere */
    bool reference;       /* x, y and z are those of the initial state */
    bool allows_tests;
    bool is_constant;           /* it may use parameters only */
    brio_option_type arguments; /* with no mesh: BRIO_OPTION_FORMULA_OF_XYZ or _OF_XI */
    GHashTable *aliases;        /* further names -> BrioVector; may be NULL */
} BrioSetting;

/* The components of the formula. Messages do not say where it is from. */
GPtrArray *brio_setting_parse(const BrioSetting *setting, const char *text, GError **error);

/* Exactly `count` components, into `nodes`. A lone 0 serves for them all. */
bool brio_setting_read(const BrioSetting *setting, const char *text, int count, BrioNode *nodes,
                       GError **error);

/* Where a name ends in _x, _xy or _3, the length of the rest and that suffix; else 0. */
size_t brio_split_component(const char *name, const char **suffix);

/* Which of `count` components a suffix means, or -1. */
int brio_component_index(const char *suffix, int count);

/* "u" or "u_x", for messages. */
char *brio_component_name(const BrioField *field, int component);

/* The mesh that a section with this formula works on: the one it names, or that of the first field
 * or output in the formula, or the only one. */
BrioMesh *brio_formula_mesh(BrioModel *model, const BrioSection *section, const char *text, GError **error);

/* An equation's output, by its name or by the equation's name and its own: stress, fluid_stress. */
BrioLookup brio_find_output(const BrioSetting *setting, const char *name, BrioVector *value, GError **error);
BrioMesh *brio_output_mesh(const BrioModel *model, const char *name);

/* The operators dx, dy, dz, dt, grad, div and test, and calls of geometry objects and fields. */
BrioLookup brio_setting_call(const BrioScope *scope, const char *name, int count, const BrioVector *arguments,
                             BrioVector *value, GError **error);

#endif
