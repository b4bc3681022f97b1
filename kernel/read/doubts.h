/* Warnings about input that can be read, but may not mean what it is read as. */
#pragma once

#include "read/names.h"

/* Looks at all that the reader has read. If that is not the whole file, `is_complete` is false. */
void brio_warn_of_doubts(const BrioReader *reader, bool is_complete);
