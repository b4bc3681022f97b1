/* The table's functions for derivatives by all inputs, and for the weights of inner products. */
#pragma once

#include "run/run.h"

void brio_table_add_sensitivities(brio_discrete *table);
