/* The kinds of Gmsh element that can be read, and the polynomial map of each. */
#include "kinds.h"
#include "../common/cells.h"

#include <brio/shapes.h>

static const char line[] = "000 200 100";
static const char triangle[] = "000 200 020 100 110 010";
static const char quad[] = "000 200 220 020 100 210 120 010 110";
static const char tetrahedron[] = "000 200 020 002 100 110 010 001 011 101";
static const char brick[] = "000 200 220 020 002 202 222 022 "
                            "100 010 001 210 201 120 221 021 102 012 212 122 "
                            "110 101 011 211 121 112 111";

static const struct kind kinds[] = {
    {1, 2, &brio_line, line},
    {8, 3, &brio_line, line},
    {2, 3, &brio_triangle, triangle},
    {9, 6, &brio_triangle, triangle},
    {3, 4, &brio_quad, quad},
    {16, 8, &brio_quad, quad},
    {10, 9, &brio_quad, quad},
    {4, 4, &brio_tetrahedron, tetrahedron},
    {11, 10, &brio_tetrahedron, tetrahedron},
    {5, 8, &brio_brick, brick},
    {17, 20, &brio_brick, brick},
    {12, 27, &brio_brick, brick},
    {15, 1, &brio_point_shape, line},
};

const struct kind *kind_of_type(int type)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (kinds[i].type == type)
            return &kinds[i];
    return NULL;
}

const char *advice_on_type(int type)
{
    if (type == 6 || type == 13 || type == 18)
        return "prisms are not supported. Recombine the surface before extruding it (Mesh.RecombineAll = 1), "
               "or leave Recombine out of Extrude";
    if (type == 7 || type == 14 || type == 19)
        return "pyramids are not supported. Mesh with tetrahedra alone (Mesh.RecombineAll = 0, and no "
               "Recombine)";
    if ((type >= 20 && type <= 66 && type != 34 && type != 35) || (type >= 71 && type <= 132) || type == 137)
        return "elements of third or higher order are not supported. Set Mesh.ElementOrder = 2";
    return "only points, lines, triangles, quads, tetrahedra and bricks are supported, with "
           "Mesh.ElementOrder = 1 or 2";
}

int node_at_vertex(const struct kind *kind, int vertex)
{
    return is_cube(kind->shape) ? round_the_cube(vertex) : vertex;
}

static int digit(const struct kind *kind, int node, int k)
{
    return kind->lattice[4 * node + k] - '0';
}

/* The mirror swaps vertices 0 and 1, and changes only the first local coordinate. */
int mirrored_node(const struct kind *kind, int node)
{
    const int y = digit(kind, node, 1);
    const int z = digit(kind, node, 2);
    const int x = 2 - digit(kind, node, 0) - (is_cube(kind->shape) ? 0 : y + z);
    int image = 0;
    while (digit(kind, image, 0) != x || digit(kind, image, 1) != y || digit(kind, image, 2) != z)
        image++;
    return image;
}

void node_local(const struct kind *kind, int node, double local[3])
{
    for (int k = 0; k < 3; k++)
        local[k] = digit(kind, node, k) / 2.0;
}

void node_functions(const struct kind *kind, const double local[3], double *functions)
{
    const double rest = 1 - local[0] - local[1] - local[2];
    for (int n = 0; n < kind->node_count; n++) {
        double product = 1;
        if (is_cube(kind->shape)) {
            for (int k = 0; k < kind->shape->dim; k++) {
                const double s = local[k];
                product *= (const double[]){1 - s, 4 * s * (1 - s), s}[digit(kind, n, k)];
            }
        } else {
            /* lambda_i at a vertex, 4 lambda_i lambda_j on an edge */
            const int rest_digit = 2 - digit(kind, n, 0) - digit(kind, n, 1) - digit(kind, n, 2);
            product = (const double[]){1, 2 * rest, rest}[rest_digit];
            for (int k = 0; k < kind->shape->dim; k++)
                product *= (const double[]){1, 2 * local[k], local[k]}[digit(kind, n, k)];
        }
        functions[n] = product;
    }
}

void weighted_sum(int count, const double *weights, double (*vectors)[3], double sum[3])
{
    for (int k = 0; k < 3; k++) {
        sum[k] = 0;
        for (int n = 0; n < count; n++)
            sum[k] += weights[n] * vectors[n][k];
    }
}
