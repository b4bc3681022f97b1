/* The quadratic serendipity element. */
#include "instance.h"

ELEMENT_PLUGIN(serendipity, 2, "s2", "Serendipity: quadratic, with 8 nodes on a quad and 20 on a brick");
