/* Reads the words and numbers of a Gmsh file from memory, as text or in binary.
 *
 * The first failure sets the message. Whatever is read after it is 0, so a caller need only check
 * `failed` before it relies on what it has read. */
#ifndef GMSH_SCAN_H
#define GMSH_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MESSAGE_SIZE = 400, WORD_SIZE = 128 };

struct scanner {
    const char *start;
    const char *at;
    const char *end;
    bool binary;
    bool big_endian;
    int size_width; /* the bytes of a count or a tag in binary */
    bool failed;
    char *message; /* MESSAGE_SIZE characters */
};

__attribute__((format(printf, 2, 3))) void scan_fail(struct scanner *in, const char *format, ...);

/* Skips blanks, and says whether anything follows them. */
bool scan_more(struct scanner *in);
void scan_word(struct scanner *in, char word[WORD_SIZE]);

/* Moves to the start of the next line. Returns how many characters it passed before the newline. */
size_t scan_line(struct scanner *in);

uint64_t scan_size(struct scanner *in);
int32_t scan_int(struct scanner *in);

/* The caller's locale must have a decimal point. */
double scan_real(struct scanner *in);

/* Accepts a count of things that each take at least `numbers` numbers only if the rest of the file
 * could hold them. This is what keeps time and memory linear in the file's size. */
int scan_count(struct scanner *in, int numbers, const char *things);

#endif
