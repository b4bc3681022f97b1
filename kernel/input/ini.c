/* The lines of a problem file: headings, keys, comments and continuations. */
#include "input/document.h"
#include "input/text.h"

#include <string.h>

/* Strips the text and makes each run of white space in it one space, in place. */
static char *tidy_words(char *text)
{
    char *to = brio_text_strip(text);
    for (const char *from = text; *from;) {
        const size_t width = g_utf8_next_char(from) - from;
        if (!g_unichar_isspace(g_utf8_get_char(from))) {
            memmove(to, from, width);
            to += width;
        } else if (to[-1] != ' ') {
            *to++ = ' ';
        }
        from += width;
    }
    *to = 0;
    return text;
}

/* In "1; 2" the semicolon may as well part a vector as start a comment, so it is left to be refused. */
static bool parts_numbers(const char *line, const char *at)
{
    const size_t length = strspn(at, "; \t0123456789.,+-eE");
    return *at == ';' && at > line && g_ascii_isdigit(at[-1]) && strcspn(at, "0123456789") < length &&
           (!at[length] || at[length] == '#');
}

/* Cuts a comment off the line. Quotes hide # and ; where they open a value or an item of a list.
 * A comment that ; starts replaces `aside`. */
static char *cut_comment(char *line, GString *aside)
{
    bool at_item = false;
    for (char *at = line; *at; at++) {
        const size_t quoted = at_item ? brio_text_quoted_length(at) : 0;
        if (quoted) {
            at += quoted - 1;
        } else if (parts_numbers(line, at)) {
            at += strcspn(at, "#") - 1;
        } else if (*at == '#' || *at == ';') {
            if (*at == ';')
                g_string_printf(aside, "%s%.*s", at > line && g_ascii_isspace(at[-1]) ? " " : "",
                                (int)strcspn(at, "#"), at);
            *at = 0;
            break;
        }
        at_item = *at == '=' || *at == ',' || (at_item && g_ascii_isspace(*at));
    }
    return brio_text_strip(line);
}

static bool read_heading(BrioDocument *document, char *line, const char *location, GError **error)
{
    if (!g_str_has_suffix(line, "]"))
        return brio_refuse(error, location, "a heading must end with \"]\" and stand alone on its line.");
    line[strlen(line) - 1] = 0;
    return brio_document_add(document, tidy_words(line + 1), location, error) != NULL;
}

static bool read_entry(BrioDocument *document, char *line, const char *aside, const char *location,
                       GError **error)
{
    const char *sign = strchr(line, '=') ? "=" : "＝"; /* full-width, from an East Asian keyboard */
    char *equals = strstr(line, sign);
    if (!equals || equals == line)
        return brio_refuse(error, location,
                           "expected \"key = value\" or \"[section]\". To go on with the line before, end "
                           "that with \\.");
    *equals = 0;
    const char *key = tidy_words(line);
    if (document->sections->len == 0)
        return brio_refuse(error, location,
                           "\"%s\" is in no section. Put a heading such as [parameters] above it.", key);

    BrioSection *section = document->sections->pdata[document->sections->len - 1];
    const BrioEntry *earlier = brio_section_find(section, key);
    if (earlier)
        return brio_refuse(error, location, "%s already has \"%s\", at %s. Remove one of the two.",
                           section->title, key, earlier->location);
    const char *text = brio_text_unquote(brio_text_strip(equals + strlen(sign)));
    BrioEntry *entry = brio_section_put(section, key, text, location, document->folder);
    entry->aside = *aside ? g_strchomp(g_strdup(aside)) : NULL;
    return true;
}

/* Takes the next line off `text`, with those that a final backslash joins to it. */
static char *take_line(const char **text, int *number, GString *aside)
{
    GString *whole = g_string_new(NULL);
    for (bool goes_on = true; goes_on && **text; ++*number) {
        const size_t length = strcspn(*text, "\n");
        g_autofree char *line = cut_comment(g_strndup(*text, length), aside);
        *text += length + ((*text)[length] == '\n');
        goes_on = g_str_has_suffix(line, "\\");
        g_string_append(whole, line);
        if (goes_on)
            whole->str[whole->len - 1] = ' ';
    }
    return brio_text_strip(g_string_free(whole, FALSE));
}

BrioDocument *brio_document_parse(const char *path, const char *text, GError **error)
{
    g_autoptr(BrioDocument) document = brio_document_new(path);
    for (int number = 1; *text;) {
        const int first = number;
        g_autoptr(GString) aside = g_string_new(NULL);
        g_autofree char *line = take_line(&text, &number, aside);
        if (!*line)
            continue;
        g_autofree char *location = g_strdup_printf("%s:%d", path, first);
        const bool is_read = *line == '[' ? read_heading(document, line, location, error)
                                          : read_entry(document, line, aside->str, location, error);
        if (!is_read)
            return NULL;
    }
    return g_steal_pointer(&document);
}

BrioDocument *brio_document_read(const char *path, GError **error)
{
    g_autofree char *text = brio_text_read(path, error);
    return text ? brio_document_parse(path, text, error) : NULL;
}
