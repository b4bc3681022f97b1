/* The sections of a Gmsh file that a mesh can do without: $Periodic and $NodeData. */
#include "file.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_SEAMS = 64, MOST_ARRAYS = 64, MOST_COMPONENTS = 9 };

/* x -> matrix (x, 1), with the matrix by rows. */
struct affine {
    bool is_given;
    double matrix[16];
};

static struct affine read_affine(struct parser *parser)
{
    struct scanner *in = &parser->in;
    struct affine affine = {0};
    int count = 0;
    if (parser->version == VERSION_4_1) {
        count = scan_count(in, 1, "entries of a transformation");
    } else if (scan_more(in) && *in->at == 'A') {
        char word[WORD_SIZE];
        scan_word(in, word);
        count = 16;
    }
    for (int i = 0; i < count; i++)
        affine.matrix[i % 16] = scan_real(in);
    affine.is_given = count == 16;
    return affine;
}

static bool are_alike(const struct affine *a, const struct affine *b)
{
    bool alike = a->is_given && b->is_given;
    for (int i = 0; i < 16; i++)
        alike = alike && fabs(a->matrix[i] - b->matrix[i]) <= 1e-9 * (fabs(a->matrix[i]) + (i % 4 < 3));
    return alike;
}

/* A translation or a rotation R keeps lengths and has the determinant 1. Its shift t has no part along the
 * axis, so (R + R^T - (trace R - 1) I) t = 0. */
static bool is_plain(const struct affine *affine)
{
    const double *m = affine->matrix;
    const double trace = m[0] + m[5] + m[10];
    double determinant = 0;
    double squares = 0;
    double screw = 0;
    for (int k = 0; k < 3; k++) {
        determinant +=
            m[k] * (m[4 + (k + 1) % 3] * m[8 + (k + 2) % 3] - m[4 + (k + 2) % 3] * m[8 + (k + 1) % 3]);
        double along = (1 - trace) * m[4 * k + 3];
        for (int j = 0; j < 3; j++) {
            squares += m[4 * k + j] * m[4 * k + j];
            along += (m[4 * k + j] + m[4 * j + k]) * m[4 * j + 3];
        }
        screw += fabs(along);
    }
    return !affine->is_given || (fabs(determinant - 1) < 1e-5 && fabs(squares - 3) < 1e-5 &&
                                 screw <= 1e-5 * (fabs(m[3]) + fabs(m[7]) + fabs(m[11])) + 1e-13);
}

/* Links with one transformation make one seam. Returns its number, from 1. */
static int seam_of(struct parser *parser, struct affine *seams, const struct affine *affine)
{
    int *count = &parser->listing->seam_count;
    for (int seam = 0; seam < *count && seam < MOST_SEAMS; seam++)
        if (are_alike(&seams[seam], affine))
            return seam + 1;
    if (*count < MOST_SEAMS)
        seams[*count] = *affine;
    return ++*count;
}

/* Each pair is a node of the image, and then its original. A node that was not saved is passed over. */
static void read_link(struct parser *parser, struct affine *seams)
{
    static const char *const endings[] = {"-image", ""};
    struct scanner *in = &parser->in;
    struct listing *listing = parser->listing;
    const int dim = scan_int(in);
    scan_int(in);
    scan_int(in);
    const struct affine affine = read_affine(parser);
    if (!is_plain(&affine))
        scan_fail(
            in, "this periodic link reflects, scales or screws, and only a translation or a rotation can be "
                "joined. Write join-periodic = no");
    const int count = scan_count(in, 2, "periodic nodes");
    int32_t *nodes[2] = {listing_take_numbers(listing, count), listing_take_numbers(listing, count)};
    int kept = 0;
    for (int n = 0; n < count && is_going(parser); n++) {
        for (int side = 0; side < 2; side++)
            nodes[side][kept] = find_node(parser, read_tag(parser));
        kept += nodes[0][kept] >= 0 && nodes[1][kept] >= 0;
    }
    const int seam = seam_of(parser, seams, &affine);
    for (int side = 0; side < 2 && dim >= 0 && dim < 3; side++) {
        char *name = listing_take(listing, 32, 1);
        if (name)
            snprintf(name, 32, "periodic-%d%s", seam, endings[side]);
        listing_add_node_set(listing, (struct node_set){name, kept, nodes[side], dim + 1});
    }
}

bool read_periodic(struct parser *parser)
{
    struct scanner *in = &parser->in;
    if (parser->listing->joins_periodic != YES) {
        struct scanner ahead = *in;
        parser->listing->has_seams |= scan_more(&ahead) && *ahead.at != '0';
        return false;
    }
    if (parser->binary && parser->version == VERSION_4_0)
        scan_fail(in, "$Periodic cannot be read in binary format 4.0. Set Mesh.MshFileVersion = 4.1");
    if (parser->version == VERSION_4_1)
        start_data(parser);
    struct affine seams[MOST_SEAMS] = {{0}};
    for (int left = scan_count(in, 4, "periodic links"); left > 0 && is_going(parser); left--)
        read_link(parser, seams);
    return true;
}

/* The array that a later step of the same view replaces, or a new one. NULL if there are too many. */
static double *array_for(struct listing *listing, const char *name, int components)
{
    int count = 0;
    for (const struct array *array = listing->last_array; array; array = array->earlier, count++)
        if (strcmp(array->name, name) == 0 && array->components == components)
            return array->values;
    return count < MOST_ARRAYS ? listing_add_array(listing, name, false, components, listing->node_count)
                               : NULL;
}

/* The header has texts, the first a name; reals; and whole numbers: a step, the components and the count. */
static void read_view(struct parser *parser)
{
    struct scanner *in = &parser->in;
    char name[WORD_SIZE] = "";
    const int text_count = scan_count(in, 1, "texts");
    for (int t = 0; t < text_count && scan_more(in); t++) {
        const char *text = in->at + (*in->at == '"');
        scan_line(in);
        for (int i = 0; t == 0 && i < WORD_SIZE - 1 && text + i < in->at && !strchr("\"\r\n", text[i]); i++)
            name[i] = text[i];
    }
    skip_reals(in, scan_count(in, 1, "times"));
    int numbers[3] = {0};
    const int number_count = scan_count(in, 1, "numbers");
    for (int i = 0; i < number_count; i++) {
        const int number = scan_int(in);
        if (i < 3)
            numbers[i] = number;
    }
    const int components = numbers[1];
    if (in->failed || components < 1 || components > MOST_COMPONENTS)
        return;
    double *values = array_for(parser->listing, name, components);
    start_data(parser);
    for (int n = 0; values && n < numbers[2] && !in->failed; n++) {
        const int32_t node = find_node(parser, in->binary ? scan_bytes(in, 4) : scan_size(in));
        for (int c = 0; c < components; c++) {
            const double value = scan_real(in);
            if (node >= 0)
                values[(size_t)node * components + c] = in->failed ? NAN : value;
        }
    }
}

/* A fault here only leaves values missing, since most problems have no use for them. */
bool read_node_data(struct parser *parser)
{
    const struct scanner start = parser->in;
    char ignored[MESSAGE_SIZE] = "ignored";
    parser->in.message = ignored;
    if (parser->has_nodes)
        read_view(parser);
    parser->in = start;
    return false;
}
