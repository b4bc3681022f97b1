/* The names by which a problem file can call the groups of a Gmsh file. */
#include "labels.h"

#include <stdlib.h>
#include <string.h>

/* The kernel's name for the whole outside of a mesh, unless a boundary has it. */
static const char outside[] = "boundary";

static const char *const prefixes[] = {[BOUNDARY] = "boundary-", [REGION] = "region-"};

enum { MOST_LABELS_OF_A_GROUP = 3, NUMBER_SIZE = 32 };

/* By text, and a boundary before a region. */
static int compare_labels(const void *first, const void *second)
{
    const struct label *a = first;
    const struct label *b = second;
    const int order = strcmp(a->text, b->text);
    return order ? order : (int)a->group->role - (int)b->group->role;
}

static int compare_with_text(const void *text, const void *label)
{
    return strcmp(text, ((const struct label *)label)->text);
}

/* A group whose main label is this text, or NULL. */
static const struct group *owner_of(const struct labels *labels, const char *text)
{
    const struct label *label =
        bsearch(text, labels->all, labels->main_count, sizeof *label, compare_with_text);
    return label ? label->group : NULL;
}

/* NULL if memory is short. */
static const char *joined(struct pool *pool, const char *prefix, const char *rest)
{
    const size_t size = strlen(prefix) + strlen(rest) + 1;
    char *text = pool_take(pool, size, 1);
    if (text)
        snprintf(text, size, "%s%s", prefix, rest);
    return text;
}

static bool add_label(struct assembly *assembly, struct labels *labels, const struct group *group,
                      const char *text)
{
    const char *copy = pool_copy(&assembly->mesh->pool, text, strlen(text));
    if (!copy)
        return refuse_for_memory(assembly);
    labels->all[labels->count++] = (struct label){copy, group};
    return true;
}

/* Gmsh numbers each dimension apart. Where a region has a boundary's label, it becomes region-NAME. */
static bool rename_regions(struct assembly *assembly, struct labels *labels)
{
    const char *boundary = "";
    for (struct label *label = labels->all; label < labels->all + labels->count; label++) {
        if (label->group->role == BOUNDARY)
            boundary = label->text;
        else if (strcmp(label->text, boundary) == 0)
            label->text = joined(&assembly->mesh->pool, prefixes[REGION], boundary);
        if (!label->text)
            return refuse_for_memory(assembly);
    }
    return true;
}

static bool add_main_labels(struct assembly *assembly, const struct group *groups, int count,
                            struct labels *labels)
{
    for (const struct group *group = groups; group < groups + count; group++) {
        char number[NUMBER_SIZE];
        snprintf(number, sizeof number, "%d", group->number);
        if (!add_label(assembly, labels, group, group->name ? group->name : number))
            return false;
    }
    labels->main_count = count;
    qsort(labels->all, count, sizeof *labels->all, compare_labels);
    if (!rename_regions(assembly, labels))
        return false;
    qsort(labels->all, count, sizeof *labels->all, compare_labels);
    for (const struct label *label = labels->all + 1; label < labels->all + count; label++)
        if (label->group->role != label[-1].group->role && strcmp(label->text, label[-1].text) == 0)
            return refuse(assembly, "\"%.80s\" is both a region and a boundary. Rename one", label->text);
    return true;
}

/* A named group also goes by its number N. If N is another group's main label, or this is a region and
 * a boundary has the number too, it goes by boundary-N or region-N. */
static bool add_number(struct assembly *assembly, struct labels *labels, const struct group *group,
                       const struct table *boundary_numbers)
{
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%d", group->number);
    const struct group *owner = owner_of(labels, text);
    if (owner == group)
        return true;
    if (owner || (group->role == REGION && table_find(boundary_numbers, &group->number) >= 0))
        snprintf(text, sizeof text, "%s%d", prefixes[group->role], group->number);
    if (owner_of(labels, text))
        return true;
    if (owner && owner->role == REGION && group->role == BOUNDARY)
        remark(assembly,
               "%d means a region. For the boundary of that number, \"%.80s\", write its name or %s",
               group->number, group->name, text);
    return add_label(assembly, labels, group, text);
}

static bool add_aliases(struct assembly *assembly, struct labels *labels)
{
    const struct label *end = labels->all + labels->main_count;
    struct table boundary_numbers;
    if (!table_init(&boundary_numbers, &assembly->scratch, 1, labels->main_count))
        return refuse_for_memory(assembly);
    for (const struct label *label = labels->all; label < end; label++)
        if (label->group->role == BOUNDARY)
            table_add(&boundary_numbers, &label->group->number);

    for (const struct label *label = labels->all; label < end; label++) {
        const struct group *group = label->group;
        if (group->name && !add_number(assembly, labels, group, &boundary_numbers))
            return false;
        const bool is_hidden = group->role == REGION && strcmp(label->text, outside) == 0;
        if (is_hidden && !owner_of(labels, "region-boundary") &&
            !add_label(assembly, labels, group, "region-boundary"))
            return false;
    }
    qsort(labels->all + labels->main_count, labels->count - labels->main_count, sizeof *labels->all,
          compare_labels);
    return true;
}

/* Only a boundary takes the name from the whole outside. */
static void remark_on_outside(struct assembly *assembly, const struct labels *labels)
{
    const struct group *owner = owner_of(labels, outside);
    if (owner && owner->role == REGION)
        remark(assembly, "\"on = boundary\" means the whole outside. For the region of that name, write "
                         "region-boundary");
    for (int n = 0; !owner && n < assembly->file->named_groups.count; n++)
        if (strcmp(assembly->file->names[n], outside) == 0)
            remark(assembly, "\"on = boundary\" means the whole outside, since the group of that name has "
                             "no cells or faces");
}

/* Whether the text has commas, and each piece between them is a label. */
static bool is_list_of_labels(const struct labels *labels, const char *text)
{
    if (!strchr(text, ','))
        return false;
    for (text += strspn(text, ", "); *text; text += strspn(text, ", ")) {
        const size_t length = strcspn(text, ",");
        char piece[WORD_SIZE];
        snprintf(piece, sizeof piece, "%.*s", (int)length, text);
        for (size_t end = strlen(piece); piece[end - 1] == ' '; end--)
            piece[end - 1] = '\0';
        const struct label *aliases = labels->all + labels->main_count;
        if (!owner_of(labels, piece) &&
            !bsearch(piece, aliases, labels->count - labels->main_count, sizeof *aliases, compare_with_text))
            return false;
        text += length;
    }
    return true;
}

bool label_groups(struct assembly *assembly, const struct group *groups, int count, struct labels *labels)
{
    *labels = (struct labels){0};
    labels->all = pool_take(&assembly->scratch, count, MOST_LABELS_OF_A_GROUP * sizeof *labels->all);
    if (!labels->all)
        return refuse_for_memory(assembly);
    if (!add_main_labels(assembly, groups, count, labels) || !add_aliases(assembly, labels))
        return false;
    remark_on_outside(assembly, labels);
    for (const struct label *label = labels->all; label < labels->all + count; label++)
        if (is_list_of_labels(labels, label->text))
            remark(assembly,
                   "\"%.80s\" alone means a list of other groups. For the group of that name, put a comma "
                   "after the closing quote",
                   label->text);
    return true;
}
