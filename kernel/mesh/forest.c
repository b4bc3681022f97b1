/* Growing a forest, and moving about in it. */
#include "mesh/forest.h"

#include "base/limits.h"

#include <math.h>
#include <string.h>

typedef struct {
    BrioForest *forest;
    BrioKeyTable *midpoints; /* an edge or a face -> the vertex in its middle */
    guint next_split;
} Growth;

/* The key with its vertices replaced by their images, if they all have one. */
static bool take_image(const GArray *images, const BrioKey *key, BrioKey *image)
{
    for (int i = 0; i < key->count; i++)
        if (g_array_index(images, int, key->vertices[i]) < 0)
            return false;
    *image = brio_key_renumber(key, (const int *)images->data);
    return true;
}

static int add_vertex(BrioForest *forest)
{
    const int none = -1;
    for (guint pair = 0; pair < forest->images->len; pair++)
        g_array_append_val(forest->images->pdata[pair], none);
    return forest->vertex_count++;
}

/* The vertex in the middle of an edge or a face. Its images are made with it, though no cell may
 * have them yet. */
static int midpoint(Growth *growth, const BrioKey *key)
{
    BrioForest *forest = growth->forest;
    const int vertex = brio_key_table_add(growth->midpoints, key, forest->vertex_count);
    if (vertex < forest->vertex_count)
        return vertex;
    add_vertex(forest);
    for (guint pair = 0; pair < forest->images->len; pair++) {
        BrioKey image;
        if (take_image(forest->images->pdata[pair], key, &image)) {
            const int repeated = midpoint(growth, &image);
            g_array_index((GArray *)forest->images->pdata[pair], int, vertex) = repeated;
        }
    }
    return vertex;
}

static void split(Growth *growth, int parent)
{
    BrioForest *forest = growth->forest;
    const BrioCell *cell = brio_branch_cell(forest, parent);
    const int corners = cell->shape.vertex_count;
    const size_t stride = forest->coarse->most_vertices;
    const int *outer = forest->vertices + parent * stride;
    int made[1 << BRIO_MAX_VERTICES];
    memset(made, -1, sizeof(int) << corners);
    for (int v = 0; v < corners; v++)
        made[1 << v] = outer[v];

    BrioBranch *above = &forest->branches[parent];
    above->first_child = forest->branch_count;
    for (int c = 0; c < cell->shape.child_count; c++) {
        const int index = forest->branch_count++;
        BrioBranch *child = &forest->branches[index];
        *child = (BrioBranch){parent,           -1,           above->root, -1,
                              above->level + 1, above->shape, (guint8)c,   {-1, -1, -1, -1, -1, -1}};
        for (int face = 0; face < cell->shape.face_count; face++)
            child->root_faces[face] =
                cell->parent_faces[c][face] < 0 ? -1 : above->root_faces[cell->parent_faces[c][face]];
        for (int v = 0; v < corners; v++) {
            const unsigned mask = cell->shape.children[c][v];
            if (made[mask] < 0) {
                const BrioKey pattern = brio_key_pattern(mask, NULL, 0);
                const BrioKey key = brio_key_renumber(&pattern, outer);
                made[mask] = mask == cell->all_vertices ? add_vertex(forest) : midpoint(growth, &key);
            }
            forest->vertices[index * stride + v] = made[mask];
        }
    }
}

static bool grow(Growth *growth, int index)
{
    BrioForest *forest = growth->forest;
    BrioBranch *branch = &forest->branches[index];
    if (growth->next_split == forest->splits->len)
        return false;
    if (!forest->splits->data[growth->next_split++]) {
        branch->cell = forest->cell_count;
        forest->leaves[forest->cell_count++] = index;
        forest->is_even &= branch->level == forest->branches[forest->leaves[0]].level;
        return true;
    }
    const int child_count = brio_branch_cell(forest, index)->shape.child_count;
    if (branch->level == BRIO_MAX_LEVEL || child_count == 0 ||
        forest->branch_count + child_count > (int)forest->splits->len)
        return false;
    split(growth, index);
    for (int c = 0; c < child_count; c++)
        if (!grow(growth, branch->first_child + c))
            return false;
    return true;
}

