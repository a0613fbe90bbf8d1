/* Waves along rows. */
#include "picture/waves.h"

bool squiggle_style(const struct style_input *input, struct paths *paths,
                    struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {.pattern = waves_in_rows,
                                              .swatch = waves_in_rows,
                                              .sharpening = 1.2,
                                              .trials = 1,
                                              .correction_blur = 3};
    return tone_draw(&recipe, input, paths, diagnostics);
}
