/* The [adapt] section: which fluxes are estimated, and when a cell is split or joined. */
#pragma once

#include "read/names.h"

/* Rows of vectors whose error is estimated on some cells. */
typedef struct {
    const BrioMesh *mesh;
    const BrioSubdomain *subdomain;
    const BrioField *field; /* whose nodes the estimator gets, and whose size tells what is rounding */
    bool has_own_units;     /* it is not the gradient of that field */
    int rows;
    BrioNode entries[3 * BRIO_MAX_ENTRIES]; /* [row][dimension of space] */
} BrioFlux;

/* It owns all that it points to. */
typedef struct {
    BrioInstance *estimator; /* whose options are the section's */
    GArray *fluxes;
    BrioSubdomain *own_subdomain;
    int steps;       /* how often to adapt and solve again */
    int first_steps; /* the same for the first state */
} BrioAdaptivity;

/* With no section it has the defaults, and takes no steps. */
BrioAdaptivity *brio_adaptivity_read(BrioReader *reader, const BrioSection *section, GError **error);
void brio_adaptivity_free(BrioAdaptivity *adaptivity);
