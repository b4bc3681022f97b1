/* Only what is needed is kept of the derivatives: none that is zero, one of two that mirror each other, and
 * one number for a cell if it is the same at all its points. */
#include "derivatives.h"

#include <math.h>
#include <string.h>

/* Numbers that differ by less than this share are the same in single precision. */
static const float SAME = 2e-7F;
/* A mixed derivative below this share of both plain ones is the rounding in a rectangular cell's map. */
static const float NEGLIGIBLE = 1e-9F;

enum { MOST_FACTORS = KINDS * MOST_COMPONENTS };

typedef double pack __attribute__((vector_size(32), aligned(8)));
enum { PACK_WIDTH = 4 };

/* All the derivatives of one batch, as they come. */
typedef struct harvest {
    const brio_cell_sum *given;
    int length;     /* of a derivative: [point][lane] */
    float *numbers; /* [trial][test][length] */
    bool *is_set;
    const double **from_kernel;
    int firsts[MOST_FACTORS][MOST_FACTORS]; /* [test][trial]: among the numbers, or -1 */
} harvest;

static int factor_of(const brio_factor *factor)
{
    return KINDS * factor->component + (int)kind_of(factor);
}

static void fetch(const chunk *chunk, int b, harvest *all)
{
    const brio_cell_jacobian *jacobian = chunk->cells->jacobian;
    const int width = jacobian->width;
    const int count = all->given->test_count * all->given->trial_count;
    const int *points = chunk->sum->tables.points;
    const double scale = chunk->cells->scale;
    memset(all->is_set, 0, count * sizeof(bool));
    for (int lane = 0; lane < LANES; lane += width) {
        jacobian->differentiate(jacobian, (int)(chunk->sum - chunk->cells->sums), b * LANES + lane,
                                chunk->worker, all->from_kernel);
        for (int d = 0; d < count; d++) {
            const double *from = all->from_kernel[d];
            float *to = all->numbers + (size_t)d * all->length;
            if (from && !all->is_set[d] && lane > 0)
                memset(to, 0, all->length * sizeof(float));
            all->is_set[d] |= from != NULL;
            for (int q = 0; all->is_set[d] && q < all->given->point_count; q++)
                for (int i = 0; i < width; i += 2) {
                    to[q * LANES + lane + i] = from ? (float)(scale * from[points[q] * width + i]) : 0;
                    to[q * LANES + lane + i + 1] =
                        from ? (float)(scale * from[points[q] * width + i + 1]) : 0;
                }
        }
    }
    for (int d = 0; d < count; d++) {
        const int test = factor_of(&all->given->tests[d % all->given->test_count]);
        const int trial = factor_of(&all->given->trials[d / all->given->test_count]);
        all->firsts[test][trial] = all->is_set[d] ? d * all->length : -1;
    }
}

static bool are_same(int count, const float *a, const float *b)
{
    int differing = 0;
    for (int i = 0; i < count; i++)
        differing += !(fabsf(a[i] - b[i]) <= SAME * fabsf(a[i]));
    return differing == 0;
}

static bool is_negligible(const harvest *all, int test, int trial)
{
    if (test == trial || test % KINDS == 0 || trial % KINDS == 0 || all->firsts[test][test] < 0 ||
        all->firsts[trial][trial] < 0)
        return false;
    const float *mixed = all->numbers + all->firsts[test][trial];
    const float *a = all->numbers + all->firsts[test][test];
    const float *b = all->numbers + all->firsts[trial][trial];
    int felt = 0;
    for (int i = 0; i < all->length; i++)
        felt +=
            !(fabsf(mixed[i]) <= NEGLIGIBLE * fabsf(a[i])) | !(fabsf(mixed[i]) <= NEGLIGIBLE * fabsf(b[i]));
    return felt == 0;
}

/* `kept` has room for all the numbers. */
static void keep(const harvest *all, int factor_count, float *kept, batch *batch)
{
    derivative list[MOST_FACTORS * MOST_FACTORS];
    const derivative *listed[MOST_FACTORS][MOST_FACTORS];
    int count = 0;
    int used = 0;
    for (int test = 0; test < factor_count; test++)
        for (int trial = 0; trial < factor_count; trial++) {
            listed[test][trial] = NULL;
            if (all->firsts[test][trial] < 0 || is_negligible(all, test, trial))
                continue;
            const float *numbers = all->numbers + all->firsts[test][trial];
            const derivative *mirror = trial < test ? listed[trial][test] : NULL;
            derivative *own = &list[count++];
            listed[test][trial] = own;
            if (mirror && are_same(all->length, numbers, all->numbers + all->firsts[trial][test])) {
                *own = (derivative){test, trial, mirror->is_uniform, mirror->first};
                continue;
            }
            bool is_uniform = true;
            for (int at = LANES; is_uniform && at < all->length; at += LANES)
                is_uniform = are_same(LANES, numbers, numbers + at);
            *own = (derivative){test, trial, is_uniform, used};
            used += is_uniform ? LANES : all->length;
            memcpy(kept + own->first, numbers, (used - own->first) * sizeof(float));
        }
    g_free(batch->derivatives);
    g_free(batch->numbers);
    *batch =
        (struct batch){count, g_memdup2(list, count * sizeof *list), g_memdup2(kept, used * sizeof(float))};
}

