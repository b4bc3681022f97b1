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
};

/* The map of a mesh whose nodes lie at `nodes`: its reference or its position. Free it with g_free(). */
BrioCellMap *brio_cell_map_new(const BrioModel *model, const BrioMesh *mesh, const BrioField *nodes);

/* dV / ds on a region, or dS / ds on a boundary. */
static inline BrioNode brio_cell_map_measure(const BrioCellMap *map, const BrioSubdomain *subdomain)
{
    return subdomain->of_faces ? map->face_area : map->volume;
}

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
