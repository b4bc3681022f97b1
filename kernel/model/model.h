/* What a problem file means: meshes, fields, equations, conditions and quantities, as expressions.
 *
 * The model owns all of these, its copies of the document and the plugins. It has no refined mesh and no
 * values. Once read it is constant, except that its pool and its functions grow with each new formula. */
#pragma once

#include <brio/discrete.h>

#include "formula/lanes.h"
#include "model/terms.h"

/* Something that is needed while it is BRIO_BEGUN depends on itself. */
typedef enum { BRIO_UNTOUCHED, BRIO_BEGUN, BRIO_DONE } BrioStage;

typedef struct {
    const BrioEntry *entry;
    int index;
    BrioNode formula;
    bool varies;    /* a study changes it, so it is not folded into other formulas */
    bool is_free;   /* the first study does, and it then forgets the parameters in its own formula */
    bool is_shaken; /* it has time derivatives */
    bool is_used;   /* by some formula */
    bool matters;   /* a formula uses it that is not another parameter's */
} BrioParameter;

/* Where the history at the start comes from: nowhere, the initial state, or the initial formulas. */
typedef enum { BRIO_NO_HISTORY, BRIO_IMPULSIVE, BRIO_EXACT } BrioHistory;

/* How the problem goes on in time. */
typedef struct {
    bool has_rates;             /* whether time derivatives are kept; if not they are 0 */
    const BrioSection *section; /* of the study that marches; NULL if none does, and then t is 0 */
    const brio_option *others;  /* that study's own keys */
    double start;
    double first_step;
    BrioHistory history;
    bool starts_steady;                 /* the initial formulas are only a guess at the steady state */
    GPtrArray *steppers;                /* their instances, the section's own first */
    int past_count;                     /* how many past states the steppers need */
    bool takes_stages;                  /* the study can */
    const struct brio_tableau *tableau; /* of the section's stepper, which is then the only one; or NULL */
} BrioClock;

typedef struct {
    BrioDocument *source;   /* as it was given */
    BrioDocument *document; /* with what equations have added */
    BrioContext *context;
    BrioHost host;
    BrioPool *pool;
    const BrioLanes *lanes;
    BrioClock clock;
    brio_variant variant; /* how the file is to be read */
    bool has_forgotten;   /* a free parameter's first value has come from others that vary */

    GPtrArray *parameters; /* each list is in the order of the file */
    GPtrArray *geometries; /* their instances */
    GPtrArray *functions;
    GPtrArray *meshes;
    GPtrArray *fields; /* first the reference and the position of each mesh */
    GPtrArray *equations;
    GPtrArray *integrals;
    GPtrArray *point_terms; /* the integrals at a point, or along junctions */
    GPtrArray *nodal_terms;
    GPtrArray *conditions;
} BrioModel;

/* An empty model with a copy of the document, and the plugins that it asks for. */
BrioModel *brio_model_new(const BrioDocument *document, BrioContext *context, GError **error);
void brio_model_free(BrioModel *model);

BrioField *brio_model_add_field(BrioModel *model, BrioFieldKind kind, const BrioSection *section);

/* A function of no arguments and no components, for the caller to fill in. */
BrioFunction *brio_model_add_function(BrioModel *model, BrioFunctionEvaluator *evaluate);

/* Copies it into the list that it belongs in. */
void brio_model_add_integral(BrioModel *model, BrioIntegral integral);

/* The quantities and the global unknowns. The caller frees the array. */
GPtrArray *brio_model_results(const BrioModel *model);

/* Whether any equation or material has a state at its points. */
bool brio_model_remembers(const BrioModel *model);
