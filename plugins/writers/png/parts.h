/* The picture of a mesh's own regions and boundaries, which `brio check` asks for.
 *
 * Its grid has only arrays on the cells, with the role "region" or "boundary". A region is where the value is
 * not 0, and a boundary has a bit for each face of a cell. Later ones are drawn over earlier ones. */
#ifndef PNG_PARTS_H
#define PNG_PARTS_H

#include "scene.h"

enum { LEGEND_WIDTH = 280, LEGEND_ROW = 26 };

bool has_parts(const brio_grid *grid);

/* Gives the scene its subject and its colours: band 0 for no part, and then one for each. False if memory is
 * short. */
bool choose_parts(scene *picture);

void draw_legend(scene *picture, int left, int top);

/* Names each part that shows in the samples. */
void label_surfaces(scene *picture, const raster *image);

/* Draws and names the boundaries of a grid whose cells have at most two dimensions. */
void draw_boundaries(scene *picture);

#endif
