/* A model laid out on one refinement of its meshes: its nodes, its values and their numbering.
 *
 * The layout never changes. Adaptation makes a new system and moves the values over. */
#ifndef BRIO_SYSTEM_SYSTEM_H
#define BRIO_SYSTEM_SYSTEM_H

#include "system/store.h"

/* What reading a value does. */
typedef enum {
    BRIO_STARTING, /* a field is filled from its initial formula when it is first needed */
    BRIO_FROZEN,   /* values are as they stand; only quantities are computed, when first needed */
    BRIO_LIVE,     /* dependents are computed when first needed, and all come with gradients */
} BrioMode;

/* A field's values: for each node, its components. */
typedef struct {
    const BrioSpace *space; /* NULL for a single value */
    int first;
    int count; /* 0 until it is laid out */
    BrioStage stage;
} BrioSlice;

typedef struct {
    BrioForest *forest;
    GPtrArray *spaces;
    double (*extents)[3];    /* see BrioSpace */
    GHashTable *locators[2]; /* a part -> its locator, as the mesh is now and as it was at first */
} BrioLayer;

typedef struct {
    BrioModel *model;
    BrioMode mode;
    BrioLayer *layers; /* for each mesh */
    BrioSlice *slices; /* for each field */
    BrioStore store;
    BrioTape tape;
    bool is_measured; /* its quantities are those of its present values */
    int shape_count;  /* how often a parameter has changed */

    struct BrioAssembly *assembly; /* made when it is first needed */
} BrioSystem;

/* Reads a model and lays it out on its meshes as the file refines them. The system is not complete. */
BrioSystem *brio_system_read(BrioModel *model, GError **error);

/* Lays the model out on other forests, one GByteArray of splits for each mesh. It is not complete. */
BrioSystem *brio_system_new(BrioModel *model, const GPtrArray *splits, GError **error);

/* Places the nodes, applies the conditions and numbers the equations. The values are still to be set. */
bool brio_system_complete(BrioSystem *system, GError **error);

BrioSystem *brio_system_ref(BrioSystem *system);
void brio_system_unref(BrioSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSystem, brio_system_unref)

static inline const BrioForest *brio_system_forest(const BrioSystem *system, const BrioMesh *mesh)
{
    return system->layers[mesh->index].forest;
}

static inline int brio_value_index(const BrioSystem *system, const BrioField *field, int node, int component)
{
    return system->slices[field->index].first + node * field->components + component;
}

int brio_system_cell_count(const BrioSystem *system);

/* The cells that a part has; of a boundary, those with the given face in it. */
GArray *brio_system_cells(const BrioSystem *system, const BrioMesh *mesh, const BrioPart *part, int face);

/* The place of a node in the first cell that has it. */
BrioPlace brio_node_place(const BrioSpace *space, int node);

/* Gives a field its nodes and its values, if it has none yet. */
bool brio_system_lay_out(BrioSystem *system, const BrioField *field, GError **error);

/* Makes sure that a field's values can be read, as the mode has it. */
bool brio_system_require(BrioSystem *system, const BrioField *field, GError **error);

/* Finds a point of a part, on the mesh as it is now or as it was at first. `slopes` may be NULL. */
bool brio_system_locate(BrioSystem *system, const BrioMesh *mesh, const BrioPart *part, bool reference,
                        const double *point, BrioPlace *place, double slopes[3][3], GError **error);

/* Forgets the locators of meshes that move, or of all. */
void brio_system_forget_positions(BrioSystem *system, bool all);

/* start.c: the initial state. */

/* Sets the present values from the initial formulas at a time. Conditions are not applied. */
bool brio_system_evaluate_initial(BrioSystem *system, double time, GError **error);

/* Takes the values as they stand in the store, after they have been set. */
void brio_system_freeze(BrioSystem *system);

/* Fills a field from its initial formula, or from its mesh. */
bool brio_system_start_field(BrioSystem *system, const BrioField *field, GError **error);

/* After a parameter has changed: places the reference nodes again, and outdates all dependents. */
bool brio_system_reshape(BrioSystem *system, GError **error);

/* Makes the hanging nodes of a field follow their masters, at one level of the history. */
void brio_system_hang(BrioSystem *system, const BrioField *field, int level);

/* motion.c: the positions of nodes. */

bool brio_system_place_reference(BrioSystem *system, const BrioMesh *mesh, GError **error);

/* Puts the nodes of a moving mesh where the present values have them; with `all`, its free nodes too. */
bool brio_system_place_moving(BrioSystem *system, const BrioMesh *mesh, bool all, GError **error);
void brio_system_tie_to_motion(BrioSystem *system, const BrioMesh *mesh);

/* conditions.c, holds.c: dependents from [dirichlet]. */

bool brio_system_apply_conditions(BrioSystem *system, GError **error);

/* numbering.c */

bool brio_system_number(BrioSystem *system, GError **error);

/* The field that a value belongs to. */
const BrioField *brio_system_field_of(const BrioSystem *system, int value);

/* "u_x at (0.5, 1)", for messages. */
char *brio_system_describe_value(BrioSystem *system, int value);
char *brio_system_describe_place(BrioSystem *system, BrioMesh *mesh, const BrioPlace *place);

/* history.c: values in time, and from mesh to mesh. */

/* Sets the values and their history for the start of a run whose first step will be `step`. */
bool brio_system_start(BrioSystem *system, double step, GError **error);

/* Makes the present the past, and moves the clock on by `step`, to `time`. */
void brio_system_advance(BrioSystem *system, double step, double time);

/* Works out what the history adds to the time derivatives, after either or the clock has been set. */
void brio_system_weigh_history(BrioSystem *system);

/* A combination of a value's levels. */
double brio_system_combine(const BrioSystem *system, const brio_weights *weights, int value);

/* Takes all values and all history from a system on other forests of the same meshes. */
bool brio_system_transfer(BrioSystem *system, const BrioSystem *old, GError **error);

/* quantities.c */

/* Computes the quantities that the solve does not follow. */
bool brio_system_measure(BrioSystem *system, GError **error);

/* Fails if a quantity's point is outside a mesh that stands still, so that no solve is spent first. */
bool brio_system_check_points(BrioSystem *system, GError **error);

/* A quantity, as the mode has it.*/
brio_tracked brio_quantity_evaluate(BrioSystem *system, const BrioField *field);

#endif
