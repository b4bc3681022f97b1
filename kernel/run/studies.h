/* The studies that a problem file chooses, and what each declares. */
#pragma once

#include "output/output.h"

#include <brio/study.h>

/* It owns its instance, and what it has asked for until the model is read. */
typedef struct {
    brio_declaration declaration; /* first, so that it leads to its study */
    BrioInstance *instance;
    BrioReader *reader;
    GArray *requests;
    GPtrArray *varied; /* the model's parameters that it varies */
    char *prefix;
} BrioStudy;

static inline const BrioSection *brio_study_section(const BrioStudy *study)
{
    return brio_options_section(study->instance->options);
}

/* Fails unless a heading, or the name of a --set, starts with a kind of section: the kernel's or a study's.
 */
bool brio_check_section_kind(const BrioDocument *document, const char *heading, const char *location,
                             GError **error);

/* The studies of a problem that has not been read, the one that starts first. The array owns them. Their
 * declarations mark the varied parameters, and choose the model's clock. */
GPtrArray *brio_studies_declare(BrioDiscrete *discrete, GError **error);

/* Declares one more, and adds it to the array. */
bool brio_studies_add(GPtrArray *studies, BrioReader *reader, const BrioSection *section, GError **error);
GPtrArray *brio_studies_new(void);

/* Once the model is read: checks the studies' options, creates them, and meets their requests. */
bool brio_studies_start(const GPtrArray *studies, BrioOutput *output, GError **error);