static BrioForest *plant(const BrioCoarse *coarse, GByteArray *splits, int cell_count)
{
    const int corners = coarse->most_vertices;
    BrioForest *forest = g_new0(BrioForest, 1);
    forest->coarse = coarse;
    forest->splits = g_byte_array_ref(splits);
    forest->is_even = true;
    forest->leaves = g_new(int, cell_count);
    forest->branches = g_new(BrioBranch, splits->len);
    forest->vertices = g_new(int, (size_t)splits->len *corners);
    forest->vertex_count = coarse->vertex_count;
    memcpy(forest->vertices, coarse->cell_vertices, (size_t)coarse->cell_count * corners * sizeof(int));
    for (int root = 0; root < coarse->cell_count; root++) {
        BrioBranch *branch = &forest->branches[forest->branch_count++];
        *branch = (BrioBranch){
            .parent = -1, .first_child = -1, .root = root, .cell = -1, .shape = coarse->cell_shapes[root]};
        for (int face = 0; face < BRIO_MAX_FACES; face++)
            branch->root_faces[face] =
                (gint8)(face < brio_coarse_cell(coarse, root)->shape.face_count ? face : -1);
    }

    forest->images = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint pair = 0; pair < coarse->images->len; pair++)
        g_ptr_array_add(forest->images,
                        g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(int)),
                                            coarse->images->pdata[pair], coarse->vertex_count));
    return forest;
}

static bool within_limit(double cell_count, GError **error)
{
    return cell_count <= BRIO_MAX_CELLS ||
           brio_refuse(error, NULL, "that makes %.4g cells, over the limit of %d. Refine less.", cell_count,
                       BRIO_MAX_CELLS);
}

BrioForest *brio_forest_new(const BrioCoarse *coarse, GByteArray *splits, GError **error)
{
    gint64 cell_count = 0;
    for (guint branch = 0; branch < splits->len; branch++)
        cell_count += !splits->data[branch];
    if (!within_limit((double)cell_count, error))
        return NULL;

    BrioForest *forest = cell_count >= coarse->cell_count ? plant(coarse, splits, (int)cell_count) : NULL;
    g_autoptr(BrioKeyTable) midpoints = brio_key_table_new();
    Growth growth = {forest, midpoints, 0};
    bool fits = forest != NULL;
    for (int root = 0; fits && root < coarse->cell_count; root++)
        fits = grow(&growth, root);
    if (fits && growth.next_split == splits->len)
        return forest;
    brio_forest_free(forest);
    brio_refuse(error, NULL, "its refinement does not fit the coarse mesh.");
    return NULL;
}

static void append_even(GByteArray *splits, int child_count, int levels)
{
    const guint8 is_split = levels > 0 && child_count > 0;
    g_byte_array_append(splits, &is_split, 1);
    for (int c = 0; is_split && c < child_count; c++)
        append_even(splits, child_count, levels - 1);
}

BrioForest *brio_forest_new_even(const BrioCoarse *coarse, int level, GError **error)
{
    if (!within_limit(ldexp(coarse->cell_count, level * coarse->cell_dim), error))
        return NULL;
    g_autoptr(GByteArray) splits = g_byte_array_new();
    for (int root = 0; root < coarse->cell_count; root++)
        append_even(splits, brio_coarse_cell(coarse, root)->shape.child_count, level);
    return brio_forest_new(coarse, splits, error);
}

void brio_forest_free(BrioForest *forest)
{
    if (!forest)
        return;
    g_free(forest->branches);
    g_free(forest->vertices);
    g_free(forest->leaves);
    g_byte_array_unref(forest->splits);
    g_ptr_array_unref(forest->images);
    g_free(forest);
}

static void append_adapted(const BrioForest *forest, int index, const gint8 *marks, GByteArray *splits)
{
    const BrioBranch *branch = &forest->branches[index];
    const int child_count = brio_branch_cell(forest, index)->shape.child_count;
    if (branch->cell >= 0) {
        append_even(splits, child_count, marks[branch->cell]);
        return;
    }
    guint8 stays_split = 0;
    for (int c = 0; c < child_count; c++) {
        const int cell = forest->branches[branch->first_child + c].cell;
        stays_split |= cell < 0 || marks[cell] >= 0;
    }
    g_byte_array_append(splits, &stays_split, 1);
    for (int c = 0; stays_split && c < child_count; c++)
        append_adapted(forest, branch->first_child + c, marks, splits);
}

GByteArray *brio_forest_adapted_splits(const BrioForest *forest, const gint8 *marks)
{
    GByteArray *splits = g_byte_array_new();
    for (int root = 0; root < forest->coarse->cell_count; root++)
        append_adapted(forest, root, marks, splits);
    return splits;
}

