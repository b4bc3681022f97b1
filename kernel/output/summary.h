/* summary.json. */
#pragma once

#include "output/output.h"

GString *brio_summary_json(const BrioOutput *output, bool has_state, const char *status);
