/* Ties boundaries to geometry objects: finds xi at the corners of their faces, edges and vertices. */
#include "ties.h"
#include "../common/spelling.h"
#include "closest.h"

#include <inttypes.h>
#include <string.h>

/* How far a vertex may lie from its object, as a fraction of its cell's size. */
static const double slack = 0.01;

/* A vertex, an edge or a face of one cell. */
struct piece {
    int64_t cell;
    unsigned mask;
    double size; /* of the cell */
    double corners[4][3];
    double centre[3];
    double centre_weights[BRIO_MAX_VERTICES];
};

/* Every face, edge and vertex of a shape is where some of its faces meet. */
static void list_masks(const brio_shape *shape, struct pieces *pieces)
{
    bool occurs[1 << BRIO_MAX_VERTICES] = {false};
    for (unsigned faces = 1; faces <= all_of(shape->face_count); faces++) {
        unsigned mask = all_of(shape->vertex_count);
        for (int face = 0; face < shape->face_count; face++)
            if (faces >> face & 1)
                mask &= face_mask(shape, face);
        occurs[mask] = true;
    }
    for (int corner_count = 4; corner_count > 0; corner_count--)
        for (unsigned mask = 1; mask < all_of(shape->vertex_count); mask++)
            if (occurs[mask] && __builtin_popcount(mask) == corner_count)
                pieces->masks[pieces->count++] = mask;
}

static const int64_t *vertices_of(const struct tied_mesh *tied, int64_t cell)
{
    return tied->mesh.cells[cell].vertices;
}

static const brio_shape *shape_of(const struct tied_mesh *tied, int64_t cell)
{
    return tied->mesh.cells[cell].kind->shape;
}

static const struct pieces *pieces_of(const struct tied_mesh *tied, int64_t cell)
{
    return &tied->pieces[tied->mesh.cells[cell].kind->name];
}

static struct tie *tie_at(const struct tied_mesh *tied, int64_t cell, unsigned mask)
{
    const int number = table_find(&tied->tie_numbers, vertex_set(vertices_of(tied, cell), mask).key);
    return number < 0 ? NULL : &tied->ties[number];
}

static struct piece piece_of(const struct tied_mesh *tied, int64_t cell, unsigned mask)
{
    const brio_shape *shape = shape_of(tied, cell);
    struct piece piece = {.cell = cell, .mask = mask};
    double x[BRIO_MAX_VERTICES][3];
    for (int v = 0, c = 0; v < shape->vertex_count; v++) {
        cell_map(&tied->mesh, cell, shape->vertices[v], x[v]);
        piece.size = fmax(piece.size, distance_between(x[0], x[v]));
        if (mask >> v & 1) {
            memcpy(piece.corners[c++], x[v], sizeof x[v]);
            piece.centre_weights[v] = 1.0 / __builtin_popcount(mask);
        }
    }
    double local[3];
    local_of(shape, piece.centre_weights, local);
    cell_map(&tied->mesh, cell, local, piece.centre);
    return piece;
}

static bool is_pole(const struct search *search, const double xi[3], int k, double size)
{
    double x[3];
    double there[3];
    distance_from(search, xi, (const double[3]){0}, x);
    for (int side = -1; side <= 1; side += 2) {
        double beside[3] = {xi[0], xi[1], xi[2]};
        beside[k] += 0.37 * side;
        if (distance_from(search, beside, x, there) > 1e-7 * size)
            return false;
    }
    return true;
}

/* Descends from `start` to the piece's centre, and from there to each corner, so that the corners'
 * xi lie on one sheet. Returns the greatest distance left, or infinity if they do not. */
static double fit(const struct tied_mesh *tied, const struct search *search, const struct piece *piece,
                  const double start[3], struct tie *tie)
{
    double xi[3] = {start[0], start[1], start[2]};
    descend(search, piece->centre, xi);
    double worst = 0;
    for (int c = 0; c < tie->corner_count; c++) {
        memcpy(tie->xi[c], xi, sizeof xi);
        worst = fmax(worst, descend(search, piece->corners[c], tie->xi[c]));
        for (int k = 0; k < 2 && search->object->argument_count == 2; k++)
            tie->pole[c][k] = is_pole(search, tie->xi[c], k, piece->size);
    }
    double x[3];
    tie_xi(tied, piece->cell, tie, piece->centre_weights, xi);
    return distance_from(search, xi, piece->centre, x) <= worst + piece->size / 2 ? worst : INFINITY;
}