/* They cross each seam on which they all lie. */
void brio_forest_vertices(const BrioForest *forest, int branch, unsigned vertices, bool periodic,
                          int *numbers)
{
    const int count = forest->coarse->most_vertices;
    memcpy(numbers, forest->vertices + (size_t)branch * count, count * sizeof(int));
    for (guint pair = 0; periodic && pair < forest->images->len; pair++) {
        const int *images = (const int *)((GArray *)forest->images->pdata[pair])->data;
        bool on_seam = true;
        for (int v = 0; v < count; v++)
            on_seam &= !brio_has_bit(vertices, v) || images[numbers[v]] >= 0;
        for (int v = 0; on_seam && v < count; v++)
            numbers[v] = brio_has_bit(vertices, v) ? images[numbers[v]] : -1;
    }
}

BrioKey brio_forest_key(const BrioForest *forest, int branch, const BrioKey *pattern, bool periodic)
{
    BrioKey key =
        brio_key_renumber(pattern, forest->vertices + (size_t)branch * forest->coarse->most_vertices);
    for (guint pair = 0; periodic && pair < forest->images->len; pair++)
        take_image(forest->images->pdata[pair], &key, &key);
    return key;
}

bool brio_forest_turn(const BrioForest *forest, int branch, const BrioKey *pattern, BrioAffine *turn)
{
    BrioKey key = brio_forest_key(forest, branch, pattern, false);
    *turn = brio_identity;
    for (guint pair = 0; pair < forest->images->len; pair++) {
        const BrioAffine *seam = &g_array_index(forest->coarse->turns, BrioAffine, pair);
        const BrioKey before = key;
        if (!take_image(forest->images->pdata[pair], &before, &key))
            continue;
        if (memcmp(&before, &key, sizeof key) == 0) {
            *turn = *seam;
            return true;
        }
        *turn = brio_affine_compose(turn, seam);
    }
    return false;
}

BrioAffine brio_forest_map_to_root(const BrioForest *forest, int cell)
{
    BrioAffine map = brio_identity;
    for (const BrioBranch *at = brio_forest_leaf(forest, cell); at->parent >= 0;
         at = &forest->branches[at->parent])
        map = brio_affine_compose(&forest->coarse->shapes[at->shape].to_parent[at->child], &map);
    return map;
}

unsigned brio_forest_membership(const BrioForest *forest, const BrioSubdomain *subdomain, int cell)
{
    const BrioBranch *leaf = brio_forest_leaf(forest, cell);
    const unsigned of_root = subdomain->members[leaf->root];
    if (!subdomain->of_faces || !of_root)
        return of_root;
    unsigned faces = 0;
    for (int face = 0; face < forest->coarse->most_faces; face++)
        if (leaf->root_faces[face] >= 0 && of_root >> leaf->root_faces[face] & 1)
            faces |= 1U << face;
    return faces;
}

GArray *brio_forest_cells(const BrioForest *forest, const BrioSubdomain *subdomain, int face)
{
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(int));
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(forest, subdomain, cell);
        if (face < 0 ? membership != 0 : brio_has_bit(membership, face))
            g_array_append_val(cells, cell);
    }
    return cells;
}

int *brio_forest_match(const BrioForest *forest, const BrioForest *other)
{
    int *match = g_new(int, forest->branch_count);
    for (int index = 0; index < forest->branch_count; index++) {
        const BrioBranch *branch = &forest->branches[index];
        const int above = branch->parent < 0 ? index : match[branch->parent];
        const int first_child = branch->parent < 0 ? -1 : other->branches[above].first_child;
        match[index] = first_child < 0 ? above : first_child + branch->child;
    }
    return match;
}

int brio_forest_descend(const BrioForest *forest, int branch, const double local[3], BrioAffine *map)
{
    const BrioCell *shape = brio_branch_cell(forest, branch);
    const BrioBranch *there = &forest->branches[branch];
    while (there->cell < 0) {
        int best = 0;
        double deepest = -INFINITY;
        for (int c = 0; c < shape->shape.child_count; c++) {
            double inner[3];
            brio_affine_apply(map, local, inner);
            brio_affine_apply(&shape->to_child[c], inner, inner);
            const double depth = brio_cell_depth(shape, inner);
            best = depth > deepest ? c : best;
            deepest = MAX(deepest, depth);
        }
        *map = brio_affine_compose(&shape->to_child[best], map);
        there = &forest->branches[there->first_child + best];
    }
    return there->cell;
}

int brio_forest_cross(const BrioForest *forest, const BrioForest *other, const int *match, int cell,
                      const double local[3], BrioAffine *map)
{
    const int there = match[forest->leaves[cell]];
    *map = brio_identity;
    for (const BrioBranch *at = brio_forest_leaf(forest, cell); at->level > other->branches[there].level;
         at = &forest->branches[at->parent])
        *map = brio_affine_compose(&brio_forest_cell(forest, cell)->to_parent[at->child], map);
    return brio_forest_descend(other, there, local, map);
}
