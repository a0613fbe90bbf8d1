#include "toolpath/cut/cutting.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"

/* So that 6 mm in steps of 1.2 is five passes, however the division rounds. */
#define PASS_SLACK 1e-6

enum {
    MOST_SPOTS_LISTED = 5,
    SPOT_DECIMALS = 2
};

bool cutting_require(struct cutting *cutting, bool succeeded)
{
    cutting->polygons.failed = cutting->polygons.failed || !succeeded;
    return succeeded;
}

struct point cutting_position(const struct cutting *cutting)
{
    const struct paths *paths = &cutting->result.paths;
    return paths->nodes.count > 0 ? ARRAY_LAST(&paths->nodes).at : (struct point){0, 0};
}

void cutting_enter(struct cutting *cutting, double clear_z_mm)
{
    cutting->enters_next = true;
    /* That the stock is gone above the start depth is only the user's word, so no rapid relies on
     * it. */
    cutting->clear_z_mm = clear_z_mm < -cutting->cut->start_depth_mm ? clear_z_mm : 0;
}

void cutting_set_heights(struct cutting *cutting, double from_z_mm, double to_z_mm, bool is_tab)
{
    const struct cut_stroke stroke = {.from_z_mm = from_z_mm,
                                      .to_z_mm = to_z_mm,
                                      .is_entry = cutting->enters_next,
                                      .clear_z_mm = cutting->clear_z_mm,
                                      .is_tab = is_tab};
    cutting_require(cutting, ARRAY_PUSH(&cutting->result.cuts, stroke));
    cutting->enters_next = false;
}

uint32_t cutting_pass_count(const struct cutting *cutting, double step_down_mm)
{
    const double thickness_mm = cutting->cut->depth_mm - cutting->cut->start_depth_mm;
    return (uint32_t)greater(ceil(thickness_mm / step_down_mm - PASS_SLACK), 1);
}

double cutting_pass_z(const struct cutting *cutting, uint32_t pass, uint32_t pass_count)
{
    const struct cut_settings *cut = cutting->cut;
    const double share = (double)pass / pass_count;
    return 0 - cut->start_depth_mm * (1 - share) - cut->depth_mm * share;
}

void spots_add(struct spots *spots, const struct cutting *cutting, struct point point_mm)
{
    const struct plan *plan = cutting->plan;
    if (spots->count++ >= MOST_SPOTS_LISTED) {
        char *rest = strrchr(spots->text, ')');
        if (rest != NULL) {
            (void)snprintf(rest + 1, sizeof spots->text - (size_t)(rest + 1 - spots->text),
                           " and %zu more", spots->count - MOST_SPOTS_LISTED);
        }
        return;
    }
    char x[NUMBER_CAPACITY];
    char y[NUMBER_CAPACITY];
    number_format(x, point_mm.x, SPOT_DECIMALS);
    number_format(y, plan->page.y_down ? plan->placement.page_size_mm.y - point_mm.y : point_mm.y,
                  SPOT_DECIMALS);
    const size_t used = strlen(spots->text);
    (void)snprintf(spots->text + used, sizeof spots->text - used, "%s(%.16s, %.16s)",
                   used > 0 ? ", " : "", x, y);
}

void spots_warn(const struct spots *spots, const struct cutting *cutting, const char *problem,
                const char *advice)
{
    if (spots->count > 0) {
        warn_at(cutting->diagnostics, cut_place(cutting->plan, cutting->layer),
                "layer \"%.60s\": %s at %s%s", cutting->layer->name, problem, spots->text, advice);
    }
}

struct place cut_place(const struct plan *plan, const struct layer *layer)
{
    return (struct place){plan->name, layer->settings.cut.line, layer->settings.cut.column};
}
