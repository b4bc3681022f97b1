/* The mesher that divides the old mesh's curves anew, and has Gmsh fill them with triangles. */
#include "assemble.h"

#include <brio/host.h>

/* Inherited sizes are scaled if the count of cells is out by more than the first factor, but by no more than
 * the second. Else Gmsh's bias would add up over many remeshings. */
static const double COUNT_SLACK = 1.015;
static const double MOST_SCALE = 1.3;
enum { MOST_SCALINGS = 2 };

typedef struct {
    wishes wishes;
    GPtrArray *memory; /* of the meshes that it has handed out */
} mesher;

static void survey_clear(survey *self)
{
    g_clear_pointer(&self->topology, topology_free);
    g_clear_pointer(&self->patches, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(survey, survey_clear)

static brio_status take_survey(const wishes *wishes, const brio_old_mesh *old, survey *made)
{
    if (old->coarse->dim != 2 || shape_of(old->coarse, 0)->dim != 2)
        return brio_fail(wishes->context, NULL,
                         "it makes only triangles, for a plane or axisymmetric mesh. Split the cells "
                         "of this one with [adapt], or name another mesher with `plugin`");
    *made = (survey){old, topology_new(old->coarse), find_patches(old)};
    return made->patches ? BRIO_OK : BRIO_FAILED;
}

static brio_status is_due(void *instance, const brio_old_mesh *old, bool *due)
{
    const mesher *self = instance;
    g_auto(survey) present = {0};
    if (take_survey(&self->wishes, old, &present) != BRIO_OK)
        return BRIO_FAILED;
    return find_fault(&self->wishes, &present, due);
}

static brio_status remesh(void *instance, const brio_old_mesh *old, const brio_new_mesh **mesh)
{
    const mesher *self = instance;
    g_auto(survey) present = {0};
    if (take_survey(&self->wishes, old, &present) != BRIO_OK)
        return BRIO_FAILED;
    g_autoptr(outline) curves = outline_new(&present, self->wishes.corner_angle);
    double scale = 1;
    for (int scalings = 0;; scalings++) {
        g_autoptr(size_field) field = size_field_new(self->wishes.gradation);
        double expected = 0;
        if (demand_sizes(&self->wishes, &present, scale, field, &expected) != BRIO_OK)
            return BRIO_FAILED;
        g_autoptr(draft) made = make_draft(&self->wishes, curves, field);
        if (!made)
            return BRIO_FAILED;
        const double excess = expected > 0 ? made->triangles->len / expected : 1;
        if (fmax(excess, 1 / excess) < COUNT_SLACK || scalings == MOST_SCALINGS || scale == MOST_SCALE) {
            *mesh = assemble(made, self->memory);
            return BRIO_OK;
        }
        scale = CLAMP(scale * sqrt(excess), 1 / MOST_SCALE, MOST_SCALE);
    }
}

/* Stores an option, or `absent`. */
static bool read_number(brio_context *context, const char *key, double absent, double low, double high,
                        double *number)
{
    *number = absent;
    if (!brio_option_numbers(context, key, 1, number) || (*number >= low && *number <= high))
        return true;
    if (high == G_MAXDOUBLE)
        brio_fail(context, key, "it is %g, but must be positive", *number);
    else
        brio_fail(context, key, "it is %g, but must be from %g to %g", *number, low, high);
    return false;
}

static brio_status create(brio_context *context, void **instance)
{
    wishes given = {.context = context};
    if (!read_number(context, "quality", 0, 0, 1, &given.quality) ||
        !read_number(context, "max-error", 0, G_MINDOUBLE, G_MAXDOUBLE, &given.max_error) ||
        !read_number(context, "edge-angle", 0, 0.001, 1.5, &given.edge_angle) ||
        !read_number(context, "corner-angle", 0, 0.001, 3, &given.corner_angle) ||
        !read_number(context, "min-size", 0, 0, G_MAXDOUBLE, &given.min_size) ||
        !read_number(context, "max-size", INFINITY, G_MINDOUBLE, G_MAXDOUBLE, &given.max_size) ||
        !read_number(context, "gradation", 0, 0.01, 1, &given.gradation) ||
        !read_number(context, "max-cells", 0, 1, BRIO_MAX_CELLS, &given.max_cells))
        return BRIO_FAILED;
    if (given.min_size > given.max_size)
        return brio_fail(context, "min-size", "it is above max-size. Lower it, or raise that");
    const mesher made = {given, g_ptr_array_new_with_free_func(g_free)};
    *instance = g_memdup2(&made, sizeof made);
    return BRIO_OK;
}

static void destroy(void *instance)
{
    mesher *self = instance;
    g_ptr_array_unref(self->memory);
    g_free(self);
}

static const brio_option options[] = {
    {"quality", BRIO_OPTION_NUMBER, "0.4",
     "Remesh when a cell falls below this: 1 is equilateral, 0 is flat"},
    {"max-error", BRIO_OPTION_NUMBER, "", "Size the cells so that their estimated errors are below this"},
    {"edge-angle", BRIO_OPTION_NUMBER, "0.3", "The angle in radians by which a boundary turns along an edge"},
    {"corner-angle", BRIO_OPTION_NUMBER, "0.5", "A kink in a curved boundary is a corner above this angle"},
    {"min-size", BRIO_OPTION_NUMBER, "", "The least length to ask of an edge"},
    {"max-size", BRIO_OPTION_NUMBER, "", "The greatest"},
    {"gradation", BRIO_OPTION_NUMBER, "0.3", "The most that the size grows by, per unit of distance"},
    {"max-cells", BRIO_OPTION_INTEGER, "500000", "Fail rather than make more cells"},
    {0},
};

static const brio_mesher functions = {.size = sizeof functions, .is_due = is_due, .remesh = remesh};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESHER,
    .name = "gmsh-mesher",
    .summary = "Curved triangles, by Gmsh's library",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
