#include "sim/simulate.h"

#include <string.h>

#include "motion/planner.h"
#include "motion/step_timer.h"
#include "program/file_plot.h"
#include "sim/replay/replay.h"
#include "sim/vcd.h"

struct listeners {
    struct replay *replay;
    struct vcd vcd;
};

static bool accept_event(const struct step_event *event, void *user,
                         struct diagnostics *diagnostics)
{
    struct listeners *listeners = user;
    const struct step_sink replay = replay_input(listeners->replay);
    const struct step_sink vcd = vcd_input(&listeners->vcd);
    return replay.accept(event, replay.user, diagnostics) &&
           (listeners->vcd.writer == NULL || vcd.accept(event, vcd.user, diagnostics));
}

bool simulate_plan(struct dry_run *run, struct writer *vcd, struct diagnostics *diagnostics)
{
    struct listeners listeners = {replay_create(run, diagnostics), {.writer = vcd}};
    const bool done =
        listeners.replay != NULL &&
        step_timer_run_plan(run->plan, (struct step_sink){accept_event, &listeners}, diagnostics);
    replay_free(listeners.replay);
    return done;
}

bool simulate_steps(struct dry_run *run, const struct steps_file *file, struct writer *vcd,
                    struct diagnostics *diagnostics)
{
    struct listeners listeners = {replay_create(run, diagnostics), {.writer = vcd}};
    const struct step_sink sink = {accept_event, &listeners};
    const bool done = listeners.replay != NULL && steps_file_play(file, sink, diagnostics);
    replay_free(listeners.replay);
    return done;
}

static bool step_program(struct dry_run *run, const struct source *source, enum file_kind kind,
                         struct step_sink sink, struct diagnostics *diagnostics)
{
    struct step_timer *timer = step_timer_create(run->machine, sink, diagnostics);
    struct planner *planner =
        timer != NULL ? planner_create(run->machine, step_timer_input(timer), diagnostics) : NULL;
    bool done = planner != NULL;
    if (done) {
        struct file_plot plot = {.source = source,
                                 .machine = run->machine,
                                 .findings = &run->findings,
                                 .sink = planner_input(planner),
                                 .diagnostics = diagnostics};
        done = kind == FILE_GCODE ? gcode_file_run(&plot) : hpgl_file_run(&plot);
        memcpy(run->pen_rule, plot.pen_rule, sizeof run->pen_rule);
        file_plot_free(&plot);
    }
    planner_free(planner);
    step_timer_free(timer);
    return done;
}

bool simulate_file(struct dry_run *run, const struct source *source, enum file_kind kind,
                   struct writer *vcd, struct diagnostics *diagnostics)
{
    struct listeners listeners = {replay_create(run, diagnostics), {.writer = vcd}};
    const struct step_sink sink = {accept_event, &listeners};
    const bool done =
        listeners.replay != NULL && step_program(run, source, kind, sink, diagnostics);
    replay_free(listeners.replay);
    if (!done) {
        diagnostics_locate(diagnostics, (struct place){source->name, 0, 0});
    } else if (run->figures.ticks == 0) {
        findings_add(&run->findings, FINDING_WARNING, 0, "the file moves nothing");
    }
    return done;
}
