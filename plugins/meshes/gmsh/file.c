/* Reads Gmsh's formats 2.2 and 4.1. */
#define _POSIX_C_SOURCE 200809L

#include "file.h"

#include <iconv.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct group_list {
    int count;
    int32_t *numbers;
};

/* A line of $PhysicalNames. A file may have several such sections. */
struct group_name {
    int32_t key[2]; /* dimension and number */
    const char *text;
    const struct group_name *earlier;
};

struct reader {
    struct scanner in;
    struct gmsh_file *file;
    int version; /* 2 or 4; 0 before $MeshFormat */
    bool binary;
    struct table node_tags;
    struct table entities; /* by dimension and number */
    struct group_list *entity_groups;
    const struct group_name *last_name;
    int64_t name_count;
    int32_t *spare; /* room for the nodes of the next elements */
    int spare_count;
};

static void fail_for_memory(struct reader *reader)
{
    scan_fail(&reader->in, "there is not enough memory for this mesh. Make it coarser");
}

static void *take(struct reader *reader, size_t count, size_t size)
{
    void *memory = pool_take(&reader->file->pool, count, size);
    if (!memory)
        fail_for_memory(reader);
    return memory;
}

static void make_table(struct reader *reader, struct table *table, int64_t capacity)
{
    if (!table_init(table, &reader->file->pool, 2, capacity))
        fail_for_memory(reader);
}

/* Numbers are binary, if the file's are, from the next line on. */
static void start_data(struct reader *reader)
{
    if (reader->binary)
        scan_line(&reader->in);
    reader->in.binary = reader->binary;
}

static void refuse_partitions(struct reader *reader)
{
    scan_fail(&reader->in, "the mesh is partitioned. Save it whole (Mesh.NbPartitions = 0, and no -part)");
}

static void refuse_version(struct reader *reader, const char *version)
{
    scan_fail(&reader->in, "format %.10s is not supported. Set Mesh.MshFileVersion = 4.1 or 2.2", version);
}

static void read_format(struct reader *reader)
{
    struct scanner *in = &reader->in;
    char version[WORD_SIZE];
    scan_word(in, version);
    const double number = strtod(version, NULL);
    reader->version = number >= 2 && number < 2.25 ? 2 : 4;
    if (reader->version == 4 && strcmp(version, "4.1") != 0)
        refuse_version(reader, version);
    reader->binary = scan_int(in) != 0;
    const int width = scan_int(in);
    if (!reader->binary)
        return;
    if (width != 8 && (width != 4 || reader->version == 2))
        scan_fail(in, "numbers of %d bytes are not supported. Set Mesh.Binary = 0", width);
    in->size_width = reader->version == 2 ? 4 : width;
    start_data(reader);
    const int32_t one = scan_int(in);
    in->big_endian = one == 1 << 24;
    if (one != 1 && !in->big_endian)
        scan_fail(in, "the binary data are damaged. Copy the file again, or set Mesh.Binary = 0");
}

/* Stores the text as a string in UTF-8. False if it is not in that encoding. */
static bool convert(const char *encoding, const char *text, size_t length, char *result, size_t room)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return false;
    char *rest = (char *)text;
    const bool is_valid = iconv(converter, &rest, &length, &result, &room) != (size_t)-1;
    *result = '\0';
    iconv_close(converter);
    return is_valid;
}

/* Gmsh copies a name's bytes from its script. As in a problem file, what is not UTF-8 is taken as
 * Windows-1252. That leaves five bytes undefined, and Latin-1 takes any. */
static const char *decode_name(struct reader *reader, const char *text, size_t length)
{
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
    const size_t room = 3 * length; /* no byte becomes more than three */
    char *name = take(reader, room + 1, 1);
    if (!name)
        return NULL;
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++)
        if (convert(encodings[i], text, length, name, room))
            return name;
    return memcpy(name, text, length); /* the system has no tables for iconv */
}

