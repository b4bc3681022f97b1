/* One .so file and the components that it offers. */
#pragma once

#include "base/error.h"

#include <brio/plugin.h>

enum { BRIO_KIND_COUNT = BRIO_KIND_MESHER + 1, BRIO_ANY_KIND = -1 };

typedef struct {
    char *path;
    const char *version;
    char *rejection;       /* why it is not a plugin, or NULL */
    GPtrArray *components; /* of BrioComponent */
} BrioLibrary;

/* A component, with its struct and its table widened to those of today's ABI. */
typedef struct {
    brio_component abi;
    const BrioLibrary *library;
} BrioComponent;

/* Never fails: a file that is no plugin has a rejection and no components. The code stays loaded
 * for good, since libraries such as MPI cannot be unloaded safely. */
BrioLibrary *brio_library_open(const char *path);
void brio_library_free(BrioLibrary *library);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioLibrary, brio_library_free)

/* The component of a kind, or of BRIO_ANY_KIND, with a name; with NULL, the first of the kind. */
const BrioComponent *brio_library_find(const BrioLibrary *library, int kind, const char *name);

const char *brio_kind_name(brio_kind kind);
bool brio_kind_parse(const char *name, brio_kind *kind, GError **error);

/* Copies a struct that starts with its size into one of ours, with zeros for what it lacks. */
void brio_struct_widen(void *ours, size_t size, const void *theirs);

static inline const void *brio_component_extension(const BrioComponent *component, const char *name)
{
    return component->abi.extension ? component->abi.extension(name) : NULL;
}
