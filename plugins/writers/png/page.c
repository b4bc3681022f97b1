/* The sheet that a picture is drawn on, with its text, axes and colour bar. */
#define _DEFAULT_SOURCE

#include "page.h"

#include "../names.h"
#include "encode.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { TICK_LENGTH = 6, HUGE_PAGE = 2 << 20 };

/* To fault a picture's memory in by small pages can take longer than to draw it. */
static void *zeros_in_huge_pages(size_t bytes)
{
    const size_t rounded = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, rounded);
    if (!memory)
        return NULL;
    madvise(memory, rounded, MADV_HUGEPAGE);
    return memset(memory, 0, bytes);
}

void *page_allocate(page *sheet, size_t count, size_t size)
{
    void *memory = count * size > HUGE_PAGE / 8 ? zeros_in_huge_pages(count * size) : calloc(count + 1, size);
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
    sheet->type = font_open();
    return true;
}

static brio_status save(const page *sheet, brio_context *context, const char *name)
{
    FILE *file = brio_open_output(context, name);
    if (!file)
        return BRIO_FAILED;
    const bool encoded = encode_png(file, sheet->pixels, sheet->width, sheet->height);
    if (brio_close_output(context, file) != BRIO_OK)
        return BRIO_FAILED;
    return encoded ? BRIO_OK : brio_fail(context, NULL, "Memory ran out, and %s is incomplete.", name);
}

brio_status page_close(page *sheet, brio_context *context, const char *name)
{
    const brio_status status =
        sheet->out_of_memory
            ? brio_fail(context, NULL,
                        "Memory ran out for %s. To go on without pictures, take png out of `formats`.", name)
            : save(sheet, context, name);
    font_close(sheet->type);
    free(sheet->pixels);
    free(sheet->inked);
    return status;
}

static bool has_pixel(const page *sheet, int x, int y)
{
    return x >= 0 && x < sheet->width && y >= 0 && y < sheet->height;
}

void page_fill(page *sheet, box area, colour ink)
{
    for (int y = area.top; y < area.top + area.height; y++)
        for (int x = area.left; x < area.left + area.width; x++)
            if (has_pixel(sheet, x, y))
                sheet->pixels[(size_t)y * sheet->width + x] = ink;
}

void page_frame(page *sheet, box area)
{
    page_fill(sheet, (box){area.left - 1, area.top - 1, area.width + 2, 1}, BLACK);
    page_fill(sheet, (box){area.left - 1, area.top + area.height, area.width + 2, 1}, BLACK);
    page_fill(sheet, (box){area.left - 1, area.top, 1, area.height}, BLACK);
    page_fill(sheet, (box){area.left + area.width, area.top, 1, area.height}, BLACK);
}

/* Where and how a text is set. It is made smaller than `size` if it would take more than `room`. */
typedef struct {
    double x;
    double y;
    double anchor;
    int size;
    double room;
    colour ink;
    bool upwards;
} setting;

/* A text that is being set, from the start of its baseline. */
typedef struct {
    page *sheet;
    const setting *how;
    int along;
    int below;
} text_line;

static void ink_letter(void *data, int along, int below, double cover)
{
    const text_line *line = data;
    along += line->along;
    below += line->below;
    const int x = (int)lround(line->how->x) + (line->how->upwards ? below : along);
    const int y = (int)lround(line->how->y) + (line->how->upwards ? -along - 1 : below);
    if (!has_pixel(line->sheet, x, y))
        return;
    colour *pixel = &line->sheet->pixels[(size_t)y * line->sheet->width + x];
    *pixel = mix(*pixel, line->how->ink, cover);
}

/* Returns the text's length. */
static double set_text(page *sheet, setting how, const char *text)
{
    double length = font_length(sheet->type, how.size, text);
    while (how.size > 8 && length > how.room)
        length = font_length(sheet->type, --how.size, text);
    text_line line = {sheet, &how, (int)lround(-how.anchor * length), (int)lround(0.36 * how.size)};
    font_draw(sheet->type, how.size, text, ink_letter, &line);
    return length;
}

static double plain_text(page *sheet, double x, double y, double anchor, double room, const char *text)
{
    return set_text(sheet, (setting){x, y, anchor, TEXT_SIZE, room, BLACK, false}, text);
}

void page_text(page *sheet, double x, double y, double anchor, const char *text)
{
    plain_text(sheet, x, y, anchor, INFINITY, text);
}

void page_title(page *sheet, int left, const char *heading, const char *details)
{
    const double room = sheet->width - left - 16;
    set_text(sheet, (setting){.x = left, .y = 32, .size = 25, .room = room, .ink = BLACK}, heading);
    set_text(sheet, (setting){.x = left, .y = 63, .size = 16, .room = room, .ink = GREY}, details);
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
        return plain_text(sheet, x, area.top + area.height + 21, 0.5, INFINITY, number.text);
    }
    if (where == LEFT) {
        page_fill(sheet, (box){area.left - 1 - TICK_LENGTH, y, TICK_LENGTH, 1}, BLACK);
        return plain_text(sheet, area.left - 12, y, 1, area.left - 40, number.text);
    }
    const int right = area.left + area.width;
    page_fill(sheet, (box){right + 1, y, TICK_LENGTH, 1}, BLACK);
    return plain_text(sheet, right + 12, y, 0, sheet->width - right - 16, number.text);
}

void page_axis(page *sheet, box area, side where, const axis *ticks, const char *name)
{
    double widest = 0;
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
    const double y = area.top + area.height / 2.0;
    set_text(sheet, (setting){x, y, 0.5, TEXT_SIZE, area.height + 20, BLACK, strlen(words) > 1}, words);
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
