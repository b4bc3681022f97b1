/* The usual reference cells, for mesh plugins to hand to the kernel.
 *
 *                   2 ---3--- 3       6 ------- 7       2             Lines, quads and bricks: bit k
 *                   |         |      /|        /|       | \           of a vertex's number is its
 *   0 ------- 1     0         1     2 ------- 3 |       1   0         coordinate k. Face 2k lies at
 *                   |         |     | 4 ------|-5       |     \       coordinate k = 0, face 2k + 1
 *                   0 ---2--- 1     |/        |/        0 --2-- 1     at 1. Triangles, tetrahedra:
 *                                   0 ------- 1                       face i is opposite vertex i.
 *
 * A prism has the triangle's vertices at z = 0, then at z = 1. Its faces stand on the triangle's, and then
 * come those at z = 0 and z = 1. A pyramid has the quad's vertices, then the apex at (0, 0, 1). Its faces
 * stand on the quad's, and then comes the base. */
#ifndef BRIO_SHAPES_H
#define BRIO_SHAPES_H

#include <brio/shape.h>

#include <math.h>

enum { BRIO_MAX_GAUSS_POINTS = BRIO_MAX_QUADRATURE_DEGREE / 2 + 2 };

/* Gauss's rule on [0, 1]: the roots of the Legendre polynomial P_count, by Newton's method. */
static inline void brio_gauss_rule(int count, double *points, double *weights)
{
    for (int i = 0; i < count; i++) {
        double x = -cos(acos(-1.0) * (i + 0.75) / (count + 0.5));
        double slope = 1;
        for (int iteration = 0; iteration < 7; iteration++) {
            double value = 1;
            double lower = 0;
            for (int n = 1; n <= count; n++) {
                const double next = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
                lower = value;
                value = next;
            }
            slope = count * (x * value - lower) / (x * x - 1);
            x -= value / slope;
        }
        points[i] = (1 + x) / 2;
        weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}

static inline int brio_cube_quadrature(const brio_shape *shape, int degree, double (*points)[3],
                                       double *weights)
{
    const int side = degree / 2 + 1;
    double line_points[BRIO_MAX_GAUSS_POINTS] = {0};
    double line_weights[BRIO_MAX_GAUSS_POINTS] = {0};
    brio_gauss_rule(side, line_points, line_weights);

    int count = 1;
    for (int k = 0; k < shape->dim; k++)
        count *= side;
    for (int q = 0; points && q < count; q++) {
        weights[q] = 1;
        for (int k = 0, rest = q; k < 3; k++, rest /= side) {
            points[q][k] = k < shape->dim ? line_points[rest % side] : 0;
            weights[q] *= k < shape->dim ? line_weights[rest % side] : 1;
        }
    }
    return count;
}

/* The cube's rule, collapsed onto the simplex (Duffy), which costs dim - 1 degrees. */
static inline int brio_simplex_quadrature(const brio_shape *shape, int degree, double (*points)[3],
                                          double *weights)
{
    const int count = brio_cube_quadrature(shape, degree + shape->dim - 1, points, weights);
    for (int q = 0; points && q < count; q++) {
        double left = 1;
        for (int k = 0; k < shape->dim; k++) {
            points[q][k] *= left;
            weights[q] *= left;
            left -= points[q][k];
        }
    }
    return count;
}

/* The cube's rule, collapsed onto the triangle in x and y. */
static inline int brio_prism_quadrature(const brio_shape *shape, int degree, double (*points)[3],
                                        double *weights)
{
    const int count = brio_cube_quadrature(shape, degree + 1, points, weights);
    for (int q = 0; points && q < count; q++) {
        points[q][1] *= 1 - points[q][0];
        weights[q] *= 1 - points[q][0];
    }
    return count;
}

/* The cube's rule, with its top collapsed onto the apex. The rational vertex weights are polynomials on that
 * cube, so it is exact for their products too. */
static inline int brio_pyramid_quadrature(const brio_shape *shape, int degree, double (*points)[3],
                                          double *weights)
{
    const int count = brio_cube_quadrature(shape, degree + 2, points, weights);
    for (int q = 0; points && q < count; q++) {
        const double width = 1 - points[q][2];
        points[q][0] *= width;
        points[q][1] *= width;
        weights[q] *= width * width;
    }
    return count;
}

static inline void brio_cube_weights(const brio_shape *shape, const double local[3], const int derivative[3],
                                     double *weights)
{
    weights[0] = 1;
    for (int k = 0; k < shape->dim; k++) {
        const double high = derivative[k] == 0 ? local[k] : derivative[k] == 1;
        const double low = (derivative[k] == 0) - high;
        for (int v = 0; v < 1 << k; v++) {
            weights[v + (1 << k)] = weights[v] * high;
            weights[v] *= low;
        }
    }
}

static inline void brio_simplex_weights(const brio_shape *shape, const double local[3],
                                        const int derivative[3], double *weights)
{
    const int order = derivative[0] + derivative[1] + derivative[2];
    weights[0] = order == 0;
    for (int k = 0; k < shape->dim; k++) {
        weights[k + 1] = order == 0 ? local[k] : order == 1 && derivative[k] == 1;
        weights[0] -= weights[k + 1];
    }
}

static inline void brio_prism_weights(const brio_shape *shape, const double local[3], const int derivative[3],
                                      double *weights)
{
    (void)shape;
    const int order = derivative[0] + derivative[1];
    const double high = derivative[2] == 0 ? local[2] : derivative[2] == 1;
    const double low = (derivative[2] == 0) - high;
    double triangle[3] = {(double)(order == 0)};
    for (int k = 0; k < 2; k++) {
        triangle[k + 1] = order == 0 ? local[k] : order == 1 && derivative[k] == 1;
        triangle[0] -= triangle[k + 1];
    }
    for (int v = 0; v < 3; v++) {
        weights[v] = triangle[v] * low;
        weights[v + 3] = triangle[v] * high;
    }
}

/* With r = x y / (1 - z), they are 1 - x - y - z + r, x - r, y - r, r and z. At the apex, first derivatives
 * are the limits along the line from the middle of the base, and higher ones are taken as zero. */
static inline void brio_pyramid_weights(const brio_shape *shape, const double local[3],
                                        const int derivative[3], double *weights)
{
    (void)shape;
    const int order = derivative[0] + derivative[1] + derivative[2];
    const double width = 1 - local[2];
    const bool at_apex = fabs(width) < 1e-14;
    double r = 1;
    for (int k = 0; k < 2; k++) {
        const double across = at_apex ? 0.5 : local[k] / width;
        r *= derivative[k] == 0 ? across : derivative[k] == 1;
    }
    for (int n = 2; n <= derivative[2]; n++)
        r *= n;
    if (order == 0)
        r *= width;
    for (int n = 2; n <= order; n++)
        r = at_apex ? 0 : r / width;

    double linear[3];
    for (int k = 0; k < 3; k++)
        linear[k] = order == 0 ? local[k] : order == 1 && derivative[k] == 1;
    weights[0] = (order == 0) - linear[2] - linear[0] - (linear[1] - r);
    weights[1] = linear[0] - r;
    weights[2] = linear[1] - r;
    weights[3] = r;
    weights[4] = linear[2];
}

static const brio_shape brio_point_shape = {
    .size = sizeof(brio_shape),
    .name = "point",
    .vertex_count = 1,
    .vertex_weights = brio_cube_weights,
    .quadrature = brio_cube_quadrature,
};

static const brio_shape brio_line = {
    .size = sizeof(brio_shape),
    .name = "line",
    .dim = 1,
    .vertex_count = 2,
    .vertices = {{0}, {1}},
    .face_count = 2,
    .face_shapes = {&brio_point_shape, &brio_point_shape},
    .faces = {{0}, {1}},
    .child_count = 2,
    .children = {{1, 3}, {3, 2}},
    .vertex_weights = brio_cube_weights,
    .quadrature = brio_cube_quadrature,
};

static const brio_shape brio_quad = {
    .size = sizeof(brio_shape),
    .name = "quad",
    .dim = 2,
    .vertex_count = 4,
    .vertices = {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
    .face_count = 4,
    .face_shapes = {&brio_line, &brio_line, &brio_line, &brio_line},
    .faces = {{0, 2}, {1, 3}, {0, 1}, {2, 3}},
    .child_count = 4,
    .children = {{1, 3, 5, 15}, {3, 2, 15, 10}, {5, 15, 4, 12}, {15, 10, 12, 8}},
    .vertex_weights = brio_cube_weights,
    .quadrature = brio_cube_quadrature,
};

static const brio_shape brio_brick = {
    .size = sizeof(brio_shape),
    .name = "brick",
    .dim = 3,
    .vertex_count = 8,
    .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}},
    .face_count = 6,
    .face_shapes = {&brio_quad, &brio_quad, &brio_quad, &brio_quad, &brio_quad, &brio_quad},
    .faces = {{0, 2, 4, 6}, {1, 3, 5, 7}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}},
    .child_count = 8,
    .children = {{0x01, 0x03, 0x05, 0x0f, 0x11, 0x33, 0x55, 0xff},
                 {0x03, 0x02, 0x0f, 0x0a, 0x33, 0x22, 0xff, 0xaa},
                 {0x05, 0x0f, 0x04, 0x0c, 0x55, 0xff, 0x44, 0xcc},
                 {0x0f, 0x0a, 0x0c, 0x08, 0xff, 0xaa, 0xcc, 0x88},
                 {0x11, 0x33, 0x55, 0xff, 0x10, 0x30, 0x50, 0xf0},
                 {0x33, 0x22, 0xff, 0xaa, 0x30, 0x20, 0xf0, 0xa0},
                 {0x55, 0xff, 0x44, 0xcc, 0x50, 0xf0, 0x40, 0xc0},
                 {0xff, 0xaa, 0xcc, 0x88, 0xf0, 0xa0, 0xc0, 0x80}},
    .vertex_weights = brio_cube_weights,
    .quadrature = brio_cube_quadrature,
};