/* Starts from what is already tied nearby, so that xi runs on along the boundary; else searches. */
static double fit_anywhere(const struct tied_mesh *tied, const struct search *search,
                           const struct piece *piece, const struct tie *face, struct tie *tie)
{
    const double tolerance = slack * piece->size;
    double best = INFINITY;
    if (face) {
        double xi[3];
        tie_xi(tied, piece->cell, face, piece->centre_weights, xi);
        best = fit(tied, search, piece, xi, tie);
    }
    for (int v = 0; v < BRIO_MAX_VERTICES && best > tolerance; v++) {
        const struct tie *corner = piece->mask >> v & 1 ? tie_at(tied, piece->cell, 1U << v) : NULL;
        if (corner && corner->key == tie->key)
            best = fmin(best, fit(tied, search, piece, corner->xi[0], tie));
    }
    for (int attempt = 0; attempt < GUESS_COUNT && best > tolerance; attempt++) {
        double xi[3];
        if (guess(search, piece->centre, attempt, xi))
            best = fmin(best, fit(tied, search, piece, xi, tie));
    }
    return best;
}

static brio_status refuse_piece(const struct tied_mesh *tied, const char *key, const struct piece *piece,
                                const char *reason)
{
    return brio_fail(tied->context, key, "element %" PRIu64 " cannot be tied to %s near (%g, %g, %g): %s",
                     tied->mesh.cells[piece->cell].tag, brio_option_text(tied->context, key),
                     piece->centre[0], piece->centre[1], piece->centre[2], reason);
}

static brio_status add_tie(struct tied_mesh *tied, const struct search *search, const char *key,
                           const struct piece *piece, const struct tie *face)
{
    const int64_t *vertices = vertices_of(tied, piece->cell);
    struct tie tie = {.key = key, .object = search->object};
    for (int v = 0; v < BRIO_MAX_VERTICES; v++)
        if (piece->mask >> v & 1)
            tie.vertices[tie.corner_count++] = vertices[v];
    const double distance = fit_anywhere(tied, search, piece, face, &tie);
    if (isinf(distance))
        return refuse_piece(tied, key, piece, "no part of the object runs along it. Check the object");
    if (distance > slack * piece->size) {
        char reason[200];
        snprintf(reason, sizeof reason,
                 "a vertex is %.3g away from it, more than %g of the cell's size. Make the object agree with "
                 "the mesh at the start",
                 distance, slack);
        return refuse_piece(tied, key, piece, reason);
    }
    tied->ties[table_add(&tied->tie_numbers, vertex_set(vertices, piece->mask).key)] = tie;
    return BRIO_OK;
}

/* A face must run into its edges and vertices, whoever has tied them. */
static brio_status check_border(const struct tied_mesh *tied, brio_tape *tape, const char *key,
                                const struct piece *piece, const struct tie *face)
{
    const struct tie *border = tie_at(tied, piece->cell, piece->mask);
    double xi[3];
    double on_border[3];
    double on_face[3];
    tie_xi(tied, piece->cell, border, piece->centre_weights, xi);
    distance_from(&(struct search){tape, border->object}, xi, piece->centre, on_border);
    tie_xi(tied, piece->cell, face, piece->centre_weights, xi);
    const double gap = distance_from(&(struct search){tape, face->object}, xi, on_border, on_face);
    const bool junction = border->key != face->key && border->corner_count == 1;
    if (gap <= (junction ? 2 * slack : 1e-5) * piece->size)
        return BRIO_OK;
    return refuse_piece(
        tied, key, piece,
        border->key == face->key
            ? "the object's coordinates are singular there. Put a vertex on each of its poles"
            : "another tied boundary gives that edge a different shape. Tie only one of them");
}

