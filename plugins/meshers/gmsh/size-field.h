/* The length of an edge at each place: the largest that meets some demands and grows no faster than a slope.
 */
#pragma once

#include "plane.h"

#include <glib.h>

typedef struct {
    double slope;
    GArray *demands;
    struct branch *tree; /* NULL until it is needed */
} size_field;

size_field *size_field_new(double slope);
void size_field_free(size_field *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(size_field, size_field_free)

void demand_size(size_field *self, point where, double size);

/* Demands it all along the parabola through three points. */
void demand_along(size_field *self, point start, point middle, point end, double size);

double size_at(size_field *self, point where);
