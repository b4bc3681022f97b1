/* What a problem file means: meshes, fields, equations, conditions and quantities, as expressions.
 *
 * A model holds no solution and no refined mesh; a system (system/system.h) lays it out on one.
 * Sections may name each other in any order, so each thing is read when it is first needed. */
#ifndef BRIO_MODEL_MODEL_H
#define BRIO_MODEL_MODEL_H

#include "formula/lanes.h"
#include "formula/parser.h"
#include "mesh/basis.h"
#include "mesh/coarse.h"
#include "model/clock.h"

#include <brio/equation-abi.h>

typedef struct BrioModel BrioModel;
typedef struct BrioMesh BrioMesh;
typedef struct BrioFrame BrioFrame;

/* Something that is needed while it is BRIO_BEGUN depends on itself. */
typedef enum { BRIO_UNTOUCHED, BRIO_BEGUN, BRIO_DONE } BrioStage;

/* The kinds of leaf, and what their symbols hold. */
typedef enum {
    BRIO_LEAF_FIELD,       /* a BrioField, its component, derivatives by local coordinates and by time */
    BRIO_LEAF_TEST,        /* the same for its test function */
    BRIO_LEAF_UNIFORM,     /* the address of a double: the time, a stepper's weight, a varied parameter */
    BRIO_LEAF_ARGUMENT,    /* which argument of a function */
    BRIO_LEAF_FACE_NORMAL, /* a BrioCell, and a component of its face's normal */
} BrioLeafKind;

typedef enum {
    BRIO_FIELD_PLAIN,
    BRIO_FIELD_UNKNOWN,
    BRIO_FIELD_QUANTITY,
    BRIO_FIELD_REFERENCE, /* the positions of a mesh's nodes in the initial state */
    BRIO_FIELD_POSITION,  /* and now, if it moves */
} BrioFieldKind;

typedef enum { BRIO_VALUE, BRIO_INTEGRAL, BRIO_MAXIMUM, BRIO_MINIMUM, BRIO_REACTION } BrioQuantityKind;

typedef struct {
    BrioQuantityKind kind;
    BrioNode formula;
    BrioMesh *mesh; /* NULL for a value that needs no point */
    BrioPart *part;
    int degree;
    GPtrArray *point; /* the coordinates of `at` */
    bool at_centre;   /* of the cell that holds the point */
    double scale;     /* of a reaction */
    bool is_solved;   /* an equation uses it, so Newton's method must follow it */
} BrioQuantity;

/* Anything that has values in the store. One with no mesh has a single value. */
typedef struct {
    BrioFieldKind kind;
    int index;
    const char *name;
    const char *role;
    const BrioSection *section;
    BrioOptions *options;
    int components;

    BrioMesh *mesh;
    const BrioBasis *basis; /* set when the mesh is read */
    BrioPart *part;

    BrioStage stage; /* of what follows */
    BrioNode initial[BRIO_MAX_COMPONENTS];
    BrioQuantity *quantity;

    const BrioFunction *function; /* of its mesh's coordinates, once something has called it */
    BrioStepper *stepper;
    int time_order; /* the highest time derivative that anything takes of it */
    bool is_tested;
} BrioField;

struct BrioMesh {
    int index;
    const BrioSection *section;
    BrioStage stage;
    BrioInstance *instance;
    BrioCoarse *coarse;
    int refine;
    GHashTable *bases; /* an element's name -> BrioBasis */
    int degree;        /* the highest of its fields' */
    int quadrature_degree;

    int dim;                   /* of the space that it lies in */
    const BrioFunction *shape; /* what takes its coordinates there, or NULL */
    BrioField *reference;
    BrioField *position; /* the reference, if the mesh is fixed */
    const BrioSection *motion_section;
    BrioInstance *motion;
    BrioPart *placed; /* the faces whose nodes the motion places; NULL if it places all nodes */
    BrioFrame *frames[2];
};

typedef struct {
    const BrioSection *section;
    const char *plugin;
    BrioInstance *instance; /* NULL if it moves a mesh */
    BrioInstance *geometry; /* if its plugin is a geometry object too */
    brio_equation abi;
    brio_equation_needs needs;
    const BrioComponent *material;
    GPtrArray *fields;
    BrioMesh *mesh; /* NULL if its fields are global unknowns */
    bool moves_mesh;
    BrioPart *part;

    BrioStage stage; /* of what follows */
    int input_count;
    BrioNode *inputs;
    BrioNode outputs[2]; /* the calls that give its outputs, in cells and on faces */
} BrioEquation;

/* An integral that is linear in test functions. */
typedef struct {
    const BrioSection *section;
    BrioMesh *mesh;
    const BrioPart *part;
    int degree;
    BrioNode integrand; /* with the measure */
    BrioNode volume;    /* the determinant of the cell's map, which must be positive */
} BrioIntegral;

/* A residual that is no integral, or where a reaction goes; see BRIO_DISCRETE and BRIO_REACTIONS. */
typedef struct {
    const BrioSection *section;
    const BrioPart *part; /* NULL for a global unknown */
    BrioField *field;
    BrioNode formulas[BRIO_MAX_COMPONENTS];
    bool is_reaction;
} BrioNodalTerm;

typedef enum { BRIO_BY_FORMULA, BRIO_PINNED, BRIO_CLAMPED, BRIO_SYMMETRY } BrioHold;

