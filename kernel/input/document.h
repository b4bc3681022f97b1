/* A problem file as sections of keys and text, each knowing where it was typed. */
#pragma once

#include "base/error.h"

typedef struct {
    char *key; /* as typed, but for white space */
    char *text;
    char *aside;        /* a comment that ; starts after it, with the space before the ;. Else NULL. */
    char *location;     /* "file:line", or the --set that made it */
    const char *folder; /* what file names in it are relative to */
    bool is_live;       /* it is a parameter that a program varies */
} BrioEntry;

typedef struct {
    char *kind;  /* lower case */
    char *name;  /* "" if it has none */
    char *title; /* "[kind name]" */
    char *location;
    GPtrArray *entries; /* in the order of the file */
    GHashTable *by_key;
} BrioSection;

typedef struct {
    char *path;
    char *folder;
    GPtrArray *sections; /* in the order of the file */
    GHashTable *by_title;
    bool keeps_rates;    /* a program needs the time derivatives, whatever the studies declare */
    GVariant *remeshing; /* NULL, or the cells that have replaced those of a mesh; see mesh/stored.h */
} BrioDocument;

typedef struct {
    const char *name;
    bool several; /* whether a file may have more than one */
} BrioSectionKind;

/* The kinds of section that the kernel reads, up to one with no name. Any other section is a study's. */
extern const BrioSectionKind brio_section_kinds[];

/* NULL if it is not among them. */
const BrioSectionKind *brio_section_kind(const char *name);

BrioDocument *brio_document_new(const char *path);

/* `text` is UTF-8; `path` is for messages and for the file names in it. */
BrioDocument *brio_document_parse(const char *path, const char *text, GError **error);
BrioDocument *brio_document_read(const char *path, GError **error);
BrioDocument *brio_document_copy(const BrioDocument *document);
void brio_document_free(BrioDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioDocument, brio_document_free)

/* The name of a problem's file, without the folder and the ending. */
char *brio_document_name(const char *path);

/* The sections of a kind, in order. The caller frees the array. */
GPtrArray *brio_document_sections(const BrioDocument *document, const char *kind);

/* The section of a kind with a name, or with NULL the first of the kind. NULL if there is none. */
BrioSection *brio_document_find(const BrioDocument *document, const char *kind, const char *name);

/* Adds the section that "kind name" describes. */
BrioSection *brio_document_add(BrioDocument *document, const char *heading, const char *location,
                               GError **error);

/* Replaces a parameter, or replaces or adds "kind/key" or "kind/name/key". */
bool brio_document_set(BrioDocument *document, const char *name, const char *text, GError **error);

/* A section with no keys that belongs to no document. */
BrioSection *brio_section_new(const char *kind, const char *name, const char *location);
void brio_section_free(BrioSection *section);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioSection, brio_section_free)

/* Keys match whatever their case, and with _ for -, except where they are the user's own names. */
const BrioEntry *brio_section_find(const BrioSection *section, const char *key);
const char *brio_section_text(const BrioSection *section, const char *key);

/* The same for a key that must be there; the message points at a misspelling of it. */
const BrioEntry *brio_section_require(const BrioSection *section, const char *key, GError **error);

/* Replaces or adds a key, less its invisible characters. */
BrioEntry *brio_section_put(BrioSection *section, const char *key, const char *text, const char *location,
                            const char *folder);

/* Returns whether it had the key. */
bool brio_section_remove(BrioSection *section, const char *key);

/* The form in which keys are compared: the first word in lower case and with hyphens. */
char *brio_key_spelling(const char *key);

/* A file name from an entry, relative to where that was typed. */
char *brio_entry_path(const BrioEntry *entry, const char *name);
