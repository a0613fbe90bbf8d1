/* A decoded picture: upright, opaque, and with the precision that its file has. Nothing changes
 * it, so drawings share it, also across threads. */
#ifndef MODEL_PIXELS_H
#define MODEL_PIXELS_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "geom/point.h"

struct pixels {
    atomic_size_t holder_count;
    uint32_t width;
    uint32_t height;
    uint32_t channel_count; /* grey, or red, green and blue */
    bool is_deep;           /* a sample is a uint16_t; otherwise a uint8_t */
    void *samples;          /* row by row from the top */
    /* How many of the file's pixels lie along the side of one of these; 1 unless it is huge. */
    uint32_t reduction;
    struct point stated_mm; /* the size of one of the file's pixels; 0 if the file does not say */
};

/* With one holder and no samples yet. NULL without memory. */
struct pixels *pixels_create(void);

/* Returns its argument. */
struct pixels *pixels_hold(struct pixels *pixels);

/* The last holder frees them. NULL is allowed. */
void pixels_release(struct pixels *pixels);

static inline size_t pixels_bytes_each(const struct pixels *pixels)
{
    return (size_t)pixels->channel_count * (pixels->is_deep ? 2 : 1);
}

/* From 0 for black to 1 for white. `index` counts samples. */
static inline float pixels_sample(const struct pixels *pixels, size_t index)
{
    return pixels->is_deep ? (float)((const uint16_t *)pixels->samples)[index] * (1.0F / UINT16_MAX)
                           : (float)((const uint8_t *)pixels->samples)[index] * (1.0F / UINT8_MAX);
}

/* The luma of Rec. 601. `index` counts pixels. */
static inline float pixels_grey(const struct pixels *pixels, size_t index)
{
    return pixels->channel_count == 1 ? pixels_sample(pixels, index)
                                      : 0.299F * pixels_sample(pixels, 3 * index) +
                                            0.587F * pixels_sample(pixels, 3 * index + 1) +
                                            0.114F * pixels_sample(pixels, 3 * index + 2);
}

#endif
