/* A component at work for one section, and the services that it gets from the kernel. */
#pragma once

#include "base/context.h"
#include "plugin/options.h"
#include "plugin/registry.h"

/* What all the instances of one problem share. */
typedef struct {
    const brio_host *services;
    BrioContext *context;
    BrioRegistry *registry;
    BrioInterpreter interpreter;
} BrioHost;

typedef struct BrioInstance {
    brio_context abi;
    const BrioHost *host;
    const BrioComponent *component;
    const void *functions;
    void *self;
    BrioOptions *options;

    bool is_quiet; /* what it says is dropped, but not its warnings */
    GError *failure;
    struct BrioInstance *borrower;
    GPtrArray *borrowed;
    BrioSection *own_section; /* if the problem file has none for it */
    GHashTable *outputs;      /* an open FILE -> its path */
} BrioInstance;

/* An instance that has not started. Its options allow the component's schema; the caller may allow
 * more. With no section it gets an empty one. */
BrioInstance *brio_instance_new(const BrioHost *host, const BrioComponent *component,
                                const BrioSection *section);

/* Checks the options and lets the plugin create itself. */
bool brio_instance_start(BrioInstance *instance, GError **error);

/* Both, for the plugin that the section names; see brio_registry_choose(). `schema` has the kernel's
 * own keys in that section, besides "plugin". */
BrioInstance *brio_instance_for(const BrioHost *host, brio_kind kind, const BrioSection *section,
                                const char *fallback, const brio_option *schema, GError **error);

void brio_instance_free(BrioInstance *instance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioInstance, brio_instance_free)

/* Turns what a call to the plugin returned into an error with the given code. */
bool brio_instance_check(BrioInstance *instance, brio_status status, BrioErrorCode code, GError **error);

/* The same for a call that was given a tape, on which the error is left. */
bool brio_instance_check_tape(BrioInstance *instance, brio_status status, BrioTape *tape);