typedef struct {
    const BrioEntry *entry;
    BrioField *field;
    BrioPart *part; /* NULL at a point */
    double point[3];
    BrioHold hold;
    BrioNode formulas[BRIO_MAX_COMPONENTS]; /* NULL for a component that it leaves alone */
} BrioCondition;

typedef void BrioEvaluator(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                           brio_tracked *components);

/* What the model needs of a system, to let plugins evaluate functions while it is being read. */
typedef struct {
    BrioEvaluator *evaluate_formula; /* whose data is a GPtrArray of expressions */
    BrioEvaluator *evaluate_field;   /* whose data is a BrioField */
    BrioTape *tape;                  /* in the initial state */
} BrioEvaluators;

struct BrioModel {
    BrioDocument *document;
    BrioHost host;
    BrioEvaluators evaluators;
    BrioPool *pool;
    const BrioLanes *lanes;
    BrioClock *clock;
    int depth; /* of the formulas being read */

    GHashTable *parameters;     /* a name -> BrioParameter */
    GHashTable *fields_by_name; /* those that formulas can name */
    GHashTable *geometries;     /* a name -> BrioGeometry */
    GPtrArray *functions;
    GHashTable *probes; /* what its systems have compiled, and share */
    GPtrArray *forms;
    guint64 pattern_count;

    GPtrArray *meshes;
    GPtrArray *fields;
    GPtrArray *equations;
    GPtrArray *integrals;
    GPtrArray *nodal_terms;
    GPtrArray *conditions;
};

typedef struct {
    const BrioEntry *entry;
    BrioStage stage;
    BrioNode formula;
    bool varies;  /* a continuation changes it, so it is not folded into other formulas */
    bool is_used; /* by some formula */
    double value;
} BrioParameter;

/* Copies the document and learns the names in it. `varied` lists the parameters that will change. */
BrioModel *brio_model_new(const BrioDocument *document, BrioWorkplace *workplace, const GPtrArray *varied,
                          GError **error);

/* Reads all that has not yet been needed. The evaluators must be set. */
bool brio_model_read(BrioModel *model, GError **error);

/* Settles how much history is kept. Call it once every formula has been read. */
bool brio_model_choose_steppers(BrioModel *model, GError **error);

/* Places an error from a call such as u(1, 0). Formulas share their nodes, so a call has no line of its own:
 * this names each line that calls the field, or else the field's. */
void brio_blame_callers(const BrioModel *model, const BrioField *field, GError **error);

void brio_model_free(BrioModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioModel, brio_model_free)

/* The parts of reading, for each other's use. Those with a stage do nothing the second time. */

bool brio_parameter_read(BrioModel *model, BrioParameter *parameter, GError **error);
BrioInterpreter brio_model_interpreter(BrioModel *model);

/* NULL with no error if there is no geometry object of that name. */
const BrioFunction *brio_geometry_function(BrioModel *model, const char *name, GError **error);
const BrioFunction *brio_field_function(BrioModel *model, BrioField *field, GError **error);
void brio_geometry_free(gpointer geometry);

bool brio_meshes_declare(BrioModel *model, GError **error);
bool brio_mesh_read(BrioModel *model, BrioMesh *mesh, GError **error);
void brio_mesh_free(BrioMesh *mesh);

/* The mesh that the section names under "mesh", or the only one. */
BrioMesh *brio_section_mesh(const BrioModel *model, const BrioSection *section, GError **error);

bool brio_motion_read(BrioModel *model, BrioMesh *mesh, GError **error);

BrioField *brio_field_add(BrioModel *model, BrioFieldKind kind, const BrioSection *section);
bool brio_fields_declare(BrioModel *model, GError **error);
bool brio_fields_check(BrioModel *model, GError **error);
bool brio_field_read(BrioModel *model, BrioField *field, GError **error);
bool brio_unknown_read_residual(BrioModel *model, BrioField *unknown, GError **error);
void brio_field_free(BrioField *field);

/* Whether the name may be given to a parameter, a field, an unknown or a quantity. */
bool brio_name_is_free(const BrioModel *model, const char *name, const char *place, GError **error);

extern const brio_option brio_quantity_schema[];
bool brio_quantity_read(BrioModel *model, BrioField *field, GError **error);

/* Makes Newton's method follow the quantities that the formulas use, and those that these use. */
bool brio_quantities_join(BrioModel *model, int count, const BrioNode *formulas, GError **error);

/* Adds the equation that a component brings to an [equation] or a [motion] section. */
BrioEquation *brio_equation_add(BrioModel *model, const BrioSection *section, const BrioComponent *component,
                                const brio_equation *abi, GError **error);

/* Lets the options have the keys of the equation's coefficients and of its material's. */
void brio_equation_allow(const BrioEquation *equation, BrioOptions *options);

bool brio_equations_declare(BrioModel *model, GError **error);
bool brio_equation_bind(BrioModel *model, BrioEquation *equation, GError **error);
bool brio_equation_read(BrioModel *model, BrioEquation *equation, GError **error);
bool brio_equation_add_terms(BrioModel *model, BrioEquation *equation, GError **error);
void brio_equation_free(BrioEquation *equation);

/* The components of an output; those of a matrix row by row, with 3 or `dim` in a row. */
bool brio_equation_output(BrioModel *model, BrioEquation *equation, int output, BrioVector *value,
                          GError **error);

bool brio_conditions_read(BrioModel *model, GError **error);
void brio_condition_free(BrioCondition *condition);

#endif
