/* The geometry of a cell, and derivatives in it, as expressions in the positions of its nodes.
 *
 * Since the map of the cell is part of every weak form's expression, differentiating that by the
 * nodes' positions gives the exact shape derivative of any equation. */
#ifndef BRIO_MODEL_FRAME_H
#define BRIO_MODEL_FRAME_H

#include "model/model.h"

/* With local coordinates s and position x. Entries past a dimension are zero. */
struct BrioFrame {
    BrioModel *model;
    BrioMesh *mesh;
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

/* The frame of the mesh as it is now, or as it was in the initial state. */
const BrioFrame *brio_mesh_frame(BrioModel *model, BrioMesh *mesh, bool reference);

BrioNode brio_field_leaf(BrioModel *model, const BrioField *field, int component);
BrioNode brio_test_leaf(BrioModel *model, const BrioField *field, int component);
BrioNode brio_uniform_leaf(BrioModel *model, const double *address, unsigned traits);
BrioNode brio_time_leaf(BrioModel *model);

/* A component of a function of the arguments. */
BrioNode brio_call_node(BrioModel *model, const BrioFunction *function, int component,
                        const BrioNode *arguments);

/* Each of these returns NULL after setting the error. */

/* Differentiated derivative[i] times by local coordinate i. */
BrioNode brio_local_derivative(BrioModel *model, BrioNode node, const int derivative[3], GError **error);

/* d / dx_axis. On a curve or a surface it is a component of the gradient along it. */
BrioNode brio_spatial_derivative(const BrioFrame *frame, BrioNode node, int axis, GError **error);

/* d / dt at a fixed point of space; with no frame, at a fixed point of the cell. */
BrioNode brio_time_derivative(BrioModel *model, const BrioFrame *frame, BrioNode node, GError **error);

#endif
