/* The prolongation from the vertices, and their matrix. */
#include "vertices.h"

#include "derivatives.h"

#include <math.h>
#include <string.h>

/* A row of P that takes more steps than this has links that go round in a circle. */
enum { MOST_STEPS = 10000, NO_VERTEX = -1 };

static const double SAME = 1e-12;

/* How the functions of one sum follow those of its vertices. */
typedef struct corners {
    int count;
    int functions[BRIO_MAX_VERTICES]; /* the one at each vertex */
    bool is_vertex[BRIO_MAX_FUNCTIONS];
    double weights[BRIO_MAX_FUNCTIONS][BRIO_MAX_VERTICES]; /* of each vertex at each node */
} corners;

/* Where a cell has an unknown at a node that is no vertex. */
typedef struct home {
    int batch;
    uint16_t function;
    uint8_t lane;
    uint8_t sum; /* from 1; 0 if there is no such cell */
} home;

typedef struct builder {
    const cells *cells;
    corners *corners; /* for each sum */
    home *homes;      /* for each unknown */
    int *numbers;     /* of each unknown on the vertices' level, or NO_VERTEX */
    vertices *level;
    size_t capacity;
    int steps;
} builder;

static bool find_corners(const cells *cells, int s, corners *found)
{
    const brio_cell_sum *sum = &cells->jacobian->sums[s];
    const tables *tables = &cells->sums[s].tables;
    int count = 0;
    found->count = sum->shape->vertex_count;
    for (int a = 0; a < tables->function_count; a++) {
        sum->shape->vertex_weights(sum->shape, sum->basis->nodes[tables->functions[a]].local, (int[3]){0},
                                   found->weights[a]);
        found->is_vertex[a] = false;
        for (int v = 0; v < found->count; v++)
            if (found->weights[a][v] > 1 - SAME) {
                found->functions[v] = a;
                found->is_vertex[a] = true;
                count++;
            }
    }
    return count == found->count && count < tables->function_count;
}

static void find_homes(builder *builder, int s)
{
    const cells *cells = builder->cells;
    const cell_sum *sum = &cells->sums[s];
    const int *place = sum->places;
    for (int b = 0; b < sum->batch_count; b++)
        for (int c = 0; c < cells->components; c++)
            for (int a = 0; a < sum->tables.function_count; a++, place += LANES)
                for (int lane = 0; lane < LANES && !builder->corners[s].is_vertex[a]; lane++)
                    if (place[lane] < cells->order)
                        builder->homes[place[lane]] = (home){b, a, lane, s + 1};
}

static void add_weight(builder *builder, int row, int vertex, double weight)
{
    vertices *level = builder->level;
    for (uint32_t at = level->starts[row]; at < level->starts[row + 1]; at++)
        if (level->weights[at].vertex == vertex) {
            level->weights[at].weight += (float)weight;
            return;
        }
    if (level->starts[row + 1] == builder->capacity) {
        builder->capacity *= 2;
        level->weights = g_renew(struct weight, level->weights, builder->capacity);
    }
    level->weights[level->starts[row + 1]++] = (struct weight){vertex, (float)weight};
}

/* Adds to a row the vertices that a place follows. */
static void add_place(builder *builder, int row, int place, double weight)
{
    const cells *cells = builder->cells;
    if (place >= cells->first_sink || builder->steps++ > MOST_STEPS)
        return;
    if (place >= cells->order) {
        const sparse *links = &cells->links[1];
        for (int64_t at = links->starts[place - cells->order]; at < links->starts[place - cells->order + 1];
             at++)
            add_place(builder, row, links->columns[at], weight * links->entries[at]);
        return;
    }
    if (builder->numbers[place] != NO_VERTEX) {
        add_weight(builder, row, builder->numbers[place], weight);
        return;
    }
    const home home = builder->homes[place];
    const cell_sum *sum = &cells->sums[home.sum - 1];
    const corners *corners = &builder->corners[home.sum - 1];
    const int first = cells->jacobian->rows->row_components[place] * sum->tables.function_count;
    const int *places = batch_places(cells, sum, home.batch) + (size_t)first * LANES + home.lane;
    for (int v = 0; v < corners->count; v++) {
        const double share = corners->weights[home.function][v];
        if (fabs(share) <= SAME)
            continue;
        const int end = places[(size_t)corners->functions[v] * LANES];
        if (end < cells->order && builder->numbers[end] != NO_VERTEX)
            add_weight(builder, row, builder->numbers[end], weight * share);
        else
            add_place(builder, row, end, weight * share);
    }
}

static bool find_prolongation(builder *builder)
{
    const cells *cells = builder->cells;
    vertices *level = builder->level;
    g_autofree int *rows = g_new(int, cells->order);
    for (int i = 0; i < cells->order; i++) {
        builder->numbers[i] = builder->homes[i].sum ? NO_VERTEX : level->order;
        if (!builder->homes[i].sum)
            rows[level->order++] = i;
    }
    level->motions = motions_of_rows(cells->jacobian->rows, level->order, rows);
    level->starts = g_new0(uint32_t, cells->length + 1);
    level->weights = g_new(weight, builder->capacity);
    for (int place = 0; place < cells->length && builder->steps <= MOST_STEPS; place++) {
        level->starts[place + 1] = level->starts[place];
        builder->steps = 0;
        add_place(builder, place, place, 1);
    }
    return builder->steps <= MOST_STEPS && level->order > 0;
}

