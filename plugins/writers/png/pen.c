/* Smooth lines from any number of segments, in any order, at a fixed cost for each. */
#include "pen.h"

#include <string.h>

pen pen_take(page *sheet, colour ink, double width, double opacity)
{
    memset(sheet->inked, 0, (size_t)sheet->width * sheet->height);
    return (pen){sheet, ink, width, opacity};
}

/* Brings a pixel's ink up to `cover`, if it has less. */
static void ink_pixel(const pen *nib, size_t pixel, double cover)
{
    page *sheet = nib->sheet;
    const uint8_t wanted = (uint8_t)(255 * nib->opacity * cover);
    const uint8_t present = sheet->inked[pixel];
    if (wanted <= present)
        return;
    sheet->pixels[pixel] = mix(sheet->pixels[pixel], nib->ink, (wanted - present) / (255.0 - present));
    sheet->inked[pixel] = wanted;
}

/* A pixel is covered by how far its centre lies within the stroke from (x, y) to (x + dx, y + dy). */
static void short_line(const pen *nib, double x, double y, double dx, double dy)
{
    const page *sheet = nib->sheet;
    const double reach = (nib->width + 1) / 2;
    const double inverse_square = 1 / (dx * dx + dy * dy + 1e-12);
    const int left = (int)clamp(x + (dx < 0 ? dx : 0) - reach + 0.5, 0, sheet->width);
    const int right = (int)clamp(x + (dx > 0 ? dx : 0) + reach + 0.5, 0, sheet->width);
    const int top = (int)clamp(y + (dy < 0 ? dy : 0) - reach + 0.5, 0, sheet->height);
    const int bottom = (int)clamp(y + (dy > 0 ? dy : 0) + reach + 0.5, 0, sheet->height);
    for (int j = top; j < bottom; j++) {
        for (int i = left; i < right; i++) {
            const double u = i + 0.5 - x;
            const double v = j + 0.5 - y;
            const double along = clamp((u * dx + v * dy) * inverse_square, 0, 1);
            const double square = (u - along * dx) * (u - along * dx) + (v - along * dy) * (v - along * dy);
            if (square < reach * reach)
                ink_pixel(nib, (size_t)j * sheet->width + i, clamp(reach - sqrt(square), 0, 1));
        }
    }
}

void pen_line(const pen *nib, const double from[2], const double to[2])
{
    const double dx = to[0] - from[0];
    const double dy = to[1] - from[1];
    if (!(fabs(dx) + fabs(dy) < 1e5))
        return;
    const int pieces = 1 + (int)(fmin(fabs(dx), fabs(dy)) / 6);
    for (int k = 0; k < pieces; k++)
        short_line(nib, from[0] + k * dx / pieces, from[1] + k * dy / pieces, dx / pieces, dy / pieces);
}

void pen_dashes(const pen *nib, const double from[2], const double to[2], double *travelled)
{
    enum { DASH = 7, PERIOD = 15 };
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    if (!(length > 0 && length < 1e5))
        return;
    const double phase = fmod(*travelled, PERIOD);
    for (int k = 0; k * PERIOD < phase + length; k++) {
        const double shares[2] = {fmax(k * PERIOD - phase, 0) / length,
                                  fmin(k * PERIOD - phase + DASH, length) / length};
        double ends[2][2];
        for (int end = 0; end < 2; end++)
            for (int i = 0; i < 2; i++)
                ends[end][i] = from[i] + shares[end] * (to[i] - from[i]);
        if (shares[0] < shares[1])
            pen_line(nib, ends[0], ends[1]);
    }
    *travelled += length;
}

void pen_dot(const pen *nib, const double centre[2], double diameter)
{
    pen broad = *nib;
    broad.width = diameter;
    pen_line(&broad, centre, centre);
}
