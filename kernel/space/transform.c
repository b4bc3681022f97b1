/* The transform of dofs that are derivatives. They are taken by the mesh's coordinates, so that cells of
 * any size share them. In a cell with sides h_k along the axes, d/ds_k = h_k d/dxi_k.
 *
 * Where the speed |dr/dxi_k| of the mesh's shape jumps by a factor, across a line xi_k = constant, so does a
 * smooth field's derivative by xi_k. So from that line on, h_k is multiplied by the factor. */
#include "space/transform.h"

#include <math.h>

/* A cell lines up with the axes if its vertices are off by less than this fraction of its sides. */
static const double MAX_SKEW = 1e-8;
/* One-sided speeds are taken this fraction of a cell from its face. */
static const double INSIDE = 1e-9;
/* A smaller jump in the speed's logarithm is rounding. */
static const double MIN_JUMP = 1e-6;

typedef struct {
    double coordinate;
    double sum; /* of ln(factor) over the faces on the line */
    int count;
} Line;

BrioTransform *brio_transform_new(const BrioElement *element, int cell_count)
{
    const BrioTransform transform = {element->has_derivatives ? element->bases[0] : NULL, element->most_nodes,
                                     cell_count,
                                     element->has_derivatives ? g_new0(BrioCellBox, cell_count) : NULL,
                                     g_new0(double, (size_t)cell_count * element->most_nodes)};
    return g_memdup2(&transform, sizeof transform);
}

void brio_transform_free(BrioTransform *transform)
{
    g_free(transform->boxes);
    g_free(transform->scales);
    g_free(transform);
}

/* Multiplies h_axis by a factor. */
static void stretch(BrioTransform *transform, int cell, int axis, double factor)
{
    const brio_basis *basis = &transform->basis->abi;
    for (int a = 0; a < basis->count; a++)
        if (basis->nodes[a].derivative[axis])
            transform->scales[(size_t)cell * basis->count + a] *= factor;
}

bool brio_transform_fit(BrioTransform *transform, int cell, int dim, double corners[][3], GError **error)
{
    const BrioBasis *basis = transform->basis;
    const brio_shape *shape = &basis->cell->shape;
    double *scales = transform->scales + (size_t)cell * basis->abi.count;
    for (int a = 0; a < basis->abi.count; a++)
        scales[a] = 1;
    for (int k = 0; k < dim; k++) {
        const double h = corners[shape->vertex_count - 1][k] - corners[0][k];
        for (int v = 0; v < shape->vertex_count; v++)
            if (fabs(corners[v][k] - corners[0][k] - h * shape->vertices[v][k]) > MAX_SKEW * fabs(h))
                return brio_refuse(
                    error, NULL,
                    "an element with derivatives at its nodes needs cells that line up with the axes. "
                    "Use a box of coordinates, and give it its form with \"shape\".");
        transform->boxes[cell].from[k] = corners[0][k];
        transform->boxes[cell].to[k] = corners[shape->vertex_count - 1][k];
        stretch(transform, cell, k, h);
    }
    return true;
}

void brio_transform_locate(const BrioTransform *transform, int cell, const double local[3], double xi[3])
{
    for (int k = 0; k < 3; k++)
        xi[k] = (1 - local[k]) * transform->boxes[cell].from[k] + local[k] * transform->boxes[cell].to[k];
}

static double lower_side(const BrioTransform *transform, int cell, int axis)
{
    return fmin(transform->boxes[cell].from[axis], transform->boxes[cell].to[axis]);
}

static void add_jump(GArray *lines, double coordinate, double tolerance, double jump)
{
    guint at = 0;
    while (at < lines->len && fabs(g_array_index(lines, Line, at).coordinate - coordinate) > tolerance)
        at++;
    if (at == lines->len)
        g_array_append_vals(lines, &(Line){coordinate, 0, 0}, 1);
    g_array_index(lines, Line, at).sum += jump;
    g_array_index(lines, Line, at).count++;
}

/* Looks at the middle of each cell's lower face, unless the mesh ends there. */
static GArray *find_lines(const BrioTransform *transform, int axis, BrioSpeed *speed, void *data)
{
    double lowest = INFINITY;
    for (int cell = 0; cell < transform->cell_count; cell++)
        lowest = fmin(lowest, lower_side(transform, cell, axis));
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(Line));
    for (int cell = 0; cell < transform->cell_count; cell++) {
        const double side = lower_side(transform, cell, axis);
        const double offset =
            INSIDE * fabs(transform->boxes[cell].to[axis] - transform->boxes[cell].from[axis]);
        if (side - lowest < offset)
            continue;
        double xi[3];
        brio_transform_locate(transform, cell, transform->basis->cell->centre, xi);
        xi[axis] = side + offset;
        const double above = speed(data, xi, axis);
        xi[axis] = side - offset;
        const double jump = log(above / speed(data, xi, axis));
        if (isfinite(jump) && fabs(jump) > MIN_JUMP)
            add_jump(lines, side, offset, jump);
    }
    return lines;
}

void brio_transform_match_speeds(BrioTransform *transform, BrioSpeed *speed, void *data)
{
    for (int axis = 0; axis < transform->basis->cell->shape.dim; axis++) {
        g_autoptr(GArray) lines = find_lines(transform, axis, speed, data);
        for (guint i = 0; i < lines->len; i++) {
            const Line *line = &g_array_index(lines, Line, i);
            for (int cell = 0; cell < transform->cell_count; cell++)
                if (transform->boxes[cell].from[axis] + transform->boxes[cell].to[axis] >
                    2 * line->coordinate)
                    stretch(transform, cell, axis, exp(line->sum / line->count));
        }
    }
}

/* The ancestor's sides are 2^levels times as long, which matters only to a derivative. */
double brio_transform_ancestor_scale(const BrioTransform *transform, int cell, int levels, int a)
{
    if (!transform || !transform->basis)
        return brio_transform_scale(transform, cell, a);
    return ldexp(brio_transform_scale(transform, cell, a), levels * brio_basis_order(transform->basis, a));
}
