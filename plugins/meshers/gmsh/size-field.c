/* Finding the strictest demand at a place, in a k-d tree. A demand for size h at a distance d allows
 *
 *     h + slope max(0, d - REACH h). */
#include "size-field.h"

#include <stdlib.h>

/* Demands are up to a size apart. This reach leaves the sizes between them about right on average. */
static const double REACH = 0.1;
enum { LEAF_COUNT = 8, MOST_ALONG = 1000 };

typedef struct {
    double x[2];
    double size;
} demand;

/* Branch i has a range of the demands, of which branches 2i and 2i + 1 have the halves. */
typedef struct branch {
    double low[2];
    double high[2];
    double least;
} branch;

size_field *size_field_new(double slope)
{
    size_field *self = g_new0(size_field, 1);
    self->slope = slope;
    self->demands = g_array_new(FALSE, FALSE, sizeof(demand));
    return self;
}

void size_field_free(size_field *self)
{
    g_array_unref(self->demands);
    g_free(self->tree);
    g_free(self);
}

void demand_size(size_field *self, point where, double size)
{
    const demand made = {{creal(where), cimag(where)}, size};
    g_array_append_val(self->demands, made);
    g_clear_pointer(&self->tree, g_free);
}

void demand_along(size_field *self, point start, point middle, point end, double size)
{
    const int count = 1 + (int)fmin((length(middle - start) + length(end - middle)) / size, MOST_ALONG);
    for (int i = 0; i < count; i++) {
        const double t = (i + 0.5) / count;
        demand_size(self, (1 - 2 * t) * ((1 - t) * start - t * end) + 4 * t * (1 - t) * middle, size);
    }
}

static int compare_along(const void *first, const void *second, void *axis)
{
    const double a = ((const demand *)first)->x[*(int *)axis];
    const double b = ((const demand *)second)->x[*(int *)axis];
    return (a > b) - (a < b);
}

static void grow(branch *tree, size_t index, demand *demands, size_t count)
{
    branch *own = &tree[index];
    *own = (branch){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, INFINITY};
    for (size_t i = 0; i < count; i++) {
        own->least = MIN(own->least, demands[i].size);
        for (int k = 0; k < 2; k++) {
            own->low[k] = MIN(own->low[k], demands[i].x[k]);
            own->high[k] = MAX(own->high[k], demands[i].x[k]);
        }
    }
    if (count <= LEAF_COUNT)
        return;
    int axis = own->high[1] - own->low[1] > own->high[0] - own->low[0];
    qsort_r(demands, count, sizeof *demands, compare_along, &axis);
    grow(tree, 2 * index, demands, count / 2);
    grow(tree, 2 * index + 1, demands + count / 2, count - count / 2);
}

static double allowed(const size_field *self, double size, point offset)
{
    const double beyond = length(offset) - REACH * size;
    return size + self->slope * MAX(beyond, 0);
}

/* No demand of the branch allows less. */
static double bound_of(const size_field *self, size_t index, point where)
{
    const branch *own = &self->tree[index];
    const double x = CLAMP(creal(where), own->low[0], own->high[0]);
    const double y = CLAMP(cimag(where), own->low[1], own->high[1]);
    return allowed(self, own->least, x + I * y - where);
}

static void search(const size_field *self, size_t index, const demand *demands, size_t count, point where,
                   double *least)
{
    if (count <= LEAF_COUNT) {
        for (const demand *each = demands; each < demands + count; each++)
            *least = fmin(*least, allowed(self, each->size, each->x[0] + I * each->x[1] - where));
        return;
    }
    const double bounds[] = {bound_of(self, 2 * index, where), bound_of(self, 2 * index + 1, where)};
    const size_t counts[] = {count / 2, count - count / 2};
    for (size_t turn = 0; turn < 2; turn++) {
        const size_t half = bounds[1] < bounds[0] ? 1 - turn : turn;
        if (bounds[half] < *least)
            search(self, 2 * index + half, demands + half * counts[0], counts[half], where, least);
    }
}

double size_at(size_field *self, point where)
{
    demand *demands = &g_array_index(self->demands, demand, 0);
    if (!self->tree) {
        self->tree = g_new(branch, 4 * (self->demands->len / LEAF_COUNT + 1));
        grow(self->tree, 1, demands, self->demands->len);
    }
    double least = INFINITY;
    search(self, 1, demands, self->demands->len, where, &least);
    return least;
}
