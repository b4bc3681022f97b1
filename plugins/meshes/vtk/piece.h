/* What a VTK file holds, whether it is in XML or in the legacy format. */
#ifndef VTK_PIECE_H
#define VTK_PIECE_H

#include "../core/reader.h"
#include "../core/scan.h"

void vtk_parse(struct listing *listing, const char *data, size_t size);

/* The rest is what the parts of the parser share. Numbers of every type are kept as doubles. */
struct numbers {
    const char *name;
    bool is_on_cells;
    int components;
    size_t count; /* of values */
    double *values;
    const struct numbers *earlier;
};

/* The lists of a polygonal data set, in the order of their cells; and that of an unstructured grid. */
enum list { VERTS, LINES, POLYS, STRIPS, CELLS, LIST_COUNT };

struct piece {
    struct numbers points;
    struct numbers connectivity[LIST_COUNT];
    struct numbers ends[LIST_COUNT]; /* of each cell's connectivity */
    struct numbers types;
    double sides[3];        /* of a structured grid, in points; or zeros */
    struct numbers axes[3]; /* of a rectilinear one, in place of the points */
    const struct numbers *last_array;
    struct piece *next;
};

/* How a number is stored. */
struct storage {
    enum { SIGNED, UNSIGNED, REAL } form;
    int width; /* in bytes; 0 for a type that holds no numbers */
};

/* numbers.c. The type has a name of either format, such as Int32 or unsigned_char. */
struct storage storage_named(const char *type);

/* Reads `numbers->count` numbers as text or in binary, as the scanner says. */
void scan_numbers(struct listing *listing, struct scanner *in, struct storage storage,
                  struct numbers *numbers);

/* Each returns the first piece. The listing's pool owns them. */
struct piece *read_legacy(struct listing *listing, const char *data, size_t size);
struct piece *read_xml(struct listing *listing, const char *data, size_t size);

/* cells.c: adds the nodes and the elements of a piece, whose first cell has the row `first_row`. Returns how
 * many cells it has. */
struct layouts;
struct layouts *layouts_new(struct listing *listing);
int add_piece(struct listing *listing, struct layouts *layouts, const struct piece *piece, int first_row);

/* types.c: NULL if VTK has no such cell, or it is not supported. */
const struct layout *layout_of_type(struct listing *listing, struct layouts *layouts, int type, size_t count);

enum { LAGRANGE_BRICK = 72 };

#endif
