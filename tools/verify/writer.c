/* The checks of a writer, on grids of one cell. */
#include "space/element.h"
#include "verify/checks.h"

#include <brio/shapes.h>
#include <brio/writer.h>

#include <glib/gstdio.h>

enum { MOST_NODES = 27, ARRAY_COUNT = 3, FRAME_COUNT = 2, LONE = -1 };

typedef struct {
    brio_grid abi;
    int lattice[MOST_NODES][3];
    double positions[MOST_NODES][3];
    int64_t cell_nodes[MOST_NODES];
    int64_t surface_cells[BRIO_MAX_FACES];
    int surface_faces[BRIO_MAX_FACES];
    double values[MOST_NODES * BRIO_MAX_COMPONENTS]; /* which all the arrays share */
    brio_array arrays[ARRAY_COUNT];
    brio_array level;
} Grid;

static void fill_nodes(Grid *grid)
{
    BrioCoarse mesh = {.shape_count = 1, .cell_dim = grid->abi.shape->dim};
    brio_cell_describe(mesh.shapes, grid->abi.shape);
    g_autoptr(BrioElement) element = brio_element_new_lattice(&mesh, grid->abi.order);
    const BrioBasis *lattice = element->bases[0];
    grid->abi.node_count = grid->abi.nodes_per_cell = lattice->abi.count;
    for (int node = 0; node < lattice->abi.count; node++) {
        grid->cell_nodes[node] = node;
        for (int k = 0; k < 3; k++) {
            grid->positions[node][k] = lattice->abi.nodes[node].local[k];
            grid->lattice[node][k] = (int)lround(grid->positions[node][k] * grid->abi.order);
        }
    }
    for (int face = 0; face < grid->abi.surface_count; face++)
        grid->surface_faces[face] = face;
}

static Grid *make_grid(TestCase *test, const brio_shape *shape, int order)
{
    Grid *grid = g_new0(Grid, 1);
    g_ptr_array_add(test->kept, grid);
    for (size_t i = 0; i < G_N_ELEMENTS(grid->values); i++)
        grid->values[i] = test_random(test, -1, 1);
    grid->arrays[0] = (brio_array){"u", "unknown", 1, grid->values};
    grid->arrays[1] = (brio_array){"flux", NULL, shape->dim, grid->values};
    grid->arrays[2] = (brio_array){"stress", NULL, BRIO_MAX_COMPONENTS, grid->values};
    grid->level = (brio_array){"level", NULL, 1, grid->positions[0]};
    grid->abi = (brio_grid){.size = sizeof(brio_grid),
                            .name = "",
                            .shape = shape,
                            .dim = shape->dim,
                            .order = order,
                            .lattice = grid->lattice,
                            .positions = (double *)grid->positions,
                            .cell_count = 1,
                            .cell_nodes = grid->cell_nodes,
                            .surface_count = shape->face_count,
                            .surface_cells = grid->surface_cells,
                            .surface_faces = grid->surface_faces,
                            .array_count = ARRAY_COUNT,
                            .arrays = grid->arrays,
                            .cell_array_count = 1,
                            .cell_arrays = &grid->level};
    fill_nodes(grid);
    return grid;
}

/* A new writer with an empty output folder; NULL after a finding. */
static BrioInstance *start_in_new_folder(TestCase *test)
{
    g_free(test->context.output_folder);
    test->context.output_folder = g_build_filename(test->subject->scratch, "XXXXXX", NULL);
    if (!g_mkdtemp(test->context.output_folder))
        test_skip(test, "no folder can be made in %s", test->subject->scratch);
    return test->finding ? NULL : test_start(test);
}

/* A frame of the run if `name` is NULL. One that stands alone has the index LONE. */
static brio_status write_named(const BrioInstance *writer, const Grid *grid, const char *name, int index)
{
    static const double times[FRAME_COUNT] = {0, 0.5};
    const brio_grid *grids[] = {&grid->abi};
    const brio_frame frame = {.size = sizeof frame,
                              .title = "trial",
                              .caption = index > 0 ? "t = 0.5" : "t = 0",
                              .index = MAX(index, 0),
                              .times = index == LONE ? NULL : times,
                              .last = index == LONE || index == FRAME_COUNT - 1,
                              .grid_count = 1,
                              .grids = grids,
                              .name = name};
    const brio_writer *functions = writer->functions;
    return frame.last || !functions->last_only ? functions->write(writer->self, &frame) : BRIO_OK;
}

