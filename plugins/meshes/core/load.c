/* Brings a file into memory. */
#define _POSIX_C_SOURCE 200809L

#include "reader.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const char no_room[] = "it does not fit in memory";

static const char *convert_utf16(struct pool *pool, struct contents *contents)
{
    size_t room = 2 * contents->size;
    char *text = pool_take(pool, room + 1, 1);
    if (!text)
        return no_room;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if (converter == (iconv_t)-1)
        return "it is in UTF-16. Save it as UTF-8";
    char *end = text;
    const bool is_valid = iconv(converter, &contents->data, &contents->size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *contents = (struct contents){text, end - text};
    return is_valid ? NULL : "it starts as UTF-16, but is damaged";
}

const char *load_file(const char *path, struct pool *pool, struct contents *contents)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is not an ordinary file";
    *contents = (struct contents){pool_take(pool, status.st_size + 1, 1), status.st_size};
    if (!contents->data)
        return no_room;
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    const bool whole = fread(contents->data, 1, contents->size, stream) == contents->size;
    fclose(stream);
    if (!whole)
        return "reading it stopped part of the way";
    if (strncmp(contents->data, "\xff\xfe", 2) == 0 || strncmp(contents->data, "\xfe\xff", 2) == 0)
        return convert_utf16(pool, contents);
    if (strncmp(contents->data, "\xef\xbb\xbf", 3) == 0)
        *contents = (struct contents){contents->data + 3, contents->size - 3};
    return NULL;
}

char *path_beside(const char *naming, const char *name)
{
    const char *slash = strrchr(naming, '/');
    const int folder_length = slash && *name != '/' ? (int)(slash + 1 - naming) : 0;
    const size_t size = folder_length + strlen(name) + 1;
    char *path = malloc(size);
    if (path)
        snprintf(path, size, "%.*s%s", folder_length, naming, name);
    return path;
}

bool mentions(const char *start, size_t size, const char *text)
{
    const size_t length = strlen(text);
    for (size_t i = 0; i + length <= size; i++)
        if (strncasecmp(start + i, text, length) == 0)
            return true;
    return false;
}
