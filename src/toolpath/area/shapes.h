/* A layer's strokes, shape by shape, with the settings that apply to each. */
#ifndef TOOLPATH_AREA_SHAPES_H
#define TOOLPATH_AREA_SHAPES_H

#include "model/drawing.h"

struct layer_shape {
    const struct paths *paths;
    size_t first_stroke;
    size_t stroke_count;
    uint32_t index; /* in the drawing, and so in painting order */
    bool is_filled;
    bool is_left_blank; /* it has lost its pattern by being white */
    bool is_outlined;   /* its strokes are drawn */
    /* With the rule, spacing and inset settled. The pattern is none unless the shape is filled. */
    struct fill_settings fill;
};

/*     for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) */
bool layer_next_shape(const struct drawing *drawing, const struct layer *layer,
                      struct layer_shape *shape);

struct box layer_shape_bounds(const struct layer_shape *shape);

#endif
