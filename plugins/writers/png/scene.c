/* A picture of one array on its grid: what those on a line, in the plane and in space share. */
#include "scene.h"

#include "../names.h"
#include "parts.h"

#include <inttypes.h>

enum { BAR_WIDTH = 24, STROKE_WIDTH = 7 };

static void include_nodes(range extent[3], const camera *view, const double *positions, int64_t count)
{
    for (int64_t node = 0; positions && node < count; node++) {
        double point[3];
        project(view, positions + 3 * node, point);
        for (int k = 0; k < 3; k++)
            range_include(&extent[k], point[k]);
    }
}

/* A curved cell may bulge past its nodes, but by little once there are many. */
static void include_bulges(range extent[3], const camera *view, const brio_grid *grid)
{
    const patch_set skin = skin_of(grid);
    for (int64_t index = 0; grid->order > 1 && skin.count < 200 && index < skin.count; index++) {
        const patch shape = patch_at(&skin, index);
        placed_patch placed;
        patch_place(&placed, &shape, view, grid->positions);
        for (int j = 0; j <= (shape.dim == 2 ? 8 : 0); j++) {
            for (int i = 0; i <= (shape.triangle ? 8 - j : 8); i++) {
                double point[POINT_SIZE];
                patch_interpolate(&placed, i / 8.0, j / 8.0, point);
                for (int k = 0; k < 3; k++)
                    range_include(&extent[k], point[k]);
            }
        }
    }
}

static void include_frame(range extent[3], const camera *view, const brio_frame *frame, int dim)
{
    for (int g = 0; g < frame->grid_count; g++) {
        const brio_grid *grid = frame->grids[g];
        if (grid->dim == dim) {
            include_nodes(extent, view, grid->positions, grid->node_count);
            include_bulges(extent, view, grid);
        }
    }
}

void scene_draw(scene *picture)
{
    picture->scale = bands_over(picture->shown.span);
    if (picture->grid->dim == 1)
        draw_on_line(picture);
    else if (picture->grid->dim == 2)
        draw_in_plane(picture);
    else
        draw_in_space(picture);
}

void scene_extent(const scene *picture, const camera *view, range extent[3])
{
    for (int k = 0; k < 3; k++)
        extent[k] = EMPTY_RANGE;
    include_nodes(extent, view, picture->grid->undeformed, picture->grid->node_count);
    include_frame(extent, view, picture->frame, picture->grid->dim);
    for (int i = 0; picture->reel && i < picture->reel->count; i++)
        include_frame(extent, view, &picture->reel->stills[i].frame, picture->grid->dim);
    for (int k = 0; k < 3; k++)
        if (extent[k].low > extent[k].high)
            extent[k] = (range){0, 0};
}

void scene_title(scene *picture, int left, const char *remark)
{
    const subject *shown = &picture->shown;
    const char *name = shown->array->name;
    char heading[256];
    snprintf(heading, sizeof heading, "%.*s%s", whole_characters(name, 120), name, shown->meaning.text);

    char values[256] = "no values";
    if (picture->shows_parts)
        snprintf(values, sizeof values, "before any refinement");
    const range span = shown->span;
    const int digits =
        range_is_constant(span) ? 6 : (int)clamp(log10(fabs(span.low) / (span.high - span.low)) + 4, 5, 14);
    const label low = number_label(span.low, digits);
    if (!range_is_constant(span))
        snprintf(values, sizeof values, "min %s, max %s", low.text, number_label(span.high, digits).text);
    else if (span.low <= span.high)
        snprintf(values, sizeof values, "constant, %s", low.text);

    const char *title = picture->frame->title;
    const char *caption = picture->frame->caption;
    const int64_t cells = picture->grid->cell_count;
    char details[768];
    snprintf(details, sizeof details, "%.*s%s%.*s%s%" PRId64 " cell%s  ·  %s%s%s",
             whole_characters(title, 120), title, *title ? "  ·  " : "", whole_characters(caption, 120),
             caption, *caption ? "  ·  " : "", cells, cells == 1 ? "" : "s", values, *remark ? "  ·  " : "",
             remark);
    page_title(&picture->sheet, left, heading, details);
}

static box open_with_legend(scene *picture, int width, int height, const char *remark)
{
    const box area = {LEFT_MARGIN, TOP_MARGIN + 10, width, height};
    const int legend_height = picture->scale.count * LEGEND_ROW;
    const int right = area.left + (width > 240 ? width : 240) + 60;
    if (page_open(&picture->sheet, right + LEGEND_WIDTH,
                  area.top + (height > legend_height ? height : legend_height) + BOTTOM_MARGIN)) {
        scene_title(picture, area.left, remark);
        draw_legend(picture, right, area.top);
    }
    return area;
}

