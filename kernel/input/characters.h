/* Characters that show as nothing, or look like others. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The text without the marks of direction, soft hyphens and the like that come with pasted text. */
char *brio_text_visible(const char *text);

/* A formula in the signs of a keyboard: x² becomes x^(2), and ½ becomes (1/2). */
char *brio_text_typed(const char *formula);

/* The one form of all names that look alike: the micro sign and mu, or an italic and an upright letter. */
char *brio_text_folded(const char *name);
bool brio_text_looks_like(const char *name, const char *other);
