/* Waves along one spiral, from the middle of the picture to its corners. */
#include "picture/waves.h"

static bool draw_spiral(const struct field *drive, const struct style_settings *settings,
                        struct paths *paths)
{
    struct waver waver = waver_start(drive, settings, paths);
    const struct point center = point_scale(drive->size_mm, 0.5);
    const double growth = waver.spacing / (2 * M_PI);
    const double last_turn = point_length(center) / waver.spacing + 1;
    for (double turns = 0; turns < last_turn;) {
        const double radius = turns * waver.spacing;
        const struct point outwards = tone_direction(360 * turns + settings->angle_degrees);
        const struct point velocity = point_add(point_scale(point_perpendicular(outwards), radius),
                                                point_scale(outwards, growth));
        const struct point at = point_add(center, point_scale(outwards, radius));
        const double gap = waver_swing(&waver, at, point_normalize(velocity), (long)turns);
        /* What lies far outside is skipped, or a long, thin picture would cost its whole circle. */
        const double outside = point_distance(at, tone_keep_inside(drive, at)) - waver.spacing;
        turns += lesser(greater(gap, outside) / point_length(velocity), 1) / (2 * M_PI);
    }
    return true;
}

bool spiral_style(const struct style_input *input, struct paths *paths,
                  struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {.pattern = draw_spiral,
                                              .swatch = waves_in_rows,
                                              .sharpening = 1.2,
                                              .trials = 1,
                                              .correction_blur = 3};
    return tone_draw(&recipe, input, paths, diagnostics);
}
