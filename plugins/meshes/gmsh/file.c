/* The sections of a Gmsh file. */
#include "file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct advice advice = {
    .no_cells = "Mesh the model (gmsh -2 or -3), and put its surfaces or volumes in a physical group",
    .mixed_orders = "Give it one Mesh.ElementOrder",
    .folded_curved_cell = " or with Mesh.HighOrderOptimize = 1",
    .empty_group = "Check the group in Gmsh, and do not save format 2.2 with Mesh.SaveAll.",
    .loose_point = "Embed it in Gmsh (Point{...} In Surface{...})",
    .loose_group = "Embed it in Gmsh, as with Curve{...} In Volume{...}.",
};

void start_data(struct parser *parser)
{
    if (parser->binary)
        scan_line(&parser->in);
    parser->in.binary = parser->binary;
}

void skip_reals(struct scanner *in, int count)
{
    for (int i = 0; i < count; i++)
        scan_real(in);
}

static void read_format(struct parser *parser)
{
    struct scanner *in = &parser->in;
    char version[WORD_SIZE];
    scan_word(in, version);
    const double number = strtod(version, NULL);
    parser->version = number == 4.1 ? VERSION_4_1 : number == 4 ? VERSION_4_0 : VERSION_2;
    if (parser->version == VERSION_2 && !(number >= 2 && number < 2.25))
        scan_fail(in, "format %.10s is not supported. Set Mesh.MshFileVersion = 4.1 or 2.2", version);
    parser->binary = scan_int(in) != 0;
    const int width = scan_int(in);
    if (!parser->binary)
        return;
    if (width != 8 && (width != 4 || parser->version != VERSION_4_1))
        scan_fail(in, "numbers of %d bytes are not supported. Set Mesh.Binary = 0", width);
    in->size_width = parser->version == VERSION_2 ? 4 : width;
    start_data(parser);
    const int32_t one = scan_int(in);
    in->big_endian = one == 1 << 24;
    if (one != 1 && !in->big_endian)
        scan_fail(in, "the binary data are damaged. Copy the file again, or set Mesh.Binary = 0");
}

/* Gmsh copies a name's bytes from its script. */
static void read_name(struct parser *parser)
{
    struct scanner *in = &parser->in;
    const int32_t dim = scan_int(in);
    const int32_t number = scan_int(in);
    const char *text = in->at;
    size_t length = scan_line(in);
    for (; length > 0 && strchr(" \t\"", *text); length--)
        text++;
    while (length > 0 && strchr(" \t\r\"", text[length - 1]))
        length--;
    if (number > UNNUMBERED)
        listing_name_group(parser->listing, dim, number, listing_decode(parser->listing, text, length));
}

static void read_names(struct parser *parser)
{
    const int count = scan_count(&parser->in, 3, "physical names");
    for (int i = 0; i < count && is_going(parser); i++)
        read_name(parser);
}

/* Stops at the line that ends the section. */
static void skip_section(struct scanner *in, const char *ending)
{
    const size_t length = strlen(ending);
    do
        scan_line(in);
    while (scan_more(in) && ((size_t)(in->end - in->at) < length || memcmp(in->at, ending, length) != 0));
}

/* Returns false for a section that is still to be skipped. */
static bool read_known_section(struct parser *parser, const char *name)
{
    const bool parametric = strcmp(name, "ParametricNodes") == 0;
    const bool nodes = parametric || strcmp(name, "Nodes") == 0 || strcmp(name, "NOD") == 0;
    const bool elements = strcmp(name, "Elements") == 0 || strcmp(name, "ELM") == 0;
    const bool partitioned = strcmp(name, "PartitionedEntities") == 0;
    if (parser->version == VERSION_UNKNOWN && strcmp(name, "NOD") == 0)
        parser->version = VERSION_1;
    if ((nodes && parser->has_nodes) || (elements && parser->has_elements))
        scan_fail(&parser->in, "there is a second $%s section. Save one mesh in a file", name);
    else if (strcmp(name, "MeshFormat") == 0)
        read_format(parser);
    else if (strcmp(name, "PhysicalNames") == 0)
        read_names(parser);
    else if (parser->version >= VERSION_4_0 && (partitioned || strcmp(name, "Entities") == 0))
        read_entities(parser, partitioned);
    else if (parser->version != VERSION_UNKNOWN && nodes)
        read_nodes(parser, parametric);
    else if (parser->version != VERSION_UNKNOWN && elements)
        read_elements(parser);
    else if (strcmp(name, "Periodic") == 0)
        return read_periodic(parser);
    else
        return strcmp(name, "NodeData") == 0 && read_node_data(parser);
    return true;
}

static void read_sections(struct parser *parser)
{
    struct scanner *in = &parser->in;
    char word[WORD_SIZE];
    while (is_going(parser) && scan_more(in)) {
        scan_word(in, word);
        if (word[0] != '$' && parser->version == VERSION_UNKNOWN)
            break;
        if (word[0] != '$') {
            scan_line(in); /* Gmsh itself ignores what stands between sections. */
            continue;
        }
        const bool is_read = read_known_section(parser, word + 1);
        char ending[WORD_SIZE + sizeof "$End"];
        snprintf(ending, sizeof ending, "$%s%s", parser->version == VERSION_1 && is_read ? "END" : "End",
                 word + 1);
        if (!is_read)
            skip_section(in, ending);
        scan_word(in, word);
        if (strcmp(word, ending) != 0)
            scan_fail(in, "expected %.40s, not \"%.40s\". Save the mesh again", ending, word);
        in->binary = false;
    }
    if (parser->version == VERSION_UNKNOWN)
        scan_fail(in, "this is not a Gmsh mesh: it does not start with $MeshFormat. A script must have the "
                      "ending .geo. For another format, try \"plugin = file\"");
}

void gmsh_parse(struct listing *listing, const char *data, size_t size)
{
    struct parser parser = {
        .in = {.start = data, .at = data, .end = data + size, .message = listing->message},
        .listing = listing};
    listing->is_gmsh = true;
    listing->advice = &advice;
    read_sections(&parser);
    if (parser.claims_partitions && !parser.has_other_partition)
        listing_warn(
            listing,
            "it has only partition %d of its mesh. For the whole, set Mesh.PartitionSplitMeshFiles = 0.",
            parser.partition);
}
