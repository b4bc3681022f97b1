/* Surface patches turned into samples, with a depth buffer, and samples into filled contours. */
#include "raster.h"

#include <string.h>

/* A patch is cut into flat facets about FACET_SIZE pixels wide. */
enum { FACET_SIZE = 8, MAX_CUTS = 160 };

/* A facet's corner is a point, in units of samples, and its local coordinates in the patch. */
enum { S = POINT_SIZE, T, CORNER_SIZE };

/* A linear function on a facet. */
typedef struct {
    double constant;
    double by_x;
    double by_y;
} linear;

/* The mesh lines where a local coordinate is 0 or 1. */
typedef struct {
    linear coordinate;
    double spacing; /* in samples */
    double ink;
} line_pair;

typedef struct {
    linear depth;
    linear value;
    uint8_t light;
    int line_count;
    line_pair lines[3];
} facet;

raster raster_over(page *sheet, box area, double density, double mesh_ink)
{
    raster image = {area,     density, (int)ceil(area.width * density), (int)ceil(area.height * density),
                    mesh_ink, NULL};
    image.samples = page_allocate(sheet, (size_t)image.width * image.height, sizeof(sample));
    return image;
}

void raster_clear(raster *image)
{
    memset(image->samples, 0, (size_t)image->width * image->height * sizeof(sample));
}

static double evaluate(const linear *function, double x, double y)
{
    return function->constant + function->by_x * x + function->by_y * y;
}

static double twice_area(const double *a, const double *b, const double *c)
{
    return (b[X] - a[X]) * (c[Y] - a[Y]) - (c[X] - a[X]) * (b[Y] - a[Y]);
}

static linear through_corners(const double *a, const double *b, const double *c, int k)
{
    const double inverse = 1 / twice_area(a, b, c);
    const double by_x = ((b[k] - a[k]) * (c[Y] - a[Y]) - (c[k] - a[k]) * (b[Y] - a[Y])) * inverse;
    const double by_y = ((c[k] - a[k]) * (b[X] - a[X]) - (b[k] - a[k]) * (c[X] - a[X])) * inverse;
    return (linear){a[k] - by_x * a[X] - by_y * a[Y], by_x, by_y};
}

static double distance_from_lines(const linear *coordinate, double spacing, double x, double y)
{
    return fabs(0.5 - fabs(evaluate(coordinate, x, y) - 0.5)) * spacing;
}

/* Adds the lines that pass within `extent` of a facet's corner. They fade as they come closer to each other,
 * and are gone before they would hide the colours. */
static void add_lines(facet *flat, const raster *image, linear coordinate, const double *corner,
                      double extent)
{
    const double spacing = 1 / sqrt(coordinate.by_x * coordinate.by_x + coordinate.by_y * coordinate.by_y);
    if (distance_from_lines(&coordinate, spacing, corner[X], corner[Y]) > extent + 2 * image->density)
        return;
    const double ink = 255 * image->mesh_ink * sqrt(clamp((spacing / image->density - 4) / 14, 0, 1));
    if (ink > 0)
        flat->lines[flat->line_count++] = (line_pair){coordinate, spacing, ink};
}

static facet make_facet(const raster *image, const double *a, const double *b, const double *c, bool triangle)
{
    facet flat = {.depth = through_corners(a, b, c, DEPTH), .value = through_corners(a, b, c, VALUE)};

    /* A lamp above the viewer's left shoulder; a facet that faces the viewer has its full colour. */
    const double p = flat.depth.by_x;
    const double q = flat.depth.by_y;
    const double lit = (1 + 0.35 * p + 0.6 * q) / sqrt(1 + p * p + q * q);
    flat.light = (uint8_t)(255.5 * clamp(0.68 + 0.32 * lit, 0.55, 1));

    if (image->mesh_ink == 0)
        return flat;
    const linear s = through_corners(a, b, c, S);
    const linear t = through_corners(a, b, c, T);
    const double extent = fmax(fabs(b[X] - a[X]) + fabs(b[Y] - a[Y]), fabs(c[X] - a[X]) + fabs(c[Y] - a[Y]));
    add_lines(&flat, image, s, a, extent);
    add_lines(&flat, image, t, a, extent);
    if (triangle)
        add_lines(&flat, image, (linear){s.constant + t.constant, s.by_x + t.by_x, s.by_y + t.by_y}, a,
                  extent);
    return flat;
}

