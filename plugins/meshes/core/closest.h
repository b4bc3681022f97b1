/* Finds the point of a geometry object that is closest to a given one.
 *
 * An object does not say where its coordinates range, so it may fail or give NaN anywhere. Such a
 * place counts as infinitely far away. */
#ifndef MESHES_CLOSEST_H
#define MESHES_CLOSEST_H

#include <brio/tracked.h>

struct search {
    brio_tape *tape;
    const brio_function *object;
};

/* Stores R(xi), and returns its distance from `target`. */
double distance_from(const struct search *search, const double xi[3], const double target[3], double x[3]);

/* Moves xi downhill to a closest point, and returns the distance that is left. */
double descend(const struct search *search, const double target[3], double xi[3]);

enum { GUESS_COUNT = 36 };

/* A place to descend from. Later attempts, up to GUESS_COUNT, look further afield. */
bool guess(const struct search *search, const double target[3], int attempt, double xi[3]);

#endif
