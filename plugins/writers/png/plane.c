/* The picture of a grid in the plane: filled contours or a coloured curve, between axes. */
#include "parts.h"
#include "scene.h"
#include "streamlines.h"

#include <stdlib.h>
#include <string.h>

/* In pixels. A domain that would be thinner than THINNEST is stretched to STRETCHED. */
enum { WIDEST = 1100, HIGHEST = 720, THINNEST = 44, STRETCHED = 180, PADDING = 14 };

/* How one coordinate is laid along the page. */
typedef struct {
    double middle;
    double pixels_per_unit;
    int length;
    bool stretched;
} direction;

static direction lay_out(range extent, double pixels_per_unit)
{
    const double size = extent.high - extent.low;
    const double natural = size * pixels_per_unit;
    direction along = {(extent.low + extent.high) / 2, pixels_per_unit, (int)lround(natural), false};
    if (natural < THINNEST) {
        along.length = STRETCHED;
        along.stretched = natural > 1e-7 && !range_is_constant(extent);
        if (along.stretched)
            along.pixels_per_unit = STRETCHED / size;
    }
    along.length += 2 * PADDING;
    return along;
}

static axis direction_axis(const direction *along, int pixels_per_tick)
{
    const double reach = along->length / 2.0 / along->pixels_per_unit;
    return axis_over((range){along->middle - reach, along->middle + reach}, along->length / pixels_per_tick);
}

/* Opens the page with its axes, and aims the camera at the area between them. */
static box open_axes(scene *picture)
{
    range extent[3];
    scene_extent(picture, &(camera){.matrix = {{1, 0, 0}, {0, 1, 0}}}, extent);
    const double unit =
        fmax((extent[X].high - extent[X].low) / WIDEST, (extent[Y].high - extent[Y].low) / HIGHEST);
    const direction x = lay_out(extent[X], unit > 1e-300 ? 1 / unit : 1);
    const direction y = lay_out(extent[Y], unit > 1e-300 ? 1 / unit : 1);

    const box area = scene_open(picture, x.length, y.length,
                                x.stretched   ? "x stretched"
                                : y.stretched ? "y stretched"
                                              : "");
    picture->view = (camera){.centre = {x.middle, y.middle},
                             .matrix = {{x.pixels_per_unit, 0, 0}, {0, -y.pixels_per_unit, 0}},
                             .shift = {area.left + area.width / 2.0, area.top + area.height / 2.0}};
    if (!picture->sheet.out_of_memory) {
        const axis x_axis = direction_axis(&x, 85);
        const axis y_axis = direction_axis(&y, y.length > 400 ? 85 : 45);
        page_frame(&picture->sheet, area);
        page_axis(&picture->sheet, area, BOTTOM, &x_axis, "x");
        page_axis(&picture->sheet, area, LEFT, &y_axis, "y");
    }
    return area;
}

/* Contours where the subject lives, if `coloured`, and a pale mesh elsewhere. */
static void fill_cells(scene *picture, box area, bool coloured, double mesh_ink)
{
    raster image = raster_over(&picture->sheet, area, 1, picture->options->mesh_lines ? mesh_ink : 0);
    if (!image.samples)
        return;
    const patch_set cells = patches_of(picture->grid, CELLS);
    for (int64_t index = 0; index < cells.count; index++) {
        const patch shape = patch_at(&cells, index);
        placed_patch placed;
        if (coloured)
            scene_place(picture, &shape, &placed);
        else
            patch_place(&placed, &shape, &picture->view, picture->grid->positions);
        raster_add(&image, &placed);
    }
    raster_paint(&image, &picture->sheet, &picture->scale);
    if (picture->shows_parts)
        label_surfaces(picture, &image);
    free(image.samples);
}

static bool is_flow(const subject *shown)
{
    const brio_array *array = shown->array;
    return array->role && strcmp(array->role, "velocity") == 0 && array->components >= 2;
}

void draw_in_plane(scene *picture)
{
    const brio_grid *grid = picture->grid;
    page *sheet = &picture->sheet;
    const box area = open_axes(picture);
    if (sheet->out_of_memory)
        return;

    const patch_kind home = subject_home(&picture->shown);
    const bool filled = grid->shape->dim == 2 && home == CELLS;
    const bool flow = filled && is_flow(&picture->shown);
    if (grid->shape->dim == 2)
        fill_cells(picture, area, filled, filled && !flow ? 0.4 : 0.2);
    if (flow)
        draw_streamlines(picture, area);

    if (grid->undeformed)
        draw_outline(picture, pen_take(sheet, 0x9a9aa2, 1.5, 0.8), grid, grid->undeformed);
    for (int g = 0; g < picture->frame->grid_count; g++) {
        const brio_grid *other = picture->frame->grids[g];
        if (other != grid && other->dim == 2)
            draw_outline(picture, pen_take(sheet, GREY, other->shape->dim == 1 ? 4 : 1.3, 1), other,
                         other->positions);
    }
    draw_outline(picture, pen_take(sheet, BLACK, 1.5, 1), grid, grid->positions);
    if (!filled)
        draw_strokes(picture, home);
}
