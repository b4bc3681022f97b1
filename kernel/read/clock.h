/* The kernel's keys in the section of a study that marches, and the time steppers. */
#pragma once

#include "read/names.h"

bool brio_clock_read(BrioReader *reader, GError **error);

/* Settles each field's stepper, and how much history is kept. Call it once every formula has been read. */
bool brio_clock_choose_steppers(BrioModel *model, GError **error);
