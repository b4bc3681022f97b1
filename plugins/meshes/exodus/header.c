/* Walks through the header of a netCDF file in the format CDF-1, CDF-2 or CDF-5. */
#include "../core/scan.h"
#include "database.h"

enum { MOST_NAME = 256, MOST_AXES = 32 };

struct header {
    struct scanner in;
    int version;
    double step_count;
    int dimension_count;
    double *lengths; /* 0 for time */
    double step_size;
    double first_step_end;
};

static void skip(struct scanner *in, size_t size)
{
    for (size_t i = 0; i < (size + 3) / 4 && !in->failed; i++)
        scan_bytes(in, 4);
}

static void skip_name(struct scanner *in)
{
    const uint64_t length = scan_size(in);
    if (length == 0 || length > MOST_NAME)
        scan_fail(in, "a name is damaged. Copy the file again");
    skip(in, length);
}

static int read_type_size(struct header *header)
{
    static const int sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const int type = scan_int(&header->in);
    if (type < 1 || type > (header->version == 5 ? 11 : 6))
        scan_fail(&header->in, "a type is damaged. Copy the file again");
    return header->in.failed ? 0 : sizes[type];
}

static int start_list(struct scanner *in, const char *things)
{
    scan_int(in);
    return scan_count(in, 4, things);
}

static void skip_attributes(struct header *header)
{
    struct scanner *in = &header->in;
    for (int left = start_list(in, "attributes"); left > 0 && !in->failed; left--) {
        skip_name(in);
        const size_t width = read_type_size(header);
        const uint64_t count = scan_size(in);
        skip(in, count < INT32_MAX ? width * count : SIZE_MAX / 2);
    }
}

static void check_variable(struct header *header)
{
    struct scanner *in = &header->in;
    skip_name(in);
    const int axis_count = scan_count(in, 2, "dimensions");
    double size = 1;
    bool has_steps = false;
    for (int axis = 0; axis < axis_count && !in->failed; axis++) {
        const uint64_t dimension = scan_size(in);
        if (dimension >= (uint64_t)header->dimension_count || axis >= MOST_AXES)
            scan_fail(in, "a variable is damaged. Copy the file again");
        else if (header->lengths[dimension] == 0)
            has_steps = true;
        else
            size *= header->lengths[dimension];
    }
    skip_attributes(header);
    size *= read_type_size(header);
    scan_size(in);
    const double end = (double)scan_bytes(in, header->version == 1 ? 4 : 8) + size;
    if (has_steps) {
        header->step_size += size;
        header->first_step_end = end > header->first_step_end ? end : header->first_step_end;
    }
    if (end > (has_steps ? 1e15 : (double)(in->end - in->start)))
        scan_fail(in, "a variable runs past the end of the file. Copy it or save it again");
}

void check_classic_header(struct listing *listing, const char *data, size_t size)
{
    struct header header = {
        .in = {.start = data,
               .at = data + 4,
               .end = data + size,
               .binary = true,
               .big_endian = true,
               .size_width = data[3] == 5 ? 8 : 4,
               .message = listing->message},
        .version = data[3],
    };
    struct scanner *in = &header.in;
    header.step_count = (double)scan_size(in);
    header.dimension_count = start_list(in, "dimensions");
    header.lengths = listing_take(listing, header.dimension_count, sizeof *header.lengths);
    if (!header.lengths)
        return;
    for (int d = 0; d < header.dimension_count && !in->failed; d++) {
        skip_name(in);
        header.lengths[d] = (double)scan_size(in);
        if (header.lengths[d] > INT32_MAX)
            scan_fail(in, "a dimension is damaged or too long. Copy the file again");
    }
    skip_attributes(&header);
    for (int left = start_list(in, "variables"); left > 0 && !in->failed; left--)
        check_variable(&header);
    if (header.step_count > 0 &&
        header.first_step_end + (header.step_count - 1) * header.step_size > (double)size)
        scan_fail(in, "the time steps run past the end of the file. Copy it or save it again");
}
