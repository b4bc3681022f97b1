/* The product in double precision. */
typedef double real;
#define TABLES in_double
#define APPLY apply_in_double

#include "apply-loop.h"
