/* Cuts the options of `blocks` into pieces, and looks up the names in them. */
#include "../common/spelling.h"
#include "domain.h"

#include <string.h>

static const char blanks[] = " \t\r\n";

void *take(struct domain *domain, size_t count, size_t size)
{
    void *memory = pool_take(&domain->pool, count, size);
    if (!memory)
        brio_fail(domain->context, NULL, "there is not enough memory for this mesh. Use fewer cells");
    return memory;
}

int member_count(const struct domain *domain, const char *family)
{
    int count = 0;
    while (brio_option_member(domain->context, family, count))
        count++;
    return count;
}

static char *trimmed_copy(struct domain *domain, const char *text, size_t length)
{
    for (; length > 0 && strchr(blanks, *text); length--)
        text++;
    while (length > 0 && strchr(blanks, text[length - 1]))
        length--;
    char *copy = take(domain, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

/* The length of text up to the first of `stops` that is outside parentheses. */
static size_t span_until(const char *text, const char *stops)
{
    size_t length = 0;
    for (int depth = 0; text[length] && (depth > 0 || !strchr(stops, text[length])); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}

/* At commas, or with ' ' at blanks. Empty pieces are dropped. */
brio_status split(struct domain *domain, const char *text, char separator, struct pieces *pieces)
{
    *pieces = (struct pieces){.items = take(domain, strlen(text) / 2 + 1, sizeof(char *))};
    if (!pieces->items)
        return BRIO_FAILED;
    while (*text) {
        const size_t length = span_until(text, separator == ' ' ? blanks : ",");
        char *piece = trimmed_copy(domain, text, length);
        if (!piece)
            return BRIO_FAILED;
        if (*piece)
            pieces->items[pieces->count++] = piece;
        text += length + (text[length] != '\0');
    }
    return BRIO_OK;
}

/* Takes `name(arguments)` apart. Both are NULL if the text is anything else. */
brio_status split_call(struct domain *domain, const char *text, const char **name, const char **arguments)
{
    *name = NULL;
    *arguments = NULL;
    const char *open = text + strcspn(text, "(,+*/^");
    if (*open != '(' || open == text)
        return BRIO_OK;
    const size_t length = span_until(open + 1, ")");
    const char *close = open + 1 + length;
    if (*close != ')' || close[1 + strspn(close + 1, blanks)] != '\0')
        return BRIO_OK;
    *name = trimmed_copy(domain, text, open - text);
    *arguments = trimmed_copy(domain, open + 1, length);
    return *name && *arguments ? BRIO_OK : BRIO_FAILED;
}

/* "B C" of the key "curve B C". */
const char *after_family(const char *key)
{
    const char *blank = strchr(key, ' ');
    return blank ? blank + 1 : "";
}

/* "body" of the key "block body". */
const char *name_in_key(struct domain *domain, const char *key)
{
    const char *name = after_family(key);
    if (*name && !strpbrk(name, " ,()"))
        return name;
    brio_fail(domain->context, key, "\"%s\" cannot be a name. Use one word, with no commas or parentheses",
              name);
    return NULL;
}

int point_named(struct domain *domain, const char *key, const char *name)
{
    for (int p = 0; p < domain->point_count; p++)
        if (strcmp(domain->points[p].name, name) == 0)
            return p;
    struct spelling spelling = {.typed = name};
    for (int p = 0; p < domain->point_count; p++)
        spelling_offer(&spelling, domain->points[p].name);
    brio_fail(domain->context, key, "there is no point \"%s\"%s. %s", name,
              strchr(name, ',') ? " (only blanks go between corners)" : "", spelling_advice(&spelling));
    return -1;
}

int block_named(struct domain *domain, const char *key, const char *name)
{
    for (int b = 0; b < domain->block_count; b++)
        if (strcmp(domain->blocks[b].name, name) == 0)
            return b;
    struct spelling spelling = {.typed = name};
    for (int b = 0; b < domain->block_count; b++)
        spelling_offer(&spelling, domain->blocks[b].name);
    brio_fail(domain->context, key, "there is no block \"%s\". %s", name, spelling_advice(&spelling));
    return -1;
}

/* The point, edge or face of some block that has these corners. */
int entity_named(struct domain *domain, const char *key, const char *corners, int dim)
{
    static const char *const kinds[] = {"an end", "an edge", "a face"};
    struct pieces names;
    if (split(domain, corners, ' ', &names))
        return -1;
    if (names.count != 1 << dim) {
        brio_fail(domain->context, key, "\"%s\" is not %s: that is named by %d point%s", corners, kinds[dim],
                  1 << dim, dim ? "s, with blanks between" : "");
        return -1;
    }
    int64_t points[8] = {0};
    for (int i = 0; i < names.count; i++) {
        points[i] = point_named(domain, key, names.items[i]);
        if (points[i] < 0)
            return -1;
    }
    const int entity = table_find(&domain->entity_numbers, vertex_set(points, all_of(names.count)).key);
    if (entity >= 0 && domain->entities[entity].block >= 0)
        return entity;
    brio_fail(domain->context, key, "%s is not %s of any block. Compare it with the `block` lines", corners,
              kinds[dim]);
    return -1;
}
