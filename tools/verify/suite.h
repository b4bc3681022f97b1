/* The conformance suite of a plugin. */
#pragma once

#include "plugin/registry.h"

/* Refuses a setting that is no option or coefficient of any of the library's components. */
bool check_settings(const BrioLibrary *library, const BrioSection *settings, GError **error);

/* Runs the checks of each component and prints TAP. A check may take `seconds`. Stores how many failed. */
bool run_suite(BrioRegistry *registry, const BrioLibrary *library, const BrioSection *settings, int seconds,
               int *failures, GError **error);
