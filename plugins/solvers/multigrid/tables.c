/* Copying the tables of a sum, and finding whether they are products. */
#include "tables.h"

#include <glib.h>
#include <math.h>
#include <string.h>

static const double SAME = 1e-10;

/* Points that may be the product of the same ones along each axis. */
typedef struct lattice {
    int side;
    double line[MOST_A_SIDE];
} lattice;

static int index_on_line(const lattice *lattice, double x)
{
    int i = 0;
    while (i < lattice->side && fabs(lattice->line[i] - x) > SAME)
        i++;
    return i;
}

/* Stores which point is at each place of the lattice. Returns false if they are none. */
static bool find_lattice(int dim, int count, const double (*points)[3], lattice *lattice, int *order)
{
    for (int p = 0; p < count && lattice->side < MOST_A_SIDE; p++)
        if (index_on_line(lattice, points[p][0]) == lattice->side)
            lattice->line[lattice->side++] = points[p][0];
    if (count != lround(pow(lattice->side, dim)))
        return false;
    memset(order, -1, count * sizeof(int));
    for (int p = 0; p < count; p++) {
        int place = 0;
        for (int k = dim - 1; k >= 0; k--) {
            if (index_on_line(lattice, points[p][k]) == lattice->side)
                return false;
            place = place * lattice->side + index_on_line(lattice, points[p][k]);
        }
        if (order[place] >= 0)
            return false;
        order[place] = p;
    }
    return true;
}

/* Lagrange's polynomial l_a(x), the product over b of (x - x_b) / (x_a - x_b); or its slope. */
static double lagrange(const lattice *nodes, int a, double x, bool of_slope)
{
    double value = 1;
    double slope = 0;
    for (int b = 0; b < nodes->side; b++)
        if (b != a) {
            slope = (slope * (x - nodes->line[b]) + value) / (nodes->line[a] - nodes->line[b]);
            value *= (x - nodes->line[b]) / (nodes->line[a] - nodes->line[b]);
        }
    return of_slope ? slope : value;
}

static void copy_tables(tables *tables, const brio_cell_sum *sum)
{
    const int count = tables->function_count;
    for (int q = 0; q < tables->point_count; q++) {
        tables->in_double.weights[q] = sum->weights[tables->points[q]];
        tables->in_float.weights[q] = (float)tables->in_double.weights[q];
    }
    for (int i = 0; i < sum->test_count + sum->trial_count; i++) {
        const brio_factor *factor = i < sum->test_count ? &sum->tests[i] : &sum->trials[i - sum->test_count];
        const unsigned kind = kind_of(factor);
        if (!tables->in_double.whole[kind]) {
            tables->in_double.whole[kind] = g_new0(double, (size_t)tables->point_count *count);
            tables->in_float.whole[kind] = g_new0(float, (size_t)tables->point_count *count);
        }
        for (int at = 0; at < tables->point_count * count; at++) {
            const double entry =
                factor->table[tables->points[at / count] * sum->stride + tables->functions[at % count]];
            tables->in_double.whole[kind][at] = entry;
            tables->in_float.whole[kind][at] = (float)entry;
        }
    }
}

/* Whether the table of a kind is that of products of Lagrange's polynomials. */
static bool is_product(const tables *tables, int kind, const lattice *nodes, const lattice *points)
{
    const double *table = tables->in_double.whole[kind];
    g_assert(nodes->side > 0 && points->side > 0);
    for (int at = 0; table && at < tables->point_count * tables->function_count; at++) {
        double product = 1;
        int q = at / tables->function_count;
        int a = at % tables->function_count;
        for (int k = 0; k < tables->dim; k++, q /= points->side, a /= nodes->side)
            product *= lagrange(nodes, a % nodes->side, points->line[q % points->side], k + 1 == kind);
        if (fabs(product - table[at]) > SAME)
            return false;
    }
    return true;
}

static bool find_product(tables *tables, const brio_cell_sum *sum)
{
    g_autofree double(*places)[3] = g_malloc0_n(tables->function_count, sizeof *places);
    for (int a = 0; a < tables->function_count; a++)
        memcpy(places[a], sum->basis->nodes[a].local, sizeof *places);
    lattice nodes = {0};
    lattice points = {0};
    if (!find_lattice(tables->dim, tables->function_count, (const double(*)[3])places, &nodes,
                      tables->functions) ||
        !find_lattice(tables->dim, tables->point_count, sum->points, &points, tables->points) ||
        points.side < nodes.side)
        return false;
    copy_tables(tables, sum);
    for (int kind = 0; kind < KINDS; kind++)
        if (!is_product(tables, kind, &nodes, &points))
            return false;
    tables->functions_a_side = nodes.side;
    tables->points_a_side = points.side;
    for (int q = 0; q < points.side; q++) {
        for (int a = 0; a < nodes.side; a++)
            tables->in_double.values[q * nodes.side + a] = lagrange(&nodes, a, points.line[q], false);
        for (int p = 0; p < points.side; p++)
            tables->in_double.slopes[q * points.side + p] = lagrange(&points, p, points.line[q], true);
    }
    for (int i = 0; i < MOST_A_SIDE * MOST_A_SIDE; i++) {
        tables->in_float.values[i] = (float)tables->in_double.values[i];
        tables->in_float.slopes[i] = (float)tables->in_double.slopes[i];
    }
    return true;
}

tables tables_of(const brio_cell_sum *sum)
{
    tables tables = {.dim = sum->shape->dim,
                     .function_count = sum->basis->count,
                     .point_count = sum->point_count,
                     .functions = g_new0(int, sum->basis->count),
                     .points = g_new0(int, sum->point_count),
                     .in_double.weights = g_new0(double, sum->point_count),
                     .in_float.weights = g_new0(float, sum->point_count)};
    if (find_product(&tables, sum))
        return tables;
    for (int a = 0; a < tables.function_count; a++)
        tables.functions[a] = a;
    for (int q = 0; q < tables.point_count; q++)
        tables.points[q] = q;
    copy_tables(&tables, sum);
    return tables;
}

void tables_clear(tables *tables)
{
    g_free(tables->functions);
    g_free(tables->points);
    g_free(tables->in_double.weights);
    g_free(tables->in_float.weights);
    for (int kind = 0; kind < KINDS; kind++) {
        g_free(tables->in_double.whole[kind]);
        g_free(tables->in_float.whole[kind]);
    }
}
