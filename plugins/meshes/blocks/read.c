/* Reads the `point`, `block`, `curve` and `surface` lines. */
#include "domain.h"

#include <brio/shapes.h>

#include <string.h>

static const char *const patch_families[] = {[1] = "curve", [2] = "surface"};

static struct formula formula_of(const brio_function *function, const char *text)
{
    for (;;) {
        text += strspn(text, "0123456789.,+-*/^() \t");
        if (strncmp(text, "pi", 2) != 0 || !strchr(",+-*/^) \t", text[2]))
            return (struct formula){.function = function, .literal = *text == '\0'};
        text += 2;
    }
}

/* The first point or geometry object sets the number of coordinates. */
static brio_status check_coordinates(struct domain *domain, const char *key, const char *name, int count)
{
    if (count < 1 || count > 3)
        return brio_fail(domain->context, key, "%s has %d coordinates. Give 1, 2 or 3", name, count);
    if (domain->dim && count != domain->dim)
        return brio_fail(domain->context, key,
                         "%s has %d coordinate%s, but point %s has %d. Give them all the same number", name,
                         count, count == 1 ? "" : "s", domain->points[0].name, domain->dim);
    domain->dim = count;
    return BRIO_OK;
}

static brio_status read_point(struct domain *domain, const char *key)
{
    struct point *point = &domain->points[domain->point_count++];
    const brio_function *place = brio_option_function(domain->context, key);
    point->key = key;
    point->name = name_in_key(domain, key);
    if (!point->name)
        return BRIO_FAILED;
    if (!place)
        return brio_fail(domain->context, key, "give the coordinates of point %s", point->name);
    point->place = formula_of(place, brio_option_text(domain->context, key));
    return check_coordinates(domain, key, point->name, place->component_count);
}

/* A corner of a curve or a surface needs no line of its own. */
static int point_made_if_new(struct domain *domain, const char *name)
{
    int p = 0;
    while (p < domain->point_count && strcmp(domain->points[p].name, name) != 0)
        p++;
    if (p == domain->point_count)
        domain->points[domain->point_count++].name = name;
    return p;
}

static brio_status read_anchor(struct domain *domain, const char *key, const char *name,
                               const char *arguments, struct anchor *anchor)
{
    anchor->object_name = name;
    anchor->object = brio_parse(domain->context, key, BRIO_OPTION_GEOMETRY, name);
    if (!anchor->object)
        return BRIO_FAILED;
    const brio_function *xi = brio_parse(domain->context, key, BRIO_OPTION_FORMULA, arguments);
    if (!xi)
        return BRIO_FAILED;
    const int wanted = anchor->object->argument_count;
    if (xi->component_count != wanted)
        return brio_fail(domain->context, key, "%s takes %d coordinate%s xi, but %s(%s) gives it %d", name,
                         wanted, wanted == 1 ? "" : "s", name, arguments, xi->component_count);
    anchor->xi = formula_of(xi, arguments);
    return check_coordinates(domain, key, name, anchor->object->component_count);
}

/* `curve B C = back(2.6), back(0.4)`. Of `curve B C = back` it reads only the corners. */
static brio_status read_patch(struct domain *domain, const char *key, int dim)
{
    static const char *const examples[] = {
        [1] = "curve A B = wall(0), wall(1)",
        [2] = "surface A B C D = wall(0, 0), wall(1, 0), wall(1, 1), wall(0, 1)"};
    struct patch *patch = &domain->patches[domain->patch_count++];
    *patch = (struct patch){.key = key, .dim = dim};
    struct anchor *anchors = take(domain, 1 << dim, sizeof *anchors);
    struct pieces corners;
    struct pieces calls;
    if (!anchors || split(domain, after_family(key), ' ', &corners) ||
        split(domain, brio_option_text(domain->context, key), ',', &calls))
        return BRIO_FAILED;
    const bool bare = calls.count == 1 && !strchr(calls.items[0], '(');
    if (corners.count != 1 << dim || strchr(key, ',') || (!bare && calls.count != corners.count))
        return brio_fail(domain->context, key, "a %s takes %d points and the place of each, as in `%s`",
                         patch_families[dim], 1 << dim, examples[dim]);

    for (int i = 0; i < corners.count; i++) {
        patch->anchors[round_the_cube(i)] = &anchors[i];
        anchors[i].point = point_made_if_new(domain, corners.items[i]);
        if (bare) {
            anchors[i].object_name = calls.items[0];
            continue;
        }
        const char *name;
        const char *arguments;
        if (split_call(domain, calls.items[i], &name, &arguments))
            return BRIO_FAILED;
        if (!name)
            return brio_fail(domain->context, key, "\"%s\" is not a call of a geometry object, as in `%s`",
                             calls.items[i], examples[dim]);
        if (read_anchor(domain, key, name, arguments, &anchors[i]))
            return BRIO_FAILED;
        if (strcmp(name, anchors[0].object_name) != 0)
            return brio_fail(domain->context, key, "a %s lies on one geometry object, not on both %s and %s",
                             patch_families[dim], anchors[0].object_name, name);
    }
    return BRIO_OK;
}

