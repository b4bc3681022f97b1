/* The two ways in which the kernel fails, and help with wording the messages. */
#pragma once

#include "base/each.h"

#include <stdbool.h>

#define BRIO_ERROR brio_error_quark()

typedef enum {
    BRIO_ERROR_SOLVE = 1, /* the numbers went wrong; a smaller step may cure it */
    BRIO_ERROR_INPUT = 2, /* the user must change something */
    BRIO_ERROR_UNPLACED,  /* the same, with a message that does not yet say where */
    BRIO_ERROR_OUTPUT,    /* a file could not be written */
    BRIO_ERROR_STOPPED,   /* the run was asked to stop */
    BRIO_ERROR_FINAL,     /* a failure that no smaller step cures, such as a want of memory */
} BrioErrorCode;

GQuark brio_error_quark(void);

/* Each sets an error and returns false. `location` is "file:line", or NULL. */
bool brio_refuse(GError **error, const char *location, const char *format, ...) G_GNUC_PRINTF(3, 4);
bool brio_give_up(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Adds the location and the key, which may be NULL, to a refusal that has no location yet. Returns false. */
bool brio_blame(GError **error, const char *location, const char *key);

/* The one of `names` that `typed` is most likely a slip for, or NULL. */
const char *brio_nearest_name(const char *typed, const GPtrArray *names);

/* ` Did you mean "x"?`, or nothing. */
char *brio_suggestion(const char *typed, const GPtrArray *names);

/* "a, b, c", cut short if it is very long, or "none". */
char *brio_name_list(const GPtrArray *names);

/* "u" or "u_x", for one of `count` components. */
char *brio_component_name(const char *name, int count, int component);

/* "(0.5, 1)". */
char *brio_point_text(const double *point, int dim);
