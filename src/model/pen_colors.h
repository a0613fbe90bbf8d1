/* The pens into which a picture's colours are separated. */
#ifndef MODEL_PEN_COLORS_H
#define MODEL_PEN_COLORS_H

#include <stdint.h>

enum {
    MOST_PEN_COLORS = 12,
    PEN_NAME_CAPACITY = 24
};

/* As the user lists them: 0xRRGGBB, all different. With none, a picture is drawn in grey. */
struct pen_colors {
    uint32_t count;
    uint32_t items[MOST_PEN_COLORS];
    char names[MOST_PEN_COLORS][PEN_NAME_CAPACITY];
};

static inline uint32_t color_luma(uint32_t color)
{
    return 299 * (color >> 16 & 0xFF) + 587 * (color >> 8 & 0xFF) + 114 * (color & 0xFF);
}

/* How many of the pens are darker than `color`. Of two that are as dark, the lower number is. */
static inline uint32_t pen_colors_rank(const struct pen_colors *colors, uint32_t color)
{
    uint32_t rank = 0;
    for (uint32_t index = 0; index < colors->count; index++) {
        const uint32_t other = colors->items[index];
        rank += color_luma(other) == color_luma(color) ? other < color
                                                       : color_luma(other) < color_luma(color);
    }
    return rank;
}

#endif
