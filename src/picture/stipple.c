/* Evenly spread dots. */
#include "picture/dots.h"
#include "picture/tone.h"

/* A honeycomb would cover the paper with 1.54. */
#define DOTS_IN_BLACK 2.3f
#define ROUNDS 16

static bool draw_dots(const struct field *drive, const struct style_settings *settings,
                      struct paths *paths)
{
    struct field density;
    struct dots dots = {0};
    bool ok = field_copy(&density, drive);
    for (size_t index = 0; index < field_count(&density); index++) {
        density.values[index] *= DOTS_IN_BLACK;
    }
    ok = ok && dots_spread(&dots, &density, settings->seed, ROUNDS);
    for (size_t index = 0; ok && index < dots.count; index++) {
        paths_move_to(paths, dots.items[index]);
    }
    ARRAY_FREE(&dots);
    field_free(&density);
    return ok;
}

bool stipple_style(const struct style_input *input, struct paths *paths,
                   struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {
        .pattern = draw_dots, .swatch = draw_dots, .is_spacing_pen = true, .sharpening = 0.3};
    return tone_draw(&recipe, input, paths, diagnostics);
}
