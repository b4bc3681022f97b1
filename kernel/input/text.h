/* Text files as people save them. */
#pragma once

#include "base/error.h"

/* The bytes as UTF-8 with \n line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order
 * mark. A line that is none of these is taken as Windows-1252. `name` is for messages. */
char *brio_text_decode(const char *name, const char *bytes, size_t length, GError **error);

/* The same from a file, which is refused if it is over the limit. */
char *brio_text_read(const char *path, GError **error);

/* Takes white space and invisible characters off both ends, in place. */
char *brio_text_strip(char *text);

/* The text without the quotes round it, if it has them, in place. */
char *brio_text_unquote(char *text);

/* The length in bytes of the quoted piece that the text starts with; 0 if there is none. */
size_t brio_text_quoted_length(const char *text);

/* The items of a list with commas between, stripped and unquoted. Empty items are left out. */
GPtrArray *brio_text_list(const char *text);
