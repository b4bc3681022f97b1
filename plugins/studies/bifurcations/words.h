/* Reading an option that is a list of words. */
#pragma once

#include <brio/study.h>

#include <glib.h>

/* Sets `is_given` for each of the words that the option has. Fails for any other. */
static inline bool read_words(brio_context *context, const char *key, int count, const char *const *words,
                              bool *is_given)
{
    const char *text = brio_option_text(context, key);
    g_auto(GStrv) given = g_strsplit_set(text ? text : "", ", \t", -1);
    for (char **word = given; *word; word++) {
        int index = 0;
        while (index < count && g_ascii_strcasecmp(*word, words[index]) != 0)
            index++;
        if (index < count) {
            is_given[index] = true;
        } else if (**word) {
            g_autoptr(GString) list = g_string_new(NULL);
            for (int i = 0; i < count; i++)
                g_string_append_printf(list, "%s%s", i ? ", " : "", words[i]);
            brio_fail(context, key, "%s cannot be \"%s\". It is any of: %s", key, *word, list->str);
            return false;
        }
    }
    return true;
}
