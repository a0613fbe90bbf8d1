#include "model/pixels.h"

#include <stdlib.h>

struct pixels *pixels_create(void)
{
    struct pixels *pixels = calloc(1, sizeof *pixels);
    if (pixels != NULL) {
        atomic_init(&pixels->holder_count, 1);
        pixels->reduction = 1;
    }
    return pixels;
}

struct pixels *pixels_hold(struct pixels *pixels)
{
    atomic_fetch_add(&pixels->holder_count, 1);
    return pixels;
}

void pixels_release(struct pixels *pixels)
{
    if (pixels != NULL && atomic_fetch_sub(&pixels->holder_count, 1) == 1) {
        free(pixels->samples);
        free(pixels);
    }
}
