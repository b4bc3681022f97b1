/* What the user's keys ask of the cells. */
#pragma once

#include "size-field.h"
#include "topology.h"

typedef struct {
    brio_context *context;
    double quality;
    double max_error; /* or 0 */
    double edge_angle;
    double corner_angle;
    double min_size;
    double max_size;
    double gradation;
    double max_cells;
} wishes;

/* The old mesh, as it is now. */
typedef struct {
    const brio_old_mesh *old;
    topology *topology;
    GArray *patches;
} survey;

/* Whether some cell is too poor, or too far from its size. */
brio_status find_fault(const wishes *wishes, const survey *survey, bool *has_fault);

/* Demands the sizes all over the mesh. Those that are inherited from the old cells are multiplied by `scale`.
 * Stores how many triangles would have just the unscaled sizes, or 0 if none is inherited. */
brio_status demand_sizes(const wishes *wishes, const survey *survey, double scale, size_field *field,
                         double *expected_count);

brio_status fail_for_count(const wishes *wishes, point where);
