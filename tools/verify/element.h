/* An element on one shape, as its checks see it. */
#pragma once

#include "mesh/cell.h"
#include "verify/checks.h"

#include <brio/element.h>

#include <math.h>

enum { SAMPLE_COUNT = 6, MAX_VALUES = 3 * BRIO_MAX_FUNCTIONS };

static const double TOLERANCE = 1e-9;
static const int no_derivative[3];

typedef struct {
    const brio_element *functions;
    const void *self;
    BrioCell cell;
    brio_basis basis;
    double samples[SAMPLE_COUNT][3]; /* points well inside the cell */
} Element;

static inline int component_count(const Element *element)
{
    return element->basis.map == BRIO_UNMAPPED ? 1 : element->cell.shape.dim;
}

static inline int value_count(const Element *element)
{
    return component_count(element) * element->basis.count;
}

static inline void evaluate(const Element *element, const double local[3], const int derivative[3],
                            double *values)
{
    for (int a = 0; a < value_count(element); a++)
        values[a] = NAN;
    element->functions->evaluate(element->self, local, derivative, values);
}

/* The part along a direction of function a, from what `evaluate` has stored. */
static inline double part_along(const Element *element, const double *values, int a, const double *direction)
{
    double sum = 0;
    for (int k = 0; k < 3 && k < component_count(element); k++)
        sum += direction[k] * values[k * element->basis.count + a];
    return sum;
}

/* That of a scalar is its one component. */
static inline const double *direction_of(const Element *element, int node)
{
    return element->basis.map == BRIO_UNMAPPED ? brio_identity.matrix[0] : element->basis.directions[node];
}

/* Stores the `index`th triple of numbers up to `most`, with zeros past the cell's dimension. Returns
 * their sum, or -1 past the last. */
static inline int list_triple(const Element *element, int most, int index, int triple[3])
{
    for (int k = 0; k < 3; k++) {
        triple[k] = k < element->cell.shape.dim ? index % (most + 1) : 0;
        index /= k < element->cell.shape.dim ? most + 1 : 1;
    }
    return index ? -1 : triple[0] + triple[1] + triple[2];
}

/* element-faces.c: what lets neighbours share values. */

bool element_is_smooth(TestCase *test, const Element *element);
bool element_has_shared_directions(TestCase *test, const Element *element);
bool element_has_symmetric_faces(TestCase *test, const Element *element);
