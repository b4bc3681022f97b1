/* The limits on input. Each is far above real use, and docs/limits.md states them. */
#pragma once

enum {
    BRIO_MAX_FILE_BYTES = 16 << 20, /* of a problem file or a plugin set */
    BRIO_MAX_ENTRIES = 128,         /* of a field, or of a vector in a formula */
    BRIO_MAX_NESTING = 200,         /* of brackets, and of definitions that use later ones */
    BRIO_MAX_LEVEL = 40,            /* how often a coarse cell can be split */
};
