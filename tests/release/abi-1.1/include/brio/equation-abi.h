/* An equation as it crosses the ABI. Authors in C use equation.h, which fills this in for them;
 * those in other languages fill it in themselves, and differentiate in their own way. */
#ifndef BRIO_EQUATION_ABI_H
#define BRIO_EQUATION_ABI_H

#include <brio/batch.h>
#include <brio/element.h>

/* What the terms of an equation mean. */
typedef enum {
    /* The residual is the integral over cells of f0 psi + f1 . grad psi + f2 : grad grad psi. */
    BRIO_IN_CELLS,
    /* The same over the faces of a boundary. Gradients are those in the cell behind the face. */
    BRIO_ON_FACES,
    /* f0 is the residual itself: once if the fields are global unknowns, else at each node of the first. */
    BRIO_DISCRETE,
    /* At each node on a boundary where the first field is pinned, its reaction does work on the
     * displacement f0: it is added to the residuals of the unknowns that f0 depends on, each weighted
     * by that derivative. This is how a fluid loads a wall. */
    BRIO_REACTIONS,
    /* The residual is the integral, over cells or faces, of the first coefficient: a formula that is
     * linear in test(FIELD). The function `terms` is not called, and may be NULL. */
    BRIO_INTEGRAND,
    /* Since 1.1. The residual is the integral over faces that have a cell on each side: those of the boundary
     * that `on` names, or else all within the region. The function is `between`, and `terms` may be NULL. */
    BRIO_BETWEEN_CELLS,
} brio_equation_form;

/* A key that names a field. The equation tests each of its fields. */
typedef struct brio_field {
    const char *name; /* NULL ends a table */
    int components;
    /* The least it needs. BRIO_L2 gives values and f0; BRIO_C0 gradients and f1 too; BRIO_C1 second
     * gradients and f2 too. */
    brio_continuity continuity;
    const char *help;
} brio_field;

typedef enum {
    BRIO_OUTPUT,      /* formulas can use it, and writers get it */
    BRIO_FACE_OUTPUT, /* it needs the normal, so only formulas on boundaries can use it */
    BRIO_FLUX,        /* what error estimators look at; without one, the gradient of the first field */
    BRIO_STRAIN,      /* what the material is given; it makes the equation take the key `material` */
    BRIO_DEFORMED,    /* the position at which writers draw the point */
    /* Since 1.1. Another strain for the same material, from which an equation can take a secant of its
     * law. It needs a BRIO_STRAIN beside it, and must not depend on any stress. */
    BRIO_TRIAL_STRAIN,
    /* Since 1.1. The kernel evaluates it from `needs.formulas`, so the equation's own coefficients can use
     * it, as a viscosity does the shear rate. Writers do not get it. */
    BRIO_FORMULA_OUTPUT,
} brio_output_role;

enum { BRIO_MAX_TRIAL_STRAINS = 3 };

typedef struct brio_output {
    const char *name; /* as formulas spell it; NULL ends a table */
    int components;
    brio_output_role role;
    const char *help;
} brio_output;

/* Input slots: the point's, then BRIO_FIELD_SLOTS for each field, then 9 for each coefficient. The
 * output slots of `terms` are numbered as a field's, from 0, and those of `derive` are 9 an output.
 * Indices follow each other as in brio_point.
 *
 * With a `state`, 9 input slots follow for each of its rows, with the old values. The new ones are output
 * slots of `derive`, after those of the outputs.
 *
 * For `between` the input slots are the point's, the fields on the first side, the fields on the second, the
 * coefficients on the first and the coefficients on the second. Its output slots are the terms of the first
 * side and then those of the second. The normal points from the first side to the second. */
