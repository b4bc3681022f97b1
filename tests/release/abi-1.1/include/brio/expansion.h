/* An equation that needs more than its own terms: a field for a multiplier, say, or a term on its rim.
 *
 * Its component's `extension` gives a brio_expansion for the name BRIO_EXPANSION. Before the problem is read,
 * that may add sections and keys to it, as if the user had typed them. A message about those points at the
 * equation's own section. */
#ifndef BRIO_EXPANSION_H
#define BRIO_EXPANSION_H

#include <brio/host.h>

#define BRIO_EXPANSION "expansion"

/* A named boundary of a mesh. */
typedef struct brio_boundary {
    const char *name; /* NULL past the last */
    int dim;          /* of the mesh */
    int across;       /* the axis to which each of its faces is at right angles, or -1 */
    bool is_inner;    /* some of it has cells on both sides, as a periodic side does */
} brio_boundary;

/* How some boundaries lie to others. Each value says more than the one before. */
typedef enum {
    BRIO_APART,
    BRIO_MEETS,    /* at a point in the plane, or along an edge in space */
    BRIO_OVERLAPS, /* they share a face */
    BRIO_WITHIN,   /* the others have all of their faces */
} brio_relation;

/* A heading is what stands in a section's brackets, such as "field u". Text that is passed in is copied. Text
 * that is returned lasts until its key is put again, or `expand` returns. */
typedef struct brio_editor {
    size_t size;
    const char *own; /* the heading of the equation */

    /* Of each section, in the order of the file; NULL past the last. */
    const char *(*heading)(struct brio_editor *editor, int index);
    /* NULL if there is no such section or key. */
    const char *(*get)(struct brio_editor *editor, const char *heading, const char *key);
    /* Adds or replaces a key, and adds the section if need be. A failure fails the expansion. */
    void (*put)(struct brio_editor *editor, const char *heading, const char *key, const char *text);

    /* These ask about the mesh of a field. The first call builds the meshes, and if that fails, so does the
     * expansion. Lists of names are as in `on`; one that does not name boundaries is apart from all. */
    brio_boundary (*boundary)(struct brio_editor *editor, const char *field, int index);
    brio_relation (*relation)(struct brio_editor *editor, const char *field, const char *names,
                              const char *others);
} brio_editor;

typedef struct brio_expansion {
    size_t size;
    /* Options are only text, as in a study's `declare`. */
    brio_status (*expand)(brio_context *context, brio_editor *editor);
} brio_expansion;

#endif
