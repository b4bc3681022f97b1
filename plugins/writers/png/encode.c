/* Pixels as a PNG file.
 *
 * Each row is stored as its difference from the row above, which in a picture of flat colours is mostly
 * zero. libdeflate compresses the differences faster and smaller than zlib does. */
#include "encode.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum { FILTER_UP = 2, BITS_A_SAMPLE = 8, TRUE_COLOUR = 2, PIXEL_BYTES = 3, FASTEST_LEVEL = 1 };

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
    const uint32_t checksum_of_type = libdeflate_crc32(0, type, strlen(type));
    store_number(number, libdeflate_crc32(checksum_of_type, data, length));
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

/* Stores row - above in `bytes`, which are zero at first, so that equal stretches can be skipped. The
 * first row has nothing above it. */
static void take_differences(const colour *row, const colour *above, int width, unsigned char *bytes)
{
    enum { STRETCH = 16 };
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

/* False if memory is short. */
static bool put_compressed(FILE *file, const unsigned char *bytes, size_t size)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(FASTEST_LEVEL);
    if (!compressor)
        return false;
    const size_t room = libdeflate_zlib_compress_bound(compressor, size);
    unsigned char *packed = malloc(room);
    const size_t packed_size = packed ? libdeflate_zlib_compress(compressor, bytes, size, packed, room) : 0;
    if (packed_size > 0)
        put_chunk(file, "IDAT", packed, packed_size);
    free(packed);
    libdeflate_free_compressor(compressor);
    return packed_size > 0;
}

bool encode_png(FILE *file, const colour *pixels, int width, int height)
{
    const size_t line_size = 1 + PIXEL_BYTES * (size_t)width; /* the filter's number, then the row */
    unsigned char *lines = calloc(height, line_size);
    if (!lines)
        return false;
    for (int j = 0; j < height; j++) {
        const colour *row = pixels + (size_t)j * width;
        unsigned char *line = lines + j * line_size;
        line[0] = FILTER_UP;
        take_differences(row, j > 0 ? row - width : NULL, width, line + 1);
    }
    put_header(file, width, height);
    const bool is_whole = put_compressed(file, lines, height * line_size);
    put_chunk(file, "IEND", lines, 0);
    free(lines);
    return is_whole;
}
