/* The mesh plugin that each reader is: it loads the file, has it parsed, assembles it and ties it. */
#define _POSIX_C_SOURCE 200809L

#include "reader.h"
#include "ties.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

struct file_mesh {
    const struct mesh_reader *reader;
    struct tied_mesh tied;
};

brio_status reader_create(brio_context *context, const struct mesh_reader *reader, void **self)
{
    struct file_mesh *mesh = calloc(1, sizeof *mesh);
    if (!mesh)
        return brio_fail(context, NULL, "there is not enough memory for a mesh");
    mesh->reader = reader;
    mesh->tied.context = context;
    *self = mesh;
    return BRIO_OK;
}

void reader_destroy(void *self)
{
    struct file_mesh *mesh = self;
    pool_free(&mesh->tied.mesh.pool);
    free(mesh);
}

static enum choice read_choice(brio_context *context, const char *key)
{
    if (!brio_option_text(context, key))
        return UNSAID;
    return brio_option_number(context, key) != 0 ? YES : NO;
}

static void parse_plainly(const struct mesh_reader *reader, const struct contents *contents,
                          struct listing *listing)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        listing_fail_for_memory(listing);
        return;
    }
    locale_t callers = uselocale(plain);
    listing->size = contents->size;
    reader->parse(listing, contents->data, contents->size);
    uselocale(callers);
    freelocale(plain);
}

static brio_status read_listing(const struct file_mesh *mesh, struct listing *listing)
{
    brio_context *context = mesh->tied.context;
    struct pool pool = {0};
    struct contents contents;
    const char *reason = load_file(listing->path, &pool, &contents);
    brio_status status =
        reason ? brio_fail(context, "file", "cannot read %s: %s", listing->path, reason) : BRIO_OK;
    if (status == BRIO_OK && mesh->reader->prepare)
        status = mesh->reader->prepare(context, &pool, &contents);
    if (status == BRIO_OK)
        parse_plainly(mesh->reader, &contents, listing);
    pool_free(&pool);
    return status;
}

static brio_status report_flaws(const struct tied_mesh *tied, const struct listing *listing, bool is_meant)
{
    const struct flaw *hanging = &tied->mesh.hanging;
    const struct flaw *doubled = &tied->mesh.doubled;
    if (is_meant)
        return BRIO_OK;
    if (hanging->count > 0) {
        char text[MESSAGE_SIZE];
        snprintf(text, sizeof text,
                 "%d vertices hang in the middle of another cell's edge, the first at (%g, %g, %g), so the "
                 "cells are not joined there. Mesh it so that cells meet in whole faces. To start from an "
                 "adapted run, give a [field] \"from = FOLDER\". If the slit is meant, write merge = no.",
                 hanging->count, hanging->first[0], hanging->first[1], hanging->first[2]);
        if (listing->may_be_adapted)
            return brio_fail(tied->context, "file", "%s: %s", listing->path, text);
        brio_warn(tied->context, "file", "in %s, %s", listing->path, text);
    } else if (doubled->count > 0) {
        brio_warn(tied->context, "file",
                  "%s: %d vertices lie on other vertices, the first at (%g, %g, %g), so the cells are not "
                  "joined there. Write merge = yes to join them, or merge = no if the slit is meant.",
                  listing->path, doubled->count, doubled->first[0], doubled->first[1], doubled->first[2]);
    }
    return BRIO_OK;
}

static void report_doubts(const struct tied_mesh *tied, const struct listing *listing)
{
    brio_context *context = tied->context;
    const brio_shape *shape = tied->mesh.coarse.shape;
    if (listing->warning[0])
        brio_warn(context, "file", "%s: %s", listing->path, listing->warning);
    if (listing->model_dim > shape->dim)
        brio_warn(context, "file",
                  "%s has only the %ss of a %dD model. Gmsh saves only what is in a physical group, so give "
                  "the cells one.",
                  listing->path, shape->name, listing->model_dim);
    if (tied->mesh.loose_count > 0)
        brio_warn(context, "file",
                  "%s: %d elements of %sgroups are not faces of any cell, and are left out. Embed "
                  "them in the cells, or give the cells beside them a group.",
                  listing->path, tied->mesh.loose_count, listing->is_gmsh ? "physical " : "");
    if (listing->has_seams && listing->joins_periodic == UNSAID && !brio_option_text(context, "periodic"))
        brio_warn(
            context, "file",
            "%s has a $Periodic section, but its sides are not joined. Write join-periodic = yes to make "
            "the solution periodic, or join-periodic = no if the sides are only meshed alike.",
            listing->path);
}

