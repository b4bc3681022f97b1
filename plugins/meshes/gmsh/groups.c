/* Turns physical groups, or else elementary entities, into regions and boundaries. */
#include "assemble.h"

#include <stdlib.h>
#include <string.h>

enum role { BOUNDARY, REGION, NO_ROLE };

struct group {
    const char *name;
    enum role role;
    int index; /* in the table of groups */
};

/* A cell of a region, or a face of a boundary. */
struct member {
    int32_t part; /* at first the index of its group */
    int32_t cell;
    int32_t face; /* -1 in a region */
};

struct grouping {
    struct assembly *assembly;
    bool physical[2];    /* whether any element of a role is in a physical group */
    struct table groups; /* by role and number */
    size_t member_count;
    struct member *members;
};

static enum role role_of(const struct assembly *assembly, const struct element *element)
{
    const int below = assembly->mesh->coarse.shape->dim - element->kind->shape->dim;
    return below == 0 ? REGION : below == 1 ? BOUNDARY : NO_ROLE;
}

/* False if the element is no cell's face. A face between two cells goes to the earlier in the file. */
static bool locate(const struct assembly *assembly, int e, struct member *member)
{
    const struct element *element = &assembly->file->elements[e];
    const brio_shape *shape = assembly->mesh->coarse.shape;
    if (role_of(assembly, element) == REGION) {
        *member = (struct member){.cell = assembly->rank[assembly->cell_of_element[e]], .face = -1};
        return true;
    }
    const int corners = element->kind->shape->vertex_count;
    int64_t vertices[4] = {0};
    for (int v = 0; v < corners; v++)
        vertices[v] = element->nodes[v];
    const struct vertex_set set = vertex_set(vertices, all_of(corners));
    const int face = table_find(&assembly->joints.faces, set.key);
    if (face < 0 || corners != assembly->joints.faces.width)
        return false;
    const size_t cell = assembly->joints.cells[face][0];
    *member =
        (struct member){.cell = assembly->rank[cell],
                        .face = face_with(shape, &assembly->vertices[cell * shape->vertex_count], &set)};
    return true;
}

static bool make_room(struct grouping *grouping)
{
    struct assembly *assembly = grouping->assembly;
    const struct gmsh_file *file = assembly->file;
    size_t capacity = 0;
    for (const struct element *element = file->elements; element < file->elements + file->element_count;
         element++) {
        const enum role role = role_of(assembly, element);
        if (role == NO_ROLE)
            continue;
        grouping->physical[role] |= element->group_count > 0;
        capacity += element->group_count > 0 ? element->group_count : 1;
    }
    /* Format 4.1 can put n elements in each of n groups with a file of size n. */
    if (capacity > file->size + 1000000)
        return refuse(assembly,
                      "the physical groups have %zu members in all. Put each entity in fewer groups",
                      capacity);
    grouping->members = pool_take(&assembly->scratch, capacity, sizeof *grouping->members);
    if (!grouping->members || !table_init(&grouping->groups, &assembly->scratch, 2, (int64_t)capacity))
        return refuse_for_memory(assembly);
    return true;
}

static void collect_members(struct grouping *grouping)
{
    struct assembly *assembly = grouping->assembly;
    for (int e = 0; e < assembly->file->element_count; e++) {
        const struct element *element = &assembly->file->elements[e];
        const enum role role = role_of(assembly, element);
        struct member member;
        if (role == NO_ROLE)
            continue;
        if (!locate(assembly, e, &member)) {
            assembly->mesh->loose_count += element->group_count > 0;
            continue;
        }
        const int count = grouping->physical[role] ? element->group_count : 1;
        const int32_t *numbers = grouping->physical[role] ? element->groups : &element->entity;
        for (int g = 0; g < count; g++) {
            member.part = table_add(&grouping->groups, (int32_t[]){role, numbers[g]});
            grouping->members[grouping->member_count++] = member;
        }
    }
}

static struct group group_at(const struct grouping *grouping, int index)
{
    const struct gmsh_file *file = grouping->assembly->file;
    struct gmsh_mesh *mesh = grouping->assembly->mesh;
    const enum role role = grouping->groups.keys[2 * (size_t)index];
    const int32_t number = grouping->groups.keys[2 * (size_t)index + 1];
    const int32_t dim = mesh->coarse.shape->dim - (role == BOUNDARY);
    const int named =
        grouping->physical[role] ? table_find(&file->named_groups, (int32_t[]){dim, number}) : -1;
    char digits[16];
    snprintf(digits, sizeof digits, "%d", number);
    const char *name = named >= 0 ? file->names[named] : digits;
    return (struct group){pool_copy(&mesh->pool, name, strlen(name)), role, index};
}

