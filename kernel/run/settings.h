/* What a checkpoint keeps of its problem, to find what a restart changes. */
#pragma once

#include "run/run.h"

/* Adds the extras that describe the problem which the accepted state solves. */
void brio_settings_pack(const BrioRun *run, const BrioState *state, GVariantBuilder *extras);

/* Tells the user how the problem differs from the one in the extras, and lists in the accepted state the
 * changes that bear on it. `varied` has the parameters that the checkpoint's studies varied. */
void brio_settings_compare(BrioRun *run, GVariant *extras, GVariant *varied);

/* Whether a change is of a key in this section. */
bool brio_change_is_in(const char *change, const BrioSection *section);

/* Makes the accepted state one of the problem as it is now. */
void brio_settings_adopt(BrioAccepted *accepted);
