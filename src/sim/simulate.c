#include "sim/simulate.h"

#include <string.h>

#include "motion/planner.h"
#include "motion/step_timer.h"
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

static bool step_program(struct dry_run *run, const struct program_file *file,
                         struct step_sink sink, struct diagnostics *diagnostics)
{
    struct step_timer *timer = step_timer_create(run->machine, sink, diagnostics);
    struct planner *planner =
        timer != NULL ? planner_create(run->machine, step_timer_input(timer), diagnostics) : NULL;
    bool done = planner != NULL;
    if (done) {
        struct file_plot plot = {
            .findings = &run->findings, .sink = planner_input(planner), .diagnostics = diagnostics};
        done = program_file_run(file, &plot);
        memcpy(run->pen_rule, plot.pen_rule, sizeof run->pen_rule);
    }
    planner_free(planner);
    step_timer_free(timer);
    return done;
}

bool simulate_file(struct dry_run *run, const struct program_file *file, struct writer *vcd,
                   struct diagnostics *diagnostics)
{
    run->machine = file->machine;
    struct listeners listeners = {replay_create(run, diagnostics), {.writer = vcd}};
    const struct step_sink sink = {accept_event, &listeners};
    const bool has_steps = file->kind == FILE_STEPS;
    const bool done =
        listeners.replay != NULL && (has_steps ? steps_file_play(&file->steps, sink, diagnostics)
                                               : step_program(run, file, sink, diagnostics));
    replay_free(listeners.replay);
    if (!has_steps && !done) {
        diagnostics_locate(diagnostics, (struct place){file->text.name, 0, 0});
    } else if (!has_steps && run->figures.ticks == 0) {
        findings_add(&run->findings, FINDING_WARNING, 0, "the file moves nothing");
    }
    return done;
}
