/* Turns the groups of points, and in 3D of curves, into the mesh's marks. */
#include "labels.h"

#include <stdlib.h>
#include <string.h>

/* A group two or three dimensions below the cells. */
struct small_group {
    int dim;
    int32_t number;
    bool is_loose; /* one of its elements is no vertex or edge of a cell */
    int64_t count;
    int64_t *ends;
};

/* A group's wish for a word. The lowest rank gets it: names before numbers, and curves before points. */
struct claim {
    const char *text;
    int rank;
    const struct small_group *group;
};

struct marking {
    struct assembly *assembly;
    struct table numbers; /* of the groups, by dimension and number */
    struct small_group *groups;
    struct table pieces; /* their points and lines, by vertex set */
    bool *is_in_cell;    /* for each piece */
};

enum { CLAIMS_OF_A_GROUP = 4 };

static bool is_small(const struct assembly *assembly, const struct element *element)
{
    return element->kind->shape->dim < assembly->cell_dim - 1;
}

/* Nodes that are no cell's vertex have the number -1. */
static void find_ends(const struct assembly *assembly, const struct element *element, int64_t ends[2])
{
    ends[0] = assembly->vertex_plus_one[assembly->same[element->nodes[0]]] - 1;
    ends[1] = assembly->vertex_plus_one[assembly->same[element->nodes[element->kind->shape->dim]]] - 1;
}

static void find_pieces_in_cells(struct marking *marking)
{
    const struct cell_mesh *mesh = marking->assembly->mesh;
    for (const struct cell *cell = mesh->cells; cell < mesh->cells + mesh->coarse.cell_count; cell++)
        for (int a = 0; a < cell->kind->shape->vertex_count; a++)
            for (int b = 0; b <= a; b++) {
                const int64_t ends[2] = {cell->vertices[a], cell->vertices[b]};
                const int piece = table_find(&marking->pieces, vertex_set(ends, all_of(2)).key);
                if (piece >= 0 && (a == b || is_edge(cell->kind->shape, a, b)))
                    marking->is_in_cell[piece] = true;
            }
}

static void count_members(struct marking *marking, const struct element *element)
{
    const int dim = element->kind->shape->dim;
    int64_t ends[2];
    find_ends(marking->assembly, element, ends);
    table_add(&marking->pieces, vertex_set(ends, all_of(2)).key);
    for (int g = 0; g < element->group_count; g++) {
        struct small_group *group =
            &marking->groups[table_add(&marking->numbers, (int32_t[]){dim, element->groups[g]})];
        *group = (struct small_group){.dim = dim, .number = element->groups[g], .count = group->count + 1};
    }
}

static bool store_members(struct marking *marking, const struct element *element)
{
    const int dim = element->kind->shape->dim;
    int64_t ends[2];
    find_ends(marking->assembly, element, ends);
    const int piece = table_find(&marking->pieces, vertex_set(ends, all_of(2)).key);
    for (int g = 0; g < element->group_count; g++) {
        struct small_group *group =
            &marking->groups[table_find(&marking->numbers, (int32_t[]){dim, element->groups[g]})];
        if (!group->ends) {
            group->ends = pool_take(&marking->assembly->mesh->pool, group->count, sizeof ends);
            group->count = 0;
        }
        if (!group->ends)
            return false;
        memcpy(&group->ends[2 * group->count++], ends, sizeof ends);
        group->is_loose |= !marking->is_in_cell[piece] || (dim == 1 && ends[0] == ends[1]);
    }
    return true;
}

