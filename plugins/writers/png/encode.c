/* Pixels as a PNG file.
 *
 * Each row is stored as its difference from the row above. In a picture of flat colours that is runs of
 * equal pixels, mostly zero, so the deflate stream (RFC 1951) has only the fixed codes and matches with the
 * pixel before. zlib's fastest setting takes longer than drawing the picture. */
#include "encode.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    FILTER_UP = 2,
    BITS_A_SAMPLE = 8,
    TRUE_COLOUR = 2,
    PIXEL_BYTES = 3,
    CHUNK_BYTES = 1 << 15,
    STRETCH = 16
};
enum { END_OF_BLOCK = 256, SHORTEST_MATCH = 3, LONGEST_MATCH = 258, SYMBOL_COUNT = 286 };

typedef struct {
    FILE *file;
    uint16_t codes[SYMBOL_COUNT]; /* with the bit that goes first lowest */
    uint8_t code_lengths[SYMBOL_COUNT];
    uint32_t bits; /* that do not yet make a byte */
    int bit_count;
    unsigned char chunk[CHUNK_BYTES];
    uint32_t length;
} bit_stream;

static void store_number(unsigned char *bytes, uint32_t number)
{
    for (int k = 0; k < 4; k++)
        bytes[k] = number >> (24 - 8 * k);
}

static void put_chunk(FILE *file, const char *type, const unsigned char *data, uint32_t length)
{
    unsigned char number[4];
    store_number(number, length);
    fwrite(number, 1, sizeof number, file);
    fputs(type, file);
    fwrite(data, 1, length, file);
    store_number(number, crc32(crc32(0, (const unsigned char *)type, strlen(type)), data, length));
    fwrite(number, 1, sizeof number, file);
}

static void put_header(FILE *file, int width, int height)
{
    unsigned char header[13] = {[8] = BITS_A_SAMPLE, [9] = TRUE_COLOUR};
    store_number(header, width);
    store_number(header + 4, height);
    fputs("\x89PNG\r\n\x1a\n", file);
    put_chunk(file, "IHDR", header, sizeof header);
}

/* The first row has nothing above it. */
static void take_differences(const colour *row, const colour *above, int width, unsigned char *bytes)
{
    memset(bytes, 0, PIXEL_BYTES * (size_t)width);
    for (int start = 0; start < width; start += STRETCH) {
        const int end = start + STRETCH < width ? start + STRETCH : width;
        if (above && memcmp(row + start, above + start, (end - start) * sizeof *row) == 0)
            continue;
        for (int i = start; i < end; i++)
            for (int k = 0; k < PIXEL_BYTES; k++)
                bytes[PIXEL_BYTES * i + k] =
                    (row[i] >> (16 - 8 * k)) - (above ? above[i] >> (16 - 8 * k) : 0);
    }
}

static void put_bits(bit_stream *stream, uint32_t bits, int count)
{
    stream->bits |= bits << stream->bit_count;
    for (stream->bit_count += count; stream->bit_count >= 8; stream->bit_count -= 8) {
        if (stream->length == CHUNK_BYTES) {
            put_chunk(stream->file, "IDAT", stream->chunk, stream->length);
            stream->length = 0;
        }
        stream->chunk[stream->length++] = stream->bits;
        stream->bits >>= 8;
    }
}

/* The table of section 3.2.6. */
static void make_fixed_codes(bit_stream *stream)
{
    static const struct {
        int end;
        int length;
        int first_code;
    } spans[] = {{144, 8, 0x30}, {256, 9, 0x190}, {280, 7, 0}, {SYMBOL_COUNT, 8, 0xc0}};
    for (int s = 0, symbol = 0; symbol < SYMBOL_COUNT; s++) {
        for (int code = spans[s].first_code; symbol < spans[s].end; symbol++, code++) {
            stream->code_lengths[symbol] = spans[s].length;
            for (int bit = 0; bit < spans[s].length; bit++)
                stream->codes[symbol] = stream->codes[symbol] << 1 | (code >> bit & 1);
        }
    }
}

static void put_symbol(bit_stream *stream, int symbol)
{
    put_bits(stream, stream->codes[symbol], stream->code_lengths[symbol]);
}

/* A length is coded by its leading three bits and how many follow; the distance 3 is the code 00010. */
static void put_match(bit_stream *stream, int length)
{
    const int excess = length - SHORTEST_MATCH;
    int extra_bits = 0;
    while (length < LONGEST_MATCH && excess >> extra_bits >= 8)
        extra_bits++;
    put_symbol(stream, length == LONGEST_MATCH ? SYMBOL_COUNT - 1
                                               : END_OF_BLOCK + 1 + 4 * extra_bits + (excess >> extra_bits));
    put_bits(stream, excess & ((1 << extra_bits) - 1), extra_bits);
    put_bits(stream, 0x08, 5);
}

/* How many bytes, of at most `most`, repeat those of the pixel before. */
static int match_length(const unsigned char *bytes, int most)
{
    enum { WORD = sizeof(uint64_t) };
    int length = 0;
    while (length + WORD <= most && memcmp(bytes + length, bytes + length - PIXEL_BYTES, WORD) == 0)
        length += WORD;
    while (length < most && bytes[length] == bytes[length - PIXEL_BYTES])
        length++;
    return length;
}

static void put_line(bit_stream *stream, const unsigned char *line, int size)
{
    for (int at = 0; at < size;) {
        const int most = size - at < LONGEST_MATCH ? size - at : LONGEST_MATCH;
        const int length = at < PIXEL_BYTES ? 0 : match_length(line + at, most);
        if (length >= SHORTEST_MATCH) {
            put_match(stream, length);
            at += length;
        } else {
            put_symbol(stream, line[at++]);
        }
    }
}

bool encode_png(FILE *file, const colour *pixels, int width, int height)
{
    const int line_size = 1 + PIXEL_BYTES * width;
    unsigned char *line = malloc(line_size);
    if (!line)
        return false;
    bit_stream stream = {.file = file};
    make_fixed_codes(&stream);
    put_header(file, width, height);
    put_bits(&stream, 0x0178, 16); /* zlib's header */
    put_bits(&stream, 3, 3);       /* one last block, with the fixed codes */
    uLong checksum = adler32(0, NULL, 0);
    line[0] = FILTER_UP;
    for (int j = 0; j < height; j++) {
        const colour *row = pixels + (size_t)j * width;
        take_differences(row, j > 0 ? row - width : NULL, width, line + 1);
        put_line(&stream, line, line_size);
        checksum = adler32(checksum, line, line_size);
    }
    put_symbol(&stream, END_OF_BLOCK);
    put_bits(&stream, 0, (8 - stream.bit_count) % 8);
    for (int shift = 24; shift >= 0; shift -= 8)
        put_bits(&stream, checksum >> shift & 255, 8);
    put_chunk(file, "IDAT", stream.chunk, stream.length);
    put_chunk(file, "IEND", line, 0);
    free(line);
    return true;
}
