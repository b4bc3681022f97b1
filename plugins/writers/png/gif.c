/* Pages as an animated GIF file. Each has the 256 colours that are commonest in it. */
#include "gif.h"

#include <gif_lib.h>
#include <stdlib.h>

enum { COLOUR_COUNT = 256, BIN_COUNT = 1 << 15 };

/* The colours that agree in the top five bits of red, green and blue. */
typedef struct {
    int number;
    int pixel_count;
    GifColorType sample;
} bin;

typedef struct {
    bin bins[BIN_COUNT];
    GifByteType entry_of_bin[BIN_COUNT];
    GifColorType entries[COLOUR_COUNT];
} palette;

static int bin_of(colour ink)
{
    return (int)((ink >> 9 & 0x7c00) | (ink >> 6 & 0x3e0) | (ink >> 3 & 0x1f));
}

static int commonest_first(const void *first, const void *second)
{
    const bin *a = first;
    const bin *b = second;
    return a->pixel_count != b->pixel_count ? b->pixel_count - a->pixel_count : a->number - b->number;
}

static int nearest_entry(const palette *table, GifColorType wanted)
{
    int nearest = 0;
    int least = 1 << 30;
    for (int i = 0; i < COLOUR_COUNT; i++) {
        const int red = table->entries[i].Red - wanted.Red;
        const int green = table->entries[i].Green - wanted.Green;
        const int blue = table->entries[i].Blue - wanted.Blue;
        const int distance = red * red + green * green + blue * blue;
        nearest = distance < least ? i : nearest;
        least = distance < least ? distance : least;
    }
    return nearest;
}

/* A bin's sample is a colour that fills an area, if it has one. So a band is the same on every page. */
static void choose_colours(palette *table, const colour *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bin *own = &table->bins[bin_of(pixels[i])];
        if (own->pixel_count++ == 0 || (i > 1 && pixels[i] == pixels[i - 1] && pixels[i] == pixels[i - 2]))
            own->sample = (GifColorType){pixels[i] >> 16 & 255, pixels[i] >> 8 & 255, pixels[i] & 255};
    }
    int used = 0;
    for (int number = 0; number < BIN_COUNT; number++) {
        const bin own = {number, table->bins[number].pixel_count, table->bins[number].sample};
        if (own.pixel_count > 0)
            table->bins[used++] = own;
    }
    qsort(table->bins, used, sizeof(bin), commonest_first);
    for (int i = 0; i < used && i < COLOUR_COUNT; i++)
        table->entries[i] = table->bins[i].sample;
    for (int i = 0; i < used; i++)
        table->entry_of_bin[table->bins[i].number] =
            i < COLOUR_COUNT ? i : nearest_entry(table, table->bins[i].sample);
}

static int write_bytes(GifFileType *gif, const GifByteType *bytes, int count)
{
    (void)fwrite(bytes, 1, count, gif->UserData);
    return count;
}

gif_file *gif_open(FILE *file, int width, int height)
{
    static const char LOOP[] = "NETSCAPE2.0";
    static const GifByteType FOR_EVER[] = {1, 0, 0};
    GifFileType *gif = EGifOpen(file, write_bytes, NULL);
    if (!gif)
        return NULL;
    EGifSetGifVersion(gif, true);
    EGifPutScreenDesc(gif, width, height, 8, 0, NULL);
    EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE);
    EGifPutExtensionBlock(gif, sizeof LOOP - 1, LOOP);
    EGifPutExtensionBlock(gif, sizeof FOR_EVER, FOR_EVER);
    EGifPutExtensionTrailer(gif);
    return gif;
}

static bool put_image(gif_file *gif, const page *sheet, palette *table, GifByteType *row)
{
    const int width = sheet->width < gif->SWidth ? sheet->width : gif->SWidth;
    const int height = sheet->height < gif->SHeight ? sheet->height : gif->SHeight;
    choose_colours(table, sheet->pixels, (size_t)sheet->width * sheet->height);
    const ColorMapObject map = {.ColorCount = COLOUR_COUNT, .BitsPerPixel = 8, .Colors = table->entries};
    bool is_put = EGifPutImageDesc(gif, 0, 0, width, height, false, &map) == GIF_OK;
    for (int y = 0; is_put && y < height; y++) {
        for (int x = 0; x < width; x++)
            row[x] = table->entry_of_bin[bin_of(sheet->pixels[(size_t)y * sheet->width + x])];
        is_put = EGifPutLine(gif, row, width) == GIF_OK;
    }
    return is_put;
}

bool gif_add(gif_file *gif, const page *sheet, int delay)
{
    const GraphicsControlBlock control = {
        .DisposalMode = DISPOSE_DO_NOT, .DelayTime = delay, .TransparentColor = NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, (int)EGifGCBToExtension(&control, extension), extension);
    palette *table = calloc(1, sizeof *table);
    GifByteType *row = malloc(sheet->width);
    const bool is_added = table && row && put_image(gif, sheet, table, row);
    free(table);
    free(row);
    return is_added;
}

void gif_close(gif_file *gif)
{
    EGifCloseFile(gif, NULL);
}
