/* Finding components by kind and name.
 *
 * Folders are searched in order. In each, the file NAME.so is tried before the others, so a run
 * loads only the plugins that it uses, and needs no cache. */
#pragma once

#include "input/document.h"
#include "plugin/library.h"

typedef struct {
    GPtrArray *folders;
    GPtrArray *chosen;     /* the names and files of `load`; NULL if every plugin is available */
    unsigned open_kinds;   /* a bit for each kind of which `load` has "any" */
    GHashTable *libraries; /* path -> BrioLibrary, for those opened so far */
    GPtrArray *used;       /* the components that brio_registry_use() was given */
} BrioRegistry;

/* The folder of the shipped plugins: in the build tree or installed, wherever that has been moved. */
char *brio_shipped_plugin_folder(void);

/* Follows the [plugins] section of the document, which may be NULL. */
BrioRegistry *brio_registry_new(const BrioDocument *document, GError **error);
void brio_registry_free(BrioRegistry *registry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioRegistry, brio_registry_free)

const BrioLibrary *brio_registry_open(BrioRegistry *registry, const char *path);

/* Every file in the folders, opened, in the order of search. The caller frees the array. */
GPtrArray *brio_registry_libraries(BrioRegistry *registry);

/* Adds the names of all components of a kind that are in the folders. */
void brio_registry_add_names(BrioRegistry *registry, int kind, GPtrArray *names);

/* `kind` may be BRIO_ANY_KIND. NULL if there is none that is available. */
const BrioComponent *brio_registry_find(BrioRegistry *registry, int kind, const char *name);

/* The same, with a message that says why not. */
const BrioComponent *brio_registry_require(BrioRegistry *registry, int kind, const char *name,
                                           const char *location, GError **error);

/* The one that the section names under `key`; or `fallback`, or else any of the kind. With no
 * fallback the key is required. */
const BrioComponent *brio_registry_choose(BrioRegistry *registry, brio_kind kind, const BrioSection *section,
                                          const char *key, const char *fallback, GError **error);

/* Notes a component for the record of the run. */
void brio_registry_use(BrioRegistry *registry, const BrioComponent *component);
