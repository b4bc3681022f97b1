/* The names by which a problem file can call the groups of a listing. */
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

const char *joined(struct pool *pool, const char *prefix, const char *rest)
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

/* Each dimension has its own groups. Where a region has a boundary's label, it becomes region-NAME. */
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
            return listing_fail(assembly->listing, "\"%.80s\" is both a region and a boundary. Rename one",
                                label->text);
    return true;
}

/* A named group also goes by its number N. If N is another group's main label, or this is a region and
 * a boundary has the number too, it goes by boundary-N or region-N. */
static bool add_number(struct assembly *assembly, struct labels *labels, const struct group *group,
                       const struct table *boundary_numbers)
{
    char number[NUMBER_SIZE];
    snprintf(number, sizeof number, "%d", group->number);
    char text[NUMBER_SIZE];
    memcpy(text, number, sizeof text);
    const struct group *owner = owner_of(labels, number);
    if (owner == group)
        return true;
    if (owner || (group->role == REGION && table_find(boundary_numbers, &group->number) >= 0))
        snprintf(text, sizeof text, "%s%d", prefixes[group->role], group->number);
    if (owner_of(labels, text))
        return true;
    if (owner && owner->role == REGION && group->role == BOUNDARY)
        note(assembly, number,
             "%d means a region. For the boundary of that number, \"%.80s\", write its name or %s. For the "
             "region, write region-%d.",
             group->number, group->name, text, group->number);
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
        if (group->name && group->number > UNNUMBERED &&
            !add_number(assembly, labels, group, &boundary_numbers))
            return false;
        char alias[NUMBER_SIZE];
        snprintf(alias, sizeof alias, "%s%d", prefixes[REGION], group->number);
        const bool shares_number =
            group->role == REGION && !group->name && table_find(&boundary_numbers, &group->number) >= 0;
        if (shares_number && !owner_of(labels, alias) && !add_label(assembly, labels, group, alias))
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
static void note_outside(struct assembly *assembly, const struct labels *labels)
{
    const struct group *owner = owner_of(labels, outside);
    if (owner && owner->role == REGION)
        note(assembly, outside,
             "\"on = boundary\" means the whole outside. For the region of that name, write "
             "region-boundary; for the outside, list its groups.");
    for (int n = 0; !owner && n < assembly->listing->named_groups.count; n++)
        if (strcmp(assembly->listing->group_names[n], outside) == 0)
            note(assembly, outside,
                 "\"on = boundary\" means the whole outside, since the group of that name has "
                 "no cells or faces. For points, write point-boundary; for the outside, list its groups.");
}

static bool is_label(const struct labels *labels, const char *text)
{
    const struct label *aliases = labels->all + labels->main_count;
    return owner_of(labels, text) ||
           bsearch(text, aliases, labels->count - labels->main_count, sizeof *aliases, compare_with_text);
}

bool is_taken(const struct labels *labels, const char *text)
{
    return is_label(labels, text) || strcmp(text, outside) == 0;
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
        if (!is_label(labels, piece))
            return false;
        text += length;
    }
    return true;
}

/* The first element of a group, or NULL. */
static const struct element *first_in_group(const struct listing *listing, int dim, int32_t number)
{
    for (const struct element *element = listing->elements;
         element < listing->elements + listing->element_count; element++)
        for (int g = 0; (dim < 0 || element->kind->shape->dim == dim) && g < element->group_count; g++)
            if (element->groups[g] == number)
                return element;
    return NULL;
}

/* Says why a group that the file names is no region, boundary or mark. */
static void note_unusable(struct assembly *assembly, const char *name, int dim, int32_t number)
{
    const struct element *element = first_in_group(assembly->listing, dim, number);
    const struct advice *advice = assembly->listing->advice;
    if (!element) {
        note(assembly, name, "The file names that group but has no elements in it. %s", advice->empty_group);
    } else if (element->kind->shape->dim == 0) {
        const double *x = assembly->listing->coordinates[element->nodes[0]];
        char point[WORD_SIZE] = "";
        for (int k = 0; k < assembly->mesh->coarse.dim; k++)
            snprintf(point + strlen(point), sizeof point - strlen(point), "%s%.15g", k ? ", " : "", x[k]);
        note(assembly, name,
             "That group has a point that is no vertex of a cell. %s, or write \"at = %s\" for its first.",
             advice->loose_point, point);
    } else {
        note(assembly, name, "That group has elements that are no faces or edges of cells. %s",
             advice->loose_group);
    }
}

bool label_groups(struct assembly *assembly, const struct group *groups, int count, struct labels *labels)
{
    *labels = (struct labels){0};
    labels->all = pool_take(&assembly->scratch, count, MOST_LABELS_OF_A_GROUP * sizeof *labels->all);
    if (!labels->all)
        return refuse_for_memory(assembly);
    if (!add_main_labels(assembly, groups, count, labels) || !add_aliases(assembly, labels) ||
        !mark_groups(assembly, labels))
        return false;
    note_outside(assembly, labels);
    for (const struct label *label = labels->all; label < labels->all + count; label++)
        if (is_list_of_labels(labels, label->text))
            note(assembly, label->text,
                 "\"%.80s\" alone means a list of other groups. For the group of that name, put a comma "
                 "after the closing quote.",
                 label->text);
    const struct listing *listing = assembly->listing;
    for (size_t n = 0;
         n < (size_t)listing->named_groups.count && assembly->mesh->coarse.note_count < MOST_NOTES; n++)
        if (!is_taken(labels, listing->group_names[n]) &&
            !is_mark(&assembly->mesh->coarse, listing->group_names[n]))
            note_unusable(assembly, listing->group_names[n], listing->named_groups.keys[2 * n],
                          listing->named_groups.keys[2 * n + 1]);
    return true;
}
