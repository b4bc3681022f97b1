/* Text files as spreadsheets save them. */
#ifndef TABLE_TEXT_H
#define TABLE_TEXT_H

#include <glib.h>
#include <stdbool.h>

/* Sets the error to "PATH:LINE: message", with no line if that is 0. Returns false. */
G_GNUC_PRINTF(4, 5) bool text_refuse(GError **error, const char *path, int line, const char *format, ...);

/* The bytes as UTF-8 with \n line ends, plain spaces and plain minus signs. They may be UTF-8, UTF-16 or
 * UTF-32, with or without a byte-order mark, or else Windows-1252. `path` is for messages. */
char *text_decode(const char *path, const char *bytes, size_t length, GError **error);

/* The same from a file. */
char *text_read(const char *path, GError **error);

#endif
