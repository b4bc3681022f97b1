/* The arrays that came with a mesh, at any point of a cell. */
#include "assemble.h"

#include <string.h>

static const struct array *find_array(const struct cell_mesh *mesh, const char *name, const char *ending)
{
    const size_t length = strlen(name);
    for (const struct array *array = mesh->last_array; array; array = array->earlier)
        if (strncmp(array->name, name, length) == 0 && strcmp(array->name + length, ending) == 0)
            return array;
    return NULL;
}

/* The weight of each node's value: the transpose of take_surpluses(), applied to the functions. */
static void node_weights(const struct kind *kind, const double local[3], double *weights)
{
    node_functions(kind, local, weights);
    for (int n = kind->node_count - 1; n >= kind->shape->vertex_count; n--)
        for (int earlier = 0; earlier < n && earlier < kind->support; earlier++)
            weights[earlier] -= kind->at_nodes[n * kind->support + earlier] * weights[n];
}

/* A node that has no say may have no value, as beside the part that a field lives on. */
static double component_at(const struct cell *cell, const double *weights, const struct array *array, int c)
{
    if (array->is_on_cells)
        return array->values[(size_t)cell->row * array->components + c];
    double sum = 0;
    for (int n = 0; n < cell->kind->node_count; n++)
        if (fabs(weights[n]) > 1e-13)
            sum += weights[n] * array->values[(size_t)cell->nodes[n] * array->components + c];
    return sum;
}

int cell_values(const struct cell_mesh *mesh, const char *name, int64_t cell, const double local[3],
                int capacity, double *values)
{
    static const char *const endings[] = {"_x", "_y", "_z"};
    double weights[MAX_NODES];
    node_weights(mesh->cells[cell].kind, local, weights);
    const struct array *array = find_array(mesh, name, "");
    if (array) {
        for (int c = 0; c < capacity && c < array->components; c++)
            values[c] = component_at(&mesh->cells[cell], weights, array, c);
        return array->components;
    }
    int count = 0;
    for (; count < 3 && (array = find_array(mesh, name, endings[count])); count++)
        if (count < capacity)
            values[count] = component_at(&mesh->cells[cell], weights, array, 0);
    return count;
}
