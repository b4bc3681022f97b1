/* Reads Exodus II, which is a netCDF file with agreed names. */
#ifndef EXODUS_DATABASE_H
#define EXODUS_DATABASE_H

#include "../core/reader.h"

void exodus_parse(struct listing *listing, const char *data, size_t size);

/* The rest is what the parts of the parser share. */
struct database {
    struct listing *listing;
    int id;
    size_t most; /* the most values that a variable of this file can have */
};

/* header.c: refuses a file in one of netCDF's classic formats that is cut short or has impossible counts,
 * since the library trusts them. */
void check_classic_header(struct listing *listing, const char *data, size_t size);

/* variables.c. A name with a number, such as connect3. */
struct name {
    char text[WORD_SIZE];
};
struct name numbered(const char *stem, size_t number);

/* 0 if there is none of that name. */
size_t dimension_of(const struct database *database, const char *name);

bool has_variable(const struct database *database, const char *name);

/* Each gives all of a variable, which must have `count` values; or NULL after a failure. */
const int32_t *read_integers(const struct database *database, const char *name, size_t count);
const double *read_reals(const struct database *database, const char *name, size_t count);

/* The same for the last time step. */
const double *read_last_step(const struct database *database, const char *name, size_t count);

/* A row of a table of names, or NULL if it is blank or missing. */
const char *read_name(const struct database *database, const char *table, size_t row);

/* A variable's text attribute in upper case, or "". */
struct name read_attribute(const struct database *database, const char *variable, const char *attribute);

#endif