static brio_status write_frame(const BrioInstance *writer, const Grid *grid, int index)
{
    return write_named(writer, grid, NULL, index);
}

/* The name of each file in the output folder -> a digest of it. */
static GHashTable *read_output(const TestCase *test)
{
    GHashTable *files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GDir) listing = g_dir_open(test->context.output_folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(test->context.output_folder, name, NULL);
        g_autofree char *bytes = NULL;
        gsize length = 0;
        if (g_file_get_contents(path, &bytes, &length, NULL))
            g_hash_table_insert(files, g_strdup(name),
                                g_compute_checksum_for_data(G_CHECKSUM_SHA1, (guchar *)bytes, length));
    }
    return files;
}

static bool has_left_files(TestCase *test, const BrioInstance *writer)
{
    g_autoptr(GHashTable) files = read_output(test);
    if (g_hash_table_size(writer->outputs) > 0)
        return test_fail(test, "It leaves a file open, or closes it with fclose(), so the file is lost.");
    return g_hash_table_size(files) > 0 || test_fail(test, "It writes nothing to the output folder.");
}

/* It may refuse some shapes, but not all. Returns a grid that it takes, or NULL after a finding. */
static Grid *write_shapes(TestCase *test, bool all)
{
    static const brio_shape *const shapes[] = {&brio_quad, &brio_triangle, &brio_line, &brio_brick,
                                               &brio_tetrahedron};
    Grid *taken = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(shapes) && !test->finding && (all || !taken); i++) {
        BrioInstance *writer = start_in_new_folder(test);
        Grid *grid = make_grid(test, shapes[i], 2 - (int)i % 2);
        if (writer && !test_is_refused(test, writer, write_frame(writer, grid, FRAME_COUNT - 1)) &&
            has_left_files(test, writer))
            taken = grid;
    }
    if (!taken)
        test_fail(test, "It takes none of the usual shapes: %s", test->refusal ? test->refusal : "");
    return test->finding ? NULL : taken;
}

static bool writes_files(TestCase *test)
{
    return write_shapes(test, true) != NULL;
}

static bool takes_odd_data(TestCase *test)
{
    Grid *grid = write_shapes(test, false);
    BrioInstance *writer = start_in_new_folder(test);
    if (!grid || !writer)
        return false;
    grid->values[1] = NAN;
    grid->abi.name = "a/b c";
    grid->arrays[0].name = "\xce\xb8 <\"%s%s%s%s\"> & ../u";
    return test_succeeds(test, writer, write_frame(writer, grid, FRAME_COUNT - 1)) &&
           has_left_files(test, writer);
}

static bool restarts(TestCase *test)
{
    const Grid *grid = write_shapes(test, false);
    if (!grid)
        return false;
    g_autoptr(GHashTable) restarted = read_output(test);
    BrioInstance *writer = start_in_new_folder(test);
    for (int index = 0; index < FRAME_COUNT; index++)
        if (!writer || !test_succeeds(test, writer, write_frame(writer, grid, index)))
            return false;
    g_autoptr(GHashTable) unbroken = read_output(test);
    GHashTableIter each;
    g_hash_table_iter_init(&each, restarted);
    for (gpointer name, digest; g_hash_table_iter_next(&each, &name, &digest);)
        if (g_strcmp0(digest, g_hash_table_lookup(unbroken, name)) != 0)
            return test_fail(test, "A run that starts at frame 1 writes another %s than one from frame 0.",
                             (char *)name);
    return true;
}

/* Writes the run's frames, and after each some named ones if asked. Returns as read_output(), or NULL. */
static GHashTable *write_run(TestCase *test, const Grid *grid, const Grid *named)
{
    BrioInstance *writer = start_in_new_folder(test);
    for (int index = 0; index < FRAME_COUNT; index++) {
        if (!writer || !test_succeeds(test, writer, write_frame(writer, grid, index)))
            return NULL;
        if (named && !(test_succeeds(test, writer, write_named(writer, named, "mode-1", LONE)) &&
                       test_succeeds(test, writer, write_named(writer, named, "orbit", index))))
            return NULL;
    }
    return has_left_files(test, writer) ? read_output(test) : NULL;
}

