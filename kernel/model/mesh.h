/* A [mesh] before it is refined. It owns its instances, its coarse cells, its elements and its maps. */
#pragma once

#include "mesh/stored.h"
#include "model/field.h"
#include "space/anchors.h"

typedef struct BrioCellMap BrioCellMap;

typedef enum { BRIO_CARTESIAN, BRIO_AXISYMMETRIC, BRIO_SPHERICAL } BrioCoordinates;

struct BrioMesh {
    int index;
    const BrioSection *section;
    BrioInstance *instance;
    BrioCoarse *coarse;
    int refine;
    BrioStoredMesh *stored;         /* NULL, or the cells that a mesher has made in place of the plugin's */
    BrioAnchors *anchors;           /* and then the plugin's */
    const BrioCoarse *first_coarse; /* the plugin's cells */
    GHashTable *elements;           /* by their names */
    int degree;                     /* the highest of its fields' */
    int quadrature_degree;

    int dim;                   /* of the space that it lies in */
    const BrioFunction *shape; /* what takes its coordinates there, or NULL */
    BrioCoordinates coordinates;
    BrioSubdomain *axis; /* the faces where the radius x is 0; NULL if x is no radius */
    double axis_width;   /* a smaller radius counts as 0 */

    BrioField *reference;
    BrioField *origin;   /* where its points were at the start: the reference, unless it has been remeshed */
    BrioField *surface;  /* the shape's interpolant; it has components only if a field deforms the shape */
    BrioField *position; /* the reference, if the mesh is fixed */
    BrioCellMap *reference_map;
    BrioCellMap *origin_map; /* the same, but with the origin for its position */
    BrioCellMap *map;        /* the reference map, if the mesh is fixed */
    BrioCellMap *plain_map; /* the reference map with no coordinates and no span, for the motion's equation */

    const BrioSection *motion_section;
    BrioInstance *motion;
    BrioSubdomain *placed; /* the faces whose nodes the motion places; NULL if it places all nodes */
};

static inline bool brio_mesh_moves(const BrioMesh *mesh)
{
    return mesh->position != mesh->reference;
}

/* Whether a field's components turn across a periodic seam. Its cells then keep their own nodes there. */
static inline bool brio_field_turns(const BrioField *field)
{
    return field->mesh->coarse->is_turned && !field->mesh->shape && !field->element->map &&
           (field->is_vector || field->matrix || field->kind == BRIO_FIELD_POSITION);
}

/* Whether it has a shape, which depends on neither time nor an unknown. */
static inline bool brio_mesh_has_fixed_shape(const BrioMesh *mesh)
{
    return mesh->shape && !(mesh->shape->traits & BRIO_USES_CHANGING);
}

/* Whether its initial shape changes with a parameter that a study varies. */
static inline bool brio_mesh_follows_parameter(const BrioMesh *mesh)
{
    return brio_options_traits(mesh->instance->options) & BRIO_USES_PARAMETER;
}
