/* The two ways in which the kernel fails, and help with wording the messages. */
#include "base/error.h"

#include <string.h>

enum { LONGEST_COMPARED = 64, MOST_LISTED = 40 };

GQuark brio_error_quark(void)
{
    return g_quark_from_static_string("brio-error");
}

bool brio_refuse(GError **error, const char *location, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(BRIO_ERROR, BRIO_ERROR_UNPLACED, format, arguments));
    va_end(arguments);
    return location && brio_blame(error, location, NULL);
}

bool brio_blame(GError **error, const char *location, const char *key)
{
    if (error && g_error_matches(*error, BRIO_ERROR, BRIO_ERROR_UNPLACED)) {
        g_prefix_error(error, "%s: %s%s", location, key ? key : "", key ? ": " : "");
        (*error)->code = BRIO_ERROR_INPUT;
    }
    return false;
}

bool brio_give_up(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(BRIO_ERROR, BRIO_ERROR_SOLVE, format, arguments));
    va_end(arguments);
    return false;
}

static bool alike(char a, char b)
{
    return g_ascii_tolower(a) == g_ascii_tolower(b);
}

/* The Damerau-Levenshtein distance: how many letters must be added, dropped, changed or swapped to turn a
 * into b. */
static int edit_distance(const char *a, const char *b)
{
    const int rows = (int)strnlen(a, LONGEST_COMPARED);
    const int columns = (int)strnlen(b, LONGEST_COMPARED);
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const int added = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            const int changed = cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);
            cost[i][j] = MIN(added, changed);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

const char *brio_nearest_name(const char *typed, const GPtrArray *names)
{
    const char *nearest = NULL;
    const int length = (int)strnlen(typed, LONGEST_COMPARED);
    const int limit = length == 1 ? 1 : MAX(2, (length + 5) / 3);
    int least = limit;
    for (guint i = 0; i < names->len; i++) {
        const int distance = edit_distance(typed, names->pdata[i]);
        if (distance < least) {
            least = distance;
            nearest = names->pdata[i];
        }
    }
    if (least < limit)
        return nearest;
    /* Else a name that was typed out in full, or cut short: "Reynolds" for "re". */
    for (guint i = 0; i < names->len; i++) {
        const size_t shared = MIN(strlen(names->pdata[i]), (size_t)length);
        if (shared >= 2 && g_ascii_strncasecmp(typed, names->pdata[i], shared) == 0)
            return names->pdata[i];
    }
    return NULL;
}

char *brio_suggestion(const char *typed, const GPtrArray *names)
{
    const char *nearest = brio_nearest_name(typed, names);
    return nearest ? g_strdup_printf(" Did you mean \"%s\"?", nearest) : g_strdup("");
}

char *brio_name_list(const GPtrArray *names)
{
    GString *list = g_string_new(names->len ? "" : "none");
    for (guint i = 0; i < MIN(names->len, MOST_LISTED); i++)
        g_string_append_printf(list, "%s%s", i ? ", " : "", (const char *)names->pdata[i]);
    if (names->len > MOST_LISTED)
        g_string_append(list, ", ...");
    return g_string_free(list, FALSE);
}

char *brio_component_name(const char *name, int count, int component)
{
    if (count == 1)
        return g_strdup(name);
    return count <= 3 ? g_strdup_printf("%s_%c", name, 'x' + component)
                      : g_strdup_printf("%s_%d", name, component + 1);
}

char *brio_point_text(const double *point, int dim)
{
    GString *text = g_string_new("(");
    for (int k = 0; k < dim; k++)
        g_string_append_printf(text, "%s%.6g", k ? ", " : "", point[k]);
    g_string_append_c(text, ')');
    return g_string_free(text, FALSE);
}