enum {
    BRIO_SLOT_TIME = 0,
    BRIO_SLOT_CELL_SIZE = 1,
    BRIO_SLOT_POSITION = 2,
    BRIO_SLOT_NORMAL = 5,
    BRIO_SLOT_MESH_VELOCITY = 8,
    BRIO_SLOT_TANGENT = 11,
    BRIO_SLOT_CURVATURE = 17,
    BRIO_SLOT_STRESS = 21,
    BRIO_SLOT_TRIAL_STRESS = 30, /* 9 for each BRIO_TRIAL_STRAIN, in the order of the outputs */
    BRIO_SLOT_RADIAL_WEIGHT = 57,
    BRIO_SLOT_STEP = 58, /* the time since the state was kept: 0 at the start, and in a steady solve */
    /* On a face, if the cell size is asked for: the greatest, over its cells, of (degree + 1)^2 times the
     * area of the face over the volume of the cell. It bounds a polynomial's square on the face by that
     * inside. */
    BRIO_SLOT_TRACE_BOUND = 59,
    /* Slot 63 is 0 in a solve: see audit-abi.h. */
    BRIO_POINT_SLOTS = 64,

    BRIO_SLOT_VALUE = 0,
    BRIO_SLOT_GRADIENT = 9,
    BRIO_SLOT_HESSIAN = 36,
    BRIO_SLOT_RATE = 117,
    BRIO_SLOT_ACCELERATION = 126,
    BRIO_FIELD_SLOTS = 135,
};

/* What an equation needs besides its fields and coefficients. Zero asks for nothing. An input that
 * was not asked for means nothing; a rate, an acceleration or a cell size is then NaN, so that the
 * slip shows. */
typedef struct brio_equation_needs {
    size_t size;
    brio_equation_form form;
    int dim;              /* the only dimension of space that it holds in */
    int cell_dim;         /* the only dimension of cells: 1 for a beam, 2 for a shell; gives tangents */
    int time_derivatives; /* 1 to read rates, 2 to read accelerations too */
    bool hessians;        /* to read second gradients of BRIO_C0 fields, cell by cell */
    bool cell_size;       /* to read it */
    /* NULL, or a coefficient: where it is the number 0, those of `hessians` are too. */
    const char *hessians_if;
    /* Since 1.1. The first field, a BRIO_C1 vector, is where the points of the mesh's shape have moved to.
     * The shape is then interpolated in that field's element, so that the field can equal it exactly. */
    bool deforms_shape;
    /* Since 1.1. NULL, or a key: other equations on its first field take that coefficient to be 1, unless the
     * user says otherwise. So "axisymmetric" need be said only once. */
    const char *implies;
    /* Since 1.1. NULL, or the key of a field in other equations, such as "pressure", that jumps across its
     * faces. The user is warned if that field is continuous there. */
    const char *jumps;

    /* Since 1.1. It is for a plane mesh whose x is the radius, and multiplies its terms by `radial_weight`.
     * So it also holds, with `dim` 3, in the frame of an axisymmetric mesh or of an azimuthal mode. */
    bool is_about_axis;
    /* Since 1.1. NULL, or a coefficient: where it is the number 0, the cell size is not computed. */
    const char *cell_size_if;
    /* Since 1.1. By the index of each BRIO_FORMULA_OUTPUT, a formula of the fields, by their keys. */
    const char *const *formulas;
    /* Since 1.1. It takes BRIO_L2 fields cell by cell, with their gradients and their terms f1. */
    bool broken_gradients;
    /* Since 1.1. Of its first field's element: unless that is continuous it must have this map, if this is
     * not 0; and it must have at least this degree. */
    brio_element_map map;
    int least_degree;
} brio_equation_needs;

typedef struct brio_equation {
    size_t size;
    const brio_equation_needs *needs;
    const brio_field *fields;
    const brio_coefficient *coefficients;
    const brio_output *outputs;
    brio_batch_function *terms;
    brio_batch_function *derive; /* the outputs; may be NULL if there are none */

    /* The rest are since 1.1, and may be NULL. */

    /* What it remembers at each quadrature point. A fallback is the initial value, and formulas can use the
     * new value by its name. The kernel keeps the new values when a step is accepted. Writers get them too,
     * unless the name starts with _. */
    const brio_coefficient *state;
    /* The terms on faces between cells. With BRIO_IN_CELLS they are added on every face inside the region. */
    brio_batch_function *between;
    /* With BRIO_IN_CELLS: the terms, in place of all others, of a section that is `on` a boundary. It takes
     * the coefficients that it leaves out from the section in the cells behind. */
    brio_batch_function *on_faces;
} brio_equation;

#endif
