/* The order in which a file lists the nodes of an element.
 *
 * Every format counts the vertices round the cell: round the bottom of a brick, a prism or a pyramid, and
 * then round the top. The vertices here are numbered so too. */
#ifndef MESHES_LAYOUTS_H
#define MESHES_LAYOUTS_H

#include "kinds.h"

struct layout {
    const struct kind *kind;
    int count;
    int nodes[MAX_NODES]; /* the kind's node for each that is listed, or -1 for one that is passed over */
};

/* The shape's number for a vertex that is counted round it, and the reverse. */
int round_vertex(enum shape_name name, int vertex);

/* A first- or second-order element. `middles` has a word for each node after the vertices: the vertices that
 * it lies midway between, as in "01 12 20", or "-" for a node that is passed over. False if memory is short.
 */
bool layout_of_words(struct kinds *kinds, enum shape_name name, const char *middles, struct layout *layout);

/* The second-order element with nodes on its edges, in the order of Abaqus, Medit and VTK. */
const char *usual_middles(enum shape_name name);

/* A triangle, a quad or a cell within a lattice: the place of its first vertex, and a step along each of
 * its axes. */
struct frame {
    int origin[3];
    int steps[3][3];
};

/* The frame of a whole cell. */
extern const struct frame whole_cell;

/* Appends the node at (i, j, k) of a frame. */
void layout_add(struct layout *layout, const struct frame *frame, int i, int j, int k);

/* The edges and the faces of a shape, as words of their vertices: "01 12 20". */
struct numbering {
    const char *edges;
    const char *faces;
};

/* Appends the nodes of a shape of this order from the outside in, as Gmsh does, and VTK for a simplex: the
 * vertices, the edges, the inside of each face, and then the inside of the cell, each in the same way. It
 * stops at the end of a serendipity element. `numberings` has an entry for each shape. */
void layout_add_shells(struct layout *layout, const struct numbering *numberings, enum shape_name name,
                       int order, const struct frame *frame);

/* The first two steps of that. */
void layout_add_edges(struct layout *layout, const char *edges, enum shape_name name, int order,
                      const struct frame *frame);

#endif
