/* The inside of a brio_problem, and what every call of the C API does first and last. */
#pragma once

#include "run/run.h"

#include <brio/brio.h>

#include <locale.h>

struct brio_problem {
    BrioDocument *document;
    BrioContext context;
    bool has_joined;
    int thread_count; /* as asked for */
    bool shows_progress;

    BrioRun *run;      /* of the document as it is now, or NULL */
    bool is_untouched; /* the run is where it should start from */
    GVariant *guess;   /* the state of the run before the document changed, or NULL */
    int guess_refine;

    locale_t c_locale;
    char *message;
};

/* A call in progress. It runs in the C locale, whatever the program or a plugin has set. */
typedef struct {
    brio_problem *problem;
    locale_t outer_locale;
    GError *error;
} BrioCall;

BrioCall brio_call_begin(brio_problem *problem);
brio_result brio_call_end(BrioCall *call);

bool brio_problem_join(brio_problem *problem, GError **error);

/* Makes sure that there is a run. */
bool brio_problem_prepare(brio_problem *problem, GError **error);
