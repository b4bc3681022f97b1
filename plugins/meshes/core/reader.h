/* What the plugins that read a mesh file share: everything but the parsing. */
#ifndef MESHES_READER_H
#define MESHES_READER_H

#include "listing.h"
#include "reader-options.h"

#include <brio/mesh.h>

/* A file in memory. A zero byte follows it. */
struct contents {
    char *data;
    size_t size;
};

struct mesh_reader {
    /* Fills the listing, or sets its message. It runs in the C locale. */
    void (*parse)(struct listing *listing, const char *data, size_t size);
    /* May be NULL. Replaces the contents of a file from which the mesh must first be made. */
    brio_status (*prepare)(brio_context *context, struct pool *pool, struct contents *contents);
    bool takes_labels; /* it has that option */
    bool takes_join_periodic;
};

/* Reads a whole file, and turns UTF-16 into UTF-8 without a byte-order mark. Returns NULL, or why it cannot.
 */
const char *load_file(const char *path, struct pool *pool, struct contents *contents);

/* The path of a file that another names, which the caller frees; or NULL if memory is short. */
char *path_beside(const char *naming, const char *name);

/* The members of the plugin's component. */
brio_status reader_create(brio_context *context, const struct mesh_reader *reader, void **self);
void reader_destroy(void *self);
const void *reader_extension(const char *name, const brio_mesh_format *format);
extern const brio_mesh reader_functions;

/* For recognising a format: whether the first bytes of a file have a text, in either case. */
bool mentions(const char *start, size_t size, const char *text);

#endif
