/* Surface patches turned into samples, with a depth buffer, and samples into filled contours. */
#ifndef PNG_RASTER_H
#define PNG_RASTER_H

#include "page.h"
#include "patch.h"

/* Packed, since touching the samples' memory is much of the cost of a small picture. */
typedef struct __attribute__((packed)) {
    float value;
    float depth;
    uint8_t light; /* 0 where there is no surface */
    uint8_t ink;   /* of mesh lines */
} sample;

/* Samples on a square lattice over an area of a page. */
typedef struct {
    box area;
    double density; /* samples along a pixel */
    int width;
    int height;
    double mesh_ink; /* how dark the edges of large patches are, from 0 to 1 */
    sample *samples; /* [height][width], for free(); NULL if memory is short */
} raster;

raster raster_over(page *sheet, box area, double density, double mesh_ink);
void raster_clear(raster *image);

/* Samples a two-dimensional patch, where nothing nearer hides it. */
void raster_add(raster *image, const placed_patch *placed);

/* Colours the page, taking values as levels of the bands. The density must be a whole number. */
void raster_paint(const raster *image, page *sheet, const bands *scale);

/* Draws the silhouettes and the creases of the surface. The density must be a whole number. */
void raster_outline(const raster *image, page *sheet, colour ink, double opacity);

#endif