static void read_name(struct reader *reader)
{
    struct scanner *in = &reader->in;
    const int32_t dim = scan_int(in);
    const int32_t number = scan_int(in);
    const char *text = in->at;
    size_t length = scan_line(in);
    for (; length > 0 && strchr(" \t\"", *text); length--)
        text++;
    while (length > 0 && strchr(" \t\r\"", text[length - 1]))
        length--;
    struct group_name *name = length > 0 ? take(reader, 1, sizeof *name) : NULL;
    if (!name)
        return;
    *name = (struct group_name){{dim, number}, decode_name(reader, text, length), reader->last_name};
    reader->last_name = name;
    reader->name_count++;
}

static void read_names(struct reader *reader)
{
    const int count = scan_count(&reader->in, 3, "physical names");
    for (int i = 0; i < count && !reader->in.failed; i++)
        read_name(reader);
}

/* A group that is named twice has the later name. */
static void index_names(struct reader *reader)
{
    struct gmsh_file *file = reader->file;
    file->names = take(reader, reader->name_count, sizeof *file->names);
    make_table(reader, &file->named_groups, reader->name_count);
    if (reader->in.failed)
        return;
    for (const struct group_name *name = reader->last_name; name; name = name->earlier) {
        const int index = table_add(&file->named_groups, name->key);
        if (!file->names[index])
            file->names[index] = name->text;
    }
}

static void skip_reals(struct scanner *in, int count)
{
    for (int i = 0; i < count; i++)
        scan_real(in);
}

static void read_entity(struct reader *reader, int dim)
{
    struct scanner *in = &reader->in;
    struct group_list *groups =
        &reader->entity_groups[table_add(&reader->entities, (int32_t[]){dim, scan_int(in)})];
    skip_reals(in, dim == 0 ? 3 : 6);
    groups->count = scan_count(in, 1, "physical groups");
    groups->numbers = take(reader, groups->count, sizeof *groups->numbers);
    for (int g = 0; g < groups->count && !in->failed; g++)
        groups->numbers[g] = abs(scan_int(in)); /* the sign is an orientation */
    for (int left = dim == 0 ? 0 : scan_count(in, 1, "bounding entities"); left > 0; left--)
        scan_int(in);
    reader->file->model_dim = dim;
}

static void read_entities(struct reader *reader)
{
    struct scanner *in = &reader->in;
    int counts[4];
    int64_t total = 0;
    start_data(reader);
    for (int dim = 0; dim <= 3; dim++) {
        counts[dim] = scan_count(in, 5, "entities");
        total += counts[dim];
    }
    reader->entity_groups = take(reader, total, sizeof *reader->entity_groups);
    make_table(reader, &reader->entities, total);
    for (int dim = 0; dim <= 3; dim++)
        for (int i = 0; i < counts[dim] && !in->failed; i++)
            read_entity(reader, dim);
}

static void read_node_tag(struct reader *reader)
{
    const uint64_t tag = scan_size(&reader->in);
    const int known = reader->node_tags.count;
    if (table_add(&reader->node_tags, (int32_t[]){(int32_t)tag, (int32_t)(tag >> 32)}) < known)
        scan_fail(&reader->in, "node %" PRIu64 " is listed twice. Save the mesh again", tag);
}

static void read_coordinates(struct reader *reader)
{
    double *x = reader->file->coordinates[reader->file->node_count++];
    for (int k = 0; k < 3; k++) {
        x[k] = scan_real(&reader->in);
        if (!(fabs(x[k]) < 1e100))
            scan_fail(&reader->in, "a node has the coordinate %g. Mesh the model again", x[k]);
    }
}

static int start_nodes(struct reader *reader)
{
    const int count = scan_count(&reader->in, 4, "nodes");
    reader->file->coordinates = take(reader, count, sizeof *reader->file->coordinates);
    make_table(reader, &reader->node_tags, count);
    return count;
}

static void read_nodes_2(struct reader *reader, bool parametric)
{
    struct scanner *in = &reader->in;
    const int count = start_nodes(reader);
    start_data(reader);
    for (int n = 0; n < count && !in->failed; n++) {
        read_node_tag(reader);
        read_coordinates(reader);
        if (parametric) {
            const int dim = scan_int(in);
            scan_int(in);
            skip_reals(in, dim <= 2 ? dim : 0);
        }
    }
}

