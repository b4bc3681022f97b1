/* A picture of one array on its grid: what those on a line, in the plane and in space share. */
#ifndef PNG_SCENE_H
#define PNG_SCENE_H

#include "film.h"
#include "pen.h"
#include "raster.h"
#include "subject.h"

typedef struct {
    bool mesh_lines;
    bool cut_away;
    double view[2]; /* azimuth and elevation, in degrees */
} settings;

typedef struct {
    const settings *options;
    const brio_frame *frame;
    const brio_grid *grid;
    subject shown;
    bool shows_parts; /* see parts.h */
    int tag_count;    /* of their names so far */
    double tags[MAX_BANDS][2];
    bands scale;
    page sheet;
    camera view;
    const film *reel; /* NULL, or the animation that it is part of, all of which the view takes in */
} scene;

/* Opens the page and draws the subject, with a scale over its span. */
void scene_draw(scene *picture);

/* Each opens the page, and draws the whole picture for its dimension of space. */
void draw_on_line(scene *picture);
void draw_in_plane(scene *picture);
void draw_in_space(scene *picture);

/* The extent, as a camera sees it, of the grid, its undeformed shape, and the others of its space. */
void scene_extent(const scene *picture, const camera *view, range extent[3]);

/* Opens a page with the title, the colour bar, and the area of the given size that it returns.
 * `remark` ends the title's small print. */
box scene_open(scene *picture, int width, int height, const char *remark);
void scene_title(scene *picture, int left, const char *remark);

/* Projects a patch, and gives it the subject's levels if it has them all. */
void scene_place(const scene *picture, const patch *shape, placed_patch *placed);

/* Draws a patch that is a curve. Given bands, its values choose the colours. */
void draw_curve(pen *nib, const placed_patch *placed, const bands *scale);

/* Draws the edge of a two-dimensional grid, or the whole of a one-dimensional one. */
void draw_outline(scene *picture, pen nib, const brio_grid *grid, const double *positions);

/* Marks the ends of a one-dimensional patch, if mesh lines are wanted and there is room. */
void draw_cell_ends(const scene *picture, const pen *nib, const placed_patch *placed, double diameter);

/* Draws a subject that lives on curves or at points, in thick coloured strokes. */
void draw_strokes(scene *picture, patch_kind home);

#endif
