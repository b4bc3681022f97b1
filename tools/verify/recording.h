/* What the kernel gives one of a plugin's functions in a real problem, and what it asks of it. */
#pragma once

#include "model/model.h"
#include "verify/fixture.h"

typedef struct {
    const BrioEquation *equation;
    const char *plugin;
    Fixture *fixture;
    BrioBatchFunction *called; /* the kernel's */

    bool wants_points;
    bool *is_varied; /* for each input slot: the kernel differentiates by it */
    bool *is_used;   /* for each output slot: it takes that derivative */

    /* Some of the points, each with all its input slots: a sample that does not depend on the order of the
     * calls, and then those with the least and the greatest value of each of the fixture's inputs. */
    GTree *sample;
    gpointer last_key;
    double **extremes;
    GMutex lock;
} Recording;

/* Until the array is freed, each call of an equation or a material in the model is recorded. */
GPtrArray *start_recordings(const BrioModel *model);

/* The points, which still belong to the recording. */
GPtrArray *recorded_points(const Recording *recording);
