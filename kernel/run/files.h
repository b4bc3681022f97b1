/* The table's functions for a study's own files. */
#pragma once

#include "run/run.h"

void brio_table_add_files(brio_discrete *table);
