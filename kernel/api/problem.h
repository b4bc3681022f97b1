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
    bool hides_warnings;
    bool is_steered; /* the program has declared what it varies, or that it needs rates */

    BrioRun *run;      /* of the document as it is now, or NULL */
    bool is_untouched; /* the run is where it should start from */
    GVariant *guess;   /* the state of the run before the document changed, or NULL */
    int guess_refine;

    locale_t c_locale;
    char *message;
    double *lent; /* the numbers that were last handed out */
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

/* Fails in a watcher, where nothing may replace or solve the run. */
bool brio_problem_is_idle(const brio_problem *problem, GError **error);

/* The run no longer matches the description; its state is kept as a guess. */
void brio_problem_retire_run(brio_problem *problem);

/* Makes sure that there is a run. */
bool brio_problem_prepare(brio_problem *problem, GError **error);
