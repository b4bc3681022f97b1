/* Line plots: of a field on a one-dimensional grid, and of columns of numbers. */
#include "graph.h"

#include <stddef.h>

enum { PANEL_WIDTH = 900, RIGHT_MARGIN = 44, PANEL_GAP = 24, MOST_MARKERS = 60, MOST_STEPS = 10 };

typedef struct {
    box area;
    axis x;
    axis y;
} panel;

/* An axis that leaves a `margin`, as a share of the data's range, at each end. */
static axis roomy_axis(range data, double margin, int most_steps)
{
    const double room = range_is_constant(data) ? 0 : margin * (data.high - data.low);
    return axis_over((range){data.low - room, data.high + room}, most_steps);
}

static void panel_point(const panel *graph, double x, double y, double point[2])
{
    const range across = graph->x.span;
    const range up = graph->y.span;
    point[X] = graph->area.left + graph->area.width * ((x - across.low) / (across.high - across.low));
    point[Y] = graph->area.top + graph->area.height * ((up.high - y) / (up.high - up.low));
}

/* Draws an empty panel. The abscissa gets numbers only if it has a name. */
static panel open_panel(page *sheet, box area, range x, int most_steps, range y, const char *x_name,
                        const char *y_name)
{
    const panel graph = {area, roomy_axis(x, 0.015, most_steps),
                         roomy_axis(y, 0.06, area.height / (area.height > 300 ? 55 : 32))};
    double point[2];
    for (int index = 0; index < graph.x.count; index++) {
        panel_point(&graph, axis_tick(&graph.x, index), 0, point);
        page_fill(sheet, (box){(int)point[X], area.top, 1, area.height}, PALE);
    }
    for (int index = 0; index < graph.y.count; index++) {
        panel_point(&graph, 0, axis_tick(&graph.y, index), point);
        page_fill(sheet, (box){area.left, (int)point[Y], area.width, 1}, PALE);
    }
    page_frame(sheet, area);
    page_axis(sheet, area, LEFT, &graph.y, y_name);
    if (x_name)
        page_axis(sheet, area, BOTTOM, &graph.x, x_name);
    return graph;
}

/* The subject's range, with the overshoots of polynomials between the nodes of a coarse grid. */
static range interpolated_range(const subject *shown, const patch_set *cells)
{
    range span = shown->span;
    for (int64_t index = 0; cells->count < PANEL_WIDTH && index < cells->count; index++) {
        placed_patch placed = {.shape = patch_at(cells, index)};
        for (int n = 0; n < placed.shape.node_count; n++)
            placed.points[n][VALUE] = shown->values[subject_index(shown, &placed.shape, n)];
        for (int i = 1; i < 12; i++) {
            double point[POINT_SIZE];
            patch_interpolate(&placed, i / 12.0, 0, point);
            range_include(&span, point[VALUE]);
        }
    }
    return span;
}

void draw_on_line(scene *picture)
{
    page *sheet = &picture->sheet;
    const subject *shown = &picture->shown;
    const box area = {LEFT_MARGIN, TOP_MARGIN, PANEL_WIDTH, 520};
    if (!page_open(sheet, area.left + area.width + RIGHT_MARGIN, area.top + area.height + BOTTOM_MARGIN))
        return;
    scene_title(picture, area.left, "");

    range extent[3];
    scene_extent(picture, &(camera){.matrix = {{1, 0, 0}}}, extent);
    const patch_set cells = patches_of(picture->grid, CELLS);
    const panel graph = open_panel(sheet, area, extent[X], MOST_STEPS, interpolated_range(shown, &cells), "x",
                                   shown->array->name);
    pen nib = pen_take(sheet, BLUE, 2.2, 1);
    for (int64_t index = 0; index < cells.count; index++) {
        placed_patch placed = {.shape = patch_at(&cells, index)};
        const patch *shape = &placed.shape;
        for (int n = 0; n < shape->node_count; n++)
            panel_point(&graph, picture->grid->positions[3 * shape->nodes[n]],
                        shown->values[subject_index(shown, shape, n)], placed.points[n]);
        if (subject_fills_patch(shown, shape)) {
            draw_curve(&nib, &placed, NULL);
            draw_cell_ends(picture, &nib, &placed, 6.5);
        } else {
            for (int n = 0; n < shape->node_count; n++)
                pen_dot(&nib, placed.points[n], 6.5);
        }
    }
}