/* For `curve B C = back`: finds xi in the point's own line, or else in another curve or surface. */
static brio_status complete_anchor(struct domain *domain, const char *key, struct anchor *anchor)
{
    const struct point *point = &domain->points[anchor->point];
    const char *name = NULL;
    const char *arguments = NULL;
    if (!brio_parse(domain->context, key, BRIO_OPTION_GEOMETRY, anchor->object_name))
        return BRIO_FAILED;
    if (point->key && split_call(domain, brio_option_text(domain->context, point->key), &name, &arguments))
        return BRIO_FAILED;
    if (name && strcmp(name, anchor->object_name) == 0)
        return read_anchor(domain, point->key, name, arguments, anchor);

    for (int p = 0; p < domain->patch_count; p++)
        for (int c = 0; c < 1 << domain->patches[p].dim; c++) {
            const struct anchor *other = domain->patches[p].anchors[c];
            if (other->object && other->point == anchor->point &&
                strcmp(other->object_name, anchor->object_name) == 0) {
                *anchor = *other;
                return BRIO_OK;
            }
        }
    return brio_fail(domain->context, key,
                     "nothing says where %s lies on %s. Write `point %s = %s(...)`, or give %s(...) for each "
                     "point here",
                     point->name, anchor->object_name, point->name, anchor->object_name, anchor->object_name);
}

static brio_status read_patches(struct domain *domain)
{
    for (int dim = 1; dim <= 2; dim++) {
        const char *key;
        for (int i = 0; (key = brio_option_member(domain->context, patch_families[dim], i)); i++)
            if (read_patch(domain, key, dim))
                return BRIO_FAILED;
    }
    for (int p = 0; p < domain->patch_count; p++) {
        const struct patch *patch = &domain->patches[p];
        for (int c = 0; c < 1 << patch->dim; c++)
            if (!patch->anchors[c]->object && complete_anchor(domain, patch->key, patch->anchors[c]))
                return BRIO_FAILED;
    }
    return BRIO_OK;
}

static brio_status read_block(struct domain *domain, const char *key, struct block *block)
{
    struct pieces corners;
    block->key = key;
    block->name = name_in_key(domain, key);
    if (!block->name || split(domain, brio_option_text(domain->context, key), ' ', &corners))
        return BRIO_FAILED;
    if (corners.count != 2 && corners.count != 4 && corners.count != 8)
        return brio_fail(domain->context, key, "a block has 2, 4 or 8 corners with blanks between, not %d",
                         corners.count);
    if (!domain->shape)
        domain->shape = brio_cube(corners.count == 8 ? 3 : corners.count / 2);
    if (corners.count != domain->shape->vertex_count)
        return brio_fail(domain->context, key, "block %s has %d corners, but %s has %d. Give each a [mesh]",
                         block->name, corners.count, domain->blocks[0].name, domain->shape->vertex_count);

    for (int i = 0; i < corners.count; i++) {
        block->corners[round_the_cube(i)] = point_named(domain, key, corners.items[i]);
        if (block->corners[round_the_cube(i)] < 0)
            return BRIO_FAILED;
        for (int j = 0; j < i; j++)
            if (strcmp(corners.items[i], corners.items[j]) == 0)
                return brio_fail(
                    domain->context, key,
                    "block %s has the corner %s twice. Split a triangle or a ring into three blocks",
                    block->name, corners.items[i]);
    }
    if (domain->shape->dim > domain->dim)
        return brio_fail(domain->context, key, "a block with %d corners needs points with %d coordinates",
                         corners.count, domain->shape->dim);
    return BRIO_OK;
}

static brio_status make_entities(struct domain *domain)
{
    domain->site_count = domain->shape->dim == 1 ? 3 : domain->shape->dim == 2 ? 9 : 27;
    const int64_t capacity = domain->point_count + (int64_t)domain->block_count * domain->site_count;
    domain->entities = take(domain, capacity, sizeof *domain->entities);
    if (!domain->entities || !table_init(&domain->entity_numbers, &domain->pool, 8, capacity))
        return brio_fail(domain->context, NULL, "there is not enough memory for so many blocks");
    for (int p = 0; p < domain->point_count; p++) {
        domain->entities[p] = (struct entity){.corners = {p}, .block = -1};
        table_add(&domain->entity_numbers, vertex_set(domain->entities[p].corners, 1).key);
    }
    for (int b = 0; b < domain->block_count; b++)
        if (link_block(domain, &domain->blocks[b]))
            return BRIO_FAILED;
    return BRIO_OK;
}

brio_status read_domain(struct domain *domain)
{
    brio_context *context = domain->context;
    const int point_count = member_count(domain, "point");
    const int patch_count = member_count(domain, "curve") + member_count(domain, "surface");
    domain->block_count = member_count(domain, "block");
    if (domain->block_count == 0)
        return brio_fail(context, NULL, "the mesh has no block. Add one, as in `block body = A B C D`");
    domain->points = take(domain, point_count + 4 * patch_count, sizeof *domain->points);
    domain->patches = take(domain, patch_count, sizeof *domain->patches);
    domain->blocks = take(domain, domain->block_count, sizeof *domain->blocks);
    if (!domain->points || !domain->patches || !domain->blocks)
        return BRIO_FAILED;

    for (int p = 0; p < point_count; p++)
        if (read_point(domain, brio_option_member(context, "point", p)))
            return BRIO_FAILED;
    if (read_patches(domain))
        return BRIO_FAILED;
    for (int b = 0; b < domain->block_count; b++)
        if (read_block(domain, brio_option_member(context, "block", b), &domain->blocks[b]))
            return BRIO_FAILED;
    return make_entities(domain);
}
