/* Translations and rotations, from the hints of a matrix. */
#include "motions.h"

#include <glib.h>
#include <math.h>

/* A turn by one radian is resisted if the forces, each over its diagonal entry, have a norm of this share of
 * the distance between nodes. A single support gives more, and single precision less. */
static const double LEAST_RESISTANCE = 1e-2;

motions motions_new(int row_count, int count)
{
    return (motions){row_count, count, g_new0(int, row_count + 1), g_new0(int, row_count + 1),
                     g_new0(double, (size_t)row_count *count + 1)};
}

void motions_clear(motions *motions)
{
    g_free(motions->kinds);
    g_free(motions->nodes);
    g_free(motions->values);
    *motions = (struct motions){0};
}

static bool is_vector(const brio_matrix *matrix, int block)
{
    return matrix->dim > 1 && matrix->blocks[block].components == matrix->dim;
}

/* Motion m < dim is the translation e_m. The others turn about an axis k: v = e_k x (position - origin). */
static double motion_at(const brio_matrix *matrix, int m, int row, const double origin[3])
{
    const int c = matrix->row_components[row];
    if (m < matrix->dim)
        return m == c;
    const int k = matrix->dim == 2 ? 2 : m - 3;
    if (c == k)
        return 0;
    const int other = 3 - c - k;
    return (c == (k + 2) % 3 ? 1 : -1) * (matrix->row_positions[3 * (size_t)row + other] - origin[other]);
}

motions motions_of_rows(const brio_matrix *matrix, int count, const int *rows)
{
    int motion_count = 1;
    int most_components = 1;
    for (int b = 0; b < matrix->block_count; b++) {
        motion_count = is_vector(matrix, b) ? matrix->dim * (matrix->dim + 1) / 2 : motion_count;
        most_components = MAX(most_components, matrix->blocks[b].components);
    }
    motions found = motions_new(count, motion_count);
    for (int i = 0, last = 0; i < count; i++) {
        const int row = rows ? rows[i] : i;
        const int block = matrix->row_blocks[row];
        const bool turns = is_vector(matrix, block);
        found.kinds[i] = block * most_components + (turns ? 0 : matrix->row_components[row]);
        if (i > 0)
            found.nodes[i] =
                found.nodes[i - 1] + !(turns && matrix->row_nodes[row] == matrix->row_nodes[last]);
        for (int m = 0; m < motion_count; m++)
            found.values[(size_t)i * motion_count + m] =
                turns ? motion_at(matrix, m, row, matrix->row_positions) : m == 0;
        last = row;
    }
    return found;
}

/* Takes from x its part along the unit vectors before it, and scales it to length 1. Returns its length. */
static double orthonormalise(int order, int count, double *vectors)
{
    double *x = vectors + (size_t)count * order;
    double length = 0;
    for (int m = 0; m <= count; m++) {
        const double *unit = vectors + (size_t)m * order;
        double along = 0;
        for (int i = 0; i < order; i++)
            along += unit[i] * x[i];
        length = sqrt(fabs(along));
        for (int i = 0; i < order && along != 0; i++)
            x[i] = m < count ? x[i] - along * unit[i] : x[i] / length;
    }
    return length;
}

/* The least force D^-1 A v of each rotation, combined with the motions before it, by Gram and Schmidt. */
bool resists_rigid_motions(const linear_system *system, const brio_matrix *rows)
{
    if (!is_vector(rows, 0))
        return true;
    const int order = system->order;
    const int count = rows->dim * (rows->dim + 1) / 2;
    g_autofree double *forces = g_new0(double, (size_t)count *order);
    g_autofree double *v = g_new0(double, system->length);
    g_autofree double *product = g_new0(double, system->length);
    for (int m = 0; m < count; m++) {
        double reach = 0;
        for (int i = 0; i < order; i++) {
            v[i] = motion_at(rows, m, i, rows->row_positions);
            reach = MAX(reach, fabs(v[i]));
        }
        system->multiply(system->matrix, v, product);
        for (int i = 0; i < order; i++)
            forces[(size_t)m * order + i] = product[i] * system->inverse_diagonal[i];
        const double resistance = orthonormalise(order, m, forces);
        if (m >= rows->dim && resistance < LEAST_RESISTANCE * reach / pow(order, 1. / rows->dim))
            return false;
    }
    return true;
}
