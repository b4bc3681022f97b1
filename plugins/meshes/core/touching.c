/* Vertices that lie in one place: merging them, and finding where cells touch without being joined. */
#include "assemble.h"

#include <stdlib.h>
#include <string.h>

struct spot {
    double rank; /* how far it lies along a direction that no mesh favours */
    int32_t node;
};

/* Some nodes, sorted by rank. */
struct cloud {
    const struct assembly *assembly;
    int count;
    struct spot *spots;
};

static double rank_of(const double x[3])
{
    return 0.5 * x[0] + 0.3090169943 * x[1] + 0.1909830057 * x[2];
}

static int compare_spots(const void *first, const void *second)
{
    const struct spot *a = first;
    const struct spot *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank) : a->node - b->node;
}

static bool gather(struct assembly *assembly, const bool *is_chosen, struct cloud *cloud)
{
    const struct listing *listing = assembly->listing;
    *cloud =
        (struct cloud){assembly, 0, pool_take(&assembly->scratch, listing->node_count, sizeof(struct spot))};
    if (!cloud->spots)
        return refuse_for_memory(assembly);
    for (int node = 0; node < listing->node_count; node++)
        if (is_chosen[node])
            cloud->spots[cloud->count++] = (struct spot){rank_of(listing->coordinates[node]), node};
    qsort(cloud->spots, cloud->count, sizeof *cloud->spots, compare_spots);
    return true;
}

/* The first node of the cloud that lies at x, or -1. */
static int32_t node_near(const struct cloud *cloud, const double x[3])
{
    enum { MOST_TRIED = 4096 };
    const double tolerance = cloud->assembly->tolerance;
    const double rank = rank_of(x);
    int low = 0;
    for (int high = cloud->count; low < high;) {
        const int middle = low + (high - low) / 2;
        if (cloud->spots[middle].rank < rank - tolerance)
            low = middle + 1;
        else
            high = middle;
    }
    for (int i = low; i < cloud->count && i - low < MOST_TRIED && cloud->spots[i].rank <= rank + tolerance;
         i++)
        if (distance_between(x, cloud->assembly->listing->coordinates[cloud->spots[i].node]) <= tolerance)
            return cloud->spots[i].node;
    return -1;
}

bool merge_vertices(struct assembly *assembly)
{
    const struct listing *listing = assembly->listing;
    assembly->same = pool_take(&assembly->scratch, listing->node_count, sizeof *assembly->same);
    bool *is_vertex = pool_take(&assembly->scratch, listing->node_count, sizeof *is_vertex);
    if (!assembly->same || !is_vertex)
        return refuse_for_memory(assembly);
    for (int node = 0; node < listing->node_count; node++)
        assembly->same[node] = node;
    if (listing->merges != YES)
        return true;
    for (int e = 0; e < listing->element_count; e++)
        for (int v = 0; v < listing->elements[e].kind->shape->vertex_count; v++)
            is_vertex[listing->elements[e].nodes[v]] = true;
    struct cloud cloud;
    if (!gather(assembly, is_vertex, &cloud))
        return false;
    for (const struct spot *spot = cloud.spots; spot < cloud.spots + cloud.count; spot++) {
        const int32_t first = node_near(&cloud, listing->coordinates[spot->node]);
        if (first >= 0)
            assembly->same[spot->node] = assembly->same[first];
    }
    return true;
}

static void count_flaw(struct flaw *flaw, const double x[3])
{
    if (flaw->count++ == 0)
        memcpy(flaw->first, x, sizeof flaw->first);
}

/* `is_outer` loses each hanging vertex, so that it counts once. */
static void find_hanging(const struct cloud *cloud, int face, bool *is_outer)
{
    const struct assembly *assembly = cloud->assembly;
    const int cell = assembly->joints.cells[face][0];
    const brio_shape *shape = assembly->shapes[cell];
    const struct vertex_set set = joint_vertices(&assembly->joints, face);
    const unsigned mask = face_mask(shape, face_with(shape, vertices_in(assembly, cell), &set));
    for (int a = 0; a < shape->vertex_count; a++)
        for (int b = 0; b < a && mask >> a & 1; b++) {
            if (!(mask >> b & 1) || !is_edge(shape, a, b))
                continue;
            double local[3];
            double x[3];
            for (int k = 0; k < 3; k++)
                local[k] = (shape->vertices[a][k] + shape->vertices[b][k]) / 2;
            cell_map(assembly->mesh, assembly->rank[cell], local, x);
            const int32_t node = node_near(cloud, x);
            if (node >= 0 && is_outer[node]) {
                is_outer[node] = false;
                count_flaw(&assembly->mesh->hanging, x);
            }
        }
}

bool find_flaws(struct assembly *assembly)
{
    const struct listing *listing = assembly->listing;
    const struct joints *joints = &assembly->joints;
    bool *is_outer = pool_take(&assembly->scratch, listing->node_count, sizeof *is_outer);
    if (!is_outer)
        return refuse_for_memory(assembly);
    for (int face = 0; face < joints->faces.count; face++) {
        const struct vertex_set set = joint_vertices(joints, face);
        for (int v = 0; joints->cells[face][1] < 0 && set.key[v] >= 0; v++)
            is_outer[set.key[v]] = true;
    }
    struct cloud cloud;
    if (!gather(assembly, is_outer, &cloud))
        return false;
    /* The kernel warns of separate pieces that touch. */
    for (const struct spot *spot = cloud.spots; joints->piece_count == 1 && spot < cloud.spots + cloud.count;
         spot++) {
        const int32_t first = node_near(&cloud, listing->coordinates[spot->node]);
        if (first >= 0 && first != spot->node)
            count_flaw(&assembly->mesh->doubled, listing->coordinates[first]);
    }
    for (int face = 0; face < joints->faces.count; face++)
        if (joints->cells[face][1] < 0)
            find_hanging(&cloud, face, is_outer);
    return true;
}