static bool is_scattered(const brio_curves *curves)
{
    return curves->size > offsetof(brio_curves, is_scattered) && curves->is_scattered;
}

static bool is_dashed(const brio_curves *curves, int64_t p)
{
    return curves->size > offsetof(brio_curves, dashed) && curves->dashed && curves->dashed[p];
}

static bool has_point(const brio_curves *curves, int64_t p, int column)
{
    return p >= 0 && p < curves->point_count && is_drawable(curves->values[p * curves->column_count]) &&
           is_drawable(curves->values[p * curves->column_count + column]);
}

static range column_range(const brio_curves *curves, int column)
{
    range span = EMPTY_RANGE;
    for (int64_t p = 0; p < curves->point_count; p++)
        if (has_point(curves, p, column))
            range_include(&span, curves->values[p * curves->column_count + column]);
    return span;
}

/* A missing value leaves a gap. Points get markers if they are scattered, alone between gaps, or few; but
 * not in a dashed piece, whose gaps they would fill. */
static void draw_column(page *sheet, const panel *graph, const brio_curves *curves, int column)
{
    const pen nib = pen_take(sheet, BLUE, 2, 1);
    double before[2] = {NAN, NAN};
    double travelled = 0;
    for (int64_t p = 0; p < curves->point_count; p++) {
        if (!has_point(curves, p, column))
            continue;
        const double *row = curves->values + p * curves->column_count;
        double point[2];
        panel_point(graph, row[0], row[column], point);
        const bool is_joined = !is_scattered(curves) && has_point(curves, p - 1, column);
        if (is_joined && (is_dashed(curves, p - 1) || is_dashed(curves, p)))
            pen_dashes(&nib, before, point, &travelled);
        else if (is_joined)
            pen_line(&nib, before, point);
        const bool is_alone = !is_joined && !has_point(curves, p + 1, column);
        if (is_scattered(curves))
            pen_dot(&nib, point, 9);
        else if (is_alone || (curves->point_count <= MOST_MARKERS && !is_dashed(curves, p)))
            pen_dot(&nib, point, 6.5);
        before[X] = point[X];
        before[Y] = point[Y];
    }
}

void draw_panels(page *sheet, const brio_curves *curves)
{
    const int count = (int)clamp(curves->column_count - 1, 1, MAX_PANELS);
    const int height = (int)clamp(600.0 / count, 170, 520);
    box area = {LEFT_MARGIN, TOP_MARGIN - 30, PANEL_WIDTH, height};
    if (!page_open(sheet, area.left + area.width + RIGHT_MARGIN,
                   area.top + count * (height + PANEL_GAP) - PANEL_GAP + BOTTOM_MARGIN))
        return;
    page_title(sheet, area.left, curves->title, "");
    const range abscissa = column_range(curves, 0);
    /* Steps that are counted get no ticks between them. */
    const bool is_count =
        !is_scattered(curves) && abscissa.low == 0 && abscissa.high == (double)curves->point_count - 1;
    const int most_steps = is_count ? (int)fmin(abscissa.high + 1, MOST_STEPS) : MOST_STEPS;
    for (int column = 1; column <= count; column++) {
        const panel graph = open_panel(sheet, area, abscissa, most_steps, column_range(curves, column),
                                       column == count ? curves->labels[0] : NULL, curves->labels[column]);
        draw_column(sheet, &graph, curves, column);
        area.top += height + PANEL_GAP;
    }
}
