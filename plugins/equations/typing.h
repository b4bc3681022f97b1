/* What the equations share that write their own sections: formulas with their private names filled in. */
#ifndef TYPING_H
#define TYPING_H

#include <brio/expansion.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 256 };

typedef struct typist {
    brio_context *context;
    brio_editor *editor;
    char stem[LONGEST_NAME]; /* what the equation's private names start with */
    brio_status status;
} typist;

/* The stem is the section's name, if it has one that can start a name in a formula. */
static inline typist typist_for(brio_context *context, brio_editor *editor, const char *plugin)
{
    typist self = {.context = context, .editor = editor};
    const char *space = strchr(editor->own, ' ');
    const char *name = space ? space + 1 : "";
    snprintf(self.stem, sizeof self.stem, "%s%s", isalpha((unsigned char)*name) ? "" : plugin, name);
    for (char *letter = self.stem; *letter; letter++)
        if (!isalnum((unsigned char)*letter))
            *letter = '_';
    return self;
}

/* A copy of the pattern, with the stem for each @ and the argument for each $. NULL if memory is short. */
static inline char *fill_in(const typist *self, const char *pattern, const char *argument)
{
    char *text = malloc(strlen(pattern) * (1 + strlen(self->stem) + strlen(argument)) + 1);
    size_t length = 0;
    for (; text && *pattern; pattern++) {
        const char *word = *pattern == '@' ? self->stem : *pattern == '$' ? argument : NULL;
        const size_t count = word ? strlen(word) : 1;
        memcpy(text + length, word ? word : pattern, count);
        length += count;
    }
    if (text)
        text[length] = 0;
    return text;
}

/* Puts a key. The heading, the key and the text are all patterns. A NULL heading is the equation's own. */
static inline void type(typist *self, const char *heading, const char *key, const char *text,
                        const char *argument)
{
    char *filled[] = {fill_in(self, heading ? heading : "", argument), fill_in(self, key, argument),
                      fill_in(self, text, argument)};
    if (filled[0] && filled[1] && filled[2])
        self->editor->put(self->editor, heading ? filled[0] : self->editor->own, filled[1], filled[2]);
    else
        self->status = brio_fail(self->context, NULL, "out of memory");
    for (int i = 0; i < 3; i++)
        free(filled[i]);
}

/* A key of [kind name], or NULL if it is absent or empty. A NULL kind is the equation's own section. */
static inline const char *typed(const typist *self, const char *kind, const char *name, const char *key)
{
    char heading[2 * LONGEST_NAME];
    snprintf(heading, sizeof heading, "%s%s%s", kind ? kind : "", name ? " " : "", name ? name : "");
    const char *text = self->editor->get(self->editor, kind ? heading : self->editor->own, key);
    return text && *text ? text : NULL;
}

/* Defines a private name as the text of one of the equation's keys, or else as the fallback. */
static inline void define_as_key(typist *self, const char *name, const char *key, const char *fallback)
{
    const char *text = typed(self, NULL, NULL, key);
    type(self, "define", name, text ? "$" : fallback, text ? text : "");
}

/* The heading of the next section of a kind from *index on, or NULL. */
static inline const char *next_section(const typist *self, const char *kind, int *index)
{
    const size_t length = strlen(kind);
    const char *heading = NULL;
    while ((heading = self->editor->heading(self->editor, (*index)++)))
        if (strncmp(heading, kind, length) == 0 && (heading[length] == ' ' || !heading[length]))
            break;
    return heading;
}

#endif