static bool collect_groups(struct marking *marking, size_t capacity)
{
    struct assembly *assembly = marking->assembly;
    const struct element *first = assembly->listing->elements;
    const struct element *end = first + assembly->listing->element_count;
    marking->groups = pool_take(&assembly->scratch, capacity, sizeof *marking->groups);
    marking->is_in_cell = pool_take(&assembly->scratch, capacity, sizeof *marking->is_in_cell);
    if (!marking->groups || !marking->is_in_cell ||
        !table_init(&marking->numbers, &assembly->scratch, 2, (int64_t)capacity) ||
        !table_init(&marking->pieces, &assembly->scratch, 2, (int64_t)capacity))
        return false;
    for (const struct element *element = first; element < end; element++)
        if (is_small(assembly, element) && element->group_count > 0)
            count_members(marking, element);
    find_pieces_in_cells(marking);
    for (const struct element *element = first; element < end; element++)
        if (is_small(assembly, element) && !store_members(marking, element))
            return false;
    return true;
}

/* A group claims its name and its number, each also after "point-" or "curve-". Returns the next place for a
 * claim, or NULL if memory is short. */
static struct claim *add_claims(struct assembly *assembly, const struct small_group *group,
                                struct claim *claim)
{
    const char *name = listing_group_name(assembly->listing, group->dim, group->number);
    const char *prefix = group->dim == 0 ? "point-" : "curve-";
    char number[WORD_SIZE];
    snprintf(number, sizeof number, "%d", group->number);
    for (int c = 0; c < CLAIMS_OF_A_GROUP; c++) {
        const bool is_number = c % 2;
        if (is_number ? group->number <= UNNUMBERED : !name)
            continue;
        const char *text = joined(&assembly->mesh->pool, c < 2 ? "" : prefix, is_number ? number : name);
        if (!text)
            return NULL;
        *claim++ = (struct claim){text, 2 * c + (group->dim == 0), group};
    }
    return claim;
}

/* By text and rank, and a loose group first. */
static int compare_claims(const void *first, const void *second)
{
    const struct claim *a = first;
    const struct claim *b = second;
    const int order = strcmp(a->text, b->text);
    return order ? order : a->rank != b->rank ? a->rank - b->rank : b->group->is_loose - a->group->is_loose;
}

static bool grant_claims(const struct marking *marking, const struct labels *labels)
{
    struct assembly *assembly = marking->assembly;
    const size_t most = (size_t)marking->numbers.count * CLAIMS_OF_A_GROUP;
    struct claim *claims = pool_take(&assembly->scratch, most, sizeof *claims);
    brio_mesh_mark *marks = pool_take(&assembly->mesh->pool, most, sizeof *marks);
    struct claim *end = claims;
    for (int g = 0; end && g < marking->numbers.count; g++)
        end = add_claims(assembly, &marking->groups[g], end);
    if (!end || !marks)
        return false;
    qsort(claims, end - claims, sizeof *claims, compare_claims);
    assembly->mesh->coarse.marks = marks;
    const struct claim *winner = claims;
    for (const struct claim *claim = claims; claim < end; claim++) {
        if (strcmp(claim->text, winner->text) != 0)
            winner = claim;
        if (claim->rank == winner->rank && !winner->group->is_loose && !is_taken(labels, claim->text))
            marks[assembly->mesh->coarse.mark_count++] =
                (brio_mesh_mark){claim->text, claim->group->count, claim->group->ends};
    }
    return true;
}

bool mark_groups(struct assembly *assembly, const struct labels *labels)
{
    const struct listing *listing = assembly->listing;
    size_t capacity = 0;
    for (int e = 0; e < listing->element_count; e++)
        capacity += is_small(assembly, &listing->elements[e]) ? listing->elements[e].group_count : 0;
    /* Format 4.1 can put n elements in each of n groups with a file of size n. */
    if (capacity == 0 || capacity > listing->size + listing->element_count + 1000000)
        return true;
    struct marking marking = {.assembly = assembly};
    return (collect_groups(&marking, capacity) && grant_claims(&marking, labels)) ||
           refuse_for_memory(assembly);
}

static int compare_with_mark(const void *text, const void *mark)
{
    return strcmp(text, ((const brio_mesh_mark *)mark)->name);
}

bool is_mark(const brio_coarse_mesh *coarse, const char *text)
{
    return coarse->marks &&
           bsearch(text, coarse->marks, coarse->mark_count, sizeof *coarse->marks, compare_with_mark);
}
