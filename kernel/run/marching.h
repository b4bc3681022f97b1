/* The table's functions for time. */
#pragma once

#include <brio/discrete.h>

void brio_table_add_marching(brio_discrete *table);
