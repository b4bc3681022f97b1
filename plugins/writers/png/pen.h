/* Smooth lines from any number of segments, in any order, at a fixed cost for each. */
#ifndef PNG_PEN_H
#define PNG_PEN_H

#include "page.h"

/* Where its strokes overlap, a pen does not ink twice. A page has one pen at a time. */
typedef struct {
    page *sheet;
    colour ink;
    double width;
    double opacity;
} pen;

pen pen_take(page *sheet, colour ink, double width, double opacity);

/* A line with round ends. Nothing is drawn if an end is not finite, or is far off the page. */
void pen_line(const pen *nib, const double from[2], const double to[2]);

/* The same in dashes, for a piece of a curve that has come `*travelled` pixels. It adds its length. */
void pen_dashes(const pen *nib, const double from[2], const double to[2], double *travelled);

void pen_dot(const pen *nib, const double centre[2], double diameter);

#endif