/* The length of a block of nodes or elements, of which the section's header has promised `left` more. */
static int block_length(struct scanner *in, int left, const char *things)
{
    const int count = scan_count(in, 2, things);
    if (count > left)
        scan_fail(in, "there are more %s than the section's header says. Save the mesh again", things);
    return in->failed ? 0 : count;
}

static void read_nodes_4(struct reader *reader)
{
    struct scanner *in = &reader->in;
    start_data(reader);
    const int block_count = scan_count(in, 4, "blocks of nodes");
    const int total = start_nodes(reader);
    scan_size(in); /* the least and the greatest tag */
    scan_size(in);
    for (int b = 0; b < block_count && !in->failed; b++) {
        const int dim = scan_int(in);
        scan_int(in);
        const bool parametric = scan_int(in) != 0;
        const int count = block_length(in, total - reader->file->node_count, "nodes");
        for (int n = 0; n < count && !in->failed; n++)
            read_node_tag(reader);
        for (int n = 0; n < count && !in->failed; n++) {
            read_coordinates(reader);
            skip_reals(in, parametric && dim <= 3 ? dim : 0);
        }
    }
}

static const struct kind *read_kind(struct scanner *in)
{
    const int type = scan_int(in);
    const struct kind *kind = kind_of_type(type);
    if (!kind)
        scan_fail(in, "element type %d: %s", type, advice_on_type(type));
    return kind;
}

static int32_t *take_numbers(struct reader *reader, int count)
{
    enum { BATCH = 4096 };
    if (reader->spare_count < count) {
        reader->spare = take(reader, BATCH, sizeof *reader->spare);
        if (!reader->spare)
            return NULL;
        reader->spare_count = BATCH;
    }
    reader->spare_count -= count;
    return reader->spare + reader->spare_count;
}

/* Reads the nodes of an element, and adds it to the file's. */
static void finish_element(struct reader *reader, struct element element)
{
    int32_t *nodes = reader->in.failed ? NULL : take_numbers(reader, element.kind->node_count);
    if (!nodes)
        return;
    for (int n = 0; n < element.kind->node_count; n++) {
        const uint64_t tag = scan_size(&reader->in);
        nodes[n] = table_find(&reader->node_tags, (int32_t[]){(int32_t)tag, (int32_t)(tag >> 32)});
        if (nodes[n] < 0)
            scan_fail(&reader->in,
                      "element %" PRIu64 " has node %" PRIu64 ", which $Nodes lacks. Save the mesh again",
                      element.tag, tag);
    }
    element.nodes = nodes;
    reader->file->elements[reader->file->element_count++] = element;
}

/* The labels are a physical group or 0, an elementary entity, and the number of partitions. */
static void read_labels(struct reader *reader, int label_count, struct element *element)
{
    int32_t labels[3] = {0};
    for (int i = 0; i < label_count && !reader->in.failed; i++) {
        const int32_t label = scan_int(&reader->in);
        if (i < 3)
            labels[i] = abs(label);
    }
    if (label_count > 3 && labels[2] > 0)
        refuse_partitions(reader);
    int32_t *group = reader->in.failed ? NULL : take_numbers(reader, 1);
    if (group)
        *group = labels[0];
    element->groups = group;
    element->group_count = labels[0] != 0;
    element->entity = labels[1];
}

/* In binary the kind and the number of labels head a run of elements; as text each has its own. */
static void read_elements_2(struct reader *reader)
{
    struct scanner *in = &reader->in;
    struct gmsh_file *file = reader->file;
    const int total = scan_count(in, 4, "elements");
    file->elements = take(reader, total, sizeof *file->elements);
    start_data(reader);
    while (file->element_count < total && !in->failed) {
        struct element element = {.tag = reader->binary ? 0 : scan_size(in)};
        element.kind = read_kind(in);
        const int run = reader->binary ? block_length(in, total - file->element_count, "elements") : 1;
        const int label_count = scan_int(in);
        for (int e = 0; e < run && !in->failed; e++) {
            if (reader->binary)
                element.tag = scan_size(in);
            read_labels(reader, label_count, &element);
            finish_element(reader, element);
        }
    }
}