static const brio_shape brio_triangle = {
    .size = sizeof(brio_shape),
    .name = "triangle",
    .dim = 2,
    .vertex_count = 3,
    .vertices = {{0, 0}, {1, 0}, {0, 1}},
    .face_count = 3,
    .face_shapes = {&brio_line, &brio_line, &brio_line},
    .faces = {{1, 2}, {0, 2}, {0, 1}},
    .child_count = 4,
    .children = {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {6, 5, 3}},
    .vertex_weights = brio_simplex_weights,
    .quadrature = brio_simplex_quadrature,
};

/* The children are Bey's, so that repeated refinement gives at most three shapes of cell. */
static const brio_shape brio_tetrahedron = {
    .size = sizeof(brio_shape),
    .name = "tetrahedron",
    .dim = 3,
    .vertex_count = 4,
    .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    .face_count = 4,
    .face_shapes = {&brio_triangle, &brio_triangle, &brio_triangle, &brio_triangle},
    .faces = {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}},
    .child_count = 8,
    .children = {{1, 3, 5, 9},
                 {3, 2, 6, 10},
                 {5, 6, 4, 12},
                 {9, 10, 12, 8},
                 {3, 5, 9, 10},
                 {6, 5, 3, 10},
                 {5, 9, 10, 12},
                 {10, 6, 5, 12}},
    .vertex_weights = brio_simplex_weights,
    .quadrature = brio_simplex_quadrature,
};

