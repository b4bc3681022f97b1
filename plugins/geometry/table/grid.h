/* Values on a rectangular grid of one to three dimensions, and the function that interpolates them. */
#ifndef TABLE_GRID_H
#define TABLE_GRID_H

#include "sheet.h"

typedef enum { OUTSIDE_ERROR, OUTSIDE_HOLD, OUTSIDE_PERIODIC } Outside;

typedef struct {
    Outside outside;
    int count; /* at least 2 */
    int stride;
    double *points; /* increasing */
    int corner_count;
    double *corners; /* the points that time steps land on, the first and the last among them */
} Axis;

/* Zero it, and set each axis's `outside`. The last axis has the stride 1. */
typedef struct {
    int dim;
    int size;
    Axis axes[MOST_ARGUMENTS];
    double lowest;
    double highest;
    int *lines; /* of each value in the file */
    /* [0] has the values. For a spline, [m] has their derivative by each axis whose bit is set in m. */
    double *data[1 << MOST_ARGUMENTS];
} Grid;

/* grid.c */
bool grid_arrange(Grid *grid, const Sheet *sheet, GError **error);
void grid_clear(Grid *grid);

/* How many of some increasing numbers are below x. */
int count_below(const double *numbers, int count, double x);

/* The index of the first value of one of the size / count lines of the grid that run along an axis. */
static inline int axis_line_start(const Axis *axis, int line)
{
    return line / axis->stride * axis->stride * axis->count + line % axis->stride;
}

/* spline.c. Makes the interpolant a spline. Returns the line of the file next to which that swings far beyond
 * all the values, or 0. */
int grid_fit_spline(Grid *grid);

/* interpolate.c. Whether the axis gives x a value. */
bool axis_covers(const Axis *axis, double x);

/* The derivative of the given order by each argument; with all orders 0, the value. */
double grid_interpolate(const Grid *grid, const int *orders, const double *x);

/* corners.c */
void grid_find_corners(Grid *grid);

/* A number that changes at each corner, and nowhere else. */
double axis_piece(const Axis *axis, double x);

#endif
