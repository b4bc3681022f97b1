/* Keeping a .pvd file up to date in linear time, and well-formed at every moment.
 *
 *     | header | a line for each file so far | blank room | closing tags |
 *
 * A new line is written over the room, in one write within one page, which a kill cannot cut in two. When the
 * room runs out, the whole is replaced by a file with as much room as lines. The last has no room. */
#include "collection.h"

#include "names.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PAGE = 4096 };

brio_status collection_create(brio_context *context, void **self)
{
    *self = malloc(sizeof(collection));
    if (!*self)
        return brio_fail(context, NULL, "out of memory");
    *(collection *)*self = (collection){.context = context, .file = -1};
    return BRIO_OK;
}

static void let_go(collection *list)
{
    if (list->file >= 0)
        close(list->file);
    list->file = -1;
}

void collection_destroy(void *self)
{
    let_go(self);
    free(self);
}

/* XML has no way to write most control characters. */
void put_xml_text(FILE *file, const char *text)
{
    for (; *text; text++) {
        if (strchr("&<>\"'\t\n\r", *text))
            fprintf(file, "&#%d;", *text);
        else if ((unsigned char)*text < ' ')
            fputs("&#xFFFD;", file);
        else
            fputc(*text, file);
    }
}

/* As few digits as read back exactly: 0.1, not 0.10000000000000001. */
static void put_time(FILE *file, double time)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", time);
    fprintf(file, "%.*g", strtod(text, NULL) == time ? 15 : 17, time);
}

static void put_lines(FILE *file, const brio_frame *frame, int index)
{
    for (int g = 0; g < frame->grid_count; g++) {
        fputs("<DataSet timestep=\"", file);
        put_time(file, frame->times[index]);
        fprintf(file, "\" part=\"%d", g);
        if (frame->grid_count > 1 && *frame->grids[g]->name) {
            fputs("\" name=\"", file);
            put_xml_text(file, frame->grids[g]->name);
        }
        fprintf(file, "\" file=\"%s\"/>\n", solution_file_name(frame, g, index, "vtu").text);
    }
}

/* Returns whether the frame's lines have gone into the room. */
static bool insert(collection *list, const brio_frame *frame)
{
    char lines[PAGE];
    FILE *memory = fmemopen(lines, sizeof lines, "w");
    if (!memory)
        return false;
    put_lines(memory, frame, frame->index);
    const off_t length = ftello(memory);
    if (fclose(memory) != 0 || length <= 0 || length >= PAGE - 1)
        return false;
    const off_t left_in_page = PAGE - list->next % PAGE;
    const off_t start = list->next + (length > left_in_page ? left_in_page : 0);
    list->next = start + length;
    return list->next <= list->end && pwrite(list->file, lines, length, start) == length;
}

static brio_status replace(collection *list, const brio_frame *frame)
{
    let_go(list);
    FILE *file = brio_open_output(list->context, safe_file_name(stem_of_frame(frame), "", "pvd").text);
    if (!file)
        return BRIO_FAILED;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<VTKFile type=\"Collection\" version=\"1.0\">\n"
          "<Collection>\n",
          file);
    for (int index = 0; index <= frame->index; index++)
        put_lines(file, frame, index);
    list->next = ftello(file);
    list->end = frame->last ? list->next : 2 * list->next;
    for (off_t at = list->next; at < list->end; at++)
        fputc(' ', file);
    fputs("</Collection>\n</VTKFile>\n", file);
    list->file = frame->last ? -1 : fcntl(fileno(file), F_DUPFD_CLOEXEC, 0);
    const brio_status status = brio_close_output(list->context, file);
    if (status != BRIO_OK)
        let_go(list);
    return status;
}

brio_status collection_add(collection *list, const brio_frame *frame)
{
    if (!is_in_series(frame))
        return BRIO_OK;
    /* Named series may be written in turn with the run's, and are short. So each is listed anew. */
    if (name_of_frame(frame)) {
        collection named = {.context = list->context, .file = -1};
        const brio_status status = replace(&named, frame);
        let_go(&named);
        return status;
    }
    const bool follows = list->file >= 0 && !frame->last && frame->index == list->frame_count;
    list->frame_count = frame->index + 1;
    return follows && insert(list, frame) ? BRIO_OK : replace(list, frame);
}
