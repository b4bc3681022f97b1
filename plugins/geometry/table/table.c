/* Measured data as a function of one to three arguments: what a [table] section stands for. */
#include "grid.h"

#include <brio/geometry.h>

typedef struct {
    brio_context *context;
    Sheet sheet; /* for its names; the records are gone once they are on the grid */
    Grid grid;
} Table;

static const char *const interpolations[] = {"linear", "spline", NULL};
static const char *const outsides[] = {"error", "hold", "periodic", NULL};
static const char *const decimals[] = {"automatic", "point", "comma", NULL};

/* The index of a word, or -1 after setting the message. */
static int choose(brio_context *context, const char *key, const char *text, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (g_ascii_strcasecmp(text, words[i]) == 0)
            return i;
    g_autofree char *list = g_strjoinv(", ", (char **)words);
    brio_fail(context, key, "%s cannot be \"%s\". It is one of: %s", key, text, list);
    return -1;
}

static brio_status read_outside(Table *self)
{
    g_auto(GStrv) words = g_strsplit(brio_option_text(self->context, "outside"), ",", -1);
    const int count = (int)g_strv_length(words);
    const int dim = self->sheet.count - 1;
    if (count != 1 && count != dim)
        return brio_fail(self->context, "outside",
                         "outside has %d words, and the [table] has %d argument%s. Give one word for all, or "
                         "one for each.",
                         count, dim, dim == 1 ? "" : "s");
    for (int k = 0; k < dim; k++) {
        const int choice = choose(self->context, "outside", g_strstrip(words[k % count]), outsides);
        if (choice < 0)
            return BRIO_FAILED;
        self->grid.axes[k].outside = (Outside)choice;
    }
    return BRIO_OK;
}

static brio_status read_file(Table *self, char mark)
{
    brio_context *context = self->context;
    Sheet *sheet = &self->sheet;
    const char *columns = brio_option_text(context, "columns");
    g_autoptr(GError) error = NULL;
    sheet->path = brio_option_text(context, "file");
    g_autofree char *text = text_read(sheet->path, &error);
    if (!text || !sheet_choose_columns(sheet, text, columns, &error) ||
        !sheet_read_records(sheet, mark, &error))
        return brio_fail(context, "file", "%s", error->message);
    if (read_outside(self) != BRIO_OK)
        return BRIO_FAILED;
    if (!grid_arrange(&self->grid, sheet, &error))
        return brio_fail(context, "file", "%s", error->message);
    g_clear_pointer(&sheet->records, g_array_unref);
    if (sheet->doubt)
        brio_warn(context, "file", "%s", sheet->doubt);
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **instance)
{
    Table *self = g_new0(Table, 1);
    *instance = self;
    self->context = context;
    const int is_spline =
        choose(context, "interpolation", brio_option_text(context, "interpolation"), interpolations);
    const int decimal = choose(context, "decimal", brio_option_text(context, "decimal"), decimals);
    static const char marks[] = {0, '.', ','};
    if (is_spline < 0 || decimal < 0 || read_file(self, marks[decimal]) != BRIO_OK)
        return BRIO_FAILED;
    grid_find_corners(&self->grid);
    const int swing = is_spline ? grid_fit_spline(&self->grid) : 0;
    if (swing)
        brio_warn(context, "interpolation",
                  "%s:%d: next to this row the spline swings far beyond all the values of the [table]. Add "
                  "rows there, or write \"interpolation = linear\".",
                  self->sheet.path, swing);
    return BRIO_OK;
}

static void destroy(void *instance)
{
    Table *self = instance;
    sheet_clear(&self->sheet);
    grid_clear(&self->grid);
    g_free(self);
}

static void dimensions(void *instance, int *xi_count, int *dim)
{
    const Table *self = instance;
    *xi_count = self->grid.dim;
    *dim = 1;
}

static brio_status refuse_argument(const Table *self, int k, double x)
{
    const Axis *axis = &self->grid.axes[k];
    const int end = x < axis->points[0] ? 0 : (axis->count - 1) * axis->stride;
    return brio_fail(
        self->context, "outside",
        "%s:%d: the [table] is asked for %s = %.12g, but goes only from %.12g to %.12g. Add rows, "
        "or write \"outside = hold\" or \"outside = periodic\". If the argument is a field or an "
        "unknown, give that an \"initial\" value in the range.",
        self->sheet.path, self->grid.lines[end], self->sheet.names[k], x, axis->points[0],
        axis->points[axis->count - 1]);
}

static brio_status derivative(void *instance, brio_tape *tape, const int *orders, const brio_tracked *xi,
                              brio_tracked *result)
{
    const Table *self = instance;
    const Grid *grid = &self->grid;
    double x[MOST_ARGUMENTS] = {0};
    for (int k = 0; k < grid->dim; k++) {
        x[k] = xi[k].value;
        if (grid->axes[k].outside == OUTSIDE_ERROR && isfinite(x[k]) && !axis_covers(&grid->axes[k], x[k]))
            return refuse_argument(self, k, x[k]);
    }
    double partials[MOST_ARGUMENTS] = {0};
    for (int k = 0; k < grid->dim; k++) {
        const int higher[] = {orders[0] + (k == 0), orders[1] + (k == 1), orders[2] + (k == 2)};
        partials[k] = xi[k].gradient ? grid_interpolate(grid, higher, x) : 0;
    }
    *result = brio_chain(tape, grid_interpolate(grid, orders, x), grid->dim, xi, partials);
    return BRIO_OK;
}

static brio_status position(void *instance, brio_tape *tape, const brio_tracked *xi, brio_tracked *result)
{
    return derivative(instance, tape, (const int[]){0, 0, 0}, xi, result);
}

static double piece(void *instance, int axis, double xi)
{
    const Table *self = instance;
    return axis_piece(&self->grid.axes[axis], xi);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "A CSV file"},
    {"columns", BRIO_OPTION_TEXT, "", "The arguments and then the value, by name or number; if absent, all"},
    {"interpolation", BRIO_OPTION_TEXT, "linear", "linear or spline"},
    {"outside", BRIO_OPTION_TEXT, "error", "error, hold or periodic: for all the arguments, or for each"},
    {"decimal", BRIO_OPTION_TEXT, "automatic", "The decimal mark: point, comma or automatic"},
    {0},
};

static const brio_geometry functions = {.size = sizeof functions,
                                        .dimensions = dimensions,
                                        .position = position,
                                        .derivative = derivative,
                                        .piece = piece};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_GEOMETRY,
    .name = "table",
    .summary = "Measured data from a CSV file, as a function of one to three arguments",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
