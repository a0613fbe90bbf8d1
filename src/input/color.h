/* Colours as CSS writes them. */
#ifndef INPUT_COLOR_H
#define INPUT_COLOR_H

#include <stdbool.h>
#include <stdint.h>

/* Reads a whole string: a colour name, #rgb, #rrggbb, rgb() or hsl(). Gives 0xRRGGBB. */
bool color_parse(const char *text, uint32_t *color);

#endif
