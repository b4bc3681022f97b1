/* Prints the cells, the names and the worst quality of each mesh. */
#include "cli/survey.h"

#include "constraints/motion.h"

#include <stdio.h>
#include <string.h>

enum { MOST_LISTED = 200 };

static void clear_part(gpointer part)
{
    g_string_free(((Part *)part)->names, TRUE);
}

static bool is_number(const char *name)
{
    return name[strspn(name, "-0123456789")] == '\0';
}

GArray *list_parts(const BrioCoarse *coarse)
{
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(Part));
    g_array_set_clear_func(parts, clear_part);
    g_autoptr(GHashTable) places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    BRIO_FOR_EACH (const BrioNamedPart, named, coarse->named_parts) {
        const char *name = named->name;
        Part part = {NULL, named->of_faces, named->members == coarse->outside, named->members};
        if (part.members->len == 0)
            continue;
        g_autofree char *digest = g_compute_checksum_for_data(G_CHECKSUM_MD5, (guchar *)part.members->data,
                                                              part.members->len * sizeof(int));
        char *key = g_strdup_printf("%d%d%s", part.of_faces, part.is_outside, digest);
        const guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, key));
        g_hash_table_insert(places, key, GUINT_TO_POINTER(place ? place : parts->len + 1));
        if (place == 0) {
            part.names = g_string_new(name);
            g_array_append_val(parts, part);
            continue;
        }
        GString *names = g_array_index(parts, Part, place - 1).names;
        if (is_number(names->str))
            g_string_prepend(g_string_prepend(names, " = "), name);
        else
            g_string_append_printf(names, " = %s", name);
    }
    return parts;
}

void place_in_cell(BrioTape *tape, const BrioMesh *mesh, int cell, const double local[3], double x[3])
{
    brio_tracked position[BRIO_MAX_COMPONENTS] = {{0}};
    brio_macro_position(mesh, &tape->abi, cell, local, position);
    const brio_tracked xi[3] = {position[0], position[1], position[2]};
    if (mesh->shape)
        brio_call(&tape->abi, &mesh->shape->abi, xi, position);
    for (int k = 0; k < 3; k++)
        x[k] = k < mesh->dim ? position[k].value : 0;
}

/* The products of the axes of the cell of this shape whose edges all have length 1. */
static double ideal_metric(const brio_shape *shape, int a, int b)
{
    const bool is_simplex = shape->vertex_count == shape->dim + 1;
    const bool is_upright = a == 2 || b == 2;
    const bool is_oblique =
        is_simplex || (shape->vertex_count == 6 && !is_upright) || (shape->vertex_count == 5 && is_upright);
    return a == b ? 1 : is_oblique ? 0.5 : 0;
}

/* The mean ratio. With G and W the metrics of the cell and of the ideal one, in d dimensions, it is
 *     d (det G / det W)^(1/d) / trace(W^-1 G),
 * with the sign of the Jacobian. */
static double mean_ratio(const brio_shape *shape, int space_dim, double tangents[3][3])
{
    const int dim = shape->dim;
    double metric[3][3] = {{0}};
    double ideal[3][3] = {{0}};
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++) {
            metric[a][b] = brio_dot3(tangents[a], tangents[b]);
            ideal[a][b] = ideal_metric(shape, a, b);
        }
    double column[3];
    double trace = 0;
    double ideal_volume = 1;
    for (int a = 0; a < dim; a++) {
        ideal_volume = brio_solve_small(dim, ideal, metric[a], column);
        trace += column[a];
    }
    const double volume = brio_solve_small(dim, metric, metric[0], column);
    const bool is_inverted = dim == space_dim && brio_solve_small(dim, tangents, metric[0], column) < 0;
    return volume > 0 ? (is_inverted ? -dim : dim) * pow(volume / ideal_volume, 1.0 / dim) / trace : 0;
}

/* The least over the corners, each seen from just inside. */
static double quality_of(BrioTape *tape, const BrioMesh *mesh, int cell)
{
    const double inset = 1e-4;
    const BrioCell *reference = brio_coarse_cell(mesh->coarse, cell);
    const brio_shape *shape = &reference->shape;
    double worst = 1;
    for (int v = 0; v < shape->vertex_count; v++) {
        double tangents[3][3] = {{0}};
        double start[3];
        double local[3];
        for (int k = 0; k < 3; k++)
            local[k] = shape->vertices[v][k] + inset * (reference->centre[k] - shape->vertices[v][k]);
        place_in_cell(tape, mesh, cell, local, start);
        for (int a = 0; a < shape->dim; a++) {
            double moved[3] = {local[0], local[1], local[2]};
            moved[a] += inset / 100;
            place_in_cell(tape, mesh, cell, moved, tangents[a]);
            for (int k = 0; k < 3; k++)
                tangents[a][k] -= start[k];
        }
        worst = MIN(worst, mean_ratio(shape, mesh->shape ? 0 : mesh->dim, tangents));
    }
    return worst;
}

