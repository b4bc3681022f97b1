/* Evenly spaced streamlines of a velocity in the plane, by Jobard and Lefer's method.
 *
 * Each line starts one spacing to the side of an earlier one, and ends half a spacing from any. The
 * velocity is first sampled like a picture, so curved cells, hanging nodes and holes need no care.
 * Points and directions are complex numbers, in pixels from the corner of the area. */
#include "streamlines.h"

#include <complex.h>
#include <stdlib.h>

enum { STEP = 2, NONE = 0 };

typedef double complex vector;

typedef struct {
    vector at;
    int line;
    int steps; /* from the line's seed; negative upstream */
    int next;  /* the point that came before it into its bucket */
} trail_point;

typedef struct {
    raster velocity[2];
    double slowest; /* below this speed the direction is noise */
    double spacing;
    int columns; /* of square buckets, one spacing wide, with a border of empty ones */
    int *buckets;
    int capacity;
    int count;
    trail_point *points; /* from 1 */
    int line;
    pen nib;
} flow;

/* Samples one component, in units that keep it within a float and follow a stretched axis. */
static raster sample_component(scene *picture, box area, int component)
{
    raster image = raster_over(&picture->sheet, area, area.height < 300 || area.width < 300 ? 1 : 0.5, 0);
    const subject *shown = &picture->shown;
    const camera *view = &picture->view;
    const double stretch = view->matrix[component][component] / hypot(view->matrix[X][X], view->matrix[Y][Y]);
    const double unit = fmax(fabs(shown->span.low), fabs(shown->span.high));
    const patch_set cells = patches_of(picture->grid, CELLS);
    for (int64_t index = 0; image.samples && index < cells.count; index++) {
        const patch shape = patch_at(&cells, index);
        placed_patch placed;
        patch_place(&placed, &shape, view, picture->grid->positions);
        for (int n = 0; n < shape.node_count; n++) {
            const int64_t entry = subject_index(shown, &shape, n) * shown->array->components + component;
            placed.points[n][VALUE] = stretch * (shown->array->values[entry] / unit);
        }
        raster_add(&image, &placed);
    }
    return image;
}

/* Bilinear between four samples, or NaN unless all are in the fluid. */
static double interpolate(const raster *image, vector at)
{
    const double x = creal(at) * image->density - 0.5;
    const double y = cimag(at) * image->density - 0.5;
    if (!(x >= 0 && y >= 0 && x < image->width - 1 && y < image->height - 1))
        return NAN;
    const sample *upper = &image->samples[(size_t)y * image->width + (size_t)x];
    const sample *lower = upper + image->width;
    if (!upper[0].light || !upper[1].light || !lower[0].light || !lower[1].light)
        return NAN;
    const double s = x - (int)x;
    const double t = y - (int)y;
    return (1 - t) * ((1 - s) * upper[0].value + s * upper[1].value) +
           t * ((1 - s) * lower[0].value + s * lower[1].value);
}

static double square(vector v)
{
    return creal(v) * creal(v) + cimag(v) * cimag(v);
}

/* The unit vector along the flow, or 0 where there is none. */
static vector heading(const flow *field, vector at)
{
    const vector velocity = interpolate(&field->velocity[X], at) + I * interpolate(&field->velocity[Y], at);
    const double speed = sqrt(square(velocity));
    return speed > field->slowest ? velocity / speed : 0;
}

/* A step of the classical Runge-Kutta method. Fails at a wall or a stagnation point. */
static bool advance(const flow *field, vector *at, double step)
{
    const vector k1 = heading(field, *at);
    const vector k2 = heading(field, *at + step / 2 * k1);
    const vector k3 = heading(field, *at + step / 2 * k2);
    const vector k4 = heading(field, *at + step * k3);
    const vector mean = (k1 + 2 * k2 + 2 * k3 + k4) / 6;
    *at += step * mean;
    return square(mean) > 0.9;
}

static int *bucket_at(const flow *field, vector at)
{
    const int row = 1 + (int)(cimag(at) / field->spacing);
    const int column = 1 + (int)(creal(at) / field->spacing);
    return &field->buckets[row * field->columns + column];
}

/* Whether a line passes within `distance`. The present one does not count just behind its tip, so
 * many `steps` along, nor at its seed, to which a closed line must come back. */
static bool is_crowded(const flow *field, vector at, double distance, int steps)
{
    const int *middle = bucket_at(field, at);
    const int nearby = (int)(1.5 * distance / STEP) + 1;
    for (int k = 0; k < 9; k++) {
        for (int p = middle[(k / 3 - 1) * field->columns + k % 3 - 1]; p != NONE; p = field->points[p].next) {
            const trail_point *point = &field->points[p];
            if (square(point->at - at) >= distance * distance)
                continue;
            const bool exempt = abs(point->steps - steps) <= nearby || (steps > 0 && point->steps <= nearby);
            if (point->line != field->line || !exempt)
                return true;
        }
    }
    return false;
}

