#include "support/strokes.h"

#include "support/test.h"

#define NEAR 1e-6

double drawn_length(const struct drawing *drawing)
{
    double length = 0;
    for (size_t number = 0; number < drawing_stroke_count(drawing); number++) {
        length += path_length(drawn_stroke(drawing, number));
    }
    return length;
}

struct path drawn_stroke(const struct drawing *drawing, size_t number)
{
    assert_true(number < drawing_stroke_count(drawing));
    const struct layer *layer = drawing->layers.items;
    for (; number >= layer->paths.strokes.count; layer++) {
        number -= layer->paths.strokes.count;
    }
    return paths_get(&layer->paths, number);
}

void assert_draws(const struct drawing *drawing, const struct drawn_case *expected)
{
    const size_t strokes = drawing_stroke_count(drawing);
    const double length = drawn_length(drawing);
    const struct box bounds = drawing_bounds(drawing);
    if (strokes != expected->strokes ||
        !(expected->length < 0 || fabs(length - expected->length) <= NEAR * length) ||
        !(point_distance(bounds.min, expected->bounds.min) <= NEAR) ||
        !(point_distance(bounds.max, expected->bounds.max) <= NEAR)) {
        fail_msg("%s\ndraws %zu strokes, %.9g long, from %.9g, %.9g to %.9g, %.9g", expected->text,
                 strokes, length, bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y);
    }
}
