/* What the declarations of equations and materials share: their limits, and their instances. Part of
 * equation.h and material.h; not for direct use. */
#ifndef BRIO_DECLARATION_H
#define BRIO_DECLARATION_H

#include <brio/batch-loop.h>
#include <brio/host.h>

/* Define a limit before including the header, to raise it. */
#ifndef BRIO_MAX_STATES
enum { BRIO_MAX_STATES = 8 };
#endif
#ifndef BRIO_MAX_OPTIONS
enum { BRIO_MAX_OPTIONS = 8 };
#endif
#ifndef BRIO_MAX_WIDTH
enum { BRIO_MAX_WIDTH = 9 }; /* the components of one row of a table */
#endif

_Static_assert(BRIO_MAX_STATES >= 8 && BRIO_MAX_WIDTH >= 9, "a limit can only be raised");

/* A table has room for a row too many, so that it can be found, and then for the row that ends it. */
#define BRIO_TABLE_LENGTH(limit) ((limit) + 2)

/* An optimising compiler refuses a call of one of these that it cannot remove. They do not exist. */
#if defined(__has_attribute) && defined(__OPTIMIZE__)
#if __has_attribute(error)
#define BRIO_COMPILE_ERROR(text) __attribute__((error(text)))
#define BRIO_REFUSE_IF(condition, function)                                                                  \
    if (__builtin_constant_p(condition) && (condition))                                                      \
    function()
#endif
#endif
#ifndef BRIO_COMPILE_ERROR
#define BRIO_COMPILE_ERROR(text)
#define BRIO_REFUSE_IF(condition, function) (void)0
#endif

#define BRIO_LIMIT_ERROR(what, limit)                                                                        \
    BRIO_COMPILE_ERROR("too many " what ": #define " limit " higher, before the #include")

BRIO_LIMIT_ERROR("fields", "BRIO_MAX_FIELDS") void brio_too_many_fields(void);
BRIO_LIMIT_ERROR("coefficients", "BRIO_MAX_COEFFICIENTS") void brio_too_many_coefficients(void);
BRIO_LIMIT_ERROR("coefficients", "BRIO_MAX_MATERIAL_COEFFICIENTS") void brio_too_many_in_material(void);
BRIO_LIMIT_ERROR("outputs", "BRIO_MAX_OUTPUTS") void brio_too_many_outputs(void);
BRIO_LIMIT_ERROR("rows of state", "BRIO_MAX_STATES") void brio_too_many_states(void);
BRIO_LIMIT_ERROR("options", "BRIO_MAX_OPTIONS") void brio_too_many_options(void);

#define BRIO_IS_OVERFULL(table, limit) ((table)[limit].name != NULL || (table)[(limit) + 1].name != NULL)

/* The same is checked when an instance is made, whatever the compiler, and with it the widths. */
#define BRIO_CHECK_TABLE(context, table, limit)                                                              \
    if (BRIO_IS_OVERFULL(table, limit))                                                                      \
        return brio_fail(context, NULL, "the plugin has a table of more than %d rows. Raise %s in it.",      \
                         limit, #limit);                                                                     \
    for (int row = 0; (table)[row].name; row++)                                                              \
        if ((table)[row].components > BRIO_MAX_WIDTH)                                                        \
    return brio_fail(context, NULL,                                                                          \
                     "%s has %d components, but the plugin was built for %d. Raise BRIO_MAX_WIDTH in it.",   \
                     (table)[row].name, (table)[row].components, BRIO_MAX_WIDTH)

/* The author's part of an instance. With no `create` it is the context, as for any component. */
static inline brio_status brio_create_own(brio_status (*create)(brio_context *, void **),
                                          brio_context *context, void **self)
{
    if (create)
        return create(context, self);
    *self = context;
    return BRIO_OK;
}

static inline void brio_destroy_own(void (*destroy)(void *), void *self)
{
    if (destroy && self)
        destroy(self);
}

/* Defines brio_the_component for the declaration `symbol##_declaration` and the table `symbol`. `kind` is
 * `equation` or `material`, and has the functions that this calls. */
#define BRIO_DECLARED_COMPONENT(symbol, kind_name, its_kind, its_name, its_summary)                          \
    static brio_status symbol##_create(brio_context *context, void **self)                                   \
    {                                                                                                        \
        if (symbol##_declaration.resize)                                                                     \
            return brio_create_sized_##kind_name(&symbol##_declaration, &(symbol), context, self);           \
        if (brio_check_##kind_name(&symbol##_declaration, context) != BRIO_OK)                               \
            return BRIO_FAILED;                                                                              \
        return brio_create_own(symbol##_declaration.create, context, self);                                  \
    }                                                                                                        \
    static void symbol##_destroy(void *self)                                                                 \
    {                                                                                                        \
        const bool is_sized = symbol##_declaration.resize && self;                                           \
        brio_destroy_own(symbol##_declaration.destroy,                                                       \
                         is_sized ? ((brio_sized_##kind_name *)self)->self : self);                          \
        if (is_sized)                                                                                        \
            __builtin_free(self);                                                                            \
    }                                                                                                        \
    static const void *symbol##_extension(const char *name)                                                  \
    {                                                                                                        \
        static const brio_tables tables = {sizeof tables, brio_table_of_sized};                              \
        return symbol##_declaration.resize && __builtin_strcmp(name, BRIO_TABLES) == 0 ? &tables : NULL;     \
    }                                                                                                        \
    static const brio_component brio_the_component = {.size = sizeof(brio_component),                        \
                                                      .kind = (its_kind),                                    \
                                                      .name = (its_name),                                    \
                                                      .summary = (its_summary),                              \
                                                      .options = symbol##_declaration.options,               \
                                                      .functions = &(symbol),                                \
                                                      .create = symbol##_create,                             \
                                                      .destroy = symbol##_destroy,                           \
                                                      .extension = symbol##_extension}

/* An instance that has tables of its own starts with its brio_equation or brio_material. */
static inline const void *brio_table_of_sized(void *self)
{
    return self;
}

#endif
