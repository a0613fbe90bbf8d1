#include "picture/styles.h"

#include "picture/darkness.h"
#include "picture/tone.h"
#include "picture/tone_picture.h"
#include "picture/trace/trace.h"

struct style {
    style_function *draw;
    double finest_cell_pens; /* detail below this many pen widths is of no use; 0 for all of it */
};

static const struct style styles[STYLE_UNSAID] = {
    [STYLE_STIPPLE] = {stipple_style, TONE_CELL}, [STYLE_TOUR] = {tour_style, TONE_CELL},
    [STYLE_HATCH] = {hatch_style, TONE_CELL},     [STYLE_SQUIGGLE] = {squiggle_style, TONE_CELL},
    [STYLE_SPIRAL] = {spiral_style, TONE_CELL},   [STYLE_SKETCH] = {sketch_style, TONE_CELL},
    [STYLE_FLOW] = {flow_style, TONE_CELL},       [STYLE_CONTOUR] = {contour_style, 0.5},
    [STYLE_CENTERLINE] = {centerline_style, 0},   [STYLE_OUTLINE] = {outline_style, 0},
};

bool picture_draw(const struct picture *picture, struct point size_mm, double pen_mm,
                  struct paths *paths, struct diagnostics *diagnostics)
{
    const struct style *style = &styles[picture->style];
    if (picture_has_tone(picture)) {
        return tone_picture_draw(picture, style->draw, size_mm, pen_mm, paths, diagnostics);
    }
    struct field darkness;
    if (!picture_darkness(picture, CHANNEL_GREY, size_mm, style->finest_cell_pens * pen_mm,
                          &darkness)) {
        return FAIL_MEMORY(diagnostics);
    }
    const struct style_input input = {&darkness, pen_mm, picture->settings};
    const bool is_drawn =
        style->draw(&input, paths, diagnostics) && paths_check(paths, diagnostics);
    field_free(&darkness);
    return is_drawn;
}
