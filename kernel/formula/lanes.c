/* The inner loops. The build compiles them once for each instruction set. */
#include "formula/lanes.h"

#if defined(BRIO_LANES_AVX512)
#define TABLE brio_lanes_avx512
#define NAME "avx512"
enum { WIDTH = 8, INSTRUCTION_SET = BRIO_AVX512 };
#elif defined(BRIO_LANES_AVX2)
#define TABLE brio_lanes_avx2
#define NAME "avx2"
enum { WIDTH = 4, INSTRUCTION_SET = BRIO_AVX2 };
#else
#define TABLE brio_lanes_portable
#define NAME "portable"
enum { WIDTH = 2, INSTRUCTION_SET = BRIO_PORTABLE };
#endif

/* A multiply-add takes four cycles and two start in each, so it takes this many sums to keep them busy. */
enum { TALL_TILE = 3 * BRIO_TILE };

typedef double Pack __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef int64_t Mask __attribute__((vector_size(WIDTH * sizeof(double))));

static void arithmetic(BrioOp op, int count, double *result, const double *first, const double *second,
                       const double *third)
{
    Pack *out = (Pack *)result;
    const Pack *a = (const Pack *)first;
    const Pack *b = (const Pack *)second;
    const Pack *c = (const Pack *)third;
    if (op == BRIO_OP_MULTIPLY_ADD)
        for (int i = 0; i < count; i++)
            out[i] = a[i] * b[i] + c[i];
    else if (op == BRIO_OP_MULTIPLY)
        for (int i = 0; i < count; i++)
            out[i] = a[i] * b[i];
    else if (op == BRIO_OP_ADD)
        for (int i = 0; i < count; i++)
            out[i] = a[i] + b[i];
    else if (op == BRIO_OP_SUBTRACT)
        for (int i = 0; i < count; i++)
            out[i] = a[i] - b[i];
    else
        for (int i = 0; i < count; i++)
            out[i] = a[i] / b[i];
}

static bool any(Mask mask)
{
    int64_t found = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        found |= mask[lane];
    return found != 0;
}

static bool all_zero(int count, const double *numbers)
{
    const Pack *packs = (const Pack *)numbers;
    Mask nonzero = packs[0] != 0;
    if (any(nonzero))
        return false;
    for (int i = 1; i < count; i++)
        nonzero |= packs[i] != 0;
    return !any(nonzero);
}

/* Stores in out[i], or adds to it, the sum over k of table[i][k] in[k], for `height` rows i. With a constant
 * height the sums stay in registers. */
__attribute__((always_inline)) static inline void multiply_rows(int height, int length, const double *table,
                                                                ptrdiff_t row_stride, ptrdiff_t column_stride,
                                                                const Pack *in, Pack *out, bool adds)
{
    Pack sums[TALL_TILE] = {0};
    for (int k = 0; k < length; k++)
        for (int i = 0; i < height; i++)
            sums[i] += table[i * row_stride + k * column_stride] * in[k];
    for (int i = 0; i < height; i++)
        if (adds)
            out[i] += sums[i];
        else
            out[i] = sums[i];
}

static void interpolate(int point_count, int count, const double *table, const double *coefficients,
                        double *numbers)
{
    const Pack *in = (const Pack *)coefficients;
    Pack *out = (Pack *)numbers;
    const ptrdiff_t stride = brio_padded(count);
    int q = 0;
    for (; q + TALL_TILE <= point_count; q += TALL_TILE)
        multiply_rows(TALL_TILE, count, table + q * stride, stride, 1, in, out + q, false);
    for (; q + BRIO_TILE <= point_count; q += BRIO_TILE)
        multiply_rows(BRIO_TILE, count, table + q * stride, stride, 1, in, out + q, false);
    for (; q < point_count; q++)
        multiply_rows(1, count, table + q * stride, stride, 1, in, out + q, false);
}

static void integrate(int point_count, int count, const double *table, const double *numbers, double *totals)
{
    const Pack *in = (const Pack *)numbers;
    Pack *out = (Pack *)totals;
    const ptrdiff_t stride = brio_padded(count);
    int a = 0;
    for (; a + TALL_TILE <= stride; a += TALL_TILE)
        multiply_rows(TALL_TILE, point_count, table + a, 1, stride, in, out + a, true);
    for (; a < count; a += BRIO_TILE)
        multiply_rows(BRIO_TILE, point_count, table + a, 1, stride, in, out + a, true);
}

/* For one tile of columns, sums coefficient x trial function over the products of each test table.
 * Stores those tables, and returns how many there are. */
static int weigh_trials(const BrioContraction *job, int column, const double **tests)
{
    const int stride = brio_padded(job->column_count);
    int test_count = 0;
    for (int p = 0; p < job->product_count; p++) {
        const BrioProduct *product = &job->products[p];
        const bool first = p == 0 || product->test != product[-1].test;
        if (first)
            tests[test_count++] = product->test;
        Pack *out = (Pack *)job->scratch + (test_count - 1) * job->point_count * BRIO_TILE;
        const double *trial = product->trial + column;
        for (int q = 0; q < job->point_count; q++, out += BRIO_TILE, trial += stride) {
            const Pack coefficient = ((const Pack *)product->coefficient)[q];
            for (int j = 0; j < BRIO_TILE; j++)
                out[j] = first ? coefficient * trial[j] : coefficient * trial[j] + out[j];
        }
    }
    return test_count;
}

/* One tile of the block, which stays in registers while it is summed. */
static void contract_tile(const BrioContraction *job, int row, int column, int test_count,
                          const double **tests)
{
    const int stride = brio_padded(job->row_count);
    const Pack *trials = (const Pack *)job->scratch;
    Pack tile[BRIO_TILE][BRIO_TILE] = {0};
    for (int t = 0; t < test_count; t++) {
        const double *test = tests[t] + row;
        for (int q = 0; q < job->point_count; q++, test += stride, trials += BRIO_TILE)
            for (int i = 0; i < BRIO_TILE; i++)
                for (int j = 0; j < BRIO_TILE; j++)
                    tile[i][j] += test[i] * trials[j];
    }
    Pack *out = (Pack *)job->block + row * job->row_stride + column;
    for (int i = 0; i < BRIO_TILE; i++)
        for (int j = 0; j < BRIO_TILE; j++)
            if (row + i < job->row_count && column + j < job->column_count)
                out[i * job->row_stride + j] = tile[i][j];
}

static void contract(const BrioContraction *contraction)
{
    const BrioContraction job = *contraction;
    const double *tests[BRIO_DERIVATIVE_KINDS];
    for (int column = 0; column < job.column_count; column += BRIO_TILE) {
        const int test_count = weigh_trials(&job, column, tests);
        for (int row = 0; row < job.row_count; row += BRIO_TILE)
            contract_tile(&job, row, column, test_count, tests);
    }
}

const BrioLanes TABLE = {(brio_instruction_set)INSTRUCTION_SET,
                         NAME,
                         WIDTH,
                         arithmetic,
                         all_zero,
                         interpolate,
                         integrate,
                         contract};
