/* File names made from the names in a problem file. */
#ifndef WRITERS_NAMES_H
#define WRITERS_NAMES_H

#include <brio/writer.h>

typedef struct {
    char text[256];
} file_name;

/* How many bytes of a UTF-8 text to keep, so as to have whole characters and at most `most` bytes. */
int whole_characters(const char *text, int most);

/* NAME.ENDING, or NAME-MESH.ENDING unless `mesh` is "". Characters that a path or a shell would
 * take for something else are written %XX, so different names give different files. */
file_name safe_file_name(const char *name, const char *mesh, const char *ending);

/* solution-NNNN.ENDING, or solution-MESH-NNNN.ENDING if the frame has several grids. */
file_name solution_file_name(const brio_frame *frame, int grid, int index, const char *ending);

#endif
