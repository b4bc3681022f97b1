/* Text files as people save them. */
#include "input/text.h"

#include "base/limits.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, ZERO_WIDTH_SPACE = 0x200b, END_OF_FILE_MARK = 0x1a };

/* The wide encoding that the first bytes show, or NULL. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length >= 4 && !bytes[2] && !bytes[3] && (!bytes[1] || memcmp(bytes, "\xff\xfe", 2) == 0))
        return "UTF-32LE";
    if (length >= 4 && !bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (length >= 2 && (!bytes[1] || memcmp(bytes, "\xff\xfe", 2) == 0))
        return "UTF-16LE";
    if (length >= 2 && (!bytes[0] || memcmp(bytes, "\xfe\xff", 2) == 0))
        return "UTF-16BE";
    return NULL;
}

/* What a character of a typeset page stands for, if it looks like something else or like nothing. */
static const char *plain_form(gunichar character)
{
    static const struct {
        gunichar typeset;
        const char *plain;
    } forms[] = {
        {BYTE_ORDER_MARK, ""}, {ZERO_WIDTH_SPACE, ""}, {END_OF_FILE_MARK, ""}, {L'‐', "-"},  {L'‑', "-"},
        {L'−', "-"},           {L'ﬀ', "ff"},           {L'ﬁ', "fi"},           {L'ﬂ', "fl"}, {L'ﬃ', "ffi"},
        {L'ﬄ', "ffl"}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        if (forms[i].typeset == character)
            return forms[i].plain;
    return NULL;
}

static void append_line(GString *text, const char *line, size_t length)
{
    g_autofree char *converted = NULL;
    if (!g_utf8_validate_len(line, length, NULL)) {
        converted = g_convert(line, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
        if (!converted)
            converted = g_utf8_make_valid(line, (gssize)length);
        line = converted;
        length = strlen(converted);
    }
    for (const char *at = line; at < line + length; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        const char *plain = g_ascii_isprint(*at) ? NULL : plain_form(character);
        if (plain)
            g_string_append(text, plain);
        else
            g_string_append_unichar(text, character);
    }
    g_string_append_c(text, '\n');
}

char *brio_text_decode(const char *name, const char *bytes, size_t length, GError **error)
{
    const char *encoding = wide_encoding(bytes, length);
    g_autofree char *narrow = NULL;
    if (encoding) {
        narrow = g_convert(bytes, (gssize)length, "UTF-8", encoding, NULL, &length, NULL);
        bytes = narrow;
    }
    if (!bytes || memchr(bytes, 0, length)) {
        brio_refuse(error, name, "this is not a text file. Save it as plain text in UTF-8.");
        return NULL;
    }

    GString *text = g_string_sized_new(length + 1);
    for (size_t start = 0, end = 0; start < length; start = ++end) {
        while (end < length && bytes[end] != '\n' && bytes[end] != '\r')
            end++;
        append_line(text, bytes + start, end - start);
        if (end + 1 < length && bytes[end] == '\r' && bytes[end + 1] == '\n')
            end++;
    }
    return g_string_free(text, FALSE);
}

char *brio_text_read(const char *path, GError **error)
{
    g_autoptr(GString) bytes = g_string_new(NULL);
    FILE *file = fopen(path, "rbe");
    int cause = file ? 0 : errno;
    if (file) {
        char piece[BUFSIZ];
        for (size_t length; bytes->len <= BRIO_MAX_FILE_BYTES && (length = fread(piece, 1, BUFSIZ, file));)
            g_string_append_len(bytes, piece, (gssize)length);
        cause = ferror(file) ? errno : 0;
        (void)fclose(file);
    }
    if (cause) {
        brio_refuse(error, NULL, "cannot read %s: %s. Check its name.", path, g_strerror(cause));
        return NULL;
    }
    if (bytes->len > BRIO_MAX_FILE_BYTES) {
        brio_refuse(error, path, "the file is over the limit of %d MB. Is it the problem file?",
                    BRIO_MAX_FILE_BYTES >> 20);
        return NULL;
    }
    return brio_text_decode(path, bytes->str, bytes->len, error);
}

static bool is_blank(const char *text)
{
    const gunichar character = g_utf8_get_char(text);
    return g_unichar_isspace(character) || g_unichar_type(character) == G_UNICODE_FORMAT;
}

char *brio_text_strip(char *text)
{
    const char *start = text;
    while (*start && is_blank(start))
        start = g_utf8_next_char(start);
    const char *end = start + strlen(start);
    while (end > start && is_blank(g_utf8_prev_char(end)))
        end = g_utf8_prev_char(end);
    memmove(text, start, end - start);
    text[end - start] = 0;
    return text;
}

size_t brio_text_quoted_length(const char *text)
{
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};
    for (size_t i = 0; i < G_N_ELEMENTS(quotes); i++) {
        const size_t width = strlen(quotes[i][0]);
        const char *close =
            strncmp(text, quotes[i][0], width) == 0 ? strstr(text + width, quotes[i][1]) : NULL;
        if (close)
            return close + width - text;
    }
    return 0;
}

char *brio_text_unquote(char *text)
{
    const size_t length = brio_text_quoted_length(text);
    if (length == 0 || text[length])
        return text;
    const size_t width = g_utf8_next_char(text) - text;
    memmove(text, text + width, length - 2 * width);
    text[length - 2 * width] = 0;
    return brio_text_strip(text);
}

GPtrArray *brio_text_list(const char *text)
{
    GPtrArray *items = g_ptr_array_new_with_free_func(g_free);
    while (*text) {
        text += strspn(text, " \t");
        const size_t quoted = brio_text_quoted_length(text);
        const size_t length = quoted + strcspn(text + quoted, ",");
        char *item = brio_text_unquote(brio_text_strip(g_strndup(text, length)));
        if (*item)
            g_ptr_array_add(items, item);
        else
            g_free(item);
        text += length + (text[length] == ',');
    }
    return items;
}
