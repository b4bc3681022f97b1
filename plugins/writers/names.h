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

/* The name that a study has given the frame, or NULL for one of the run's own. */
static inline const char *name_of_frame(const brio_frame *frame)
{
    return frame->size > offsetof(brio_frame, name) ? frame->name : NULL;
}

/* Whether it is one of a series, as the run's own are. */
static inline bool is_in_series(const brio_frame *frame)
{
    return !name_of_frame(frame) || frame->times;
}

/* What the frame's files start with: its name, or "solution". */
const char *stem_of_frame(const brio_frame *frame);

/* As safe_file_name() for an array, after the frame's name and a hyphen if it has one. */
file_name array_file_name(const brio_frame *frame, const char *array, const char *mesh, const char *ending);

/* STEM-MESH-NNNN.ENDING. It has the mesh if the frame has several grids, and the number in a series. */
file_name solution_file_name(const brio_frame *frame, int grid, int index, const char *ending);

#endif
