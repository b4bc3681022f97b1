/* The [remesh] section: asking a mesher whether a mesh should be made anew, and for the new one. */
#pragma once

#include "discrete/discrete.h"
#include "evaluate/point.h"

/* It owns its instance and its arrays. */
typedef struct {
    brio_old_mesh abi; /* first, so that it leads to the rest */
    BrioDiscrete *discrete;
    BrioInstance *mesher;
    const BrioMesh *mesh;
    BrioPointEvaluator *sampler; /* of the numbers in a brio_old_point */
    brio_coarse_mesh coarse;
    GPtrArray *arrays; /* of that */
    double *errors;    /* of the cells, during a call of the mesher that has asked for them */
} BrioRemeshing;

/* Call it once the model is read. It gives NULL with no error if there is no such section. */
BrioRemeshing *brio_remeshing_read(BrioDiscrete *discrete, GError **error);
void brio_remeshing_free(BrioRemeshing *remeshing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioRemeshing, brio_remeshing_free)

bool brio_remeshing_is_due(BrioRemeshing *remeshing, bool *is_due, GError **error);

/* A new mesh for the present state, as mesh/stored.h has it. */
GVariant *brio_remeshing_make(BrioRemeshing *remeshing, GError **error);