static bool has_part(const brio_coarse_mesh *coarse, const char *name)
{
    for (int p = 0; p < coarse->part_count; p++)
        if (strcmp(coarse->parts[p].name, name) == 0)
            return true;
    return false;
}

/* Gives the mesh the default of the kernel's key `periodic`. */
static bool pair_seams(struct listing *listing, struct cell_mesh *mesh)
{
    enum { PAIR_SIZE = 64 };
    if (listing->joins_periodic != YES)
        return true;
    char *text = pool_take(&mesh->pool, listing->seam_count + 1, PAIR_SIZE);
    if (!text)
        return listing_fail_for_memory(listing);
    char *end = text;
    for (int seam = 1; seam <= listing->seam_count; seam++) {
        char name[PAIR_SIZE];
        snprintf(name, sizeof name, "periodic-%d", seam);
        if (has_part(&mesh->coarse, name))
            end += snprintf(end, PAIR_SIZE, "%speriodic-%d periodic-%d-image", end > text ? ", " : "", seam,
                            seam);
    }
    mesh->coarse.periodic = text;
    return end > text || listing_fail(listing, "the file pairs no boundaries, so join-periodic has nothing "
                                               "to join. Name them with \"periodic\"");
}

static brio_status build(void *self, brio_tape *tape, const brio_coarse_mesh **coarse)
{
    struct file_mesh *mesh = self;
    struct tied_mesh *tied = &mesh->tied;
    brio_context *context = tied->context;
    struct listing listing;
    listing_init(&listing, &tied->mesh.pool);
    listing.path = brio_option_text(context, "file");
    listing.labels = mesh->reader->takes_labels ? brio_option_text(context, "labels") : NULL;
    listing.merges = read_choice(context, "merge");
    listing.joins_periodic =
        mesh->reader->takes_join_periodic ? read_choice(context, "join-periodic") : UNSAID;

    brio_status status = read_listing(mesh, &listing);
    if (status == BRIO_OK && (listing_failed(&listing) || !assemble(&listing, &tied->mesh) ||
                              !pair_seams(&listing, &tied->mesh))) {
        const bool has_place =
            strncmp(listing.message, "line ", 5) == 0 || strncmp(listing.message, "byte ", 5) == 0;
        status = brio_fail(context, "file", "%s%s %s", listing.path, has_place ? "," : ":", listing.message);
    }
    if (status == BRIO_OK) {
        report_doubts(tied, &listing);
        status = report_flaws(tied, &listing, listing.merges == NO);
    }
    listing_free(&listing);
    *coarse = &tied->mesh.coarse;
    return status == BRIO_OK ? tie_boundaries(tied, tape) : status;
}

static brio_status position(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position)
{
    return tied_position(&((struct file_mesh *)self)->tied, tape, cell, local, position);
}

static int values_at(void *self, const char *name, int64_t cell, const double local[3], int capacity,
                     double *values)
{
    return cell_values(&((struct file_mesh *)self)->tied.mesh, name, cell, local, capacity, values);
}

const brio_mesh reader_functions = {.size = sizeof(brio_mesh), .build = build, .position = position};

const void *reader_extension(const char *name, const brio_mesh_format *format)
{
    static const brio_mesh_values values = {.size = sizeof values, .at = values_at};
    if (strcmp(name, BRIO_MESH_VALUES) == 0)
        return &values;
    return strcmp(name, BRIO_MESH_FORMAT) == 0 ? format : NULL;
}
