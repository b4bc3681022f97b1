/* summary.json. */
#ifndef BRIO_OUTPUT_SUMMARY_H
#define BRIO_OUTPUT_SUMMARY_H

#include "output/output.h"

GString *brio_summary_json(const BrioSystem *system, bool has_state, const BrioOutcome *outcome);

#endif
