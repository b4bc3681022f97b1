/* One number that tells whether any of many angles or directions has changed: the sum of sin(i) x_i. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double sum;
    int count;
} BrioDigest;

static inline void brio_digest_add(BrioDigest *digest, double number)
{
    digest->count++;
    digest->sum += sin(digest->count) * number;
}

/* A study that only differentiates by its parameter changes a digest by far less than this. */
static inline bool brio_digests_differ(BrioDigest a, BrioDigest b)
{
    return fabs(a.sum - b.sum) > 1e-4;
}
