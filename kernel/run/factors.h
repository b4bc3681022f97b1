/* The table's functions for the matrices that studies make. */
#pragma once

#include "run/run.h"

void brio_factors_free(brio_factors *factors);
void brio_table_add_factors(brio_discrete *table);