static void read_elements_4(struct reader *reader)
{
    struct scanner *in = &reader->in;
    struct gmsh_file *file = reader->file;
    start_data(reader);
    const int block_count = scan_count(in, 4, "blocks of elements");
    const int total = scan_count(in, 2, "elements");
    file->elements = take(reader, total, sizeof *file->elements);
    scan_size(in); /* the least and the greatest tag */
    scan_size(in);
    for (int b = 0; b < block_count && !in->failed; b++) {
        const int32_t dim = scan_int(in);
        struct element element = {.entity = scan_int(in)};
        element.kind = read_kind(in);
        const int entity = table_find(&reader->entities, (int32_t[]){dim, element.entity});
        if (entity >= 0) {
            element.groups = reader->entity_groups[entity].numbers;
            element.group_count = reader->entity_groups[entity].count;
        }
        const int count = block_length(in, total - file->element_count, "elements");
        for (int e = 0; e < count && !in->failed; e++) {
            element.tag = scan_size(in);
            finish_element(reader, element);
        }
    }
}

/* Stops at the line that ends the section. */
static void skip_section(struct scanner *in, const char *ending)
{
    const size_t length = strlen(ending);
    do
        scan_line(in);
    while (scan_more(in) && ((size_t)(in->end - in->at) < length || memcmp(in->at, ending, length) != 0));
}

/* Returns false for a section that says nothing about the mesh. */
static bool read_known_section(struct reader *reader, const char *name)
{
    const struct gmsh_file *file = reader->file;
    const bool parametric = strcmp(name, "ParametricNodes") == 0;
    const bool nodes = parametric || strcmp(name, "Nodes") == 0;
    const bool elements = strcmp(name, "Elements") == 0;
    if ((nodes && file->coordinates) || (elements && file->elements))
        scan_fail(&reader->in, "there is a second $%s section. Save one mesh in a file", name);
    else if (strcmp(name, "MeshFormat") == 0)
        read_format(reader);
    else if (strcmp(name, "NOD") == 0)
        refuse_version(reader, "1");
    else if (strcmp(name, "PartitionedEntities") == 0)
        refuse_partitions(reader);
    else if (strcmp(name, "PhysicalNames") == 0)
        read_names(reader);
    else if (reader->version == 4 && strcmp(name, "Entities") == 0)
        read_entities(reader);
    else if (reader->version == 2 && nodes)
        read_nodes_2(reader, parametric);
    else if (reader->version == 4 && nodes)
        read_nodes_4(reader);
    else if (reader->version == 2 && elements)
        read_elements_2(reader);
    else if (reader->version == 4 && elements)
        read_elements_4(reader);
    else
        return false;
    return true;
}

static void read_sections(struct reader *reader)
{
    struct scanner *in = &reader->in;
    char word[WORD_SIZE];
    while (scan_more(in)) {
        scan_word(in, word);
        if (word[0] != '$' && !reader->version)
            break;
        if (word[0] != '$') {
            scan_line(in); /* Gmsh itself ignores what stands between sections. */
            continue;
        }
        char ending[WORD_SIZE + sizeof "$End"];
        snprintf(ending, sizeof ending, "$End%s", word + 1);
        if (!read_known_section(reader, word + 1))
            skip_section(in, ending);
        scan_word(in, word);
        if (strcmp(word, ending) != 0)
            scan_fail(in, "expected %.40s, not \"%.40s\". Save the mesh again", ending, word);
        in->binary = false;
    }
    if (!reader->version)
        scan_fail(in, "this is not a Gmsh mesh: it does not start with $MeshFormat. To mesh a .geo file, run "
                      "`gmsh -2` or `gmsh -3` on it");
}

bool gmsh_read(const char *data, size_t size, struct gmsh_file *file)
{
    *file = (struct gmsh_file){.size = size};
    struct reader reader = {.in = {.start = data, .at = data, .end = data + size, .message = file->message},
                            .file = file};
    if (size >= 3 && memcmp(data, "\xef\xbb\xbf", 3) == 0)
        reader.in.at += 3; /* a byte-order mark */

    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        fail_for_memory(&reader);
        return false;
    }
    locale_t callers = uselocale(plain);
    read_sections(&reader);
    index_names(&reader);
    uselocale(callers);
    freelocale(plain);
    return !reader.in.failed;
}
