/* What to tell a user who has mistyped a name. */
#ifndef MESHES_SPELLING_H
#define MESHES_SPELLING_H

/* Set `typed`, zero the rest, offer each name that would have been right, then ask for the advice. */
struct spelling {
    const char *typed;
    const char *nearest;
    int distance;
    int count;
    char list[200];
    char advice[400];
};

void spelling_offer(struct spelling *spelling, const char *name);

/* For example: Did you mean "wall"? The choices are: wall, inlet */
const char *spelling_advice(struct spelling *spelling);

#endif