/* The ink at a sample, by its distance from the nearest edge of the patch. */
static uint8_t mesh_ink_at(const facet *flat, double reach, double x, double y)
{
    double darkest = 0;
    for (int k = 0; k < flat->line_count; k++) {
        const line_pair *lines = &flat->lines[k];
        const double distance = distance_from_lines(&lines->coordinate, lines->spacing, x, y);
        const double ink = distance < reach ? lines->ink * clamp(reach - distance, 0, 1) : 0;
        darkest = ink > darkest ? ink : darkest;
    }
    return (uint8_t)darkest;
}

/* The first of `count` samples, which lie at whole numbers, that is not before `position`. */
static int first_sample(double position, int count)
{
    const double within = clamp(position, 0, count);
    return (int)within + ((int)within < within);
}

static double crossing(const double *from, const double *to, double y)
{
    return from[X] + (y - from[Y]) * (to[X] - from[X]) / (to[Y] - from[Y]);
}

static void fill_row(raster *image, const facet *restrict flat, int y, double left, double right)
{
    const double reach = 0.45 * image->density + 0.5;
    const int end = first_sample(right, image->width);
    sample *row = image->samples + (size_t)y * image->width;
    for (int x = first_sample(left, image->width); x < end; x++) {
        const float depth = (float)evaluate(&flat->depth, x, y);
        if (!row[x].light || depth > row[x].depth)
            row[x] = (sample){(float)evaluate(&flat->value, x, y), depth, flat->light,
                              mesh_ink_at(flat, reach, x, y)};
    }
}

static void order_by_height(const double **upper, const double **lower)
{
    if ((*upper)[Y] > (*lower)[Y]) {
        const double *swapped = *upper;
        *upper = *lower;
        *lower = swapped;
    }
}

static void fill_facet(raster *image, const double *a, const double *b, const double *c, bool triangle)
{
    order_by_height(&a, &b);
    order_by_height(&b, &c);
    order_by_height(&a, &b);
    const int top = first_sample(a[Y], image->height);
    const int bottom = first_sample(c[Y], image->height);
    if (top >= bottom || !(fabs(twice_area(a, b, c)) > 1e-12))
        return;
    const facet flat = make_facet(image, a, b, c, triangle);
    for (int y = top; y < bottom; y++) {
        const double one = crossing(a, c, y);
        const double other = y < b[Y] ? crossing(a, b, y) : crossing(b, c, y);
        fill_row(image, &flat, y, one < other ? one : other, one < other ? other : one);
    }
}

/* Even steps along a local coordinate. They overshoot by a fraction of a pixel, which closes the
 * cracks between curved patches that are cut differently. */
typedef struct {
    int count;
    double start;
    double step;
} cuts;

static cuts make_cuts(const patch *shape, double length)
{
    const int count = (int)clamp(length / FACET_SIZE + 1, length > 3 ? shape->order : 1, MAX_CUTS);
    const double overshoot = clamp(0.2 / length, 0, 0.02);
    return (cuts){count, -overshoot, (1 + (shape->triangle ? 3 : 2) * overshoot) / count};
}

static void make_corner(const raster *image, const placed_patch *placed, double s, double t, double *corner)
{
    patch_interpolate(placed, s, t, corner);
    corner[X] = (corner[X] - image->area.left) * image->density - 0.5;
    corner[Y] = (corner[Y] - image->area.top) * image->density - 0.5;
    corner[DEPTH] *= image->density;
    corner[S] = s;
    corner[T] = t;
}

void raster_add(raster *image, const placed_patch *placed)
{
    const bool triangle = placed->shape.triangle;
    const double s_length = patch_length(placed, 0);
    const double t_length = patch_length(placed, 1);
    const cuts s = make_cuts(&placed->shape, triangle ? fmax(s_length, t_length) : s_length);
    const cuts t = triangle ? s : make_cuts(&placed->shape, t_length);

    double rows[2][MAX_CUTS + 1][CORNER_SIZE];
    for (int j = 0; j <= t.count; j++) {
        double(*row)[CORNER_SIZE] = rows[j % 2];
        double(*before)[CORNER_SIZE] = rows[1 - j % 2];
        const int last = triangle ? s.count - j : s.count;
        for (int i = 0; i <= last; i++) {
            make_corner(image, placed, s.start + i * s.step, t.start + j * t.step, row[i]);
            if (j > 0 && i > 0)
                fill_facet(image, before[i], row[i], row[i - 1], triangle);
            if (j > 0 && (i < last || triangle))
                fill_facet(image, before[i], before[i + 1], row[i], triangle);
        }
    }
}

static double change_towards(const sample *here, const sample *next)
{
    return next->light && !isnan(next->value) ? fabsf(next->value - here->value) : 0;
}