static const brio_shape brio_prism = {
    .size = sizeof(brio_shape),
    .name = "prism",
    .dim = 3,
    .vertex_count = 6,
    .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
    .face_count = 5,
    .face_shapes = {&brio_quad, &brio_quad, &brio_quad, &brio_triangle, &brio_triangle},
    .faces = {{1, 2, 4, 5}, {0, 2, 3, 5}, {0, 1, 3, 4}, {0, 1, 2}, {3, 4, 5}},
    .child_count = 8,
    .children = {{0x01, 0x03, 0x05, 0x09, 0x1b, 0x2d},
                 {0x03, 0x02, 0x06, 0x1b, 0x12, 0x36},
                 {0x05, 0x06, 0x04, 0x2d, 0x36, 0x24},
                 {0x06, 0x05, 0x03, 0x36, 0x2d, 0x1b},
                 {0x09, 0x1b, 0x2d, 0x08, 0x18, 0x28},
                 {0x1b, 0x12, 0x36, 0x18, 0x10, 0x30},
                 {0x2d, 0x36, 0x24, 0x28, 0x30, 0x20},
                 {0x36, 0x2d, 0x1b, 0x30, 0x28, 0x18}},
    .vertex_weights = brio_prism_weights,
    .quadrature = brio_prism_quadrature,
};

/* It has no children, since pyramids alone cannot fill it. */
static const brio_shape brio_pyramid = {
    .size = sizeof(brio_shape),
    .name = "pyramid",
    .dim = 3,
    .vertex_count = 5,
    .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}},
    .face_count = 5,
    .face_shapes = {&brio_triangle, &brio_triangle, &brio_triangle, &brio_triangle, &brio_quad},
    .faces = {{0, 2, 4}, {1, 3, 4}, {0, 1, 4}, {2, 3, 4}, {0, 1, 2, 3}},
    .vertex_weights = brio_pyramid_weights,
    .quadrature = brio_pyramid_quadrature,
};

/* The line, the quad or the brick. */
static inline const brio_shape *brio_cube(int dim)
{
    return dim == 1 ? &brio_line : dim == 2 ? &brio_quad : &brio_brick;
}

/* The line, the triangle or the tetrahedron. */
static inline const brio_shape *brio_simplex(int dim)
{
    return dim == 1 ? &brio_line : dim == 2 ? &brio_triangle : &brio_tetrahedron;
}

#endif
