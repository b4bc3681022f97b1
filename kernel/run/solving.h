/* The table's functions for parameters, operators and solvers. */
#pragma once

#include <brio/discrete.h>

void brio_table_add_solving(brio_discrete *table);