static brio_status tie_face(struct tied_mesh *tied, const struct search *search, const char *key,
                            int64_t cell, unsigned whole)
{
    const struct pieces *pieces = pieces_of(tied, cell);
    const struct tie *face = NULL;
    if (tie_at(tied, cell, whole))
        return BRIO_OK;
    for (int m = 0; m < pieces->count; m++) {
        const unsigned mask = pieces->masks[m];
        if (mask & ~whole)
            continue;
        const struct piece piece = piece_of(tied, cell, mask);
        if (!tie_at(tied, cell, mask) && add_tie(tied, search, key, &piece, face))
            return BRIO_FAILED;
        struct tie *tie = tie_at(tied, cell, mask);
        tie->face_count += tie->key == key ? 1 : 2;
        if (!face)
            face = tie;
        else if (check_border(tied, search->tape, key, &piece, face))
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

/* Whether the rest of a key spells the name. The kernel leaves quotes in a key, and makes each run of
 * blanks one space. */
static bool spells(const char *typed, const char *name)
{
    size_t length = strlen(typed);
    if (length > 2 && strchr("\"'", typed[0]) && typed[length - 1] == typed[0]) {
        typed++;
        length -= 2;
    }
    for (size_t i = 0; i < length; i++) {
        const size_t blanks = strspn(name, " \t");
        if (typed[i] != (blanks > 0 ? ' ' : *name))
            return false;
        name += blanks > 0 ? blanks : 1;
    }
    return *name == '\0';
}

static const brio_mesh_part *boundary_of(const struct tied_mesh *tied, const char *key)
{
    const brio_coarse_mesh *coarse = &tied->mesh.coarse;
    struct spelling spelling = {.typed = key + strlen("boundary ")};
    const brio_mesh_part *spelt = NULL;
    for (const brio_mesh_part *part = coarse->parts; part < coarse->parts + coarse->part_count; part++) {
        if (!part->faces)
            continue;
        if (strcmp(part->name, spelling.typed) == 0)
            return part;
        if (spells(spelling.typed, part->name))
            spelt = part;
        spelling_offer(&spelling, part->name);
    }
    if (!spelt)
        brio_fail(tied->context, key, "the mesh has no boundary \"%s\". %s", spelling.typed,
                  spelling_advice(&spelling));
    return spelt;
}

static brio_status tie_boundary(struct tied_mesh *tied, brio_tape *tape, const char *key)
{
    const brio_coarse_mesh *coarse = &tied->mesh.coarse;
    const brio_mesh_part *part = boundary_of(tied, key);
    const struct search search = {tape, brio_option_function(tied->context, key)};
    if (!part)
        return BRIO_FAILED;
    const int fewest = coarse->shape->dim == 3 ? 2 : 1;
    if (!search.object || search.object->component_count != coarse->dim ||
        search.object->argument_count < fewest || search.object->argument_count > 2)
        return brio_fail(tied->context, key, "this boundary needs a geometry object that is a %s in %dD",
                         fewest == 2 ? "surface" : "curve", coarse->dim);
    for (int64_t i = 0; i < part->count; i++)
        if (tie_face(tied, &search, key, part->cells[i],
                     face_mask(shape_of(tied, part->cells[i]), part->faces[i])))
            return BRIO_FAILED;
    return BRIO_OK;
}

/* Makes the middle of one of a tie's edges go to the closest point of the surface, since a straight line
 * in xi may be far from straight on it, as near a pole. The rim of a boundary must also stay on whatever
 * adjoins it, so there this is done only if the mesh itself has that point on the surface. */
static void straighten_edge(const struct tied_mesh *tied, brio_tape *tape, const struct piece *edge,
                            struct tie *tie)
{
    int ends[2] = {0};
    for (int c = 0, found = 0; c < tie->corner_count; c++)
        for (int v = 0; v < BRIO_MAX_VERTICES; v++)
            if (edge->mask >> v & 1 && vertices_of(tied, edge->cell)[v] == tie->vertices[c])
                ends[found++] = c;
    double start[3];
    tie_xi(tied, edge->cell, tie, edge->centre_weights, start);
    double xi[3] = {start[0], start[1], start[2]};
    const double distance = descend(&(struct search){tape, tie->object}, edge->centre, xi);
    const bool is_rim = tie_at(tied, edge->cell, edge->mask)->face_count != 2;
    for (int k = 0; k < 2 && distance <= (is_rim ? 1e-6 : 1) * edge->size; k++)
        tie->sag[ends[1]][ends[0]][k] += xi[k] - start[k];
}

static void straighten_edges(const struct tied_mesh *tied, brio_tape *tape, const brio_mesh_part *part)
{
    for (int64_t i = 0; i < part->count; i++) {
        const struct pieces *pieces = pieces_of(tied, part->cells[i]);
        const unsigned whole = face_mask(shape_of(tied, part->cells[i]), part->faces[i]);
        for (int m = 0; m < pieces->count; m++) {
            if (pieces->masks[m] & ~whole || __builtin_popcount(pieces->masks[m]) != 2)
                continue;
            const struct piece edge = piece_of(tied, part->cells[i], pieces->masks[m]);
            straighten_edge(tied, tape, &edge, tie_at(tied, edge.cell, whole));
            straighten_edge(tied, tape, &edge, tie_at(tied, edge.cell, edge.mask));
        }
    }
}

/* Stores a cell's contacts, unless `contacts` is NULL, and counts them. */
static int find_contacts(const struct tied_mesh *tied, int64_t cell, struct contact *contacts)
{
    const struct pieces *pieces = pieces_of(tied, cell);
    unsigned tied_vertices = 0;
    for (int v = 0; v < shape_of(tied, cell)->vertex_count; v++)
        if (tie_at(tied, cell, 1U << v))
            tied_vertices |= 1U << v;
    int count = 0;
    for (int m = 0; m < pieces->count; m++) {
        const struct tie *tie =
            pieces->masks[m] & ~tied_vertices ? NULL : tie_at(tied, cell, pieces->masks[m]);
        if (tie && contacts)
            contacts[count] = (struct contact){pieces->masks[m], (int)(tie - tied->ties)};
        count += tie != NULL;
    }
    return count;
}

static bool list_contacts(struct tied_mesh *tied)
{
    const int64_t cell_count = tied->mesh.coarse.cell_count;
    int64_t *first = pool_take(&tied->mesh.pool, cell_count + 1, sizeof *first);
    if (!first)
        return false;
    for (int64_t cell = 0; cell < cell_count; cell++)
        first[cell + 1] = first[cell] + find_contacts(tied, cell, NULL);
    tied->contacts = pool_take(&tied->mesh.pool, first[cell_count], sizeof *tied->contacts);
    if (!tied->contacts)
        return false;
    for (int64_t cell = 0; cell < cell_count; cell++)
        find_contacts(tied, cell, &tied->contacts[first[cell]]);
    tied->first_contact = first;
    return true;
}

static bool has_tied_triangle(const struct tied_mesh *tied, int64_t cell)
{
    for (int64_t c = tied->first_contact[cell]; c < tied->first_contact[cell + 1]; c++)
        if (__builtin_popcount(tied->contacts[c].mask) == 3)
            return true;
    return false;
}

/* The object may bulge right through a thin cell. */
static brio_status check_cell(const struct tied_mesh *tied, brio_tape *tape, int64_t cell)
{
    const brio_coarse_mesh *coarse = &tied->mesh.coarse;
    const brio_shape *shape = shape_of(tied, cell);
    const struct contact *contact = &tied->contacts[tied->first_contact[cell]];
    const struct piece piece = piece_of(tied, cell, contact->mask);
    if (tied->mesh.cells[cell].kind->name == PYRAMID && has_tied_triangle(tied, cell))
        return refuse_piece(tied, tied->ties[contact->tie].key, &piece,
                            "a pyramid can be tied only by its base. Use a mesh of higher order instead");
    double tangents[BRIO_MAX_VERTICES][3][3] = {{{0}}};
    for (int v = 0; v < shape->vertex_count; v++)
        for (int k = 0; k < shape->dim; k++)
            for (int side = -1; side <= 1; side += 2) {
                double local[3];
                brio_tracked x[3];
                probe_point(shape, v, local);
                local[k] += side * 1e-3;
                if (tied_position(tied, tape, cell, local, x))
                    return BRIO_FAILED;
                for (int i = 0; i < coarse->dim; i++)
                    tangents[v][k][i] += side * x[i].value;
            }
    if (handedness(shape->dim, coarse->dim, shape->vertex_count, tangents) == RIGHT_HANDED)
        return BRIO_OK;
    return refuse_piece(tied, tied->ties[contact->tie].key, &piece,
                        "the object would turn it inside out. Mesh more finely along the boundary");
}

brio_status tie_boundaries(struct tied_mesh *tied, brio_tape *tape)
{
    const int face_corners = 1 << (tied->mesh.coarse.shape->dim - 1); /* at most */
    int64_t capacity = 0;
    const char *key;
    for (int i = 0; (key = brio_option_member(tied->context, "boundary", i)); i++) {
        const brio_mesh_part *part = boundary_of(tied, key);
        if (!part)
            return BRIO_FAILED;
        capacity += part->count * (2 * face_corners + 1);
    }
    if (capacity == 0)
        return BRIO_OK;

    static const char no_memory[] = "there is not enough memory to tie the boundaries. Use a coarser mesh";
    tied->ties = pool_take(&tied->mesh.pool, capacity, sizeof *tied->ties);
    if (!tied->ties || !table_init(&tied->tie_numbers, &tied->mesh.pool, 4, capacity))
        return brio_fail(tied->context, NULL, no_memory);
    for (enum shape_name name = LINE; name < SHAPE_COUNT; name++)
        list_masks(shape_named(name), &tied->pieces[name]);
    for (int i = 0; (key = brio_option_member(tied->context, "boundary", i)); i++)
        if (tie_boundary(tied, tape, key))
            return BRIO_FAILED;
    for (int i = 0; face_corners > 2 && (key = brio_option_member(tied->context, "boundary", i)); i++)
        straighten_edges(tied, tape, boundary_of(tied, key));
    if (!list_contacts(tied))
        return brio_fail(tied->context, NULL, no_memory);
    for (int64_t cell = 0; cell < tied->mesh.coarse.cell_count; cell++)
        if (tied->first_contact[cell + 1] > tied->first_contact[cell] && check_cell(tied, tape, cell))
            return BRIO_FAILED;
    return BRIO_OK;
}
