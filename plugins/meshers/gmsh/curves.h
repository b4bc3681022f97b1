/* The kept sides of the old mesh, joined into smooth curves between corners. */
#pragma once

#include "wishes.h"

/* A side of a patch, which lies on a kept side. */
typedef struct {
    int side;
    double from; /* fractions of that side */
    double to;
    point x[3]; /* its start, middle and end */
} arc;

enum { LEFT, RIGHT };

/* All along it, it has the same names and the same pieces on either hand. */
typedef struct {
    int ends[2];  /* corners */
    int sides[2]; /* on each hand, the old side with the least number; on the right, -1 if it is outside */
    GArray *arcs;
} curve;

typedef struct {
    point position;
    int vertex;     /* of the old mesh */
    int lone_piece; /* the piece that it lies in if it is on no curve, and else -1 */
} corner;

typedef struct {
    const survey *survey;
    GArray *corners;
    GArray *curves;
    int *corner_of; /* each old vertex, or -1 */
} outline;

outline *outline_new(const survey *survey, double corner_angle);
void outline_free(outline *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(outline, outline_free)

double length_of_curve(const curve *curve);

/* Divides a curve into edges of the field's size. Returns their middles and the vertices between them, in
 * turn; or NULL, with the message set. */
GArray *divide_curve(const outline *self, const curve *curve, size_field *field);
