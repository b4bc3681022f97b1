/* The table's functions for variants. */
#pragma once

#include "run/run.h"

void brio_table_add_variants(brio_discrete *table);
