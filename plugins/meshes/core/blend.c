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
 * Szabo and Babuska's blending. The excess has the factors mu, so the map is as smooth as R is.
 * A prism has the product of the two rules, and a pyramid has each rule on the faces of its own shape. */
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
static void project_plainly(const brio_shape *shape, unsigned mask, const double *weights, double *projection)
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
static double blend_plainly(const brio_shape *shape, unsigned mask, const double *weights,
                            const double *projection)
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

/* Each of the next three stores the projection of a point onto an entity, and returns the blend there. */
static double project_in_prism(unsigned mask, const double *weights, double *projection)
{
    const brio_shape *shapes[2] = {shape_named(TRIANGLE), shape_named(LINE)};
    const unsigned masks[2] = {(mask | mask >> 3) & 7, (mask & 7 ? 1 : 0) | (mask >> 3 ? 2 : 0)};
    double factors[2][BRIO_MAX_VERTICES] = {{0}};
    double projected[2][BRIO_MAX_VERTICES] = {{0}};
    for (int v = 0; v < 6; v++) {
        factors[0][v % 3] += weights[v];
        factors[1][v / 3] += weights[v];
    }
    double product = 1;
    for (int f = 0; f < 2; f++) {
        project_plainly(shapes[f], masks[f], factors[f], projected[f]);
        product *= blend_plainly(shapes[f], masks[f], factors[f], projected[f]);
    }
    for (int v = 0; v < 6; v++)
        projection[v] = projected[0][v % 3] * projected[1][v / 3];
    return product;
}

/* For the base of a pyramid or an edge of it. Along each axis, let A and B be the weights of the base's two
 * sides, and z that of the apex, which they share equally. An axis of the entity gives the blend the factor
 * A B / ((A + z/2) (B + z/2)). Across an edge it fades as that edge's share of the base's weight. */
static double project_onto_base(unsigned mask, const double *weights, double *projection)
{
    const double z = weights[4];
    const double sides[2][2] = {{weights[0] + weights[2], weights[1] + weights[3]},
                                {weights[0] + weights[1], weights[2] + weights[3]}};
    double base[BRIO_MAX_VERTICES] = {0};
    double share = 0;
    for (int v = 0; v < 4; v++) {
        base[v] = (sides[0][v & 1] + z / 2) * (sides[1][v >> 1] + z / 2);
        share += mask >> v & 1 ? weights[v] : 0;
    }
    project_plainly(shape_named(QUAD), mask, base, projection);
    projection[4] = 0;
    const unsigned one_side[2] = {0x5, 0x3};
    double product = fabs(1 - z) < negligible ? 0 : share / (1 - z);
    for (int k = 0; k < 2; k++) {
        const double divisor = (sides[k][0] + z / 2) * (sides[k][1] + z / 2);
        if (mask & one_side[k] && mask & ~one_side[k])
            product *= fabs(divisor) < negligible ? 0 : sides[k][0] * sides[k][1] / divisor;
    }
    return product;
}

static double project(const struct kind *kind, unsigned mask, const double *weights, double *projection)
{
    if (kind->name == PRISM)
        return project_in_prism(mask, weights, projection);
    if (kind->name == PYRAMID && mask < 1U << 4 && __builtin_popcount(mask) > 1)
        return project_onto_base(mask, weights, projection);
    project_plainly(kind->shape, mask, weights, projection);
    return blend_plainly(kind->shape, mask, weights, projection);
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
    const int count = tied->mesh.cells[cell].kind->shape->vertex_count;
    const int64_t *vertices = tied->mesh.cells[cell].vertices;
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
static void weigh_contacts(const struct kind *kind, const struct contact *contacts, int count,
                           const double local[3], double (*projections)[BRIO_MAX_VERTICES], double *weights)
{
    double point[BRIO_MAX_VERTICES];
    double unused[BRIO_MAX_VERTICES];
    kind->shape->vertex_weights(kind->shape, local, (const int[3]){0}, point);
    for (int e = 0; e < count; e++) {
        const unsigned mask = contacts[e].mask;
        weights[e] = project(kind, mask, point, projections[e]);
        for (int f = 0; f < e; f++)
            if ((contacts[f].mask & mask) == mask)
                weights[e] -= weights[f] * project(kind, mask, projections[f], unused);
    }
}

brio_status tied_position(const struct tied_mesh *tied, brio_tape *tape, int64_t cell, const double local[3],
                          brio_tracked *position)
{
    const brio_coarse_mesh *coarse = &tied->mesh.coarse;
    double x[3];
    cell_map(&tied->mesh, cell, local, x);
    for (int k = 0; k < coarse->dim; k++)
        position[k] = brio_constant(x[k]);
    const int count = tied->first_contact ? tied->first_contact[cell + 1] - tied->first_contact[cell] : 0;
    if (count == 0)
        return BRIO_OK;

    const struct contact *contacts = &tied->contacts[tied->first_contact[cell]];
    double projections[MAX_CONTACTS][BRIO_MAX_VERTICES];
    double weights[MAX_CONTACTS];
    weigh_contacts(tied->mesh.cells[cell].kind, contacts, count, local, projections, weights);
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
        local_of(tied->mesh.cells[cell].kind->shape, projections[e], foot);
        cell_map(&tied->mesh, cell, foot, x);
        for (int k = 0; k < coarse->dim; k++) {
            gap[k].value -= x[k];
            position[k] = brio_tracked_add(tape, position[k], weights[e], gap[k]);
        }
    }
    return BRIO_OK;
}
