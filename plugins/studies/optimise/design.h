/* The optimiser's variables x, which have no units: they are 0 at the state where the design is made, and
 * their Euclidean norm is the relative change of the inputs. For a field that is an integral norm. */
#pragma once

#include "derivatives/derivatives.h"
#include "derivatives/mass.h"

/* One for each parameter, and then for each field. */
typedef struct {
    const char *name;
    double low; /* infinite if there is no bound */
    double high;
    double scale; /* the change that counts as large */
} Range;

/* The variables of one parameter, or of one field. It owns its array and its matrix. */
typedef struct {
    const Range *range;
    int64_t first;
    int64_t count;
    double *origin; /* the values at x = 0 */
    Mass *mass;     /* NULL for a parameter */
    bool follows;   /* it is a parameter whose formula has another varied one in it */
} Block;

/* It serves for one mesh. It borrows the inputs and the ranges. */
typedef struct {
    brio_discrete *problem;
    const Inputs *inputs;
    int block_count;
    Block *blocks;
    int64_t count;        /* of variables */
    brio_vector *changes; /* of the pinned values, at x = 0 */
} Design;

brio_result design_new(brio_discrete *problem, const Inputs *inputs, const Range *ranges, Design **design);
void design_free(Design *design);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Design, design_free)

/* The size of a block's values; and how far they must change to bring a function to 0, to first order, but no
 * further than the bounds are apart. That is 0 if nothing can be said. */
double design_size(const Design *design, int block);
double design_reach(const Design *design, int block, const Derivatives *function);

/* Those of x. */
void design_bounds(const Design *design, double *low, double *high);

/* Sets the inputs. */
brio_result design_apply(const Design *design, const double *x);

/* The derivatives by x. */
brio_result design_gradient(const Design *design, const Derivatives *derivatives, double *gradient);