/* The colour of a sample's band, blended with the next where a contour passes through it. */
static colour band_colour(const raster *image, const sample *here, int x, int y, const bands *scale)
{
    if (isnan(here->value))
        return PALE;
    const double level = clamp(here->value, 0.5, scale->count - 0.5);
    if (image->density > 1 || x + 1 == image->width || y + 1 == image->height)
        return scale->colours[(int)level];
    const double change = change_towards(here, here + 1) + change_towards(here, here + image->width);
    const int contour = (int)(level + 0.5);
    const double beyond = level - contour;
    if (2 * fabs(beyond) >= clamp(change, 0, 0.99))
        return scale->colours[(int)level];
    return mix(scale->colours[contour - 1], scale->colours[contour], 0.5 + beyond / change);
}

static colour sample_colour(const raster *image, int x, int y, const bands *scale, colour behind)
{
    const sample *here = &image->samples[(size_t)y * image->width + x];
    if (!here->light)
        return behind;
    colour seen = band_colour(image, here, x, y, scale);
    /* Mesh lines are dark, except on the darkest colours. */
    const bool dark = (seen >> 8 & 255) < 0x5c;
    if (here->light < 255)
        seen = mix(0, seen, here->light * (1 / 255.0));
    if (!here->ink)
        return seen;

    return dark ? mix(seen, WHITE, here->ink * (0.55 / 255)) : mix(seen, 0, here->ink * (1 / 255.0));
}

static colour *pixel_row(const raster *image, page *sheet, int j)
{
    return sheet->pixels + (size_t)(image->area.top + j) * sheet->width + image->area.left;
}

/* The mean colour of the samples in a pixel. */
static colour pixel_colour(const raster *image, int i, int j, const bands *scale, colour behind)
{
    const int density = (int)image->density;
    uint32_t red_blue = 0;
    uint32_t green = 0;
    for (int y = j * density; y < (j + 1) * density; y++) {
        for (int x = i * density; x < (i + 1) * density; x++) {
            const colour seen = sample_colour(image, x, y, scale, behind);
            red_blue += seen & 0xff00ff;
            green += seen & 0x00ff00;
        }
    }
    const uint32_t share = 256 / (density * density);
    return (red_blue * share >> 8 & 0xff00ff) | (green * share >> 8 & 0x00ff00);
}

/* Most samples of a flat picture are bare, and well within their band: returns that, or else -1. */
static int plain_band(const sample *here, int width)
{
    const float reach = fabsf(here[1].value - here->value) + fabsf(here[width].value - here->value);
    if (here->light != 255 || here->ink || !(here->value - reach >= 0 && here->value + reach < MAX_BANDS))
        return -1;
    const int band = (int)(here->value - reach);
    return band == (int)(here->value + reach) ? band : -1;
}

void raster_paint(const raster *image, page *sheet, const bands *scale)
{
    const int width = image->area.width;
    for (int j = 0; j < image->area.height; j++) {
        colour *pixels = pixel_row(image, sheet, j);
        const sample *row = image->samples + (size_t)j * width;
        const bool may_be_plain = image->density == 1 && j + 1 < image->area.height;
        for (int i = 0; i < width; i++) {
            const int band = may_be_plain && i + 1 < width ? plain_band(row + i, width) : -1;
            pixels[i] = band >= 0 && band < scale->count ? scale->colours[band]
                                                         : pixel_colour(image, i, j, scale, pixels[i]);
        }
    }
}

/* Whether the surface ends, jumps or folds at the middle one of three samples. */
static bool breaks(const sample *before, const sample *here, const sample *after)
{
    if (!before->light || !after->light || !here->light)
        return before->light || after->light;
    const double in = here->depth - before->depth;
    const double out = after->depth - here->depth;
    /* The tangent of the angle between the two slopes is (out - in) / (1 + in * out). */
    return fabs(out - in) > 0.3 * (1 + in * out);
}

void raster_outline(const raster *image, page *sheet, colour ink, double opacity)
{
    const int density = (int)image->density;
    const int width = image->width;
    for (int j = 1; j + 1 < image->area.height; j++) {
        colour *pixels = pixel_row(image, sheet, j);
        for (int i = 1; i + 1 < image->area.width; i++) {
            int count = 0;
            for (int y = j * density; y < (j + 1) * density; y++) {
                for (int x = i * density; x < (i + 1) * density; x++) {
                    const sample *here = &image->samples[(size_t)y * width + x];
                    count += breaks(here - 1, here, here + 1) || breaks(here - width, here, here + width);
                }
            }
            if (count > 0)
                pixels[i] = mix(pixels[i], ink, opacity * count / (density * density));
        }
    }
}
