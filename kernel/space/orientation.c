/* Expressing a node's direction in the frame of its edge or face. */
#include "space/orientation.h"

#include <math.h>

static const double ROUNDING = 1e-9;

/* Whether two vertices of a face end one of its edges: whether another face has them both. */
static bool are_adjacent(const BrioCell *cell, unsigned entity, int v, int w)
{
    const unsigned ends = 1U << v | 1U << w;
    for (int face = 0; face < cell->shape.face_count; face++)
        if ((cell->face_masks[face] & entity) == ends)
            return true;
    return false;
}

static int lowest_of(unsigned vertices, const int *numbers)
{
    int lowest = -1;
    for (int v = 0; vertices >> v; v++)
        if (brio_has_bit(vertices, v) && (lowest < 0 || numbers[v] < numbers[lowest]))
            lowest = v;
    return lowest;
}

/* Stores e_0 and e_1, where there are such. */
static void find_frame(const BrioCell *cell, unsigned entity, const int *numbers, double e[][3])
{
    const int origin = lowest_of(entity, numbers);
    unsigned neighbours = 0;
    for (int v = 0; entity >> v; v++)
        if (brio_has_bit(entity, v) && v != origin && are_adjacent(cell, entity, origin, v))
            neighbours |= 1U << v;
    for (int i = 0; i < 2 && neighbours; i++) {
        const int end = lowest_of(neighbours, numbers);
        neighbours &= ~(1U << end);
        for (int k = 0; k < 3; k++)
            e[i][k] = cell->shape.vertices[end][k] - cell->shape.vertices[origin][k];
    }
}

double brio_orient_node(const BrioForest *forest, int branch, const BrioBasis *basis, int a, bool periodic,
                        BrioKey *key)
{
    *key = brio_forest_key(forest, branch, &basis->patterns[a], periodic);
    if (!basis->abi.map || __builtin_popcount(basis->supports[a]) == 1)
        return basis->abi.map ? basis->abi.directions[a][0] : 1;

    int numbers[BRIO_MAX_VERTICES];
    double e[BRIO_EDGE_TAGS][3] = {{0}, {0, 0, 1}};
    brio_forest_vertices(forest, branch, basis->supports[a], periodic, numbers);
    find_frame(basis->cell, basis->supports[a], numbers, e);
    const double *direction = basis->abi.directions[a];
    for (int k = 0; k < 3; k++)
        e[2][k] = basis->abi.map == BRIO_COVARIANT ? e[1][k] - e[0][k] : brio_cross3(e[0], e[1], k);

    for (int tag = 0; tag < BRIO_EDGE_TAGS; tag++) {
        const double scale = brio_dot3(direction, e[tag]) / brio_dot3(e[tag], e[tag]);
        if (scale * brio_dot3(direction, e[tag]) > (1 - ROUNDING) * brio_dot3(direction, direction)) {
            key->tag = (guint16)tag;
            return scale;
        }
    }
    return NAN;
}
