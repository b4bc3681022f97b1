/* The sheet that a picture is drawn on, with its text, axes and colour bar. */
#include "page.h"

#include "../names.h"
#include "encode.h"
#include "font.h"

#include <stdlib.h>
#include <string.h>

enum { TICK_LENGTH = 6 };

void *page_allocate(page *sheet, size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        sheet->out_of_memory = true;
    return memory;
}

bool page_open(page *sheet, int width, int height)
{
    const size_t count = (size_t)width * height;
    *sheet = (page){.width = width, .height = height};
    sheet->pixels = page_allocate(sheet, count, sizeof(colour));
    sheet->inked = page_allocate(sheet, count, 1);
    if (!sheet->pixels || !sheet->inked)
        return false;
    memset(sheet->pixels, 0xff, count * sizeof(colour));

    cairo_surface_t *surface = cairo_image_surface_create_for_data(
        (unsigned char *)sheet->pixels, CAIRO_FORMAT_RGB24, width, height, width * (int)sizeof(colour));
    sheet->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);

    choose_font(sheet->cairo);
    cairo_set_font_size(sheet->cairo, TEXT_SIZE);
    return true;
}

static brio_status save(const page *sheet, brio_context *context, const char *name)
{
    FILE *file = brio_open_output(context, name);
    if (!file)
        return BRIO_FAILED;
    if (!encode_png(file, sheet->pixels, sheet->width, sheet->height))
        brio_fail(context, NULL, "Memory ran out while writing %s. Take png out of `formats`.", name);
    return brio_close_output(context, file);
}

brio_status page_close(page *sheet, brio_context *context, const char *name)
{
    const cairo_status_t drawn = sheet->out_of_memory ? CAIRO_STATUS_NO_MEMORY : cairo_status(sheet->cairo);
    const brio_status status =
        drawn == CAIRO_STATUS_SUCCESS
            ? save(sheet, context, name)
            : brio_fail(context, NULL,
                        "Cannot draw %s: %s. To go on without pictures, take png out of `formats`.", name,
                        cairo_status_to_string(drawn));
    page_free(sheet);
    return status;
}

void page_free(page *sheet)
{
    cairo_destroy(sheet->cairo);
    free(sheet->pixels);
    free(sheet->inked);
}

static void page_colour(page *sheet, colour ink)
{
    cairo_set_source_rgb(sheet->cairo, (ink >> 16 & 255) / 255.0, (ink >> 8 & 255) / 255.0,
                         (ink & 255) / 255.0);
}

void page_fill(page *sheet, box area, colour ink)
{
    page_colour(sheet, ink);
    cairo_rectangle(sheet->cairo, area.left, area.top, area.width, area.height);
    cairo_fill(sheet->cairo);
}

void page_frame(page *sheet, box area)
{
    page_colour(sheet, BLACK);
    cairo_set_line_width(sheet->cairo, 1);
    cairo_rectangle(sheet->cairo, area.left - 0.5, area.top - 0.5, area.width + 1, area.height + 1);
    cairo_stroke(sheet->cairo);
}

static double text_width(page *sheet, const char *text)
{
    cairo_text_extents_t extents;
    cairo_text_extents(sheet->cairo, text, &extents);
    return extents.x_advance;
}

/* Text of the given size, or smaller if it would take more than `room`. */
static void fitted_text(page *sheet, double x, double y, double anchor, double size, double room,
                        const char *text)
{
    cairo_set_font_size(sheet->cairo, size);
    while (size > 8 && text_width(sheet, text) > room)
        cairo_set_font_size(sheet->cairo, --size);
    cairo_move_to(sheet->cairo, round(x - anchor * text_width(sheet, text)), round(y + 0.36 * size));
    cairo_show_text(sheet->cairo, text);
    cairo_new_path(sheet->cairo);
    cairo_set_font_size(sheet->cairo, TEXT_SIZE);
}

void page_text(page *sheet, double x, double y, double anchor, const char *text)
{
    page_colour(sheet, BLACK);
    fitted_text(sheet, x, y, anchor, TEXT_SIZE, INFINITY, text);
}

