/* From values to what the reader sees: round numbers on an axis, and bands of colour. */
#ifndef PNG_SCALE_H
#define PNG_SCALE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t colour; /* 0xRRGGBB */

typedef struct {
    char text[96];
} label;

typedef struct {
    double low;
    double high;
} range;

#define EMPTY_RANGE ((range){INFINITY, -INFINITY})

/* Ticks stand at the whole multiples of `step`, and read (value - offset) / 10^exponent. */
typedef struct {
    range span;
    double step; /* 0 for a constant, which has one tick, in the middle */
    double first;
    int count;
    double offset;
    int exponent;
    int decimals;
} axis;

enum { MAX_BANDS = 32 };

/* Bands of equal width between round numbers. */
typedef struct {
    range span;
    double step; /* 0 for a constant, which has one band */
    int count;
    colour colours[MAX_BANDS];
} bands;

/* NaN gives `low`. */
static inline double clamp(double value, double low, double high)
{
    const double raised = value > low ? value : low;
    return raised < high ? raised : high;
}

/* False for NaN, and for numbers so near overflow that their differences would not be finite. */
static inline bool is_drawable(double value)
{
    return fabs(value) < 1e306;
}

static inline void range_include(range *span, double value)
{
    if (!is_drawable(value))
        return;
    span->low = value < span->low ? value : span->low;
    span->high = value > span->high ? value : span->high;
}

/* The colour a `share` of the way from one to the other. */
static inline colour mix(colour from, colour to, double share)
{
    const uint32_t weight = (uint32_t)(256 * share);
    const uint32_t red_blue = (from & 0xff00ff) * (256 - weight) + (to & 0xff00ff) * weight;
    const uint32_t green = (from & 0x00ff00) * (256 - weight) + (to & 0x00ff00) * weight;
    return (red_blue >> 8 & 0xff00ff) | (green >> 8 & 0x00ff00);
}

/* Whether the ends differ by no more than rounding, or the range is empty. */
bool range_is_constant(range span);

/* A number to so many significant digits, with a true minus sign and power of ten. */
label number_label(double value, int digits);

/* An axis over `span`, or around it if it is constant, with at most so many steps. */
axis axis_over(range span, int most_steps);
double axis_tick(const axis *ticks, int index);
label axis_label(const axis *ticks, int index);

/* What the labels leave out, such as "×10⁻⁶ + 300"; mostly "". */
label axis_note(const axis *ticks);

bands bands_over(range values);

/* An axis whose ticks fall between bands. */
axis bands_axis(const bands *scale, int most_steps);

/* A value in units of bands: band k has the levels from k to k + 1. NaN stays NaN. */
double bands_level(const bands *scale, double value);

#endif
