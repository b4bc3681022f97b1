/* A Jacobian that is kept as its derivatives at the points of the cells, a cell to a SIMD lane.
 *
 *     a vector   | unknowns | links | sinks |      a fixed dof reads 0 from a sink, and adds to it in vain
 *
 * A chunk is a run of batches, with a sink of its own. Chunks of one colour share no place, so threads can
 * take them at once, and each sum has the same order for any number of threads. */
#ifndef MULTIGRID_CELLS_H
#define MULTIGRID_CELLS_H

#include "sparse.h"
#include "tables.h"

enum { LANES = 8, MOST_CHUNKS = 64, MOST_COMPONENTS = 9 };

/* Compiles a function, with all that it calls, for processors with and without wide vectors. */
#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED __attribute__((flatten, target_clones("fma", "default")))
#else
#define VECTORISED __attribute__((flatten))
#endif

/* A derivative d_ij that is not zero. A factor is KINDS x its component + its kind. */
typedef struct derivative {
    uint8_t test;
    uint8_t trial;
    bool is_uniform; /* its numbers are [lane], and else [point][lane]; neither has the points' weights */
    int first;       /* among the batch's numbers */
} derivative;

typedef struct batch {
    int count;
    derivative *derivatives;
    float *numbers;
} batch;

typedef struct cell_sum {
    tables tables;
    int cell_count;
    int batch_count;
    batch *batches;
    int *places;                          /* [batch][component][function][lane] */
    uint8_t trial_kinds[MOST_COMPONENTS]; /* a bit for each that a component has */
    int chunk_length;
    int colour_count;
    uint64_t colours[MOST_CHUNKS]; /* a bit for each of its chunks */
} cell_sum;

/* It owns all but the Jacobian. */
typedef struct cells {
    const brio_cell_jacobian *jacobian;
    int order;
    int first_sink;
    int length;
    int components;
    int sum_count;
    cell_sum *sums;
    sparse links[2]; /* the rows of C, and of R */
    double scale;    /* it is this times J, which keeps its numbers within single precision */
    void **scratch;  /* for each worker: 2 KINDS components + 2 arrays of a pack for each function or point */
} cells;

/* NULL if the field has too many components, or second derivatives. */
cells *cells_new(const brio_cell_jacobian *jacobian);
void cells_free(cells *cells);

/* Copies the present weights of the links. */
void cells_take_links(cells *cells);

static inline const int *batch_places(const cells *cells, const cell_sum *sum, int batch)
{
    return sum->places + (size_t)batch * cells->components * sum->tables.function_count * LANES;
}

/* Some batches in a row, for one thread. */
typedef struct chunk {
    const cells *cells;
    const cell_sum *sum;
    int first;
    int end;
    int worker;
} chunk;

/* Calls the job for every chunk of every sum, colour by colour. */
void cells_run(const cells *cells, void (*job)(const chunk *chunk, void *data), void *data);

#endif
