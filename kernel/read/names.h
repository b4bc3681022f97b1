/* The names that a problem file defines, and the reader that holds them.
 *
 * Sections may name each other in any order. So each is first declared, and is read by its resolver when
 * something first needs it. This is the only way in which reading comes back to itself. */
#pragma once

#include "base/numbers.h"
#include "evaluate/evaluation.h"
#include "formula/parser.h"

typedef struct BrioReader BrioReader;
typedef struct BrioDefinition BrioDefinition;

/* The objects are a BrioParameter, a BrioField, a BrioFunction, a BrioMacro, and a mesh or an equation. */
typedef enum {
    BRIO_PARAMETER_NAME,
    BRIO_FIELD_NAME,
    BRIO_GEOMETRY_NAME,
    BRIO_MACRO_NAME,
    BRIO_NO_NAME
} BrioNameKind;

/* It owns its errors. */
struct BrioDefinition {
    void *object;
    const BrioSection *section;
    bool (*resolve)(BrioReader *reader, const BrioDefinition *definition, GError **error);
    GError *cycle; /* for when it is needed while it is being read; NULL if that does no harm */
    BrioStage stage;
    GError *failure; /* of its resolver */
};

/* It owns the definitions, and borrows the rest. */
struct BrioReader {
    BrioModel *model;
    BrioEvaluators *evaluators;
    BrioEvaluation *loading; /* of the initial state, for what a mesh reads as it is built; NULL afterwards */
    GHashTable *definitions; /* by their objects */
    /* The resolver of a BRIO_FORMULA_OUTPUT, which lies above the formulas that call for it. */
    bool (*read_formula_output)(BrioReader *reader, const BrioEquation *equation, int output,
                                BrioTensor *value, GError **error);
    GHashTable *names[BRIO_NO_NAME];
    GHashTable *spellings; /* a name's folded form -> the first name that has it */
    GHashTable *formulas;  /* the addresses of the texts that were read as formulas */
    GHashTable *lists;     /* those of them that may have several components */
    GPtrArray *macros;     /* which it owns */
    int expansions;        /* of those, for the formula that is being read */
    GArray *results;       /* of BrioNamedNumber: what studies have found, or will */
    int depth;             /* of formulas that are read for other formulas */
};

BrioReader *brio_reader_new(BrioModel *model, BrioEvaluators *evaluators);
void brio_reader_free(BrioReader *reader);

/* Of two objects with one name and kind, the first keeps it. */
void brio_names_define(BrioReader *reader, BrioNameKind kind, const char *name, BrioDefinition definition);

/* The object, which may not have been read yet; NULL if there is none. A name that nothing has stands for
 * one that looks like it. */
void *brio_names_find(const BrioReader *reader, BrioNameKind kind, const char *name);

/* Reads an object, unless that has been done. */
bool brio_names_resolve(BrioReader *reader, const void *object, GError **error);

/* Fails unless the name may be given to a parameter, a field, an unknown or a quantity. */
bool brio_names_check_free(const BrioReader *reader, const char *name, const char *location, GError **error);

/* The same for the result of a study, which may have the name of a varied parameter. */
bool brio_names_check_result(const BrioReader *reader, const char *name, GError **error);

/* Where a name ends in _x, _xy or _3, the length of the rest and that suffix; else 0. */
size_t brio_split_component(const char *name, const char **suffix);

/* Which of `count` components a suffix means, or -1. */
int brio_component_index(const char *suffix, int count);
