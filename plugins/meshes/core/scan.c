/* Reads the words and numbers of a file from memory, as text or in binary. */
#include "scan.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void scan_fail(struct scanner *in, const char *format, ...)
{
    in->failed = true;
    if (in->message[0])
        return;
    size_t line = 1;
    for (const char *c = in->start; c < in->at; c++)
        line += *c == '\n';
    const int length = snprintf(in->message, MESSAGE_SIZE, "%s %zu: ", in->binary ? "byte" : "line",
                                in->binary ? (size_t)(in->at - in->start) : line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(in->message + length, MESSAGE_SIZE - length, format, arguments);
    va_end(arguments);
}

static void fail_at_end(struct scanner *in)
{
    scan_fail(in, "the file ends too early. Copy it or save it again");
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

bool scan_more(struct scanner *in)
{
    while (in->at < in->end && is_blank(*in->at))
        in->at++;
    return !in->failed && in->at < in->end;
}

/* What is not printable becomes '?', so that the word can go into a message. */
void scan_word(struct scanner *in, char word[WORD_SIZE])
{
    if (!scan_more(in))
        fail_at_end(in);
    int length = 0;
    for (; !in->failed && in->at < in->end && !is_blank(*in->at); in->at++) {
        if (length == WORD_SIZE - 1)
            word[length - 1] = '?';
        else
            word[length++] = *in->at > ' ' && *in->at <= '~' ? *in->at : '?';
    }
    word[length] = '\0';
}

size_t scan_line(struct scanner *in)
{
    const char *newline = memchr(in->at, '\n', in->end - in->at);
    const size_t length = (newline ? newline : in->end) - in->at;
    in->at += length + (newline != NULL);
    return length;
}

uint64_t scan_bytes(struct scanner *in, int width)
{
    if (in->end - in->at < width)
        fail_at_end(in);
    if (in->failed)
        return 0;
    uint64_t bits = 0;
    for (int i = 0; i < width; i++)
        bits = bits << 8 | (unsigned char)in->at[in->big_endian ? i : width - 1 - i];
    in->at += width;
    return bits;
}

/* The size of a whole number written as text. It may have a sign only if `negative` is given. */
static uint64_t scan_digits(struct scanner *in, uint64_t limit, bool *negative)
{
    char word[WORD_SIZE];
    scan_word(in, word);
    const char *digits = word;
    if (negative && word[0] == '-' && word[1]) {
        *negative = true;
        digits++;
    }
    uint64_t number = 0;
    for (; *digits; digits++) {
        const unsigned digit = *digits - '0';
        if (digit > 9 || number > (limit - digit) / 10) {
            scan_fail(in, "expected a whole number up to %" PRIu64 ", not \"%.40s\". Save the mesh again",
                      limit, word);
            return 0;
        }
        number = 10 * number + digit;
    }
    return number;
}

uint64_t scan_size(struct scanner *in)
{
    return in->binary ? scan_bytes(in, in->size_width) : scan_digits(in, UINT64_MAX, NULL);
}

int32_t scan_int(struct scanner *in)
{
    if (in->binary) {
        const int32_t number = (int32_t)scan_bytes(in, 4);
        return number == INT32_MIN ? -INT32_MAX : number;
    }
    bool negative = false;
    const int32_t size = (int32_t)scan_digits(in, INT32_MAX, &negative);
    return negative ? -size : size;
}

double scan_real(struct scanner *in)
{
    double number;
    if (in->binary) {
        const uint64_t bits = scan_bytes(in, sizeof number);
        memcpy(&number, &bits, sizeof number);
        return number;
    }
    char word[WORD_SIZE];
    char *rest;
    scan_word(in, word);
    number = strtod(word, &rest);
    if (rest > word && (*rest == 'D' || *rest == 'd')) { /* Fortran's exponent */
        *rest = 'e';
        number = strtod(word, &rest);
    }
    if (*rest)
        scan_fail(in, "expected a number, not \"%.40s\". Save the mesh again", word);
    return in->failed ? 0 : number;
}

int scan_count(struct scanner *in, int numbers, const char *things)
{
    const uint64_t count = scan_size(in);
    const size_t bytes_left = in->end - in->at;
    if (count > (bytes_left + 1) / 2 / numbers || count >= INT32_MAX)
        scan_fail(in, "the file claims %" PRIu64 " %s, but has only %zu bytes left. Copy it or save it again",
                  count, things, bytes_left);
    return in->failed ? 0 : (int)count;
}
