/* Text files as spreadsheets save them. */
#include "text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_BYTES = 1 << 29, END_OF_FILE_MARK = 0x1a };

bool text_refuse(GError **error, const char *path, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (line > 0)
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "%s:%d: %s", path, line, message);
    else
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "%s: %s", path, message);
    return false;
}

static const char *guess_encoding(const char *bytes, size_t length)
{
    if (length >= 4 && !bytes[2] && !bytes[3] && (!bytes[1] || memcmp(bytes, "\xff\xfe", 2) == 0))
        return "UTF-32LE";
    if (length >= 4 && !bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (length >= 2 && (!bytes[1] || memcmp(bytes, "\xff\xfe", 2) == 0))
        return "UTF-16LE";
    if (length >= 2 && (!bytes[0] || memcmp(bytes, "\xfe\xff", 2) == 0))
        return "UTF-16BE";
    return g_utf8_validate_len(bytes, length, NULL) ? "UTF-8" : "WINDOWS-1252";
}

/* Copies one character that is not ASCII, in its plain form, and returns the end of the copy. */
static char *copy_plainly(char *to, gunichar character)
{
    if (g_unichar_type(character) == G_UNICODE_FORMAT) /* a byte-order mark, or the like */
        return to;
    if (g_unichar_isspace(character))
        character = ' ';
    else if (character == L'−' || character == L'–' || character == L'‐' || character == L'‑')
        character = '-';
    else if (character == L'’')
        character = '\'';
    return to + g_unichar_to_utf8(character, to);
}

static void make_plain(char *text)
{
    char *to = text;
    for (const char *at = text, *next; *at; at = next) {
        next = g_utf8_next_char(at);
        if (next > at + 1)
            to = copy_plainly(to, g_utf8_get_char(at));
        else if (*at == '\r' && at[at[1] == '\r' ? 2 : 1] != '\n')
            *to++ = '\n';
        else if (*at != '\r' && *at != END_OF_FILE_MARK)
            *to++ = *at;
    }
    *to = 0;
}

char *text_decode(const char *path, const char *bytes, size_t length, GError **error)
{
    const char *encoding = guess_encoding(bytes, length);
    const bool is_wide = g_str_has_prefix(encoding, "UTF-") && !g_str_equal(encoding, "UTF-8");
    g_autofree char *text = NULL;
    gsize converted = length;
    if (!g_str_equal(encoding, "UTF-8"))
        text = g_convert(bytes, (gssize)length, "UTF-8", encoding, NULL, &converted, NULL);
    if (!text && !is_wide && !memchr(bytes, 0, length)) {
        text = g_utf8_make_valid(bytes, (gssize)length);
        converted = strlen(text);
    }
    if (!text || !g_utf8_validate_len(text, converted, NULL)) {
        text_refuse(error, path, 0, "this is not a text file. In the spreadsheet, save it as CSV.");
        return NULL;
    }
    make_plain(text);
    return g_steal_pointer(&text);
}

char *text_read(const char *path, GError **error)
{
    struct stat status;
    g_autofree char *bytes = NULL;
    gsize length = 0;
    if (stat(path, &status) != 0)
        text_refuse(error, path, 0, "%s. Check its name, which is relative to the problem file.",
                    g_strerror(errno));
    else if (!S_ISREG(status.st_mode))
        text_refuse(error, path, 0, "this is not a plain file. Give the name of a CSV file.");
    else if (status.st_size > MOST_BYTES)
        text_refuse(error, path, 0, "the file is over the limit of %d MB. Thin it out.", MOST_BYTES >> 20);
    else if (g_file_get_contents(path, &bytes, &length, error))
        return text_decode(path, bytes, length, error);
    return NULL;
}
