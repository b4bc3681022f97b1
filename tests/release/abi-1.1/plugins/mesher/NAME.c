/* A mesher for a plane mesh, which cuts each old cell into triangles about a new vertex at its centre.
 *
 * It leaves the old vertices where they are, so it cannot mend a distorted mesh. It shows what every mesher
 * does: sample the old cells, number the new ones, and hand on the names. */
#include <brio/mesher.h>
#include <brio/shapes.h>

#include <stdlib.h>

enum { MOST_FACES = 4, NODES = 6 };

typedef struct {
    brio_context *context;
    brio_new_mesh mesh;
    brio_coarse_mesh coarse;
    int64_t *first; /* each old cell's first triangle; face f has the triangle first + f */
    int64_t *vertices;
    double *nodes;
    brio_mesh_part *parts;
    int64_t *members;
    int *faces;
} mesher;

static const brio_shape *shape_of(const brio_coarse_mesh *coarse, int64_t cell)
{
    return coarse->cell_shapes ? coarse->cell_shapes[cell] : coarse->shape;
}

/* Makes the triangle on one face of an old cell. That face becomes its face 2, which lacks vertex 2. */
static brio_status make_triangle(mesher *self, const brio_old_mesh *old, int64_t cell, int face)
{
    const brio_shape *shape = shape_of(old->coarse, cell);
    const double centre[3] = {shape->vertex_count == 3 ? 1. / 3 : 0.5,
                              shape->vertex_count == 3 ? 1. / 3 : 0.5};
    const double *a = shape->vertices[shape->faces[face][0]];
    const double *b = shape->vertices[shape->faces[face][1]];
    const bool is_turned = (b[0] - a[0]) * (centre[1] - a[1]) < (b[1] - a[1]) * (centre[0] - a[0]);
    const double *corners[3] = {is_turned ? b : a, is_turned ? a : b, centre};

    /* A plane cell has as many vertices as faces, so `first` also finds its vertices. */
    const int64_t triangle = self->first[cell] + face;
    for (int v = 0; v < 2; v++)
        self->vertices[3 * triangle + v] =
            old->coarse->cell_vertices[self->first[cell] + shape->faces[face][is_turned ? 1 - v : v]];
    self->vertices[3 * triangle + 2] = old->coarse->vertex_count + cell;

    for (int w = 0; w < 3; w++)
        for (int v = 0; v <= w; v++) {
            const double local[3] = {(corners[v][0] + corners[w][0]) / 2,
                                     (corners[v][1] + corners[w][1]) / 2};
            brio_old_point point = {.size = sizeof point};
            if (old->sample(old, cell, local, &point) != BRIO_OK)
                return BRIO_FAILED;
            for (int k = 0; k < 2; k++)
                self->nodes[3 * (NODES * triangle + w * (w + 1) / 2 + v) + k] = point.position[k];
        }
    return BRIO_OK;
}

static void carry_parts(mesher *self, const brio_coarse_mesh *old)
{
    int64_t count = 0;
    for (int p = 0; p < old->part_count; p++) {
        const brio_mesh_part *part = &old->parts[p];
        const int64_t start = count;
        for (int64_t i = 0; i < part->count; i++)
            for (int face = 0; face < shape_of(old, part->cells[i])->face_count; face++)
                if (!part->faces || part->faces[i] == face) {
                    self->members[count] = self->first[part->cells[i]] + face;
                    self->faces[count++] = 2;
                }
        self->parts[p] = (brio_mesh_part){part->name, count - start, self->members + start,
                                          part->faces ? self->faces + start : NULL};
    }
}

static void release(mesher *self)
{
    free(self->first);
    free(self->vertices);
    free(self->nodes);
    free(self->parts);
    free(self->members);
    free(self->faces);
}

static bool allocate(mesher *self, const brio_coarse_mesh *old)
{
    size_t member_count = 1;
    for (int p = 0; p < old->part_count; p++)
        member_count += MOST_FACES * old->parts[p].count;
    release(self);
    self->first = calloc(old->cell_count + 1, sizeof *self->first);
    self->vertices = calloc(old->cell_count * MOST_FACES * 3, sizeof *self->vertices);
    self->nodes = calloc(old->cell_count * MOST_FACES * NODES * 3, sizeof *self->nodes);
    self->parts = calloc(old->part_count + 1, sizeof *self->parts);
    self->members = calloc(member_count, sizeof *self->members);
    self->faces = calloc(member_count, sizeof *self->faces);
    return self->first && self->vertices && self->nodes && self->parts && self->members && self->faces;
}

static brio_status remesh(void *instance, const brio_old_mesh *old, const brio_new_mesh **mesh)
{
    mesher *self = instance;
    const brio_coarse_mesh *coarse = old->coarse;
    if (coarse->dim != 2)
        return brio_fail(self->context, NULL, "@NAME@ makes only triangles. Give it a plane mesh");
    if (!allocate(self, coarse))
        return brio_fail(self->context, NULL, "out of memory");
    for (int64_t cell = 0; cell < coarse->cell_count; cell++) {
        const int face_count = shape_of(coarse, cell)->face_count;
        self->first[cell + 1] = self->first[cell] + face_count;
        for (int face = 0; face < face_count; face++)
            if (make_triangle(self, old, cell, face) != BRIO_OK)
                return BRIO_FAILED;
    }
    carry_parts(self, coarse);
    self->coarse = (brio_coarse_mesh){.size = sizeof self->coarse,
                                      .shape = &brio_triangle,
                                      .dim = 2,
                                      .vertex_count = coarse->vertex_count + coarse->cell_count,
                                      .cell_count = self->first[coarse->cell_count],
                                      .cell_vertices = self->vertices,
                                      .part_count = coarse->part_count,
                                      .parts = self->parts,
                                      .mark_count = coarse->mark_count, /* old vertices keep their numbers */
                                      .marks = coarse->marks};
    self->mesh = (brio_new_mesh){sizeof self->mesh, &self->coarse, self->nodes};
    *mesh = &self->mesh;
    return BRIO_OK;
}

/* It leaves the choice to the key `when`. */
static brio_status is_due(void *instance, const brio_old_mesh *old, bool *due)
{
    (void)instance;
    (void)old;
    *due = false;
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **instance)
{
    mesher *self = calloc(1, sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->context = context;
    *instance = self;
    return BRIO_OK;
}

static void destroy(void *instance)
{
    release(instance);
    free(instance);
}

static const brio_mesher functions = {.size = sizeof functions, .is_due = is_due, .remesh = remesh};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESHER,
    .name = "@NAME@",
    .summary = "Triangles about the centre of each old cell",
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
