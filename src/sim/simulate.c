#include "sim/simulate.h"

#include <string.h>

#include "motion/step_timer.h"
#include "output/hpgl_pacing.h"
#include "program/planning.h"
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
    struct step_timer *timer = step_timer_create(
        &run->plan->machine, (struct step_sink){accept_event, &listeners}, diagnostics);
    const bool done = listeners.replay != NULL && timer != NULL &&
                      program_run_paced(run->plan, step_timer_input(timer), diagnostics);
    step_timer_free(timer);
    replay_free(listeners.replay);
    return done;
}

static bool step_program(const struct program_file *file, struct step_sink sink,
                         struct diagnostics *diagnostics)
{
    struct step_timer *timer = step_timer_create(file->machine, sink, diagnostics);
    const bool done =
        timer != NULL && program_file_plan(file, step_timer_input(timer), diagnostics);
    step_timer_free(timer);
    return done;
}

bool simulate_file(struct dry_run *run, const struct program_file *file, struct writer *vcd,
                   struct diagnostics *diagnostics)
{
    run->machine = file->machine;
    memcpy(run->pen_rule, file->pen_rule, sizeof run->pen_rule);
    findings_add_all(&run->findings, &file->findings);
    struct listeners listeners = {replay_create(run, diagnostics), {.writer = vcd}};
    const struct step_sink sink = {accept_event, &listeners};
    const bool has_steps = file->kind == FILE_STEPS;
    const bool done =
        listeners.replay != NULL && (has_steps ? steps_file_play(&file->steps, sink, diagnostics)
                                               : step_program(file, sink, diagnostics));
    replay_free(listeners.replay);
    if (!has_steps && !done) {
        diagnostics_locate(diagnostics, (struct place){file->text.name, 0, 0});
    }
    return done;
}
