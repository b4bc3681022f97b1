/* The animation of a march: one array in some of its frames, with one scale and one view for them all. */
#include "animation.h"

#include "../names.h"
#include "gif.h"

#include <stdlib.h>
#include <string.h>

/* With fewer frames there is no animation. */
enum { LEAST_STILLS = 5 };
/* In hundredths of a second: the whole march, the least that viewers honour, and the rest at the end. */
enum { DURATION = 400, LEAST_DELAY = 2, LAST_DELAY = 100 };

/* The array of that name; or with NULL, the first. */
static const brio_array *find_array(const brio_frame *frame, const char *name, int *grid)
{
    for (*grid = 0; *grid < frame->grid_count; ++*grid)
        for (int a = 0; a < frame->grids[*grid]->array_count; a++)
            if (!name || strcmp(name, frame->grids[*grid]->arrays[a].name) == 0)
                return &frame->grids[*grid]->arrays[a];
    return NULL;
}

static bool make_subject(subject *shown, const still *copy)
{
    const brio_grid *grid = copy->frame.grids[copy->grid];
    return subject_make(shown, grid, grid->arrays, false);
}

static range span_of(const film *reel)
{
    range span = EMPTY_RANGE;
    for (int i = 0; i < reel->count; i++) {
        subject shown;
        make_subject(&shown, &reel->stills[i]);
        range_include(&span, shown.span.low);
        range_include(&span, shown.span.high);
        free(shown.values);
    }
    return span;
}

/* The film plays at an even rate in t, however the steps vary. */
static int delay_of(const film *reel, int index)
{
    const still *stills = reel->stills;
    if (index == reel->count - 1)
        return LAST_DELAY;
    const double share =
        (stills[index + 1].time - stills[index].time) / (stills[reel->count - 1].time - stills[0].time);
    return (int)lround(clamp(DURATION * share, LEAST_DELAY, DURATION));
}

/* Returns false if memory is short. */
static bool write_stills(const film *reel, const settings *options, FILE *file)
{
    const range span = span_of(reel);
    gif_file *gif = NULL;
    bool is_drawn = true;
    for (int i = 0; is_drawn && i < reel->count; i++) {
        const brio_frame *frame = &reel->stills[i].frame;
        scene picture = {
            .options = options, .frame = frame, .grid = frame->grids[reel->stills[i].grid], .reel = reel};
        is_drawn = make_subject(&picture.shown, &reel->stills[i]);
        picture.shown.span = span;
        if (is_drawn)
            scene_draw(&picture);
        is_drawn = is_drawn && !picture.sheet.out_of_memory;
        if (is_drawn && !gif)
            gif = gif_open(file, picture.sheet.width, picture.sheet.height);
        is_drawn = is_drawn && gif && gif_add(gif, &picture.sheet, delay_of(reel, i));
        page_free(&picture.sheet);
        free(picture.shown.values);
        free(picture.shown.hidden);
    }
    if (gif)
        gif_close(gif);
    return is_drawn;
}

/* A restarted run has only its own frames, so its file says which is the first. */
static brio_status write_film(const film *reel, brio_context *context, const settings *options,
                              const char *array)
{
    char part[32] = "";
    if (reel->stills[0].frame.index > 0)
        snprintf(part, sizeof part, "from-%04d", reel->stills[0].frame.index);
    const file_name name = safe_file_name(array, part, "gif");
    FILE *file = brio_open_output(context, name.text);
    if (!file)
        return BRIO_FAILED;
    if (!write_stills(reel, options, file))
        brio_fail(context, NULL, "Memory ran out while drawing %s. Set \"animate = no\".", name.text);
    return brio_close_output(context, file);
}

brio_status animate(film *reel, brio_context *context, const settings *options, const brio_frame *frame)
{
    const char *name = brio_option_text(context, "animate");
    const bool is_of_march = !name_of_frame(frame) && strncmp(frame->caption, "t = ", strlen("t = ")) == 0;
    if (!is_of_march || strcmp(name, "no") == 0)
        return BRIO_OK;
    int grid = 0;
    const bool is_named = strcmp(name, "yes") != 0;
    const brio_array *array = find_array(frame, is_named ? name : NULL, &grid);
    if (!array && is_named)
        brio_warn(context, "animate",
                  "there is no field or output \"%s\" to animate. Name one that has a picture.", name);
    if (!array)
        return BRIO_OK;
    film_add(reel, frame, grid, array);
    if (!frame->last)
        return BRIO_OK;
    const brio_status status =
        reel->count >= LEAST_STILLS ? write_film(reel, context, options, array->name) : BRIO_OK;
    film_clear(reel);
    return status;
}
