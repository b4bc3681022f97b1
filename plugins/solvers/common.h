/* What every solver needs: arrays, a look at the matrix, and one wording for each failure. */
#ifndef SOLVERS_COMMON_H
#define SOLVERS_COMMON_H

#include <brio/solver.h>

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* An array of zeros. NULL always means that memory has run out, even if the array is empty. */
#define NEW_ARRAY(type, count) ((type *)calloc((size_t)(count) + 1, sizeof(type)))

/* The most unknowns that the solver dense takes. */
enum { MAX_DENSE_ORDER = 5000 };

static inline bool is_complex(const brio_matrix *matrix)
{
    return matrix->size > offsetof(brio_matrix, is_complex) && matrix->is_complex;
}

/* The number of entries in this rank's rows. */
static inline int64_t entry_count(const brio_matrix *matrix)
{
    return matrix->row_count > 0 ? matrix->row_starts[matrix->row_count] : 0;
}

/* Where a local row stores a global column, or -1. */
static inline int64_t find_entry(const brio_matrix *matrix, int64_t row, int64_t column)
{
    int64_t low = matrix->row_starts[row];
    int64_t high = matrix->row_starts[row + 1];
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (matrix->columns[middle] == column)
            return middle;
        if (matrix->columns[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return -1;
}

static inline double diagonal_entry(const brio_matrix *matrix, int64_t row)
{
    int64_t at = find_entry(matrix, row, matrix->first_row + row);
    return at < 0 ? 0 : matrix->entries[at];
}

/* In the real form of a complex matrix, that of the complex entry. */
static inline double diagonal_modulus(const brio_matrix *matrix, int64_t row)
{
    const int64_t beside = is_complex(matrix) ? find_entry(matrix, row, (matrix->first_row + row) ^ 1) : -1;
    const double real = diagonal_entry(matrix, row);
    return beside < 0 ? fabs(real) : hypot(real, matrix->entries[beside]);
}

static inline bool has_role(const brio_block *block, const char *role)
{
    return block->role && strcmp(block->role, role) == 0;
}

static inline bool is_pressure(const brio_matrix *matrix, int64_t row)
{
    return has_role(&matrix->blocks[matrix->row_blocks[row]], "pressure");
}

/* Whether malloc would grant this much more. Ask before a call into a library that aborts if not. */
static inline bool can_reserve(double bytes)
{
    void *volatile trial = bytes < (double)PTRDIFF_MAX ? malloc((size_t)bytes + 1) : NULL;
    bool granted = trial != NULL;
    free(trial);
    return granted;
}

/* The same, for memory that will all be used: the system may grant more than the machine has. */
static inline bool has_room(double bytes)
{
    return bytes < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) && can_reserve(bytes);
}

/* The size below which a pivot of an equilibrated matrix is only the rounding errors of the
 * elimination. They add up over the rows, but a large matrix may have true pivots above the cap. */
static inline double negligible_pivot(const brio_matrix *matrix)
{
    return fmin(4 * DBL_EPSILON * (double)matrix->order, 1e-11);
}

static inline brio_status fail_memory(brio_context *context, const brio_matrix *matrix)
{
    brio_fail(context, BRIO_KEY_MEMORY,
              "the linear solver ran out of memory with %lld unknowns. Use a coarser mesh or more ranks, or "
              "raise the memory limit. On a large problem, belos needs the least",
              (long long)matrix->order);
    return BRIO_FAILED;
}

/* For a library that counts in 32 bits. */
static inline brio_status fail_too_large(brio_context *context, const char *library)
{
    brio_fail(context, "plugin",
              "the matrix is too large for the 32-bit indices of %s; use a coarser mesh, or belos on more "
              "ranks",
              library);
    return BRIO_FAILED;
}

#endif
