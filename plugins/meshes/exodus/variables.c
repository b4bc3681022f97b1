/* Whole variables of a netCDF file, each checked against the size that it should have. */
#include "database.h"

#include <ctype.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>

enum { MOST_AXES = 3 };

/* A box of a variable's values. */
struct slab {
    int variable;
    int axis_count;
    size_t start[MOST_AXES];
    size_t lengths[MOST_AXES];
};

struct name numbered(const char *stem, size_t number)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s%zu", stem, number);
    return name;
}

size_t dimension_of(const struct database *database, const char *name)
{
    int dimension = 0;
    size_t length = 0;
    if (nc_inq_dimid(database->id, name, &dimension) || nc_inq_dimlen(database->id, dimension, &length))
        return 0;
    if (length > database->most)
        listing_fail(database->listing, "%s is %zu, more than the file can hold. Copy it or save it again",
                     name, length);
    return length > database->most ? 0 : length;
}

bool has_variable(const struct database *database, const char *name)
{
    int variable = 0;
    return nc_inq_varid(database->id, name, &variable) == NC_NOERR;
}

static bool find_whole(const struct database *database, const char *name, struct slab *slab)
{
    int dimensions[MOST_AXES];
    *slab = (struct slab){.lengths = {1, 1, 1}};
    if (nc_inq_varid(database->id, name, &slab->variable) ||
        nc_inq_varndims(database->id, slab->variable, &slab->axis_count) || slab->axis_count > MOST_AXES ||
        nc_inq_vardimid(database->id, slab->variable, dimensions))
        return false;
    for (int axis = 0; axis < slab->axis_count; axis++)
        if (nc_inq_dimlen(database->id, dimensions[axis], &slab->lengths[axis]))
            return false;
    return true;
}

static void *read_values(const struct database *database, const char *name, size_t count, bool are_reals,
                         bool is_last_step)
{
    struct listing *listing = database->listing;
    struct slab slab;
    if (!find_whole(database, name, &slab)) {
        listing_fail(listing, "the variable %s is missing. Save the mesh again", name);
        return NULL;
    }
    if (is_last_step && slab.lengths[0] > 0) {
        slab.start[0] = slab.lengths[0] - 1;
        slab.lengths[0] = 1;
    }
    if ((double)slab.lengths[0] * (double)slab.lengths[1] * (double)slab.lengths[2] != (double)count ||
        count > database->most)
        listing_fail(listing,
                     "the variable %s does not have the %zu values that it should. Save the mesh again", name,
                     count);
    void *values = listing_take(listing, count, are_reals ? sizeof(double) : sizeof(int));
    if (!values)
        return NULL;
    const int status = are_reals
                           ? nc_get_vara_double(database->id, slab.variable, slab.start, slab.lengths, values)
                           : nc_get_vara_int(database->id, slab.variable, slab.start, slab.lengths, values);
    if (status != NC_NOERR)
        listing_fail(listing, "the variable %s cannot be read (%s). Copy the file again", name,
                     nc_strerror(status));
    return status == NC_NOERR ? values : NULL;
}

const int32_t *read_integers(const struct database *database, const char *name, size_t count)
{
    return read_values(database, name, count, false, false);
}

const double *read_reals(const struct database *database, const char *name, size_t count)
{
    return read_values(database, name, count, true, false);
}

const double *read_last_step(const struct database *database, const char *name, size_t count)
{
    return read_values(database, name, count, true, true);
}

const char *read_name(const struct database *database, const char *table, size_t row)
{
    char text[NC_MAX_NAME + 1] = "";
    struct slab slab;
    if (!find_whole(database, table, &slab) || slab.axis_count != 2)
        return NULL;
    const size_t lengths[2] = {1, slab.lengths[1] < NC_MAX_NAME ? slab.lengths[1] : NC_MAX_NAME};
    if (nc_get_vara_text(database->id, slab.variable, (size_t[]){row, 0}, lengths, text))
        return NULL;
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    return length > 0 ? listing_decode(database->listing, text, length) : NULL;
}

struct name read_attribute(const struct database *database, const char *variable, const char *attribute)
{
    struct name name = {""};
    int id = 0;
    size_t length = 0;
    if (nc_inq_varid(database->id, variable, &id) || nc_inq_attlen(database->id, id, attribute, &length) ||
        length >= sizeof name.text || nc_get_att_text(database->id, id, attribute, name.text))
        return (struct name){""};
    for (char *c = name.text; *c; c++)
        *c = *c >= ' ' && *c <= '~' ? (char)toupper(*c) : '?';
    return name;
}
