/* The elastic and the plastic part of a deformation, for an isotropic solid. With the plastic strain p,
 *
 *                            small strains    large strains: F = Fe Fp, Fp = exp(p), P = Fp^-1
 *     elastic strain e       strain - p       log(Ce) / 2,   Ce = P C P
 *     stress, from T(e)      T                P Ce^-1 T P
 *     p after a flow d       p + d            -log(P exp(-2 d) P) / 2
 *
 * T is Mandel's stress. The exponential keeps the volume exactly if d has no trace. */
#ifndef PLASTIC_SPLIT_H
#define PLASTIC_SPLIT_H

#include "hencky.h"

typedef struct {
    bool is_small;
    brio_tensor plastic;
    brio_tensor elastic;
    brio_tensor unstretch; /* P */
    brio_tensor metric;    /* Ce */
} Split;

static inline Split split_strain(brio_tensor strain, const brio_scalar *plastic, brio_scalar is_small)
{
    Split split = {.is_small = brio_real(is_small) > 0.5,
                   .plastic = brio_tensor_symmetric(brio_tensor_from_entries(3, plastic))};
    if (split.is_small) {
        split.elastic = brio_tensor_subtract(brio_tensor_symmetric(strain), split.plastic);
        return split;
    }
    split.unstretch = brio_tensor_exp(brio_tensor_scale(-1, split.plastic));
    /* (Ce - I) / 2, so summed that a tiny strain keeps its digits. */
    const brio_tensor unstrained =
        brio_tensor_shift(brio_tensor_multiply(split.unstretch, split.unstretch), -1);
    const brio_tensor green = brio_tensor_combine(
        1, brio_tensor_transform(split.unstretch, brio_tensor_symmetric(strain)), 0.5, unstrained);
    split.elastic = hencky_strain(green);
    split.metric = brio_tensor_shift(brio_tensor_scale(2, green), 1);
    return split;
}

/* T must have the principal axes of the elastic strain. */
static inline brio_tensor stress_of_split(const Split *split, brio_tensor t)
{
    if (split->is_small)
        return t;
    const brio_tensor relaxed = brio_tensor_multiply(brio_tensor_inverse(split->metric), t);
    return brio_tensor_symmetric(brio_tensor_transform(split->unstretch, relaxed));
}

static inline brio_tensor plastic_strain_after(const Split *split, brio_tensor flow)
{
    if (split->is_small)
        return brio_tensor_add(split->plastic, flow);
    const brio_tensor step = brio_tensor_exp(brio_tensor_scale(-2, flow));
    return brio_tensor_scale(-0.5, brio_tensor_log(brio_tensor_transform(split->unstretch, step)));
}

#endif
