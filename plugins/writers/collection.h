/* solution.pvd, the list of a run's .vtu files, and NAME.pvd for a named series. */
#pragma once

#include <brio/writer.h>

#include <sys/types.h>

typedef struct {
    brio_context *context;
    int file;        /* the descriptor of the one that is in place, or -1 */
    int frame_count; /* that it lists */
    off_t next;      /* its blank room is from here to before `end` */
    off_t end;
} collection;

/* A component's `create` and `destroy`. */
brio_status collection_create(brio_context *context, void **self);
void collection_destroy(void *self);

/* Makes it list the frames up to this one. A frame that stands alone is not listed. */
brio_status collection_add(collection *list, const brio_frame *frame);

/* Text within an attribute. */
void put_xml_text(FILE *file, const char *text);
