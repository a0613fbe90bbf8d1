#include "toolpath/prepare.h"

#include "toolpath/area/area.h"
#include "toolpath/cut/cut.h"
#include "toolpath/cut/layer_rules.h"
#include "toolpath/place.h"
#include "toolpath/reach.h"
#include "toolpath/shorten/shorten.h"
#include "toolpath/surface.h"

static bool clip_to_margins(struct job *job, struct diagnostics *diagnostics)
{
    const struct box window = place_margin_box(job);
    return cut_check_clip(job, window, diagnostics) &&
           clip_drawing(&job->drawing, window, diagnostics);
}

/* All layers take part, chosen or not, so that layers plotted one at a time still register. */
static bool compose_page(struct job *job, struct diagnostics *diagnostics)
{
    struct drawing *drawing = &job->drawing;
    return repeat_drawing(drawing, &job->repeat, job->page.y_down, diagnostics) &&
           place_on_page(job, diagnostics) &&
           paint_drawing(drawing, job->tolerance_mm, diagnostics) &&
           (!job->page.clip || clip_to_margins(job, diagnostics));
}

static bool check_not_empty(const struct job *job, struct diagnostics *diagnostics)
{
    return job->drawing.layers.count > 0 ||
           FAIL(diagnostics, "nothing is left to draw: every stroke is %s",
                job->page.clip ? "beyond the margins or hidden" : "hidden or turned off");
}

static bool move_to_machine(struct job *job, struct diagnostics *diagnostics)
{
    drawing_transform(&job->drawing, &job->placement.page_to_machine);
    return check_travel(job, diagnostics) && check_total_steps(job, diagnostics) &&
           allow_for_height_map(job, diagnostics);
}

bool prepare_job(struct job *job, const struct layer_choice *choice,
                 struct diagnostics *diagnostics)
{
    const bool done = cut_prepare_layers(job, choice->merge, diagnostics) &&
                      compose_page(job, diagnostics) &&
                      choose_layers(&job->drawing, choice, diagnostics) &&
                      check_not_empty(job, diagnostics) && cut_job(job, diagnostics) &&
                      move_to_machine(job, diagnostics) && shorten_job(job, diagnostics);
    diagnostics_locate(diagnostics, (struct place){job->name, 0, 0});
    return done;
}
