/* Reads the words and numbers of a file from memory, as text or in binary.
 *
 * The first failure sets the message. Whatever is read after it is 0, so a caller need only check
 * `failed` before it relies on what it has read. */
#ifndef MESHES_SCAN_H
#define MESHES_SCAN_H

#include "listing.h"

struct scanner {
    const char *start;
    const char *at;
    const char *end;
    bool binary;
    bool big_endian;
    int size_width; /* the bytes of a count or a tag in binary */
    bool failed;
    char *message; /* MESSAGE_SIZE characters; one that is already there is kept */
};

__attribute__((format(printf, 2, 3))) void scan_fail(struct scanner *in, const char *format, ...);

/* Skips blanks, and says whether anything follows them. */
bool scan_more(struct scanner *in);
void scan_word(struct scanner *in, char word[WORD_SIZE]);

/* Moves to the start of the next line. Returns how many characters it passed before the newline. */
size_t scan_line(struct scanner *in);

/* An unsigned number of up to 8 bytes, whether or not the scanner is binary. */
uint64_t scan_bytes(struct scanner *in, int width);

uint64_t scan_size(struct scanner *in);
int32_t scan_int(struct scanner *in);

/* The caller's locale must have a decimal point. */
double scan_real(struct scanner *in);

/* Accepts a count of things that each take at least `numbers` numbers only if the rest of the file
 * could hold them. This is what keeps time and memory linear in the file's size. */
int scan_count(struct scanner *in, int numbers, const char *things);

#endif
