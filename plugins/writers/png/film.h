/* Copies of some of a march's frames, evenly spaced, each with one array. */
#ifndef PNG_FILM_H
#define PNG_FILM_H

#include <brio/writer.h>

enum { MOST_STILLS = 40 };

/* Its frame points only into `blocks`, which it owns. */
typedef struct {
    brio_frame frame;
    double time;
    int grid; /* the one that has the array, as its only one */
    void **blocks;
    int block_count;
    size_t bytes;
    bool is_whole; /* memory has sufficed */
} still;

/* It starts as zeros. */
typedef struct {
    int count;
    int halvings; /* it keeps every 2^halvings-th frame */
    still stills[MOST_STILLS + 1];
} film;

/* Keeps the frame if it is due, or is the last. It drops others as needed to stay small. */
void film_add(film *reel, const brio_frame *frame, int grid, const brio_array *array);

void film_clear(film *reel);

#endif