void page_tag(page *sheet, double x, double y, colour edge, const char *text)
{
    const int half = (int)(text_width(sheet, text) / 2) + 7;
    const box area = {(int)clamp(x, half, sheet->width - half) - half, (int)y - 14, 2 * half, 28};
    page_fill(sheet, area, edge);
    page_fill(sheet, (box){area.left + 2, area.top + 2, area.width - 4, area.height - 4}, WHITE);
    page_text(sheet, area.left + half, area.top + 13, 0.5, text);
}

void page_title(page *sheet, int left, const char *heading, const char *details)
{
    const double room = sheet->width - left - 16;
    page_colour(sheet, BLACK);
    fitted_text(sheet, left, 32, 0, 25, room, heading);
    page_colour(sheet, GREY);
    fitted_text(sheet, left, 63, 0, 16, room, details);
}

/* Draws one tick with its number, and returns the number's width. */
static double draw_tick(page *sheet, box area, side where, const axis *ticks, int index)
{
    const double share = (axis_tick(ticks, index) - ticks->span.low) / (ticks->span.high - ticks->span.low);
    const label number = axis_label(ticks, index);
    const int x = area.left - 1 + (int)lround(share * (area.width + 1));
    const int y = area.top + area.height - (int)lround(share * (area.height + 1));
    if (where == BOTTOM) {
        page_fill(sheet, (box){x, area.top + area.height + 1, 1, TICK_LENGTH}, BLACK);
        page_text(sheet, x, area.top + area.height + 21, 0.5, number.text);
    } else if (where == LEFT) {
        page_fill(sheet, (box){area.left - 1 - TICK_LENGTH, y, TICK_LENGTH, 1}, BLACK);
        fitted_text(sheet, area.left - 12, y, 1, TEXT_SIZE, area.left - 40, number.text);
    } else {
        const int right = area.left + area.width;
        page_fill(sheet, (box){right + 1, y, TICK_LENGTH, 1}, BLACK);
        fitted_text(sheet, right + 12, y, 0, TEXT_SIZE, sheet->width - right - 16, number.text);
    }
    return text_width(sheet, number.text);
}

void page_axis(page *sheet, box area, side where, const axis *ticks, const char *name)
{
    double widest = 0;
    page_colour(sheet, BLACK);
    for (int index = 0; index < ticks->count; index++)
        widest = fmax(widest, draw_tick(sheet, area, where, ticks, index));

    const label note = axis_note(ticks);
    char words[256];
    snprintf(words, sizeof words, *name && *note.text ? "%.*s (%s)" : "%.*s%s", whole_characters(name, 120),
             name, note.text);
    if (where == BOTTOM) {
        page_text(sheet, area.left + area.width / 2.0, area.top + area.height + 50, 0.5, words);
        return;
    }
    const double x = where == LEFT ? fmax(area.left - widest - 32, 16) : area.left + area.width + widest + 32;
    cairo_save(sheet->cairo);
    cairo_translate(sheet->cairo, round(x), area.top + round(area.height / 2.0));
    if (strlen(words) > 1)
        cairo_rotate(sheet->cairo, -acos(0.0));
    fitted_text(sheet, 0, 0, 0.5, TEXT_SIZE, area.height + 20, words);
    cairo_restore(sheet->cairo);
}

void page_colour_bar(page *sheet, box area, const bands *scale)
{
    const bool upright = area.height > area.width;
    const int length = upright ? area.height : area.width;
    for (int k = 0; k < scale->count; k++) {
        const int start = length * k / scale->count;
        const int end = length * (k + 1) / scale->count;
        const box upright_band = {area.left, area.top + length - end, area.width, end - start};
        const box level_band = {area.left + start, area.top, end - start, area.height};
        page_fill(sheet, upright ? upright_band : level_band, scale->colours[k]);
    }
    page_frame(sheet, area);
    const axis ticks = bands_axis(scale, length / (upright ? 56 : 84));
    page_axis(sheet, area, upright ? RIGHT : BOTTOM, &ticks, "");
}
