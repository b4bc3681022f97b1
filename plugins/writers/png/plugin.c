/* The png writer: a picture of each field and derived output in the last frame, an animation, and line plots.
 */
#include "../names.h"
#include "animation.h"
#include "fault.h"
#include "graph.h"
#include "parts.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    brio_context *context;
    settings options;
    film reel;
} png_writer;

static brio_status create(brio_context *context, void **self)
{
    png_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        return brio_fail(context, NULL, "Memory ran out.");
    *self = writer;
    writer->context = context;
    writer->options.mesh_lines = brio_option_number(context, "mesh-lines") != 0;
    writer->options.cut_away = brio_option_number(context, "cut-away") != 0;
    double *view = writer->options.view;
    if (brio_option_numbers(context, "view", 2, view) != 2 || !isfinite(view[0] + view[1]))
        return brio_fail(context, "view",
                         "view takes an azimuth and an elevation in degrees, such as 35, 25.");
    return BRIO_OK;
}

static void destroy(void *self)
{
    film_clear(&((png_writer *)self)->reel);
    free(self);
}

/* Of the arrays on cells only fields are drawn; the rest describe the mesh. */
static int count_pictures_named(const brio_frame *frame, const char *name)
{
    int count = 0;
    for (int g = 0; g < frame->grid_count; g++) {
        const brio_grid *grid = frame->grids[g];
        for (int a = 0; a < grid->array_count; a++)
            count += strcmp(grid->arrays[a].name, name) == 0;
        for (int a = 0; a < grid->cell_array_count; a++)
            count += grid->cell_arrays[a].role && strcmp(grid->cell_arrays[a].name, name) == 0;
    }
    return count;
}

/* Writes NAME.png, or NAME-MESH.png if several grids have an array of that name. A named frame
 * puts its own name first. */
static brio_status write_picture(const png_writer *writer, const brio_frame *frame, const brio_grid *grid,
                                 const brio_array *array, bool on_cells)
{
    scene picture = {.options = &writer->options, .frame = frame, .grid = grid};
    const bool is_made = subject_make(&picture.shown, grid, array, on_cells);
    if (is_made && subject_is_direction(&picture.shown)) {
        free(picture.shown.values);
        return BRIO_OK;
    }
    if (is_made) {
        scene_draw(&picture);
        mark_fault(&picture);
    } else {
        picture.sheet.out_of_memory = true;
    }
    free(picture.shown.values);
    free(picture.shown.hidden);
    const char *mesh = count_pictures_named(frame, array->name) > 1 ? grid->name : "";
    return page_close(&picture.sheet, writer->context, array_file_name(frame, array->name, mesh, "png").text);
}

/* Writes the frame's NAME.png, or NAME-MESH.png if the grid has a name. */
static brio_status write_parts(const png_writer *writer, const brio_frame *frame, const brio_grid *grid)
{
    scene picture = {.options = &writer->options, .frame = frame, .grid = grid};
    if (!choose_parts(&picture))
        picture.sheet.out_of_memory = true;
    else if (grid->dim == 3)
        draw_in_space(&picture);
    else
        draw_in_plane(&picture);
    draw_boundaries(&picture);
    free(picture.shown.values);
    char name[512];
    snprintf(name, sizeof name, "%s%s%s.png", stem_of_frame(frame), *grid->name ? "-" : "", grid->name);
    return page_close(&picture.sheet, writer->context, name);
}

static brio_status write_meshes(void *self, const brio_frame *frame)
{
    png_writer *writer = self;
    if (frame->grid_count == 1 && has_parts(frame->grids[0]))
        return write_parts(writer, frame, frame->grids[0]);
    brio_status status = animate(&writer->reel, writer->context, &writer->options, frame);
    for (int g = 0; frame->last && g < frame->grid_count; g++) {
        const brio_grid *grid = frame->grids[g];
        for (int a = 0; a < grid->array_count && status == BRIO_OK; a++)
            status = write_picture(writer, frame, grid, &grid->arrays[a], false);
        for (int a = 0; a < grid->cell_array_count && status == BRIO_OK; a++)
            if (grid->cell_arrays[a].role)
                status = write_picture(writer, frame, grid, &grid->cell_arrays[a], true);
    }
    return status;
}

static brio_status write_frame(void *self, const brio_frame *frame)
{
    return write_joined(((png_writer *)self)->context, "png", frame, write_meshes, self);
}

static brio_status plot(void *self, const brio_curves *curves)
{
    const png_writer *writer = self;
    if (curves->column_count < 2)
        return BRIO_OK;
    const file_name name = safe_file_name(curves->name, "", "png");
    if (curves->column_count - 1 > MAX_PANELS)
        brio_say(writer->context, "%s shows the first %d of %d curves.", name.text, MAX_PANELS,
                 curves->column_count - 1);
    page sheet;
    draw_panels(&sheet, curves);
    return page_close(&sheet, writer->context, name.text);
}

static const brio_option options[] = {
    {"mesh-lines", BRIO_OPTION_NUMBER, "yes",
     "Whether pictures show the mesh; it fades where cells are tiny"},
    {"cut-away", BRIO_OPTION_NUMBER, "yes",
     "Whether to cut the nearest corner off a solid whose surface shows little"},
    {"view", BRIO_OPTION_NUMBERS, "35, 25",
     "Azimuth (from z towards x) and elevation (towards y) of the eye in 3D, in degrees"},
    {"animate", BRIO_OPTION_TEXT, "yes",
     "The field or output that a march gives as NAME.gif; yes for the first, or no"},
    {0},
};

static const brio_writer functions = {
    .size = sizeof functions,
    .write = write_frame,
    .plot = plot,
    .takes_names = true,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "png",
    .summary = "NAME.png for each field and derived output at the end of a run, and plots of curves",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