/* The place of each line of a cell's matrix for the vertices. Returns how many there are. */
static int corner_places(const cells *cells, const cell_sum *sum, const corners *corners, int cell,
                         int *places)
{
    const int *all = batch_places(cells, sum, cell / LANES) + cell % LANES;
    for (int c = 0; c < cells->components; c++)
        for (int v = 0; v < corners->count; v++)
            places[c * corners->count + v] =
                all[(size_t)(c * sum->tables.function_count + corners->functions[v]) * LANES];
    return cells->components * corners->count;
}

/* That of E' E, where E says which unknowns each cell has. */
static sparse find_pattern(const builder *builder)
{
    const cells *cells = builder->cells;
    const vertices *level = builder->level;
    int count = 0;
    for (int s = 0; s < cells->sum_count; s++)
        count += cells->sums[s].cell_count;
    g_auto(sparse) incidence = sparse_new(count, level->order);
    for (int s = 0, row = 0; s < cells->sum_count; s++)
        for (int cell = 0; cell < cells->sums[s].cell_count; cell++, row++) {
            int places[MOST_COMPONENTS * BRIO_MAX_VERTICES] = {0};
            const int lines = corner_places(cells, &cells->sums[s], &builder->corners[s], cell, places);
            sparse_begin_row(&incidence, row);
            for (int i = 0; i < lines; i++)
                for (uint32_t at = level->starts[places[i]]; at < level->starts[places[i] + 1]; at++)
                    sparse_append(&incidence, row, level->weights[at].vertex, 1);
        }
    g_auto(sparse) transposed = sparse_transpose(&incidence);
    return sparse_product(&transposed, &incidence);
}

vertices *vertices_new(const cells *cells)
{
    g_autofree corners *all = g_new0(corners, cells->sum_count);
    for (int s = 0; s < cells->sum_count; s++)
        if (s == UINT8_MAX || !find_corners(cells, s, &all[s]))
            return NULL;
    vertices *level = g_new0(vertices, 1);
    builder builder = {
        cells, all, g_new0(home, cells->order), g_new(int, cells->order), level, 4 * (size_t)cells->order, 0};
    for (int s = 0; s < cells->sum_count; s++)
        find_homes(&builder, s);
    const bool is_found = find_prolongation(&builder);
    g_free(builder.homes);
    g_free(builder.numbers);
    if (is_found)
        level->matrix = find_pattern(&builder);
    else
        g_clear_pointer(&level, vertices_free);
    return level;
}

void vertices_free(vertices *level)
{
    g_free(level->starts);
    g_free(level->weights);
    motions_clear(&level->motions);
    sparse_clear(&level->matrix);
    g_free(level);
}

/* Adds P_c' A_c P_c, where a cell's entries lie LANES apart. `where` is memory for a number for each column.
 */
static void add_cell(vertices *level, int lines, const int *places, const double *entries, int *where)
{
    const sparse *matrix = &level->matrix;
    for (int i = 0; i < lines; i++)
        for (uint32_t r = level->starts[places[i]]; r < level->starts[places[i] + 1]; r++) {
            const weight row = level->weights[r];
            const int64_t first = matrix->starts[row.vertex];
            for (int at = 0; at < matrix->starts[row.vertex + 1] - first; at++)
                where[matrix->columns[first + at]] = at;
            for (int j = 0; j < lines; j++)
                for (uint32_t c = level->starts[places[j]]; c < level->starts[places[j] + 1]; c++)
                    matrix->entries[first + where[level->weights[c].vertex]] +=
                        row.weight * entries[(size_t)(i * lines + j) * LANES] * level->weights[c].weight;
        }
}

/* [point][BRIO_MAX_VERTICES], or NULL if the sum has no factor of the kind. */
static double *tabulate_vertices(const tables *tables, const corners *corners, int kind)
{
    const double *whole = tables->in_double.whole[kind];
    double *table = whole ? g_new0(double, (size_t)tables->point_count *BRIO_MAX_VERTICES) : NULL;
    for (int q = 0; whole && q < tables->point_count; q++)
        for (int a = 0; a < tables->function_count; a++)
            for (int v = 0; v < corners->count; v++)
                table[q * BRIO_MAX_VERTICES + v] +=
                    whole[q * tables->function_count + a] * corners->weights[a][v];
    return table;
}

void vertices_assemble(vertices *level, const cells *cells)
{
    enum { MOST_LINES = MOST_COMPONENTS * BRIO_MAX_VERTICES };
    g_autofree corners *found = g_new0(corners, 1);
    g_autofree double *entries = g_new0(double, (size_t)MOST_LINES *MOST_LINES *LANES);
    g_autofree int *where = g_new0(int, level->order);
    memset(level->matrix.entries, 0, level->matrix.starts[level->order] * sizeof(double));
    for (int s = 0; s < cells->sum_count; s++) {
        const cell_sum *sum = &cells->sums[s];
        find_corners(cells, s, found);
        double *tables[KINDS];
        for (int kind = 0; kind < KINDS; kind++)
            tables[kind] = tabulate_vertices(&sum->tables, found, kind);
        for (int cell = 0; cell < sum->cell_count; cell++) {
            if (cell % LANES == 0)
                integrate_batch(cells, sum, cell / LANES, found->count, tables, entries);
            int places[MOST_LINES] = {0};
            const int lines = corner_places(cells, sum, found, cell, places);
            add_cell(level, lines, places, entries + cell % LANES, where);
        }
        for (int kind = 0; kind < KINDS; kind++)
            g_free(tables[kind]);
    }
}
