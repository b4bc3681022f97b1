/* Arithmetic on batches of cells, one cell to a SIMD lane.
 *
 * A pack is `width` doubles, one for each lane, and is aligned to its size. lanes.c is compiled
 * once for each instruction set, and one of the tables is chosen at run time. */
#pragma once

#include "formula/expression.h"

enum {
    BRIO_MAX_LANES = 8,
    BRIO_TILE = 3,
    BRIO_DERIVATIVE_KINDS =
        30, /* of a shape function: 3 components, each with 3 first and 6 second derivatives */
};

/* A number of shape functions, rounded up to whole tiles: the length of a row of a table. */
static inline int brio_padded(int count)
{
    return (count + BRIO_TILE - 1) / BRIO_TILE * BRIO_TILE;
}

/* One part of a block of a cell's matrix:
 *
 *     block[a][b] += sum over points q of  test[q][a] coefficient[q] trial[q][b],
 *
 * where the tables are numbers, the same in every lane, and the rest are packs. */
typedef struct {
    const double *test;
    const double *coefficient;
    const double *trial;
} BrioProduct;

typedef struct {
    int point_count;
    int row_count;
    int column_count;
    int product_count;
    const BrioProduct *products; /* those with one test table follow each other */
    double *scratch;             /* BRIO_TILE packs for each test table and point */
    double *block;               /* which is overwritten */
    int row_stride;              /* in packs */
} BrioContraction;

typedef struct {
    brio_instruction_set instruction_set;
    const char *name;
    int width;

    /* One of the operations from BRIO_OP_ADD to BRIO_OP_DIVIDE, on `count` packs. */
    void (*arithmetic)(BrioOp op, int count, double *result, const double *a, const double *b,
                       const double *c);

    bool (*all_zero)(int count, const double *packs);

    /* packs[q] = sum over a of table[q][a] coefficients[a] */
    void (*interpolate)(int point_count, int count, const double *table, const double *coefficients,
                        double *packs);

    /* sums[a] += sum over q of table[q][a] packs[q]; the sums have room for whole tiles */
    void (*integrate)(int point_count, int count, const double *table, const double *packs, double *sums);

    void (*contract)(const BrioContraction *contraction);
} BrioLanes;

extern const BrioLanes brio_lanes_portable;
extern const BrioLanes brio_lanes_avx2;
extern const BrioLanes brio_lanes_avx512;

/* The widest that this processor runs, or a narrower one that BRIO_SIMD names. */
const BrioLanes *brio_lanes_choose(void);

/* Zeroed and aligned room for packs. Free it with free(). */
double *brio_packs_new(const BrioLanes *lanes, size_t count);
