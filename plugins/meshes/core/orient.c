/* Finds which cells must be mirrored, and refuses those that are unsound or overlap. */
#include "assemble.h"

#include <inttypes.h>

static enum handedness judge(const struct assembly *assembly, const struct element *element)
{
    const struct kind *kind = element->kind;
    const int dim = assembly->mesh->coarse.dim;
    double(*coordinates)[3] = assembly->listing->coordinates;
    double surpluses[MAX_NODES][3];
    for (int n = 0; n < kind->node_count; n++)
        for (int k = 0; k < 3; k++)
            surpluses[n][k] =
                k < dim ? coordinates[element->nodes[n]][k] - coordinates[element->nodes[0]][k] : 0;
    take_surpluses(kind, surpluses);
    double tangents[BRIO_MAX_VERTICES][3][3];
    for (int v = 0; v < kind->shape->vertex_count; v++)
        for (int k = 0; k < kind->shape->dim; k++)
            weighted_sum(kind->node_count, &kind->slopes[(3 * v + k) * kind->node_count], surpluses,
                         tangents[v][k]);
    return handedness(kind->shape->dim, dim, kind->shape->vertex_count, tangents);
}

static bool judge_cells(struct assembly *assembly)
{
    for (int cell = 0; cell < assembly->cell_count; cell++) {
        const struct element *element = element_of(assembly, cell);
        const enum handedness verdict = judge(assembly, element);
        if (verdict == TWISTED || verdict == DEGENERATE)
            return listing_fail(
                assembly->listing, "element %" PRIu64 " is %s. Mesh again, more finely there%s", element->tag,
                verdict == TWISTED ? "twisted: a bow-tie, or folded at a corner" : "degenerate: it is flat",
                element->kind->order > 1 ? assembly->listing->advice->folded_curved_cell : "");
        assembly->mirror[cell] = verdict == LEFT_HANDED;
    }
    return true;
}

static bool check_joints(struct assembly *assembly)
{
    const bool embedded = assembly->cell_dim < assembly->mesh->coarse.dim;
    assembly->joints = (struct joints){.shapes = assembly->shapes,
                                       .stride = assembly->stride,
                                       .cell_count = assembly->cell_count,
                                       .vertices = assembly->vertices};
    const enum joint_fault fault =
        join_cells(&assembly->joints, &assembly->scratch, embedded, assembly->mirror);
    uint64_t tags[3];
    for (int i = 0; i < 3; i++)
        tags[i] = element_of(assembly, assembly->joints.culprits[i])->tag;
    if (fault == THREE_AT_A_FACE)
        return listing_fail(assembly->listing,
                            "elements %" PRIu64 ", %" PRIu64 " and %" PRIu64
                            " all have the same face, and only two "
                            "may. Remove what overlaps or branches (is a hole missing from its surface?)",
                            tags[0], tags[1], tags[2]);
    if (fault == SAME_SIDE_OF_A_FACE)
        return listing_fail(assembly->listing, "elements %" PRIu64 " and %" PRIu64 " %s", tags[0], tags[1],
                            embedded ? "close a surface that has only one side. Cut it there"
                                     : "overlap: both lie on the same side of their common face. Mesh again");
    return fault == WELL_JOINED || refuse_for_memory(assembly);
}

bool orient_cells(struct assembly *assembly)
{
    assembly->mirror = pool_take(&assembly->scratch, assembly->cell_count, sizeof *assembly->mirror);
    if (!assembly->mirror)
        return refuse_for_memory(assembly);
    if (!judge_cells(assembly) || !check_joints(assembly))
        return false;
    for (int cell = 0; cell < assembly->cell_count; cell++) {
        const struct element *element = element_of(assembly, cell);
        for (int v = 0; assembly->mirror[cell] && v < element->kind->shape->vertex_count; v++)
            assembly->vertices[(size_t)cell * assembly->stride + v] =
                assembly->same[element->nodes[element->kind->nodes[v].image]];
    }
    return true;
}