static bool takes_names(TestCase *test)
{
    if (!((const brio_writer *)test->functions)->takes_names)
        return test_skip(test, "it does not set `takes_names`");
    const Grid *grid = write_shapes(test, false);
    if (!grid)
        return false;
    g_autoptr(GHashTable) plain = write_run(test, grid, NULL);
    g_autoptr(GHashTable) mixed = write_run(test, grid, make_grid(test, grid->abi.shape, grid->abi.order));
    if (!plain || !mixed)
        return false;
    GHashTableIter each;
    g_hash_table_iter_init(&each, plain);
    for (gpointer name, digest; g_hash_table_iter_next(&each, &name, &digest);)
        if (g_strcmp0(digest, g_hash_table_lookup(mixed, name)) != 0)
            return test_fail(test, "Named frames change the run's own %s.", (char *)name);
    bool has_lone = false;
    bool has_series = false;
    g_hash_table_iter_init(&each, mixed);
    for (gpointer name; g_hash_table_iter_next(&each, &name, NULL);) {
        has_lone |= g_str_has_prefix(name, "mode-1");
        has_series |= g_str_has_prefix(name, "orbit");
    }
    return (has_lone && has_series) ||
           test_fail(test, "No file starts with the name of the frame %s.", has_lone ? "orbit" : "mode-1");
}

static bool reports_failure(TestCase *test)
{
    const Grid *grid = write_shapes(test, false);
    BrioInstance *writer = start_in_new_folder(test);
    if (!grid || !writer)
        return false;
    (void)g_rmdir(test->context.output_folder);
    if (!test_is_refused(test, writer, write_frame(writer, grid, FRAME_COUNT - 1)))
        test_fail(test, "The output folder has gone, and it reports success.");
    return !test->finding;
}

/* A digest of the files of one plot, or NULL after a finding. */
static char *plot_digest(TestCase *test, const brio_curves *curves)
{
    const brio_writer *functions = test->functions;
    BrioInstance *writer = start_in_new_folder(test);
    if (!writer || !test_succeeds(test, writer, functions->plot(writer->self, curves)) ||
        !has_left_files(test, writer))
        return NULL;
    g_autoptr(GHashTable) files = read_output(test);
    g_autoptr(GList) digests = g_list_sort(g_hash_table_get_values(files), (GCompareFunc)g_strcmp0);
    GString *all = g_string_new(NULL);
    for (const GList *each = digests; each; each = each->next)
        g_string_append(all, each->data);
    return g_string_free(all, FALSE);
}

static bool plots(TestCase *test)
{
    static const char *const labels[] = {"t", "constant", "gappy"};
    static const double values[] = {0, 1, 2, 2, 1, NAN, 1, 1, -3, NAN, 1, 1};
    static const bool dashed[] = {false, false, true, false};
    if (!((const brio_writer *)test->functions)->plot)
        return test_skip(test, "it has no `plot`");
    brio_curves curves = {sizeof curves, "trace", "trial", 4, 3, labels, values, NULL, false};
    g_autofree char *plain = plot_digest(test, &curves);
    curves.dashed = dashed;
    g_free(plot_digest(test, &curves));
    curves.is_scattered = true;
    g_free(plot_digest(test, &curves));

    curves.size = offsetof(brio_curves, dashed);
    g_autofree char *shorter = plot_digest(test, &curves);
    if (plain && shorter && !g_str_equal(plain, shorter))
        return test_fail(test, "It reads members of the curves that lie beyond their `size`.");

    curves = (brio_curves){sizeof curves, "spectrum", "trial", 1, 3, labels, values, NULL, true};
    g_free(plot_digest(test, &curves));
    return !test->finding;
}

const Check writer_checks[] = {
    {"writes its files to the output folder", writes_files,
     "Open each file with brio_open_output(), and close it with brio_close_output().", true},
    {"takes NaN, and any name", takes_odd_data,
     "NaN stands where a field has no value. Names are the user's: escape them, and never use one as a "
     "format.",
     false},
    {"writes the same after a restart", restarts,
     "Keep nothing between frames: number files by frame->index, list frame->times, and write no date.",
     false},
    {"keeps named frames apart", takes_names,
     "Start the files of such a frame with frame->name. Its `times` may be NULL. Or leave `takes_names` "
     "unset.",
     false},
    {"fails if it cannot write", reports_failure,
     "Return BRIO_FAILED if brio_open_output() gives NULL, and pass on the status of brio_close_output().",
     false},
    {"plots curves", plots,
     "Curves may be flat, turn back, have NaN, and be a single scattered point. `plot` may be NULL.", false},
    {0},
};
