/* From values to what the reader sees: round numbers on an axis, and bands of colour. */
#include "scale.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double magnitude(range span)
{
    return fmax(fabs(span.low), fabs(span.high));
}

bool range_is_constant(range span)
{
    return !(span.high - span.low > fmax(1e-11 * magnitude(span), 1e-300));
}

static void append(label *words, const char *text)
{
    const size_t length = strlen(words->text);
    snprintf(words->text + length, sizeof words->text - length, "%s", text);
}

static void append_power(label *words, int exponent)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    append(words, "×10");
    for (const char *digit = digits; *digit; digit++)
        append(words, *digit == '-' ? "⁻" : raised[*digit - '0']);
}

label number_label(double value, int digits)
{
    label words;
    snprintf(words.text, sizeof words.text, "%s%.*g", value < 0 ? "−" : "", digits, fabs(value));
    char *power = strchr(words.text, 'e');
    if (power) {
        *power = '\0';
        append_power(&words, (int)strtol(power + 1, NULL, 10));
    }
    return words;
}

static int decade(double value)
{
    return (int)floor(log10(value) + 1e-9);
}

/* The smallest of 1, 2 and 5 times a power of ten that is not below `least`. */
static double round_step(double least)
{
    const double power = pow(10, decade(least));
    const double leading = least / power - 1e-6;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static range around_constant(range span)
{
    const double value = span.low <= span.high ? span.low : 0;
    const double reach = fabs(value) > 1e-300 ? fabs(value) : 1;
    return (range){value - reach, value + reach};
}

static axis axis_with_step(range span, double step)
{
    axis ticks = {.span = span, .step = step, .first = ceil(span.low / step - 1e-3)};
    ticks.count = (int)(floor(span.high / step + 1e-3) - ticks.first) + 1;
    if (magnitude(span) > 1e5 * step) {
        const double coarse = pow(10, decade(span.high - span.low) + 1);
        ticks.offset = coarse * round((span.low + span.high) / 2 / coarse);
    }
    const int size = decade(magnitude((range){span.low - ticks.offset, span.high - ticks.offset}));
    if (size < -2 || size > 4)
        ticks.exponent = size;
    ticks.decimals = (int)fmax(0, ticks.exponent - decade(step));
    return ticks;
}

axis axis_over(range span, int most_steps)
{
    if (range_is_constant(span))
        return (axis){.span = around_constant(span), .count = 1};
    /* Finer, if need be, until two ticks give the scale. */
    axis ticks = {0};
    for (int steps = most_steps > 1 ? most_steps : 1; ticks.count < 2; steps++)
        ticks = axis_with_step(span, round_step((span.high - span.low) / steps));
    return ticks;
}

double axis_tick(const axis *ticks, int index)
{
    return ticks->step > 0 ? (ticks->first + index) * ticks->step : (ticks->span.low + ticks->span.high) / 2;
}

label axis_label(const axis *ticks, int index)
{
    if (ticks->step == 0)
        return number_label(axis_tick(ticks, index), 5);
    const double steps = ticks->first + index - round(ticks->offset / ticks->step);
    label words;
    snprintf(words.text, sizeof words.text, "%s%.*f", steps < 0 ? "−" : "", ticks->decimals,
             fabs(steps) * ticks->step / pow(10, ticks->exponent));
    return words;
}

label axis_note(const axis *ticks)
{
    label words = {""};
    if (ticks->exponent != 0)
        append_power(&words, ticks->exponent);
    if (ticks->offset != 0) {
        append(&words, ticks->exponent != 0 ? " " : "");
        append(&words, ticks->offset > 0 ? "+ " : "− ");
        append(&words, number_label(fabs(ticks->offset), 12).text);
    }
    return words;
}

static colour srgb_channel(double linear)
{
    const double encoded = linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
    return (colour)lround(255 * clamp(encoded, 0, 1));
}

/* From indigo through teal to yellow as `share` goes from 0 to 1: a spiral in Ottosson's Oklab space
 * along which lightness rises evenly, so that it also reads in grey and to the colour-blind. */
static colour palette(double share)
{
    const double lightness = 0.31 + 0.60 * share;
    const double chroma = 0.095 + 0.22 * (share - 0.4) * (share - 0.4);
    const double hue = (300 - 200 * share) * acos(-1.0) / 180;
    const double a = chroma * cos(hue);
    const double b = chroma * sin(hue);
    const double l = pow(lightness + 0.3963378 * a + 0.2158038 * b, 3);
    const double m = pow(lightness - 0.1055613 * a - 0.0638542 * b, 3);
    const double s = pow(lightness - 0.0894842 * a - 1.2914855 * b, 3);
    return srgb_channel(4.0767417 * l - 3.3077116 * m + 0.2309699 * s) << 16 |
           srgb_channel(-1.2684380 * l + 2.6097574 * m - 0.3413194 * s) << 8 |
           srgb_channel(-0.0041961 * l - 0.7034186 * m + 1.7076147 * s);
}

bands bands_over(range values)
{
    bands scale = {.span = around_constant(values), .count = 1};
    if (!range_is_constant(values)) {
        /* An overshoot by a hundredth of a band does not earn one of its own. */
        scale.step = round_step((values.high - values.low) / (MAX_BANDS - 4));
        const double first = floor(values.low / scale.step + 0.01);
        const double last = ceil(values.high / scale.step - 0.01);
        scale.span = (range){first * scale.step, last * scale.step};
        scale.count = (int)(last - first);
    }
    for (int k = 0; k < scale.count; k++)
        scale.colours[k] = palette((k + 0.5) / scale.count);
    return scale;
}

axis bands_axis(const bands *scale, int most_steps)
{
    if (scale->step == 0)
        return (axis){.span = scale->span, .count = 1};
    const double step = fmax(axis_over(scale->span, most_steps).step, scale->step);
    const bool between_bands = fabs(remainder(step / scale->step, 1)) < 0.01;
    return axis_with_step(scale->span, between_bands ? step : 2 * step);
}

double bands_level(const bands *scale, double value)
{
    /* The nudge keeps a plateau at a round number, with its rounding errors, within one band. */
    return scale->count * ((value - scale->span.low) / (scale->span.high - scale->span.low)) + 1e-4;
}
