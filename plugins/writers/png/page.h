/* The sheet that a picture is drawn on, with its text, axes and colour bar. Lengths are in pixels. */
#ifndef PNG_PAGE_H
#define PNG_PAGE_H

#include "scale.h"

#include <brio/host.h>

#include <cairo.h>

enum { WHITE = 0xffffff, BLACK = 0x1c1c20, GREY = 0x66666e, PALE = 0xe9e9ec, BLUE = 0x1f5a9e };
enum { TOP_MARGIN = 96, LEFT_MARGIN = 116, BOTTOM_MARGIN = 76, TEXT_SIZE = 18 };

typedef struct {
    int left;
    int top;
    int width;
    int height;
} box;

typedef struct {
    int width;
    int height;
    colour *pixels; /* [height][width]; the top byte means nothing */
    uint8_t *inked; /* likewise: how much of each pixel the present pen has covered */
    cairo_t *cairo; /* draws on `pixels` */
    bool out_of_memory;
} page;

typedef enum { LEFT, RIGHT, BOTTOM } side;

/* Starts a white page; false if memory is short. Either way it needs page_close(). */
bool page_open(page *sheet, int width, int height);

/* Writes the page as the PNG file `name`, and frees it. */
brio_status page_close(page *sheet, brio_context *context, const char *name);

/* Frees it without writing it. */
void page_free(page *sheet);

/* Zeroed memory, for free(); or NULL, which makes page_close() fail. */
void *page_allocate(page *sheet, size_t count, size_t size);

void page_fill(page *sheet, box area, colour ink);
void page_frame(page *sheet, box area);

/* Black text with its middle at height y. With `anchor` 0 it starts at x, with 1 it ends there. */
void page_text(page *sheet, double x, double y, double anchor, const char *text);

/* A text in a white box with a coloured edge, centred at (x, y). */
void page_tag(page *sheet, double x, double y, colour edge, const char *text);

/* A heading, and a line of smaller print under it. */
void page_title(page *sheet, int left, const char *heading, const char *details);

/* Ticks and numbers along one side of an area, and the name of the axis, which may be "". */
void page_axis(page *sheet, box area, side where, const axis *ticks, const char *name);

/* Upright if the area is higher than wide. */
void page_colour_bar(page *sheet, box area, const bands *scale);

#endif
