/* The map x(s) from a cell's local coordinates to space, as expressions in the positions of its nodes.
 *
 * Since the map is part of every weak form's expression, differentiating that by the nodes' positions
 * gives the exact shape derivative of any equation. */
#pragma once

#include "model/symbols.h"

/* The pool owns the expressions. Entries past a dimension are zero. */
struct BrioCellMap {
    const BrioModel *model;
    const BrioMesh *mesh;
    int cell_dim;
    int dim; /* of the frame that equations see: the mesh's, or 3 if that has coordinates or a span */
    BrioNode coordinates[3]; /* the mesh's own; the position too, unless it has a shape */
    BrioNode position[3];
    BrioNode velocity[3];
    BrioNode inverse[3][3]; /* ds_i / dx_k, along the cell */
    BrioNode volume;        /* dV / ds */
    BrioNode size;
    BrioNode face_normal[3];
    BrioNode face_area;

    /* Of a curve in the plane or a surface in space. */
    BrioNode normal[3];
    BrioNode tangents[2][3];
    BrioNode curvature[2][2];

    /* Of the directions that the frame has beyond the mesh's; see gradient.c. */
    bool turns[3];
    BrioNode drift[3]; /* dx_k / dz */
    BrioNode girth;    /* the factor of every measure: 2 pi r, 4 pi r^2 or 1 */
};

/* The map of a mesh whose nodes lie at `nodes`: its reference or its position. A plain one ignores
 * coordinates and spans. Free it with g_free(). */
BrioCellMap *brio_cell_map_new(const BrioModel *model, const BrioMesh *mesh, const BrioField *nodes,
                               bool is_plain);

/* On a junction: the unit vector that lies in the face, and points out of it across the junction. */
void brio_cell_map_conormal(const BrioCellMap *map, BrioNode m[3]);

/* numerator / r; or on the axis, the limit. */
BrioNode brio_over_radius(const BrioCellMap *map, BrioNode numerator, BrioNode limit);

/* dV / ds on a region, or dS / ds on a boundary. On junctions it is only the girth. */
static inline BrioNode brio_cell_map_measure(const BrioCellMap *map, const BrioSubdomain *subdomain)
{
    if (subdomain->junctions)
        return map->girth;
    return brio_multiply(map->model->pool, map->girth, subdomain->of_faces ? map->face_area : map->volume);
}

/* gradient.c */

typedef enum { BRIO_OF_SCALARS, BRIO_OF_TENSOR, BRIO_ALONG_FACE } BrioGradientKind;

/* Stores gradient[component][map->dim]. Unless they are scalars, 3^n components are a tensor of rank n. */
bool brio_gradient(const BrioCellMap *map, BrioGradientKind kind, int count, const BrioNode *tensor,
                   BrioNode *gradient, GError **error);

/* Whether the formulas use fields, all of which live on boundaries. */
bool brio_lives_on_boundary(int count, const BrioNode *formulas);

/* jumps.c */

/* The formula as the cell across a face has it, but with this side's normal. */
BrioNode brio_other_side(const BrioCellMap *map, BrioNode node);

/* (degree + 1)^2 times the area of a face over the volume of the cell. */
BrioNode brio_trace_bound(const BrioCellMap *map);

/* derivatives.c. Each returns NULL after setting the error. */

/* A component of the gradient. On a curve or a surface, and of a field that lives on a boundary, that is the
 * surface gradient. */
BrioNode brio_spatial_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error);

/* d/dx_axis. It is the same, except that a field which is the height of a boundary is a function over that
 * boundary as it was at first. */
BrioNode brio_coordinate_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error);

/* A component of the gradient along a boundary, (I - n n) grad. */
BrioNode brio_surface_derivative(const BrioCellMap *map, BrioNode node, int axis, GError **error);

/* d/dt at a fixed point of space; with no map, at a fixed point of the cell. A field on a boundary is
 * followed along the normal, and a height along the first normal. */
BrioNode brio_time_derivative(const BrioModel *model, const BrioCellMap *map, BrioNode node, GError **error);
