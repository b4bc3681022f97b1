/* The picture of a mesh's own regions and boundaries. */
#include "parts.h"

#include "../names.h"

#include <stdlib.h>
#include <string.h>

static bool has_role(const brio_array *array, const char *role)
{
    return array->role && strcmp(array->role, role) == 0;
}

bool has_parts(const brio_grid *grid)
{
    return grid->array_count == 0 && grid->cell_array_count > 0 &&
           (has_role(grid->cell_arrays, "region") || has_role(grid->cell_arrays, "boundary"));
}

static int count_parts(const brio_grid *grid)
{
    return grid->cell_array_count < MAX_BANDS ? grid->cell_array_count : MAX_BANDS - 1;
}

static bool has_face(const brio_array *part, int64_t cell, int face)
{
    return (int)part->values[cell] >> face & 1;
}

/* Regions are pale. The hues come round again, darker. */
static bands colour_parts(const brio_grid *grid)
{
    static const colour hues[] = {0x1f77c4, 0xe8590c, 0x2b9a48, 0xd6283a, 0x8a55d0, 0x12a5b0,
                                  0xd9a400, 0xe055b0, 0x8c5a3c, 0x86b817, 0x3b3fb5};
    enum { HUE_COUNT = sizeof hues / sizeof *hues };
    const int count = count_parts(grid) + 1;
    bands scale = {.span = {0, count}, .step = 1, .count = count, .colours = {PALE}};
    int seen[2] = {0};
    for (int p = 1; p < count; p++) {
        const bool is_region = has_role(&grid->cell_arrays[p - 1], "region");
        const int turn = seen[is_region]++;
        const colour hue = mix(hues[turn % HUE_COUNT], BLACK, 0.3 * (int)(turn / HUE_COUNT));
        scale.colours[p] = is_region ? mix(hue, WHITE, 0.75) : hue;
    }
    return scale;
}

bool choose_parts(scene *picture)
{
    static const brio_array whole = {.name = "Regions and boundaries"};
    const brio_grid *grid = picture->grid;
    const int width = grid->shape->dim == 3 ? BRIO_MAX_FACES : 1;
    double *values = calloc(grid->cell_count + 1, width * sizeof *values);
    picture->shown = (subject){.grid = grid,
                               .array = &whole,
                               .on_cells = true,
                               .on_faces = width > 1,
                               .values = values,
                               .span = EMPTY_RANGE,
                               .everywhere = true};
    picture->scale = colour_parts(grid);
    picture->shows_parts = true;
    for (int64_t entry = 0; values && entry < grid->cell_count * width; entry++) {
        values[entry] = 0.5;
        for (int p = 0; p < count_parts(grid); p++) {
            const brio_array *part = &grid->cell_arrays[p];
            if (has_role(part, "region") ? part->values[entry / width] != 0
                                         : width > 1 && has_face(part, entry / width, (int)(entry % width)))
                values[entry] = p + 1.5;
        }
    }
    return values != NULL;
}

static label name_of(const scene *picture, int part, int most)
{
    const char *name = picture->grid->cell_arrays[part].name;
    label text;
    snprintf(text.text, sizeof text.text, "%.*s%s", whole_characters(name, most), name,
             strlen(name) > (size_t)most ? "…" : "");
    return text;
}

void draw_legend(scene *picture, int left, int top)
{
    for (int p = 0; p < count_parts(picture->grid); p++) {
        const int y = top + p * LEGEND_ROW;
        page_fill(&picture->sheet, (box){left, y, 18, 18}, picture->scale.colours[p + 1]);
        page_text(&picture->sheet, left + 26, y + 9, 0, name_of(picture, p, 22).text);
    }
}

/* Finds the one of some points that is nearest to their mean. They are offered in two rounds. */
typedef struct {
    double sum[2];
    double count;
    double distance;
    double nearest[2];
} middle;

static void offer(middle *search, int round, double x, double y)
{
    if (round == 0) {
        *search = (middle){{search->sum[X] + x, search->sum[Y] + y}, search->count + 1, INFINITY, {0}};
        return;
    }
    const double distance = hypot(x - search->sum[X] / search->count, y - search->sum[Y] / search->count);
    if (distance < search->distance) {
        search->distance = distance;
        memcpy(search->nearest, (double[]){x, y}, sizeof search->nearest);
    }
}

/* It has only the first name, as in "inlet = 3". It moves down from any that it would cover. */
static void put_label(scene *picture, int part, const middle *search)
{
    label name = name_of(picture, part, 30);
    char *others = strstr(name.text, " = ");
    if (others)
        *others = '\0';
    if (search->count == 0 || picture->tag_count == MAX_BANDS)
        return;
    double *place = memcpy(picture->tags[picture->tag_count], search->nearest, sizeof search->nearest);
    for (int t = 0; t < picture->tag_count; t++)
        if (fabs(picture->tags[t][X] - place[X]) < 70 && fabs(picture->tags[t][Y] - place[Y]) < 28)
            place[Y] = picture->tags[t][Y] + 30;
    picture->tag_count++;
    page_tag(&picture->sheet, place[X], place[Y], picture->scale.colours[part + 1], name.text);
}

void label_surfaces(scene *picture, const raster *image)
{
    middle searches[MAX_BANDS] = {0};
    for (int round = 0; round < 2; round++)
        for (int j = 0; j < image->height; j++)
            for (int i = 0; i < image->width; i++) {
                const sample *here = &image->samples[(size_t)j * image->width + i];
                if (here->light)
                    offer(&searches[(int)clamp(here->value, 0, MAX_BANDS - 1)], round,
                          image->area.left + i / image->density, image->area.top + j / image->density);
            }
    /* A hidden part may show a few samples at the silhouette. */
    for (int p = 0; p < count_parts(picture->grid); p++)
        if (searches[p + 1].count > image->width / 2.0)
            put_label(picture, p, &searches[p + 1]);
}

static middle draw_boundary(scene *picture, const patch_set *faces, int part)
{
    pen nib = pen_take(&picture->sheet, picture->scale.colours[part + 1], 5, 1);
    middle search = {0};
    for (int round = 0; round < 2; round++)
        for (int64_t index = 0; index < faces->count; index++) {
            const patch face = patch_at(faces, index);
            if (!has_face(&picture->grid->cell_arrays[part], face.cell, face.face))
                continue;
            placed_patch placed;
            double point[POINT_SIZE];
            patch_place(&placed, &face, &picture->view, picture->grid->positions);
            patch_interpolate(&placed, face.dim > 0 ? 0.5 : 0, 0, point);
            offer(&search, round, point[X], point[Y] - (face.dim > 0 ? 0 : 24));
            if (round == 0 && face.dim > 0)
                draw_curve(&nib, &placed, NULL);
            else if (round == 0)
                pen_dot(&nib, point, 14);
        }
    return search;
}

void draw_boundaries(scene *picture)
{
    if (picture->grid->shape->dim == 3 || picture->sheet.out_of_memory)
        return;
    const patch_set faces = patches_of(picture->grid, ALL_FACES);
    middle searches[MAX_BANDS] = {0};
    for (int p = 0; p < count_parts(picture->grid); p++)
        if (has_role(&picture->grid->cell_arrays[p], "boundary"))
            searches[p] = draw_boundary(picture, &faces, p);
    for (int p = 0; p < count_parts(picture->grid); p++)
        put_label(picture, p, &searches[p]);
}
