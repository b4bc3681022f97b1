/* Goes before every file of a fuzzer. A large mesh is sound input, but would take all the time. */
#include <brio/mesh.h>

#undef BRIO_MAX_CELLS
#define BRIO_MAX_CELLS 300
