/* Reads the Gamma mesh format of Medit, MMG, FreeFEM and TetGen, as text or in binary. */
#ifndef MEDIT_FILE_H
#define MEDIT_FILE_H

#include "../core/reader.h"

void medit_parse(struct listing *listing, const char *data, size_t size);

#endif
