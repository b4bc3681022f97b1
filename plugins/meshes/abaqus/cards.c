/* Cuts an input file into cards, and their lines into fields. */
#include "deck.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 16, MOST_FILES = 4096, BUDGET_OF_A_BYTE = 64 };

void fail_at(struct deck *deck, const struct line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    listing_fail(deck->listing, "line %d%s%.100s: %s", line->number, line->file ? " of " : "",
                 line->file ? line->file : "", text);
}

bool spend(struct deck *deck, const struct line *line, int64_t amount)
{
    deck->budget -= amount;
    if (deck->budget < 0)
        fail_at(deck, line,
                "this makes far more nodes, elements or members of sets than a file of this size should. "
                "Check its numbers, or have the mesh written out in full");
    return is_going(deck);
}

struct fields fields_of(struct deck *deck, const struct line *line)
{
    return (struct fields){deck, line, line->text};
}

void next_word(struct fields *fields, char word[WORD_SIZE])
{
    const char *c = fields->rest ? fields->rest + strspn(fields->rest, " \t") : "";
    int length = 0;
    for (bool is_quoted = false; *c && (is_quoted || *c != ','); c++) {
        is_quoted ^= *c == '"';
        if (*c != '"' && length < WORD_SIZE - 1)
            word[length++] = *c;
    }
    while (length > 0 && g_ascii_isspace(word[length - 1]))
        length--;
    word[length] = '\0';
    fields->rest = *c ? c + 1 : NULL;
}

double next_real(struct fields *fields, double fallback)
{
    char word[WORD_SIZE];
    next_word(fields, word);
    char *rest;
    double number = strtod(word, &rest);
    if (rest > word && (*rest == 'D' || *rest == 'd')) { /* Fortran's exponent */
        *rest = 'e';
        number = strtod(word, &rest);
    }
    if (*rest || !(fabs(number) < 1e100))
        fail_at(fields->deck, fields->line, "expected a number, not \"%.40s\". Commas separate the numbers",
                word);
    return *word && is_going(fields->deck) ? number : fallback;
}

bool to_integer(const char *word, int32_t *number)
{
    char *rest;
    const long whole = strtol(word, &rest, 10);
    *number = (int32_t)whole;
    return rest > word && !*rest && whole > -INT32_MAX && whole <= INT32_MAX;
}

int32_t next_integer(struct fields *fields, int32_t fallback)
{
    char word[WORD_SIZE];
    next_word(fields, word);
    int32_t number = fallback;
    if (*word && !to_integer(word, &number))
        fail_at(fields->deck, fields->line,
                "expected a whole number, not \"%.40s\". Commas separate the numbers", word);
    return is_going(fields->deck) ? number : fallback;
}

/* The first `length` characters in upper case, without blanks. */
static char *squeezed(const char *text, size_t length)
{
    GString *result = g_string_new(NULL);
    for (size_t i = 0; i < length; i++)
        if (!g_ascii_isspace(text[i]))
            g_string_append_c(result, g_ascii_toupper(text[i]));
    return g_string_free(result, FALSE);
}

/* The parameters are kept as a name and a value in turn. */
static struct card parse_card(const char *text, const struct line *line)
{
    GPtrArray *parameters = g_ptr_array_new();
    const size_t length = strcspn(text, ",");
    for (const char *start = text + length; *start;) {
        const char *end = ++start;
        for (bool is_quoted = false; *end && (is_quoted || *end != ','); end++)
            is_quoted ^= *end == '"';
        const char *equals = memchr(start, '=', end - start);
        char *value = g_strstrip(equals ? g_strndup(equals + 1, end - equals - 1) : g_strdup(""));
        g_auto(GStrv) pieces = g_strsplit(value, "\"", -1);
        g_ptr_array_add(parameters, squeezed(start, (equals ? equals : end) - start));
        g_ptr_array_add(parameters, g_strjoinv("", pieces));
        g_free(value);
        start = end;
    }
    g_ptr_array_add(parameters, NULL);
    return (struct card){squeezed(text + 1, length - 1), (char **)g_ptr_array_free(parameters, FALSE), *line,
                         0, 0};
}

void clear_card(void *card)
{
    g_free(((struct card *)card)->keyword);
    g_strfreev(((struct card *)card)->parameters);
}

const char *parameter(const struct card *card, const char *name)
{
    for (char **entry = card->parameters; *entry; entry += 2)
        if (strcmp(*entry, name) == 0)
            return entry[1];
    return NULL;
}

