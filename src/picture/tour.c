/* One line that never crosses itself: a short trip through evenly spread points. */
#include "picture/circuit.h"
#include "picture/settle.h"
#include "picture/tone.h"

#define POINTS_IN_BLACK 2.6f
#define ROUNDS 6
#define STIFFNESS 2
#define SHORTEST_ROUNDED 1.5

/* The end of the longest leg, which is left out. */
static size_t best_start(const struct dots *dots)
{
    size_t start = 0;
    double longest = 0;
    for (size_t index = 0; index < dots->count; index++) {
        const double square = point_distance_squared(
            dots->items[index], dots->items[(index + dots->count - 1) % dots->count]);
        if (square > longest) {
            longest = square;
            start = index;
        }
    }
    return start;
}

static bool draw_untangled(struct dots *dots, struct point size, struct paths *paths)
{
    if (!circuit_untangle(dots, size, TOUR_CLEARANCE)) {
        return false;
    }
    const size_t start = best_start(dots);
    for (size_t index = 0; index < dots->count; index++) {
        (index == 0 ? paths_move_to : paths_line_to)(paths,
                                                     dots->items[(start + index) % dots->count]);
    }
    return true;
}

/* Cuts off each corner between legs that are long enough for it to show. */
static bool round_corners(struct dots *dots)
{
    struct dots rounded = {0};
    bool ok = true;
    for (size_t index = 0; ok && index < dots->count; index++) {
        const struct point at = dots->items[index];
        const struct point before = dots->items[(index + dots->count - 1) % dots->count];
        const struct point after = dots->items[(index + 1) % dots->count];
        const double back = point_distance(at, before);
        const double on = point_distance(at, after);
        if (lesser(back, on) < SHORTEST_ROUNDED) {
            ok = ARRAY_PUSH(&rounded, at);
        } else {
            ok = ARRAY_PUSH(&rounded, point_between(at, before, lesser(1, 2 * on / back) / 4)) &&
                 ARRAY_PUSH(&rounded, point_between(at, after, lesser(1, 2 * back / on) / 4));
        }
    }
    ARRAY_FREE(dots);
    *dots = rounded;
    return ok;
}

static bool draw_tour(const struct field *drive, const struct style_settings *settings,
                      struct paths *paths)
{
    struct field density;
    struct dots dots = {0};
    bool ok = field_copy(&density, drive);
    /* A trip's length grows with the root of the number of points. */
    for (size_t index = 0; index < field_count(&density); index++) {
        density.values[index] *= POINTS_IN_BLACK * density.values[index];
    }
    ok = ok && dots_spread(&dots, &density, settings->seed, ROUNDS);
    field_free(&density);
    ok = ok && circuit_order(&dots, drive->size_mm) && round_corners(&dots) &&
         round_corners(&dots) && draw_untangled(&dots, drive->size_mm, paths);
    ARRAY_FREE(&dots);
    return ok;
}

static bool settle_tour(const struct field *darkness, struct paths *paths)
{
    struct dots dots = {0};
    bool ok = settle_strokes(darkness, 0, STIFFNESS, paths);
    for (size_t index = 0; ok && index < paths->nodes.count; index++) {
        ok = ARRAY_PUSH(&dots, paths->nodes.items[index].at);
    }
    paths_truncate(paths, 0);
    ok = ok && draw_untangled(&dots, darkness->size_mm, paths);
    ARRAY_FREE(&dots);
    return ok;
}

bool tour_style(const struct style_input *input, struct paths *paths,
                struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {.pattern = draw_tour,
                                              .swatch = draw_tour,
                                              .is_spacing_pen = true,
                                              .sharpening = 1.1,
                                              .trials = 1,
                                              .correction_blur = 5,
                                              .finish = settle_tour};
    return tone_draw(&recipe, input, paths, diagnostics);
}
