/* Colours as CSS writes them. */
#ifndef INPUT_COLOR_H
#define INPUT_COLOR_H

#include <stdbool.h>
#include <stdint.h>

/* Reads a whole string: a colour name, #rgb, #rrggbb, rgb() or hsl(). Gives 0xRRGGBB. */
bool color_parse(const char *text, uint32_t *color);

/* Reads a colour from the start of `text`, and returns the first byte after it, or NULL. `alpha`
 * runs from 0, which is invisible, to 1. */
const char *color_scan(const char *text, uint32_t *color, double *alpha);

enum {
    COLOR_NAME_CAPACITY = 24
};

/* Writes the colour's CSS name, or "#rrggbb" if it has none, and returns `name`. */
const char *color_name(char name[COLOR_NAME_CAPACITY], uint32_t color);

#endif