/* One file that is being cut. */
struct source {
    const char *path;
    const char *name;
    int depth;
    int *file_count;
    char *rest;
    char *end;
    int number;
};

/* The next line that is neither empty nor a comment, without outer blanks; or NULL. */
static char *next_line(struct source *source)
{
    while (source->rest < source->end) {
        char *text = source->rest;
        char *stop = text + strcspn(text, "\r\n");
        source->rest = stop + 1 + (stop[0] == '\r' && stop[1] == '\n');
        source->number++;
        *stop = '\0';
        text = g_strchomp(text + strspn(text, " \t\f\x1a"));
        if (*text && !g_str_has_prefix(text, "**"))
            return text;
    }
    return NULL;
}

/* A keyword line that ends in a comma goes on, unless the next line is plainly data. */
static bool goes_on(const struct source *source, const GString *text)
{
    if (text->str[text->len - 1] != ',' || source->rest >= source->end)
        return false;
    const char *next = source->rest + strspn(source->rest, " \t");
    const size_t length = strcspn(next, ",\r\n");
    return g_ascii_isalpha(*next) &&
           (memchr(next, '=', length) || mentions(next, length, "GENERATE") ||
            mentions(next, length, "INTERNAL") || mentions(next, length, "UNSORTED"));
}

static void cut_file(struct deck *deck, struct source source, struct contents contents);

static void include(struct deck *deck, const struct source *source, const struct line *line, const char *name)
{
    if (!source->path || source->depth == MOST_DEPTH || ++*source->file_count > MOST_FILES) {
        fail_at(deck, line, "includes are nested too deeply. Does a file include itself?");
        return;
    }
    g_autofree char *forward = g_strdelimit(g_strdup(name), "\\", '/');
    g_autofree char *path = path_beside(deck->listing->path, forward);
    if (path && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_free(path);
        path = path_beside(source->path, forward);
    }
    struct pool pool = {0};
    struct contents contents;
    const char *reason = path ? load_file(path, &pool, &contents) : "memory is short";
    if (reason)
        fail_at(deck, line, "cannot read the included file %.200s: %s", name, reason);
    else
        cut_file(deck,
                 (struct source){.path = path,
                                 .name = listing_decode(deck->listing, name, strlen(name)),
                                 .depth = source->depth + 1,
                                 .file_count = source->file_count},
                 contents);
    pool_free(&pool);
}

static void take_keyword(struct deck *deck, struct source *source, const struct line *line)
{
    static const char *const with_input[] = {"INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET", NULL};
    g_autoptr(GString) text = g_string_new(line->text);
    for (const char *more; goes_on(source, text) && (more = next_line(source));)
        g_string_append(text, more);
    struct card card = parse_card(text->str, line);
    card.first = deck->lines->len;
    const bool is_include = strcmp(card.keyword, "INCLUDE") == 0;
    const char *input = g_strv_contains(with_input, card.keyword) ? parameter(&card, "INPUT") : NULL;
    if (!is_include)
        g_array_append_val(deck->cards, card);
    if (input)
        include(deck, source, line, input);
    else if (is_include)
        fail_at(deck, line, "*INCLUDE needs INPUT=FILE");
    if (is_include)
        clear_card(&card);
}

static void cut_file(struct deck *deck, struct source source, struct contents contents)
{
    source.rest = listing_take(deck->listing, contents.size + 2, 1);
    if (!source.rest)
        return;
    source.end = (char *)memcpy(source.rest, contents.data, contents.size) + contents.size;
    deck->budget += BUDGET_OF_A_BYTE * (int64_t)contents.size;
    for (const char *text; is_going(deck) && (text = next_line(&source));) {
        const struct line line = {text, source.name, source.number};
        if (*text == '*') {
            take_keyword(deck, &source, &line);
        } else if (deck->cards->len > 0) {
            g_array_append_val(deck->lines, line);
            g_array_index(deck->cards, struct card, deck->cards->len - 1).count++;
        }
    }
}

void read_cards(struct deck *deck, const char *data, size_t size)
{
    int file_count = 0;
    cut_file(deck, (struct source){.path = deck->listing->path, .file_count = &file_count},
             (struct contents){(char *)data, size});
    if (deck->cards->len == 0)
        listing_fail(deck->listing, "this is not an input file of Abaqus or CalculiX: no line starts with *");
}
