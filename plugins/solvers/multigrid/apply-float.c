/* The product in single precision. */
typedef float real;
#define TABLES in_float
#define APPLY apply_in_float

#include "apply-loop.h"
