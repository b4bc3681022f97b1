/* Decodes a binary array of VTK's XML files.
 *
 * A plain array is its size and then its bytes. A compressed one is the number of blocks, the size of a full
 * one and of the last (0 if that is full), the compressed size of each, and then the blocks. */
#include "blocks.h"

#include <string.h>
#include <zlib.h>
#ifdef HAVE_LZ4
#include <lz4.h>
#endif
#ifdef HAVE_LZMA
#include <lzma.h>
#endif

static const char damaged[] = "is cut short or damaged. Copy the file again";
static const char no_room[] = "does not fit in memory";

/* No compressor gains more. */
enum { MOST_COMPRESSION = 8192 };

struct stream {
    const struct encoding *encoding;
    const char *at;
    const char *end;
    uint32_t bits; /* decoded, and not yet taken */
    int bit_count;
    bool failed;
};

static int digit_of(char c)
{
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    return c == '+' ? 62 : c == '/' ? 63 : -1;
}

/* The header and the data may each have their own padding. */
static unsigned char take_byte(struct stream *stream)
{
    while (stream->bit_count < 8 && !stream->failed) {
        const char c = stream->at < stream->end ? *stream->at++ : '\0';
        const int digit = digit_of(c);
        if (digit >= 0) {
            stream->bits = stream->bits << 6 | (uint32_t)digit;
            stream->bit_count += 6;
        } else if (c == '=') {
            stream->bit_count = 0;
        } else {
            stream->failed = c == '\0' || !strchr(" \t\r\n", c);
        }
    }
    if (stream->failed)
        return 0;
    stream->bit_count -= 8;
    return (unsigned char)(stream->bits >> stream->bit_count);
}

static size_t bytes_left(const struct stream *stream)
{
    return stream->failed ? 0 : stream->end - stream->at;
}

static void take(struct stream *stream, unsigned char *bytes, size_t size)
{
    stream->failed |= size > bytes_left(stream);
    for (size_t i = 0; i < size && !stream->failed; i++)
        bytes[i] = stream->encoding->is_base64 ? take_byte(stream) : (unsigned char)*stream->at++;
}

static uint64_t take_size(struct stream *stream)
{
    const int width = stream->encoding->header_width;
    unsigned char bytes[8] = {0};
    take(stream, bytes, width);
    uint64_t size = 0;
    for (int i = 0; i < width; i++)
        size = size << 8 | bytes[stream->encoding->big_endian ? i : width - 1 - i];
    return size;
}

static const char *expand(const char *compressor, const unsigned char *packed, size_t packed_size,
                          unsigned char *bytes, size_t size)
{
    if (strcmp(compressor, "vtkZLibDataCompressor") == 0) {
        uLongf length = size;
        return uncompress(bytes, &length, packed, packed_size) == Z_OK && length == size ? NULL : damaged;
    }
#ifdef HAVE_LZ4
    if (strcmp(compressor, "vtkLZ4DataCompressor") == 0)
        return LZ4_decompress_safe((const char *)packed, (char *)bytes, (int)packed_size, (int)size) ==
                       (int)size
                   ? NULL
                   : damaged;
#endif
#ifdef HAVE_LZMA
    if (strcmp(compressor, "vtkLZMADataCompressor") == 0) {
        uint64_t memory = 1 << 28;
        size_t taken = 0;
        size_t length = 0;
        const lzma_ret status =
            lzma_stream_buffer_decode(&memory, 0, NULL, packed, &taken, packed_size, bytes, &length, size);
        return status == LZMA_OK && length == size ? NULL : damaged;
    }
#endif
    return "has a compressor that this build lacks. Save it with zlib, or with none";
}

static const char *decode_blocks(struct stream *stream, struct pool *pool, struct contents *bytes)
{
    const uint64_t count = take_size(stream);
    const uint64_t full = take_size(stream);
    const uint64_t partial = take_size(stream);
    const uint64_t last = partial ? partial : full;
    if (count == 0 && !stream->failed)
        return NULL;
    if (count > bytes_left(stream) / 4 || full > INT32_MAX || last > INT32_MAX)
        return damaged;
    uint64_t *sizes = pool_take(pool, count, sizeof *sizes);
    if (!sizes)
        return no_room;
    uint64_t total = 0;
    for (uint64_t b = 0; b < count; b++) {
        sizes[b] = take_size(stream);
        total += sizes[b];
        if (sizes[b] > INT32_MAX || total > bytes_left(stream) ||
            (b + 1 < count ? full : last) > MOST_COMPRESSION * sizes[b])
            return damaged;
    }
    bytes->size = (count - 1) * full + last;
    bytes->data = pool_take(pool, bytes->size, 1);
    unsigned char *packed = pool_take(pool, total, 1);
    if (!bytes->data || !packed)
        return no_room;
    take(stream, packed, total);
    const char *fault = stream->failed ? damaged : NULL;
    for (uint64_t b = 0; b < count && !fault; packed += sizes[b++])
        fault = expand(stream->encoding->compressor, packed, sizes[b],
                       (unsigned char *)bytes->data + b * full, b + 1 < count ? full : last);
    return fault;
}

const char *decode_array(const struct encoding *encoding, const char *start, const char *end,
                         struct pool *pool, struct contents *bytes)
{
    struct stream stream = {.encoding = encoding, .at = start, .end = end};
    *bytes = (struct contents){"", 0};
    if (encoding->compressor)
        return decode_blocks(&stream, pool, bytes);
    bytes->size = take_size(&stream);
    if (bytes->size > bytes_left(&stream))
        return damaged;
    bytes->data = pool_take(pool, bytes->size, 1);
    if (!bytes->data)
        return no_room;
    take(&stream, (unsigned char *)bytes->data, bytes->size);
    return stream.failed ? damaged : NULL;
}
