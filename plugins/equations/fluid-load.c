/* The load of a fluid on an elastic wall.
 *
 * The reaction at a no-slip node is the force of the wall on the fluid. It does work as the node
 * moves, and so reaches whichever unknowns move the node: a beam's, a shell's or a solid's. */
#include <brio/equation.h>

enum { U };
enum { SCALE };

static inline void displacement(const brio_point *at, brio_terms *f)
{
    for (int i = 0; i < at->dim; i++)
        f->value[U][i] = at->coefficient[SCALE][0] * at->position[i];
}

BRIO_EQUATION(displacement, "fluid-load",
              "The fluid's force on a no-slip wall, given to whatever moves the wall",
              .needs.form = BRIO_REACTIONS,
              .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0,
                                "The fluid's velocity, pinned on the wall"}},
              .coefficients = {[SCALE] = {"scale", BRIO_SCALAR, "1",
                                          "A constant: the fluid's unit of stress over the wall's"}});
