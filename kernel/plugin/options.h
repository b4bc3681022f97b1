/* The keys of one section, checked against their schemas and read as their types. */
#pragma once

#include "input/document.h"
#include "plugin/tape.h"

/* What gives formulas their meaning. Messages need not say where the text is from. */
typedef struct {
    GArray *(*numbers)(void *data, brio_option_type type, const char *text, GError **error);
    const BrioFunction *(*function)(void *data, brio_option_type type, const char *text, GError **error);
    void *data;
    bool (*is_parameter)(void *data, const char *name); /* may be NULL */
} BrioInterpreter;

typedef struct BrioOptions BrioOptions;

/* The section and the interpreter outlive the options. Text options need no interpreter. */
BrioOptions *brio_options_new(const BrioSection *section, const BrioInterpreter *interpreter);
void brio_options_free(BrioOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioOptions, brio_options_free)

/* Adds a schema, which may be NULL, or one row. Of two rows with one name, the first counts. */
void brio_options_allow(BrioOptions *options, const brio_option *schema);
void brio_options_allow_one(BrioOptions *options, brio_option option);

/* The row for a key, or for the family that it is a member of; NULL if there is none. */
const brio_option *brio_options_row(const BrioOptions *options, const char *key);

/* Lets the keys of another's schema, or all that the section has, pass unread. */
void brio_options_let_pass(BrioOptions *options, const brio_option *schema);
void brio_options_let_all_pass(BrioOptions *options);

/* Makes the text of the keys that were typed readable before the check. */
void brio_options_preview(BrioOptions *options);

/* Refuses keys that are unknown, then those that are missing, then reads each as its type.
 * `owner` is the plugin to name in messages, or NULL. */
bool brio_options_check(BrioOptions *options, const char *owner, GError **error);

/* After the check. Each gives NULL or 0 for an optional key that is absent. */
const char *brio_options_text(const BrioOptions *options, const char *key);
int brio_options_numbers(const BrioOptions *options, const char *key, int capacity, double *numbers);
double brio_options_number(const BrioOptions *options, const char *key);
const BrioFunction *brio_options_function(const BrioOptions *options, const char *key);
const char *brio_options_member(BrioOptions *options, const char *family, int index);

/* Reads a piece of a key's text as a function. */
const BrioFunction *brio_options_parse(BrioOptions *options, const char *key, brio_option_type type,
                                       const char *text, GError **error);

/* The traits of all the functions read so far. */
unsigned brio_options_traits(const BrioOptions *options);

const BrioSection *brio_options_section(const BrioOptions *options);

/* Where the key was typed; for NULL or an absent key, where the section was. */
const char *brio_options_location(const BrioOptions *options, const char *key);

/* Refuses a number outside [least, most]. An absent key passes. */
bool brio_options_in_range(const BrioOptions *options, const char *key, double least, double most,
                           GError **error);

/* Refuses a number that is not above zero. An absent key passes. */
bool brio_options_positive(const BrioOptions *options, const char *key, GError **error);

/* Which of the words, a list that ends with NULL, the key has; -1 after setting the error. */
int brio_options_word(const BrioOptions *options, const char *key, const char *const *words, GError **error);

/* Says, in an error from reading the key's text, where that was typed. Returns false. */
bool brio_options_blame(const BrioOptions *options, const char *key, GError **error);
