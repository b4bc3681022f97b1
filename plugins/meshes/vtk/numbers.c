/* The types of number in a VTK file. */
#define _POSIX_C_SOURCE 200809L

#include "piece.h"

#include <string.h>
#include <strings.h>

struct storage storage_named(const char *type)
{
    static const struct {
        const char *names[3];
        struct storage storage;
    } types[] = {
        {{"Int8", "char", "signed_char"}, {SIGNED, 1}},
        {{"UInt8", "unsigned_char"}, {UNSIGNED, 1}},
        {{"Int16", "short"}, {SIGNED, 2}},
        {{"UInt16", "unsigned_short"}, {UNSIGNED, 2}},
        {{"Int32", "int", "vtkIdType"}, {SIGNED, 4}},
        {{"UInt32", "unsigned_int"}, {UNSIGNED, 4}},
        {{"Int64", "long"}, {SIGNED, 8}},
        {{"UInt64", "unsigned_long"}, {UNSIGNED, 8}},
        {{"Float32", "float"}, {REAL, 4}},
        {{"Float64", "double"}, {REAL, 8}},
    };
    if (strncasecmp(type, "vtktype", 7) == 0)
        type += 7;
    for (size_t t = 0; t < sizeof types / sizeof *types; t++)
        for (int n = 0; n < 3 && types[t].names[n]; n++)
            if (strcasecmp(type, types[t].names[n]) == 0)
                return types[t].storage;
    return (struct storage){REAL, 0};
}

static double scan_stored(struct scanner *in, struct storage storage)
{
    if (!in->binary || (storage.form == REAL && storage.width == sizeof(double)))
        return scan_real(in);
    const uint64_t bits = scan_bytes(in, storage.width);
    const uint64_t sign = (uint64_t)1 << (8 * storage.width - 1);
    if (storage.form == REAL) {
        float number;
        memcpy(&number, &(uint32_t){(uint32_t)bits}, sizeof number);
        return number;
    }
    return storage.form == SIGNED ? (double)(int64_t)((bits ^ sign) - sign) : (double)bits;
}

void scan_numbers(struct listing *listing, struct scanner *in, struct storage storage,
                  struct numbers *numbers)
{
    const size_t left = in->end - in->at;
    if (numbers->count > (in->binary ? left / storage.width : (left + 1) / 2))
        scan_fail(in, "the file claims %zu numbers, but has only %zu bytes left. Copy it or save it again",
                  numbers->count, left);
    numbers->values = listing_take(listing, numbers->count, sizeof *numbers->values);
    if (!numbers->values)
        numbers->count = 0;
    for (size_t i = 0; i < numbers->count && !in->failed; i++)
        numbers->values[i] = scan_stored(in, storage);
}
