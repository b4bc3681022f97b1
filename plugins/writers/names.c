/* File names made from the names in a problem file. */
#include "names.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* Two names of this length, with their hashes and an ending, fit a file system's 255 bytes. */
enum { LONGEST_NAME = 100 };

typedef struct {
    char text[LONGEST_NAME + 16];
} safe_name;

int whole_characters(const char *text, int most)
{
    if (strlen(text) <= (size_t)most)
        return (int)strlen(text);
    while (most > 0 && ((unsigned char)text[most] & 0xc0) == 0x80)
        most--;
    return most;
}

/* Fowler, Noll and Vo's hash. */
static uint32_t hash(const char *text)
{
    uint32_t sum = 2166136261U;
    for (; *text; text++)
        sum = (sum ^ (unsigned char)*text) * 16777619U;
    return sum;
}

/* A name that is too long is cut, and ends in the hash of the whole. */
static safe_name make_safe(const char *name)
{
    safe_name safe = {""};
    int length = 0;
    for (const char *next = name; *next && length <= LONGEST_NAME; next++) {
        const unsigned char byte = *next;
        if (byte >= 0x80 || isalnum(byte) || byte == '_' || (next > name && strchr("-.", byte)))
            safe.text[length++] = *next;
        else
            length += snprintf(safe.text + length, 4, "%%%02X", byte);
    }
    if (length > LONGEST_NAME)
        snprintf(safe.text + whole_characters(safe.text, LONGEST_NAME), 10, "+%08" PRIx32, hash(name));
    return safe;
}

file_name safe_file_name(const char *name, const char *mesh, const char *ending)
{
    file_name file;
    snprintf(file.text, sizeof file.text, "%s%s%s.%s", make_safe(name).text, *mesh ? "-" : "",
             make_safe(mesh).text, ending);
    return file;
}

const char *stem_of_frame(const brio_frame *frame)
{
    return name_of_frame(frame) ? name_of_frame(frame) : "solution";
}

/* The frame and the array share the length of one name. Each is first cut by itself, so that the hash of
 * the two tells any pairs apart. */
file_name array_file_name(const brio_frame *frame, const char *array, const char *mesh, const char *ending)
{
    if (!name_of_frame(frame))
        return safe_file_name(array, mesh, ending);
    char both[2 * sizeof(safe_name)];
    const int length =
        snprintf(both, sizeof both, "%s-%s", make_safe(frame->name).text, make_safe(array).text);
    if (length > LONGEST_NAME)
        snprintf(both + whole_characters(both, LONGEST_NAME), 10, "+%08" PRIx32, hash(both));
    file_name file;
    snprintf(file.text, sizeof file.text, "%.*s%s%s.%s", (int)sizeof(safe_name), both, *mesh ? "-" : "",
             make_safe(mesh).text, ending);
    return file;
}

file_name solution_file_name(const brio_frame *frame, int grid, int index, const char *ending)
{
    const char *mesh = frame->grid_count > 1 ? frame->grids[grid]->name : "";
    char number[16] = "";
    if (is_in_series(frame))
        snprintf(number, sizeof number, "-%04d", index);
    file_name file;
    snprintf(file.text, sizeof file.text, "%s%s%s%s.%s", make_safe(stem_of_frame(frame)).text,
             *mesh ? "-" : "", make_safe(mesh).text, number, ending);
    return file;
}
