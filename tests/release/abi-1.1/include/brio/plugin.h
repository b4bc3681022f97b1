/* What every plugin has: one exported descriptor, its components, and their options.
 *
 * The rules of the ABI:
 *  - A struct that starts with `size` grows only at its end. Whoever fills it sets `size`; the
 *    reader takes what lies beyond as zero. A struct without `size` is frozen.
 *  - The kernel owns what it passes in, and it lives until the call returns unless a comment says
 *    otherwise. What a plugin hands out must live as long as the instance that handed it out.
 *  - The kernel calls an instance from one thread at a time, unless a comment says otherwise.
 *  - A function that fails returns brio_fail(...). Nothing aborts, exits or throws. */
#ifndef BRIO_PLUGIN_H
#define BRIO_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BRIO_ABI_MAJOR 1
#define BRIO_ABI_MINOR 1

/* The version that summary.json records for a plugin. Define it on the compiler's command line. */
#ifndef BRIO_PLUGIN_VERSION
#define BRIO_PLUGIN_VERSION "0"
#endif

typedef enum { BRIO_OK, BRIO_FAILED } brio_status;

typedef enum {
    BRIO_KIND_EQUATION,
    BRIO_KIND_ELEMENT,
    BRIO_KIND_GEOMETRY,
    BRIO_KIND_NODE_UPDATE,
    BRIO_KIND_ESTIMATOR,
    BRIO_KIND_SOLVER,
    BRIO_KIND_MESH,
    BRIO_KIND_TIME_STEPPER,
    BRIO_KIND_MATERIAL,
    BRIO_KIND_WRITER,
    BRIO_KIND_STUDY,
    BRIO_KIND_EIGENSOLVER,
    BRIO_KIND_MESHER,
} brio_kind;

/* How smooth a field is across the faces of cells. */
typedef enum { BRIO_L2, BRIO_C0, BRIO_C1 } brio_continuity;

/* The kernel checks every option against its type before the plugin sees it. */
typedef enum {
    BRIO_OPTION_TEXT,     /* anything */
    BRIO_OPTION_FILE,     /* a file name; the plugin gets it resolved against the problem file */
    BRIO_OPTION_NUMBER,   /* one formula in the parameters; yes and no are 1 and 0 */
    BRIO_OPTION_NUMBERS,  /* several, with commas between */
    BRIO_OPTION_INTEGER,  /* one that gives a whole number */
    BRIO_OPTION_INTEGERS, /* several */
    /* The rest are read with brio_option_function(). They may change with time and the unknowns. */
    BRIO_OPTION_FORMULA,        /* formulas with no argument */
    BRIO_OPTION_FORMULA_OF_XYZ, /* formulas in the three arguments x, y, z */
    BRIO_OPTION_FORMULA_OF_XI,  /* formulas in the three arguments xi (or xi1), xi2, xi3 */
    BRIO_OPTION_GEOMETRY,       /* the name of a geometry object */
    BRIO_OPTION_FIELD,          /* the name of a field, as a function of its mesh's coordinates */
} brio_option_type;

/* One key of a section. A name that ends in " *" is a family: "point *" takes `point A = ...`,
 * `point B = ...` and so on, any number of them. */
typedef struct brio_option {
    const char *name; /* lower case; NULL ends a table */
    brio_option_type type;
    const char *fallback; /* the default as a user would type it; "" if optional; NULL if required */
    const char *help;     /* one line */
} brio_option;

/* An instance's link to the kernel; see host.h. It lives as long as the instance. */
typedef struct brio_context brio_context;

typedef struct brio_component {
    size_t size;
    brio_kind kind;
    const char *name;           /* what users type; a file named NAME.so is found fastest */
    const char *summary;        /* one line */
    const brio_option *options; /* may be NULL */
    const void *functions;      /* the table of its kind: a brio_solver, a brio_element, ... */

    /* Makes an instance for one section of a problem file. If NULL, `self` is the context. */
    brio_status (*create)(brio_context *context, void **self);
    /* Frees it. It is also called when `create` has failed after setting *self. May be NULL. */
    void (*destroy)(void *self);
    /* An optional ability by name, or NULL if the component lacks it. May be NULL. Any thread. */
    const void *(*extension)(const char *name);
} brio_component;

typedef struct brio_plugin {
    uint32_t abi_major;
    uint32_t abi_minor;
    size_t size;
    const char *version;
    const brio_component *const *components; /* ends with NULL */
} brio_plugin;

#ifdef __cplusplus
#define BRIO_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define BRIO_EXPORT __attribute__((visibility("default")))
#endif

/* Exports the components whose addresses are given. Once in a plugin. */
#define BRIO_PLUGIN(...)                                                                                     \
    static const brio_component *const brio_plugin_components[] = {__VA_ARGS__, NULL};                       \
    BRIO_EXPORT const brio_plugin brio_plugin_entry = {BRIO_ABI_MAJOR, BRIO_ABI_MINOR, sizeof(brio_plugin),  \
                                                       BRIO_PLUGIN_VERSION, brio_plugin_components}

#endif
