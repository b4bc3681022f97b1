/* Opening one .so file, and checking what it offers before anything trusts it. */
#include "plugin/library.h"

#include <brio/eigensolver.h>
#include <brio/element.h>
#include <brio/equation-abi.h>
#include <brio/estimator.h>
#include <brio/geometry.h>
#include <brio/material-abi.h>
#include <brio/mesh.h>
#include <brio/mesher.h>
#include <brio/node-update.h>
#include <brio/solver.h>
#include <brio/study.h>
#include <brio/time-stepper.h>
#include <brio/writer.h>

#include <dlfcn.h>
#include <link.h>
#include <string.h>

/* The table of a kind: its size, and the run of pointers in it that must be set. */
#define TABLE(type, first, last) sizeof(type), offsetof(type, first), offsetof(type, last)

static const struct {
    const char *name;
    size_t size;
    size_t first_required;
    size_t last_required;
} kinds[BRIO_KIND_COUNT] = {
    [BRIO_KIND_EQUATION] = {"equation", TABLE(brio_equation, needs, outputs)},
    [BRIO_KIND_ELEMENT] = {"element", TABLE(brio_element, bind, evaluate)},
    [BRIO_KIND_GEOMETRY] = {"geometry", TABLE(brio_geometry, dimensions, position)},
    [BRIO_KIND_NODE_UPDATE] = {"node-update", TABLE(brio_node_update, place, place)},
    [BRIO_KIND_ESTIMATOR] = {"estimator", TABLE(brio_estimator, estimate, estimate)},
    [BRIO_KIND_SOLVER] = {"solver", TABLE(brio_solver, analyse, solve)},
    [BRIO_KIND_MESH] = {"mesh", TABLE(brio_mesh, build, position)},
    [BRIO_KIND_TIME_STEPPER] = {"time-stepper", TABLE(brio_time_stepper, past_count, weights)},
    [BRIO_KIND_MATERIAL] = {"material", TABLE(brio_material, coefficients, stress)},
    [BRIO_KIND_WRITER] = {"writer", TABLE(brio_writer, write, write)},
    [BRIO_KIND_STUDY] = {"study", TABLE(brio_study, run, run)},
    [BRIO_KIND_EIGENSOLVER] = {"eigensolver", TABLE(brio_eigensolver, find, find)},
    [BRIO_KIND_MESHER] = {"mesher", TABLE(brio_mesher, is_due, remesh)},
};

const char *brio_kind_name(brio_kind kind)
{
    return kinds[kind].name;
}

bool brio_kind_parse(const char *name, brio_kind *kind, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; i < BRIO_KIND_COUNT; i++) {
        *kind = (brio_kind)i;
        if (strcmp(name, kinds[i].name) == 0)
            return true;
        g_ptr_array_add(names, (gpointer)kinds[i].name);
    }
    g_autofree char *suggestion = brio_suggestion(name, names);
    g_autofree char *list = brio_name_list(names);
    return brio_refuse(error, NULL, "there is no kind of plugin \"%s\".%s The kinds are: %s", name,
                       suggestion, list);
}

void brio_struct_widen(void *ours, size_t size, const void *theirs)
{
    memset(ours, 0, size);
    memcpy(ours, theirs, MIN(size, *(const size_t *)theirs));
}

/* Whether the file holds all that its headers promise. dlopen() crashes on one that was cut short. */
static bool is_whole(const char *path)
{
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
    const size_t length = file ? g_mapped_file_get_length(file) : 0;
    if (length < sizeof(ElfW(Ehdr)) || memcmp(g_mapped_file_get_contents(file), ELFMAG, SELFMAG) != 0)
        return true; /* dlopen() will say what is wrong with it */
    const char *bytes = g_mapped_file_get_contents(file);
    const ElfW(Ehdr) *header = (const void *)bytes;
    return header->e_shoff + (size_t)header->e_shnum * header->e_shentsize <= length;
}

