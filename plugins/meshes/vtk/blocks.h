/* The binary arrays of VTK's XML files: raw or in base 64, and perhaps compressed. */
#ifndef VTK_BLOCKS_H
#define VTK_BLOCKS_H

#include "piece.h"

struct encoding {
    bool is_base64;
    bool big_endian;
    int header_width;
    const char *compressor; /* such as vtkZLibDataCompressor, or NULL */
};

/* Decodes the array that starts at `start`, into the pool. Returns NULL, or what is wrong with it. */
const char *decode_array(const struct encoding *encoding, const char *start, const char *end,
                         struct pool *pool, struct contents *bytes);

#endif
