/* One attempt at the new mesh. */
#pragma once

#include "curves.h"

/* An edge on a curve, in its direction. */
typedef struct {
    int ends[2];
    int pieces[2]; /* on each hand, or -1 */
    const curve *curve;
    point middle;
} edge;

typedef struct {
    int vertices[3]; /* anticlockwise */
    int piece;
} triangle;

/* Its first vertices are the outline's corners. */
typedef struct {
    const outline *outline;
    GArray *vertices; /* points */
    GArray *edges;
    GHashTable *by_ends; /* 2 edge + hand, for the two vertices in the order of the triangle on that hand */
    GArray *triangles;
} draft;

void draft_free(draft *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(draft, draft_free)

static inline point vertex_at(const draft *self, int vertex)
{
    return g_array_index(self->vertices, point, vertex);
}

/* The edge that is side k of a triangle, and on which hand the triangle lies; or NULL. */
const edge *edge_of(const draft *self, const triangle *triangle, int k, int *hand);

figure figure_of(const draft *self, const triangle *triangle);

/* A mesh of valid triangles, for which it may add demands to the field; or NULL, with the message set. */
draft *make_draft(const wishes *wishes, const outline *outline, size_field *field);