static void free_component(gpointer data)
{
    g_free((void *)((BrioComponent *)data)->abi.functions);
    g_free(data);
}

/* Returns what is wrong with the component, or NULL. */
static char *add_component(BrioLibrary *library, const brio_component *offered)
{
    brio_component abi;
    brio_struct_widen(&abi, sizeof abi, offered);
    if (!abi.name || !*abi.name || !abi.functions)
        return g_strdup("a component lacks its size, its name or its functions");
    if ((unsigned)abi.kind >= BRIO_KIND_COUNT)
        return g_strdup_printf("\"%s\" is of a kind that this Brio does not know", abi.name);
    if (brio_library_find(library, (int)abi.kind, abi.name))
        return g_strdup_printf("it offers the %s \"%s\" twice", kinds[abi.kind].name, abi.name);

    char *table = g_malloc(kinds[abi.kind].size);
    brio_struct_widen(table, kinds[abi.kind].size, abi.functions);
    abi.functions = table;
    abi.summary = abi.summary ? abi.summary : "";
    g_ptr_array_add(library->components, g_memdup2(&(BrioComponent){abi, library}, sizeof(BrioComponent)));

    for (size_t at = kinds[abi.kind].first_required; at <= kinds[abi.kind].last_required;
         at += sizeof(void *))
        if (!*(void **)(table + at))
            return g_strdup_printf("the table of \"%s\" lacks its size or a member that a %s must have",
                                   abi.name, kinds[abi.kind].name);
    const brio_equation *equation = abi.kind == BRIO_KIND_EQUATION ? abi.functions : NULL;
    if (equation && !equation->terms && equation->needs->form != BRIO_INTEGRAND)
        return g_strdup_printf("the equation \"%s\" has no function for its terms", abi.name);
    return NULL;
}

static char *load(BrioLibrary *library)
{
    if (!is_whole(library->path))
        return g_strdup("the file is cut short; build or copy it again");
    g_autofree char *absolute = g_canonicalize_filename(library->path, NULL);
    void *handle = dlopen(absolute, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return g_strdup_printf("it does not load: %s", dlerror());
    const brio_plugin *entry = dlsym(handle, "brio_plugin_entry");
    if (!entry)
        return g_strdup("it is not a Brio plugin: it has no brio_plugin_entry (see BRIO_PLUGIN)");
    if (entry->abi_major != BRIO_ABI_MAJOR || entry->abi_minor > BRIO_ABI_MINOR)
        return g_strdup_printf("it was built for ABI %u.%u, and this Brio has ABI %d.%d; build it again "
                               "against this SDK",
                               entry->abi_major, entry->abi_minor, BRIO_ABI_MAJOR, BRIO_ABI_MINOR);
    if (entry->size < offsetof(brio_plugin, components) + sizeof(void *) || !entry->components)
        return g_strdup("it offers no components");

    library->version = entry->version ? entry->version : "";
    char *fault = NULL;
    for (int i = 0; !fault && entry->components[i]; i++)
        fault = add_component(library, entry->components[i]);
    return fault;
}

BrioLibrary *brio_library_open(const char *path)
{
    BrioLibrary *library = g_new0(BrioLibrary, 1);
    library->path = g_strdup(path);
    library->components = g_ptr_array_new_with_free_func(free_component);
    library->rejection = load(library);
    if (library->rejection)
        g_ptr_array_set_size(library->components, 0);
    return library;
}

void brio_library_free(BrioLibrary *library)
{
    g_free(library->path);
    g_free(library->rejection);
    g_ptr_array_unref(library->components);
    g_free(library);
}

const BrioComponent *brio_library_find(const BrioLibrary *library, int kind, const char *name)
{
    BRIO_FOR_EACH (const BrioComponent, component, library->components)
        if ((kind == BRIO_ANY_KIND || (int)component->abi.kind == kind) &&
            (!name || strcmp(component->abi.name, name) == 0))
            return component;
    return NULL;
}
