/* What [time] offers to other studies: `find_study` gives a MarchService for the name MARCH_SERVICE. */
#pragma once

#include <brio/study.h>

#define MARCH_SERVICE "march-adjoint"

/* The derivatives of some formulas at the end of the march, with its steps and its meshes held. */
typedef struct {
    int count;
    const char *const *formulas; /* as for `pull_back` */
    int name_count;
    const char *const *names;      /* of varied parameters */
    double *by_names;              /* [count][name_count] */
    brio_vector *const *by_pinned; /* NULL, or [count] of all dofs: by what `change_pinned` adds to each */
} MarchGradient;

typedef struct {
    size_t size;

    /* Makes the march record its states. Call it from `begin`, before either of the others. */
    void (*record)(void *self, brio_discrete *problem);

    /* Marches from the start with the present parameters and pinned changes, and stays at the end. It takes
     * the last march's steps if they are known, and accepts no state. */
    brio_result (*march_again)(void *self, brio_discrete *problem);

    /* The present state must be the end of a march, and stays as it is. Unless that march is the last one
     * recorded, it is taken again. */
    brio_result (*differentiate)(void *self, brio_discrete *problem, const MarchGradient *gradient);
} MarchService;