/* weight_q d(q), for the lanes of one pack. */
static pack weighted(const cell_sum *sum, const batch *batch, const derivative *d, int q, int lane)
{
    const float *at = batch->numbers + d->first + (d->is_uniform ? 0 : q * LANES) + lane;
    return sum->tables.in_double.weights[q] * (pack){at[0], at[1], at[2], at[3]};
}

/* A_aa = the sum over q, i and j of weight_q test_i[q][a] d_ij(q) trial_j[q][a]. */
static void add_diagonal(const chunk *chunk, int b, double *diagonal)
{
    const cell_sum *sum = chunk->sum;
    const batch *batch = &sum->batches[b];
    const int count = sum->tables.function_count;
    pack *sums = chunk->cells->scratch[chunk->worker];
    for (int lane = 0; lane < LANES; lane += PACK_WIDTH) {
        memset(sums, 0, (size_t)chunk->cells->components * count * sizeof(pack));
        for (const derivative *d = batch->derivatives; d < batch->derivatives + batch->count; d++) {
            const double *tests = sum->tables.in_double.whole[d->test % KINDS];
            const double *trials = sum->tables.in_double.whole[d->trial % KINDS];
            pack *own = sums + (size_t)(d->test / KINDS) * count;
            for (int q = 0; d->test / KINDS == d->trial / KINDS && q < sum->tables.point_count; q++) {
                const pack number = weighted(sum, batch, d, q, lane);
                for (int a = 0; a < count; a++)
                    own[a] += tests[q * count + a] * trials[q * count + a] * number;
            }
        }
        const int *places = batch_places(chunk->cells, sum, b) + lane;
        for (int line = 0; line < chunk->cells->components * count; line++)
            for (int i = 0; i < PACK_WIDTH; i++)
                diagonal[places[line * LANES + i]] += sums[line][i];
    }
}

VECTORISED static void take_chunk(const chunk *chunk, void *diagonal)
{
    const brio_cell_sum *given = &chunk->cells->jacobian->sums[chunk->sum - chunk->cells->sums];
    const size_t count = (size_t)given->test_count * given->trial_count;
    const int length = given->point_count * LANES;
    g_autofree float *numbers = g_new0(float, 2 * count * length);
    g_autofree bool *is_set = g_new0(bool, count);
    g_autofree const double **from_kernel = g_new0(const double *, count);
    harvest all = {given, length, numbers, is_set, from_kernel, {{0}}};
    memset(all.firsts, -1, sizeof all.firsts);
    for (int b = chunk->first; b < chunk->end; b++) {
        fetch(chunk, b, &all);
        keep(&all, KINDS * chunk->cells->components, numbers + count * length, &chunk->sum->batches[b]);
        add_diagonal(chunk, b, diagonal);
    }
}

/* The inverse of the largest derivative at the first point of each sum. */
static double choose_scale(const brio_cell_jacobian *jacobian)
{
    double largest = 0;
    for (int s = 0; s < jacobian->sum_count; s++) {
        const int count = jacobian->sums[s].test_count * jacobian->sums[s].trial_count;
        g_autofree const double **derivatives = g_new0(const double *, count);
        jacobian->differentiate(jacobian, s, 0, 0, derivatives);
        for (int d = 0; d < count; d++)
            largest = fmax(largest, derivatives[d] ? fabs(*derivatives[d]) : 0);
    }
    return isnormal(largest) ? 1 / largest : 1;
}

void take_derivatives(cells *cells, double *diagonal)
{
    cells_take_links(cells);
    cells->scale = choose_scale(cells->jacobian);
    cells_run(cells, take_chunk, diagonal);
    const sparse *links = &cells->links[1];
    for (int k = 0; k < links->row_count; k++)
        for (int64_t at = links->starts[k]; at < links->starts[k + 1]; at++)
            diagonal[links->columns[at]] +=
                links->entries[at] * links->entries[at] * diagonal[cells->order + k];
}

VECTORISED void integrate_batch(const cells *cells, const cell_sum *sum, int b, int count,
                                double *const *tables, double *entries)
{
    const batch *batch = &sum->batches[b];
    const size_t lines = (size_t)cells->components * count;
    const int point_count = sum->tables.point_count;
    pack *numbers = cells->scratch[0];
    memset(entries, 0, lines * lines * LANES * sizeof(double));
    for (const derivative *d = batch->derivatives; d < batch->derivatives + batch->count; d++)
        for (int lane = 0; lane < LANES; lane += PACK_WIDTH) {
            for (int q = 0; q < point_count; q++)
                numbers[q] = weighted(sum, batch, d, q, lane);
            for (int a = 0; a < count; a++) {
                pack row[BRIO_MAX_VERTICES] = {{0}};
                for (int q = 0; q < point_count; q++) {
                    const pack tested = tables[d->test % KINDS][q * BRIO_MAX_VERTICES + a] * numbers[q];
                    for (int v = 0; v < BRIO_MAX_VERTICES; v++)
                        row[v] += tables[d->trial % KINDS][q * BRIO_MAX_VERTICES + v] * tested;
                }
                const size_t first =
                    (d->test / KINDS * count + a) * lines + (size_t)(d->trial / KINDS) * count;
                for (int v = 0; v < count; v++)
                    *(pack *)(entries + (first + v) * LANES + lane) += row[v];
            }
        }
}
