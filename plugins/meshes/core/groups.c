/* Turns groups, or else entities, into regions and boundaries. */
#include "labels.h"

#include <stdlib.h>
#include <string.h>

/* A cell of a region, or a face of a boundary. */
struct member {
    int32_t part; /* at first the index of its group */
    int32_t cell;
    int32_t face; /* -1 in a region */
};

struct grouping {
    struct assembly *assembly;
    bool physical[2];    /* whether any element of a role is in a group */
    struct table groups; /* by role and number */
    size_t member_count;
    struct member *members;
};

static enum role role_of(const struct assembly *assembly, const struct element *element)
{
    const int below = assembly->cell_dim - element->kind->shape->dim;
    return below == 0 ? REGION : below == 1 ? BOUNDARY : NO_ROLE;
}

/* False if the element is no cell's face. A face between two cells goes to the earlier in the file. */
static bool locate(const struct assembly *assembly, int e, struct member *member)
{
    const struct element *element = &assembly->listing->elements[e];
    const struct vertex_set set = element_vertices(assembly, element);
    if (role_of(assembly, element) == REGION) {
        *member = (struct member){.cell = assembly->rank[table_find(&assembly->cells, set.key)], .face = -1};
        return true;
    }
    const int face = table_find(&assembly->joints.faces, set.key);
    if (face < 0 || element->kind->shape->vertex_count > assembly->joints.faces.width)
        return false;
    if (element->is_only_if_outer && assembly->joints.cells[face][1] >= 0)
        return false;
    const int cell = assembly->joints.cells[face][0];
    *member = (struct member){.cell = assembly->rank[cell],
                              .face = face_with(assembly->shapes[cell], vertices_in(assembly, cell), &set)};
    return true;
}

static bool make_room(struct grouping *grouping)
{
    struct assembly *assembly = grouping->assembly;
    const struct listing *listing = assembly->listing;
    size_t capacity = 0;
    for (const struct element *element = listing->elements;
         element < listing->elements + listing->element_count; element++) {
        const enum role role = role_of(assembly, element);
        if (role == NO_ROLE)
            continue;
        grouping->physical[role] |= element->group_count > 0;
        capacity += element->group_count > 0 ? element->group_count : 1;
    }
    /* Format 4.1 can put n elements in each of n groups with a file of size n. */
    if (capacity > listing->size + listing->element_count + 1000000) {
        listing_fail(assembly->listing,
                     "the physical groups have %zu members in all. Put each entity in fewer groups",
                     capacity);
        return false;
    }
    grouping->members = pool_take(&assembly->scratch, capacity, sizeof *grouping->members);
    if (grouping->members && table_init(&grouping->groups, &assembly->scratch, 2, (int64_t)capacity))
        return true;
    refuse_for_memory(assembly);
    return false;
}

static void collect_members(struct grouping *grouping)
{
    struct assembly *assembly = grouping->assembly;
    for (int e = 0; e < assembly->listing->element_count; e++) {
        const struct element *element = &assembly->listing->elements[e];
        const enum role role = role_of(assembly, element);
        struct member member;
        if (role == NO_ROLE)
            continue;
        if (!locate(assembly, e, &member)) {
            assembly->mesh->loose_count += element->group_count > 0 && !element->is_only_if_outer;
            continue;
        }
        const int count = grouping->physical[role] ? element->group_count : element->entity != NO_ENTITY;
        const int32_t *numbers = grouping->physical[role] ? element->groups : &element->entity;
        for (int g = 0; g < count; g++) {
            member.part = table_add(&grouping->groups, (int32_t[]){role, numbers[g]});
            grouping->members[grouping->member_count++] = member;
        }
    }
}

static int compare_members(const void *first, const void *second)
{
    const struct member *a = first;
    const struct member *b = second;
    return a->part != b->part   ? a->part - b->part
           : a->cell != b->cell ? a->cell - b->cell
                                : a->face - b->face;
}

/* Sorts the members by group, and returns the groups in the order of their table, or NULL. */
static struct group *describe_groups(struct grouping *grouping)
{
    struct assembly *assembly = grouping->assembly;
    const struct listing *listing = assembly->listing;
    struct group *groups = pool_take(&assembly->scratch, grouping->groups.count, sizeof *groups);
    if (!groups)
        return NULL;
    for (int g = 0; g < grouping->groups.count; g++) {
        const enum role role = grouping->groups.keys[2 * (size_t)g];
        const int32_t number = grouping->groups.keys[2 * (size_t)g + 1];
        const int32_t dim = assembly->cell_dim - (role == BOUNDARY);
        groups[g] = (struct group){.role = role, .number = number};
        if (grouping->physical[role])
            groups[g].name = listing_group_name(listing, dim, number);
    }
    qsort(grouping->members, grouping->member_count, sizeof *grouping->members, compare_members);
    for (size_t m = 0; m < grouping->member_count; m++) {
        struct group *group = &groups[grouping->members[m].part];
        if (group->member_count++ == 0)
            group->first_member = m;
    }
    return groups;
}

/* Makes one part for each text of a label, and gives it copies of its groups' members. */
static bool name_parts(struct grouping *grouping, const struct labels *labels, brio_mesh_part *parts)
{
    struct assembly *assembly = grouping->assembly;
    size_t total = 0;
    for (int i = 0; i < labels->count; i++)
        total += labels->all[i].group->member_count;
    struct member *copies = pool_take(&assembly->scratch, total, sizeof *copies);
    if (!copies)
        return refuse_for_memory(assembly);

    int part_count = 0;
    struct member *copy = copies;
    for (int i = 0; i < labels->count; i++) {
        const struct label *label = &labels->all[i];
        if (i == 0 || strcmp(label->text, label[-1].text) != 0)
            parts[part_count++].name = label->text;
        for (size_t m = 0; m < label->group->member_count; m++, copy++) {
            *copy = grouping->members[label->group->first_member + m];
            copy->part = part_count - 1;
        }
    }
    assembly->mesh->coarse.part_count = part_count;
    grouping->members = copies;
    grouping->member_count = total;
    return true;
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
    const struct group *groups = describe_groups(&grouping);
    if (!groups)
        return refuse_for_memory(assembly);
    struct labels labels;
    if (!label_groups(assembly, groups, grouping.groups.count, &labels))
        return false;
    brio_mesh_part *parts = pool_take(&assembly->mesh->pool, labels.count, sizeof *parts);
    if (!parts)
        return refuse_for_memory(assembly);
    assembly->mesh->coarse.parts = parts;
    return name_parts(&grouping, &labels, parts) && fill_parts(&grouping, parts);
}
