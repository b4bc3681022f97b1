/* The map of a cell that touches a tied boundary.
 *
 * With P the cell's own polynomial map, the gap R - P is known on each tied vertex, edge and face e.
 * Its excess is what it has there beyond the blend of the gaps on e's own border, where the excess
 * therefore vanishes. The map is
 *
 *     x(p) = P(p) + sum over e of  blend(e, p) excess_e(projection of p onto e).
 *
 * In a quad or a brick this is transfinite interpolation. In a simplex, with barycentric coordinates
 * lambda for p and mu for its projection, blend = product over e's vertices of lambda/mu, as in
 * Szabo and Babuska's blending. The excess has the factors mu, so the map is as smooth as R is. */
#include "ties.h"

/* A weight below this is the rounding error of one that cancels. */
static const double negligible = 1e-14;

void local_of(const brio_shape *shape, const double *weights, double local[3])
{
    for (int k = 0; k < 3; k++) {
        local[k] = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            local[k] += weights[v] * shape->vertices[v][k];
    }
}

/* In a cube each vertex hands its weight straight across to the entity; in a simplex the entity's
 * vertices share the others' weights equally. */
static void project(const brio_shape *shape, unsigned mask, const double *weights, double *projection)
{
    const int first = __builtin_ctz(mask);
    int free_axes = 0;
    double outside = 0;
    for (int v = 0; v < shape->vertex_count; v++) {
        projection[v] = 0;
        if (mask >> v & 1)
            free_axes |= v ^ first;
        else
            outside += weights[v];
    }
    for (int v = 0; v < shape->vertex_count; v++)
        if (is_cube(shape))
            projection[first | (v & free_axes)] += weights[v];
        else if (mask >> v & 1)
            projection[v] = weights[v] + outside / __builtin_popcount(mask);
}

/* It is 0 where the projection lies on the entity's border, since the excess is. */
static double blend(const brio_shape *shape, unsigned mask, const double *weights, const double *projection)
{
    double sum = 0;
    double product = 1;
    for (int v = 0; v < shape->vertex_count; v++) {
        if (!(mask >> v & 1))
            continue;
        if (fabs(projection[v]) < negligible)
            return 0;
        sum += weights[v];
        product *= weights[v] / projection[v];
    }
    return is_cube(shape) ? sum : product;
}

/* How the sag of the edge from corner c to d fades away from it, as a power of the two corners' shares:
 * quadratically in a triangle, and linearly in a quad. Opposite a pole it fades linearly, or not at all in
 * the coordinate that the pole lacks, so that the rays from the pole stay straight. */
static int fading_power(const struct tie *tie, int c, int d, int k)
{
    if (tie->corner_count != 3)
        return 1;
    const bool *opposite = tie->pole[3 - c - d];
    return opposite[k] ? 0 : opposite[!k] ? 1 : 2;
}

/* The sum of the edges' sags, each times the quadratic that is 1 at its middle. */
static double sag_at(const struct tie *tie, const double shares[4], int k)
{
    double sum = 0;
    for (int c = 1; c < tie->corner_count; c++)
        for (int d = 0; d < c; d++) {
            const double both = shares[c] + shares[d];
            if (tie->sag[c][d][k] != 0 && fabs(both) > negligible)
                sum +=
                    4 * shares[c] * shares[d] * pow(both, fading_power(tie, c, d, k) - 2) * tie->sag[c][d][k];
        }
    return sum;
}

/* xi is interpolated between the corners. A pole has no say in the coordinate that it lacks. */
void tie_xi(const struct tied_mesh *tied, int64_t cell, const struct tie *tie, const double *weights,
            double xi[3])
{
    const int count = tied->mesh.coarse.shape->vertex_count;
    const int64_t *vertices = &tied->mesh.coarse.cell_vertices[cell * count];
    double shares[4] = {0};
    for (int c = 0; c < tie->corner_count; c++)
        for (int v = 0; v < count; v++)
            if (vertices[v] == tie->vertices[c])
                shares[c] = weights[v];
    for (int k = 0; k < 3; k++) {
        double total = 0;
        double sum = 0;
        for (int c = 0; c < tie->corner_count; c++) {
            total += tie->pole[c][k] ? 0 : shares[c];
            sum += tie->pole[c][k] ? 0 : shares[c] * tie->xi[c][k];
        }
        xi[k] = (total != 0 ? sum / total : tie->xi[0][k]) + (k < 2 ? sag_at(tie, shares, k) : 0);
    }
}

/* Collects the weight of each contact's gap, so that one that cancels is never evaluated. Faces come
 * before their edges, and edges before their vertices. */
static void weigh_contacts(const brio_shape *shape, const struct contact *contacts, int count,
                           const double local[3], double (*projections)[BRIO_MAX_VERTICES], double *weights)
{
    double point[BRIO_MAX_VERTICES];
    shape->vertex_weights(shape, local, (const int[3]){0}, point);
    for (int e = 0; e < count; e++) {
        const unsigned mask = contacts[e].mask;
        project(shape, mask, point, projections[e]);
        weights[e] = blend(shape, mask, point, projections[e]);
        for (int f = 0; f < e; f++)
            if ((contacts[f].mask & mask) == mask)
                weights[e] -= weights[f] * blend(shape, mask, projections[f], projections[e]);
    }
}

brio_status tied_position(const struct tied_mesh *tied, brio_tape *tape, int64_t cell, const double local[3],
                          brio_tracked *position)
{
    const brio_coarse_mesh *coarse = &tied->mesh.coarse;
    double x[3];
    gmsh_map(&tied->mesh, cell, local, x);
    for (int k = 0; k < coarse->dim; k++)
        position[k] = brio_constant(x[k]);
    const int count = tied->first_contact ? tied->first_contact[cell + 1] - tied->first_contact[cell] : 0;
    if (count == 0)
        return BRIO_OK;

    const struct contact *contacts = &tied->contacts[tied->first_contact[cell]];
    double projections[MAX_CONTACTS][BRIO_MAX_VERTICES];
    double weights[MAX_CONTACTS];
    weigh_contacts(coarse->shape, contacts, count, local, projections, weights);
    for (int e = 0; e < count; e++) {
        if (fabs(weights[e]) < negligible)
            continue;
        const struct tie *tie = &tied->ties[contacts[e].tie];
        double xi[3];
        tie_xi(tied, cell, tie, projections[e], xi);
        const brio_tracked arguments[3] = {brio_constant(xi[0]), brio_constant(xi[1]), brio_constant(xi[2])};
        brio_tracked gap[3];
        if (brio_call(tape, tie->object, arguments, gap))
            return BRIO_FAILED;
        double foot[3];
        local_of(coarse->shape, projections[e], foot);
        gmsh_map(&tied->mesh, cell, foot, x);
        for (int k = 0; k < coarse->dim; k++) {
            gap[k].value -= x[k];
            position[k] = brio_tracked_add(tape, position[k], weights[e], gap[k]);
        }
    }
    return BRIO_OK;
}