static int compare_groups(const void *first, const void *second)
{
    const struct group *a = first;
    const struct group *b = second;
    const int order = strcmp(a->name, b->name);
    return order ? order : (int)a->role - (int)b->role;
}

/* Gmsh numbers each dimension apart. Where a region has a boundary's name, it becomes region-NAME. */
static bool rename_regions(struct assembly *assembly, struct group *groups, int count)
{
    const char *boundary = "";
    for (struct group *group = groups; group < groups + count; group++) {
        if (group->role == BOUNDARY)
            boundary = group->name;
        if (group->role == BOUNDARY || strcmp(group->name, boundary) != 0)
            continue;
        const size_t size = sizeof "region-" + strlen(boundary);
        char *name = pool_take(&assembly->mesh->pool, size, 1);
        if (!name)
            return refuse_for_memory(assembly);
        snprintf(name, size, "region-%s", boundary);
        group->name = name;
    }
    return true;
}

/* Makes one part for each name, and points the members at the parts. */
static bool name_parts(struct grouping *grouping, brio_mesh_part *parts)
{
    struct assembly *assembly = grouping->assembly;
    const int count = grouping->groups.count;
    struct group *groups = pool_take(&assembly->scratch, count, sizeof *groups);
    int32_t *part_of_group = pool_take(&assembly->scratch, count, sizeof *part_of_group);
    if (!groups || !part_of_group)
        return refuse_for_memory(assembly);
    for (int g = 0; g < count; g++) {
        groups[g] = group_at(grouping, g);
        if (!groups[g].name)
            return refuse_for_memory(assembly);
    }
    qsort(groups, count, sizeof *groups, compare_groups);
    if (!rename_regions(assembly, groups, count))
        return false;
    qsort(groups, count, sizeof *groups, compare_groups);

    int *part_count = &assembly->mesh->coarse.part_count;
    for (int g = 0; g < count; g++) {
        if (g == 0 || strcmp(groups[g].name, groups[g - 1].name) != 0)
            parts[(*part_count)++].name = groups[g].name;
        else if (groups[g].role != groups[g - 1].role)
            return refuse(assembly, "\"%.80s\" is both a region and a boundary. Rename one", groups[g].name);
        part_of_group[groups[g].index] = *part_count - 1;
    }
    for (size_t m = 0; m < grouping->member_count; m++)
        grouping->members[m].part = part_of_group[grouping->members[m].part];
    return true;
}

static int compare_members(const void *first, const void *second)
{
    const struct member *a = first;
    const struct member *b = second;
    return a->part != b->part   ? a->part - b->part
           : a->cell != b->cell ? a->cell - b->cell
                                : a->face - b->face;
}

static bool fill_parts(struct grouping *grouping, brio_mesh_part *parts)
{
    struct pool *pool = &grouping->assembly->mesh->pool;
    int64_t *cells = pool_take(pool, grouping->member_count, sizeof *cells);
    int *faces = pool_take(pool, grouping->member_count, sizeof *faces);
    if (!cells || !faces)
        return refuse_for_memory(grouping->assembly);
    qsort(grouping->members, grouping->member_count, sizeof *grouping->members, compare_members);
    for (size_t m = 0; m < grouping->member_count; m++) {
        const struct member *member = &grouping->members[m];
        if (m > 0 && compare_members(member, member - 1) == 0)
            continue;
        brio_mesh_part *part = &parts[member->part];
        if (part->count++ == 0) {
            part->cells = cells;
            part->faces = member->face < 0 ? NULL : faces;
        }
        *cells++ = member->cell;
        *faces++ = member->face;
    }
    return true;
}

bool name_groups(struct assembly *assembly)
{
    struct grouping grouping = {.assembly = assembly};
    if (!make_room(&grouping))
        return false;
    collect_members(&grouping);
    brio_mesh_part *parts = pool_take(&assembly->mesh->pool, grouping.groups.count, sizeof *parts);
    if (!parts)
        return refuse_for_memory(assembly);
    assembly->mesh->coarse.parts = parts;
    return name_parts(&grouping, parts) && fill_parts(&grouping, parts);
}
