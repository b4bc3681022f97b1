/* The picture of a grid in space: its shaded surface, in parallel projection with y upwards. */
#include "cut.h"
#include "parts.h"
#include "scene.h"

#include <stdlib.h>

/* In pixels. The triad has a strip of its own to the left. */
enum { WIDEST = 900, HIGHEST = 700, LOWEST = 130, PADDING = 10, TRIAD_ROOM = 110, TRIAD_ARM = 38 };

/* The eye starts on the z axis, turns towards x by the azimuth, and rises by the elevation. */
static camera turned_camera(const double view[2])
{
    const double azimuth = view[0] * acos(-1.0) / 180;
    const double elevation = view[1] * acos(-1.0) / 180;
    const double c = cos(azimuth);
    const double s = sin(azimuth);
    return (camera){.matrix = {{c, 0, -s},
                               {s * sin(elevation), -cos(elevation), c * sin(elevation)},
                               {s * cos(elevation), sin(elevation), c * cos(elevation)}}};
}

/* Opens the page, and aims the camera at the area that it returns. */
static box open_view(scene *picture)
{
    camera view = turned_camera(picture->options->view);
    range extent[3];
    scene_extent(picture, &view, extent);
    const double wide = extent[X].high - extent[X].low;
    const double high = extent[Y].high - extent[Y].low;
    const double unit = fmax(wide / WIDEST, high / HIGHEST);
    const double zoom = unit > 1e-300 ? 1 / unit : 1;

    box area = scene_open(picture, (int)(wide * zoom) + 2 * PADDING + TRIAD_ROOM,
                          (int)fmax(high * zoom, LOWEST) + 2 * PADDING,
                          picture->shown.hidden ? "corner cut away" : "");
    area.left += TRIAD_ROOM;
    area.width -= TRIAD_ROOM;
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) {
            view.centre[k] += view.matrix[i][k] * (extent[i].low + extent[i].high) / 2;
            view.matrix[i][k] *= zoom;
        }
    }
    view.shift[X] = area.left + area.width / 2.0;
    view.shift[Y] = area.top + area.height / 2.0;
    picture->view = view;
    return area;
}

static void draw_triad(scene *picture, box area)
{
    const camera turned = turned_camera(picture->options->view);
    const double origin[2] = {area.left - TRIAD_ROOM + 40, area.top + area.height - 50};
    const pen nib = pen_take(&picture->sheet, BLACK, 1.5, 1);
    for (int k = 0; k < 3; k++) {
        const double dx = turned.matrix[X][k];
        const double dy = turned.matrix[Y][k];
        const double length = hypot(dx, dy);
        if (length < 0.1)
            continue;
        const double tip[2] = {origin[X] + TRIAD_ARM * dx, origin[Y] + TRIAD_ARM * dy};
        pen_line(&nib, origin, tip);
        page_text(&picture->sheet, tip[X] + 12 * dx / length, tip[Y] + 13 * dy / length - 2, 0.5,
                  (const char[]){(char)('x' + k), '\0'});
    }
}

/* Adds the patches that the subject fills; given `marks`, only those with a marked node. */
static void add_filled(const scene *picture, raster *image, patch_set set, const bool *marks)
{
    for (int64_t index = 0; index < set.count; index++) {
        const patch shape = patch_at(&set, index);
        bool wanted = !marks;
        for (int n = 0; n < shape.node_count && !wanted; n++)
            wanted = marks[shape.nodes[n]];
        if (wanted && subject_fills_patch(&picture->shown, &shape)) {
            placed_patch placed;
            scene_place(picture, &shape, &placed);
            raster_add(image, &placed);
        }
    }
}

/* Adds the faces within a solid at which the subject ends. They touch cells that it does not fill. */
static void add_inner_faces(scene *picture, raster *image)
{
    const brio_grid *grid = picture->grid;
    bool *marks = page_allocate(&picture->sheet, grid->node_count, sizeof *marks);
    if (!marks)
        return;
    for (int64_t cell = 0; cell < grid->cell_count; cell++) {
        int count = 0;
        const int64_t *nodes = nodes_of_cell(grid, cell, &count);
        if (!subject_fills_cell(&picture->shown, cell))
            for (int n = 0; n < count; n++)
                marks[nodes[n]] = true;
    }
    add_filled(picture, image, patches_of(grid, ALL_FACES), marks);
    free(marks);
}

/* The faint outline of a grid, which shows through whatever is in front of it. */
static void draw_ghost(scene *picture, raster *image, const brio_grid *grid, const double *positions)
{
    if (grid->shape->dim == 1) {
        draw_outline(picture, pen_take(&picture->sheet, GREY, 1.5, 0.6), grid, positions);
        return;
    }
    raster_clear(image);
    const patch_set skin = skin_of(grid);
    for (int64_t index = 0; index < skin.count; index++) {
        const patch shape = patch_at(&skin, index);
        placed_patch placed;
        patch_place(&placed, &shape, &picture->view, positions);
        raster_add(image, &placed);
    }
    raster_outline(image, &picture->sheet, 0x9a9aa2, 0.8);
}

void draw_in_space(scene *picture)
{
    const brio_grid *grid = picture->grid;
    page *sheet = &picture->sheet;
    const patch_kind home = subject_home(&picture->shown);
    const camera turned = turned_camera(picture->options->view);
    if (picture->options->cut_away && !picture->shows_parts && grid->shape->dim == 3 && home == CELLS)
        cut_corner(&picture->shown, &picture->scale, turned.matrix[DEPTH]);
    const box area = open_view(picture);
    raster image = raster_over(sheet, area, 2, picture->options->mesh_lines ? 0.4 : 0);
    if (sheet->out_of_memory) {
        free(image.samples);
        return;
    }
    draw_triad(picture, area);

    const bool on_surfaces = grid->shape->dim - (home != CELLS) >= 2;
    if (on_surfaces) {
        add_filled(picture, &image, skin_of(grid), NULL);
        if (grid->shape->dim == 3 && !picture->shown.everywhere && home != SURFACE_FACES)
            add_inner_faces(picture, &image);
        raster_paint(&image, sheet, &picture->scale);
        raster_outline(&image, sheet, BLACK, 0.9);
        if (picture->shows_parts)
            label_surfaces(picture, &image);
    }

    image.mesh_ink = 0;
    if (grid->undeformed)
        draw_ghost(picture, &image, grid, grid->undeformed);
    for (int g = 0; g < picture->frame->grid_count; g++) {
        const brio_grid *other = picture->frame->grids[g];
        if (other->dim == 3 && (other != grid || !(picture->shown.everywhere || picture->shown.hidden)))
            draw_ghost(picture, &image, other, other->positions);
    }
    if (!on_surfaces)
        draw_strokes(picture, home);
    free(image.samples);
}
