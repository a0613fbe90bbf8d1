#include "picture/trace/curves.h"
#include "picture/trace/isolines.h"
#include "picture/trace/marks.h"
#include "picture/trace/trace.h"

#define DEFAULT_SPECK 2.0

struct outliner {
    struct curve_maker maker;
    struct curve_rules rules;
    double least_area;
};

static bool add_outline(const struct point_chain *loop, void *user)
{
    struct outliner *outliner = user;
    if (fabs(isoline_area(loop)) >= outliner->least_area) {
        curve_maker_add(&outliner->maker, loop, outliner->rules);
    }
    return !outliner->maker.paths->failed;
}

bool outline_style(const struct style_input *input, struct paths *paths,
                   struct diagnostics *diagnostics)
{
    const struct trace_settings *settings = &input->settings.trace;
    const double speck =
        settings->has_speck ? settings->speck_mm / field_cell_mm(input->darkness).x : DEFAULT_SPECK;
    struct marks marks;
    bool is_done = marks_find(input, MARKS_AREAS, &marks);
    struct outliner outliner = {{input->darkness, paths, .run = {0}},
                                {.rounding = 2.2 * marks.softness + 3.5 * marks.jitter,
                                 .corner_gap = 0.8 * marks.softness + 0.2 + marks.jitter,
                                 .ripple = 20 * marks.jitter,
                                 .tolerance = marks.jitter},
                                M_PI / 4 * speck * speck};
    is_done = is_done && isolines_trace(&marks.excess, 0, add_outline, &outliner);
    curve_maker_free(&outliner.maker);
    field_free(&marks.excess);
    return is_done || paths->failed || FAIL_MEMORY(diagnostics);
}