static void add_point(flow *field, vector at, int steps)
{
    int *bucket = bucket_at(field, at);
    field->points[++field->count] = (trail_point){at, field->line, steps, *bucket};
    *bucket = field->count;
}

/* Follows the flow from a seed, downstream (sense 1) or upstream (-1). Returns whether it closed. */
static bool follow(flow *field, vector seed, int sense)
{
    vector at = seed;
    for (int steps = 0; field->count + 2 < field->capacity; steps += sense) {
        add_point(field, at, steps);
        if (steps > 4 && square(at - seed) < STEP * STEP) {
            add_point(field, seed, steps + 1);
            return true;
        }
        if (!advance(field, &at, sense * STEP) || is_crowded(field, at, field->spacing / 2, steps + sense))
            break;
    }
    return false;
}

static void draw_segment(const flow *field, vector from, vector to)
{
    const box area = field->velocity[X].area;
    pen_line(&field->nib, (const double[]){area.left + creal(from), area.top + cimag(from)},
             (const double[]){area.left + creal(to), area.top + cimag(to)});
}

/* A solid head, as a fan of strokes from its tip. */
static void draw_arrow(const flow *field, vector at)
{
    const vector forward = heading(field, at) * clamp(field->spacing / 24, 0.7, 1);
    for (int k = -3; k <= 3; k++)
        draw_segment(field, at + 5 * forward, at + (-3 - abs(k) / 2.0 + I * k) * forward);
}

/* Draws the line with the points from `first` to `last`, with its arrows spread evenly along it. */
static void draw_line(const flow *field, int first, int last)
{
    const int count = last - first + 1;
    const int between_arrows = count / (1 + count * STEP / 320);
    const int upstream_end = field->points[last].steps < 0 ? field->points[last].steps : 0;
    for (int p = first + 1; p <= last; p++) {
        const trail_point *point = &field->points[p];
        if (point->steps != 0)
            draw_segment(field, point[-1].at, point->at);
        if ((point->steps - upstream_end) % between_arrows == between_arrows / 2)
            draw_arrow(field, point->at);
    }
}

static void draw_lines(flow *field, pen nib)
{
    field->nib = nib;
    for (int first = 1, last = 1; last <= field->count; last++) {
        if (last == field->count || field->points[last + 1].line != field->points[last].line) {
            draw_line(field, first, last);
            first = last + 1;
        }
    }
}

/* Adds the streamline through a seed, if there is room for one that is more than a stub. */
static void try_seed(flow *field, vector seed)
{
    field->line++;
    if (heading(field, seed) == 0 || is_crowded(field, seed, 0.95 * field->spacing, 0))
        return;
    const int first = field->count + 1;
    if (!follow(field, seed, 1))
        follow(field, seed, -1);
    if ((field->count - first) * STEP > 2 * field->spacing)
        return;
    for (; field->count >= first; field->count--)
        *bucket_at(field, field->points[field->count].at) = field->points[field->count].next;
}

/* Starts from a lattice of seeds, so as to reach every part of the fluid, and from the middle out. */
static void fill_with_lines(flow *field, box area)
{
    const int columns = (int)(area.width / field->spacing);
    const int rows = (int)(area.height / field->spacing);
    int done = 0;
    for (int k = 0; k < columns * rows; k++) {
        const int row = (rows / 2 + k % rows) % rows - rows / 2;
        const int column = (columns / 2 + k / rows) % columns - columns / 2;
        try_seed(field, (area.width + I * area.height) / 2.0 + (column + I * row) * field->spacing);
        for (; done < field->count; done += 2) {
            const vector at = field->points[done + 1].at;
            const vector aside = I * field->spacing * heading(field, at);
            try_seed(field, at + aside);
            try_seed(field, at - aside);
        }
    }
}

void draw_streamlines(scene *picture, box area)
{
    page *sheet = &picture->sheet;
    const camera *view = &picture->view;
    const double stretch = fabs(view->matrix[X][X] / view->matrix[Y][Y]);
    flow field = {.velocity = {sample_component(picture, area, X), sample_component(picture, area, Y)},
                  .slowest = 1e-7 * fmin(stretch, 1 / stretch),
                  .spacing = clamp(fmin(area.width, area.height) / 12.0, 14, 26),
                  .capacity = area.width * area.height / 4};
    field.columns = (int)(area.width / field.spacing) + 4;
    field.buckets =
        page_allocate(sheet, field.columns * ((size_t)(area.height / field.spacing) + 4), sizeof(int));
    field.points = page_allocate(sheet, field.capacity, sizeof(trail_point));
    if (!sheet->out_of_memory) {
        fill_with_lines(&field, area);
        /* A shadow lets white lines show on the brightest colours. */
        draw_lines(&field, pen_take(sheet, BLACK, 3.2, 0.32));
        draw_lines(&field, pen_take(sheet, WHITE, 1.3, 0.95));
    }
    free(field.velocity[X].samples);
    free(field.velocity[Y].samples);
    free(field.buckets);
    free(field.points);
}