box scene_open(scene *picture, int width, int height, const char *remark)
{
    if (picture->shows_parts)
        return open_with_legend(picture, width, height, remark);

    /* The bar goes under a flat picture, and beside any other. Only the plane has axes. */
    const bool axes = picture->grid->dim == 2;
    const bool flat = 2 * height < width;
    const int left = axes ? LEFT_MARGIN : 40;
    const int under = TOP_MARGIN + height + (axes ? BOTTOM_MARGIN : 24);
    const int needed = left + width + (flat ? 50 : 170);
    const int spare = needed < 680 ? 680 - needed : 0;
    const box area = {left + spare / 2, TOP_MARGIN, width, height};
    const int bar_length = flat ? width * 7 / 10 : axes ? height : height * 8 / 10;
    const box bar_under = {area.left + (width - bar_length) / 2, under + 6, bar_length, BAR_WIDTH};
    const box bar_beside = {area.left + width + 30, area.top + (height - bar_length) / 2, BAR_WIDTH,
                            bar_length};

    if (page_open(&picture->sheet, needed + spare, under + (flat ? BAR_WIDTH + BOTTOM_MARGIN : 0))) {
        scene_title(picture, spare > 0 ? 40 : left, remark);
        if (picture->shown.span.low <= picture->shown.span.high)
            page_colour_bar(&picture->sheet, flat ? bar_under : bar_beside, &picture->scale);
    }
    return area;
}

void scene_place(const scene *picture, const patch *shape, placed_patch *placed)
{
    const subject *shown = &picture->shown;
    patch_place(placed, shape, &picture->view, picture->grid->positions);
    for (int n = 0; n < shape->node_count; n++)
        placed->points[n][VALUE] =
            bands_level(&picture->scale, shown->values[subject_index(shown, shape, n)]);
}

static colour level_colour(const bands *scale, double level)
{
    return scale->colours[(int)clamp(level, 0, scale->count - 1)];
}

void draw_curve(pen *nib, const placed_patch *placed, const bands *scale)
{
    const int steps = (int)clamp(patch_length(placed, 0) / 3 + 1, 1, 1000);
    const double *start = placed->points[0];
    double ends[2][POINT_SIZE];
    for (int i = 1; i <= steps; i++) {
        double *end = ends[i % 2];
        patch_interpolate(placed, (double)i / steps, 0, end);
        if (scale)
            nib->ink = level_colour(scale, (start[VALUE] + end[VALUE]) / 2);
        pen_line(nib, start, end);
        start = end;
    }
}

void draw_outline(scene *picture, pen nib, const brio_grid *grid, const double *positions)
{
    const patch_set curves = patches_of(grid, grid->shape->dim == 1 ? CELLS : SURFACE_FACES);
    for (int64_t index = 0; index < curves.count; index++) {
        const patch shape = patch_at(&curves, index);
        placed_patch placed;
        patch_place(&placed, &shape, &picture->view, positions);
        draw_curve(&nib, &placed, NULL);
    }
}

void draw_cell_ends(const scene *picture, const pen *nib, const placed_patch *placed, double diameter)
{
    const double *first = placed->points[0];
    const double *last = placed->points[placed->shape.node_count - 1];
    if (picture->options->mesh_lines && hypot(last[X] - first[X], last[Y] - first[Y]) > 10) {
        pen_dot(nib, first, diameter);
        pen_dot(nib, last, diameter);
    }
}

/* Returns whether there was any curve to draw. */
static bool draw_coloured_curves(scene *picture, const patch_set *curves)
{
    pen nib = pen_take(&picture->sheet, BLACK, STROKE_WIDTH, 1);
    bool any = false;
    for (int64_t index = 0; index < curves->count; index++) {
        const patch shape = patch_at(curves, index);
        if (shape.dim == 1 && subject_fills_patch(&picture->shown, &shape)) {
            placed_patch placed;
            scene_place(picture, &shape, &placed);
            draw_curve(&nib, &placed, &picture->scale);
            any = true;
        }
    }
    return any;
}

static void draw_coloured_nodes(scene *picture)
{
    pen nib = pen_take(&picture->sheet, BLACK, 2 * STROKE_WIDTH, 1);
    for (int64_t node = 0; !picture->shown.on_cells && node < picture->grid->node_count; node++) {
        const double value = picture->shown.values[node];
        if (isnan(value))
            continue;
        double point[3];
        project(&picture->view, picture->grid->positions + 3 * node, point);
        nib.ink = level_colour(&picture->scale, bands_level(&picture->scale, value));
        pen_dot(&nib, point, nib.width);
    }
}

void draw_strokes(scene *picture, patch_kind home)
{
    const patch_set curves = patches_of(picture->grid, home);
    if (!draw_coloured_curves(picture, &curves))
        draw_coloured_nodes(picture);

    const pen nib = pen_take(&picture->sheet, WHITE, 1, 0.9);
    for (int64_t index = 0; home == CELLS && index < curves.count; index++) {
        const patch shape = patch_at(&curves, index);
        placed_patch placed;
        scene_place(picture, &shape, &placed);
        draw_cell_ends(picture, &nib, &placed, 3);
    }
}