static void print_quality(BrioTape *tape, const BrioMesh *mesh)
{
    double worst = INFINITY;
    double centre[3];
    for (int cell = 0; cell < mesh->coarse->cell_count && !tape->error; cell++) {
        const double quality = quality_of(tape, mesh, cell);
        if (quality < worst - 1e-6) {
            worst = quality;
            place_in_cell(tape, mesh, cell, brio_coarse_cell(mesh->coarse, cell)->centre, centre);
        }
    }
    if (tape->error || isinf(worst))
        return;
    g_autofree char *point = brio_point_text(centre, mesh->dim);
    printf("  worst quality: %.3g, in the cell at %s\n", worst, point);
}

static void print_cells(const BrioMesh *mesh)
{
    const BrioCoarse *coarse = mesh->coarse;
    printf("%s in %dD:", mesh->section->title, mesh->dim);
    for (int s = 0; s < coarse->shape_count; s++) {
        const char *name = coarse->shapes[s].shape.name;
        int count = 0;
        for (int cell = 0; cell < coarse->cell_count; cell++)
            count += coarse->cell_shapes[cell] == s;
        const bool is_latin = count != 1 && strcmp(name, "tetrahedron") == 0;
        printf("%s %d %s%s", s > 0 ? "," : "", count, is_latin ? "tetrahedra" : name,
               count == 1 || is_latin ? "" : "s");
    }
    puts(mesh->refine > 0 ? ", before refinement" : "");
}

static void print_parts(const GArray *parts, bool of_faces)
{
    int count = 0;
    BRIO_FOR_EACH_ELEMENT (const Part, part, parts)
        if (part->of_faces == of_faces && count++ < MOST_LISTED)
            printf("  %s %s: %u %s%s%s\n", of_faces ? "boundary" : "region", part->names->str,
                   part->members->len, of_faces ? "face" : "cell", part->members->len == 1 ? "" : "s",
                   part->is_outside ? ", the whole outside" : "");
    if (count > MOST_LISTED)
        printf("  and %d more %s\n", count - MOST_LISTED, of_faces ? "boundaries" : "regions");
}

/* A mark is left out if it only repeats another after "point-" or "curve-". */
static void print_marks(const BrioCoarse *coarse)
{
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(coarse->marks), (GCompareFunc)strcmp);
    int count = 0;
    for (const GList *each = names; each; each = each->next) {
        const char *name = each->data;
        const bool has_prefix = g_str_has_prefix(name, "point-") || g_str_has_prefix(name, "curve-");
        if (!(has_prefix && g_hash_table_contains(coarse->marks, name + strlen("point-"))) &&
            count++ < MOST_LISTED)
            printf("%s%s", count == 1 ? "  points and curves: " : ", ", name);
    }
    if (count > MOST_LISTED)
        printf(", and %d more", count - MOST_LISTED);
    if (count > 0)
        putchar('\n');
}

static bool survey(BrioDiscrete *discrete, const BrioMesh *mesh, const char *picture, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    g_autoptr(GArray) parts = list_parts(mesh->coarse);
    print_cells(mesh);
    print_parts(parts, false);
    print_parts(parts, true);
    print_marks(mesh->coarse);
    if (mesh->coarse->cell_dim > 1)
        print_quality(&evaluation.tape, mesh);
    return brio_tape_check(&evaluation.tape, error) &&
           (!picture || draw_mesh(discrete, &evaluation.tape, mesh, picture, error));
}

brio_result survey_meshes(brio_problem *problem, const char *picture)
{
    const bool speaks = brio_problem_rank(problem) == 0;
    BrioCall call = brio_call_begin(problem);
    BrioDiscrete *discrete = problem->run->discrete;
    if (picture && !g_str_has_suffix(picture, ".png"))
        brio_refuse(&call.error, "--picture", "the name of the picture must end in .png.");
    else if (picture && discrete->model->meshes->len == 0)
        brio_refuse(&call.error, "--picture", "the problem has no [mesh] to draw.");
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes)
        if (speaks && !call.error)
            survey(discrete, mesh, picture, &call.error);
    return brio_call_end(&call);
}
