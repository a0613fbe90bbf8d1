#include "support/cross_check.h"

#include "motion/step_timer.h"
#include "sim/replay/replay.h"
#include "support/scratch.h"
#include "support/test.h"

struct swap {
    struct step_sink replay;
    struct path truth;
};

static bool swap_truth(const struct step_event *original, void *user,
                       struct diagnostics *diagnostics)
{
    const struct swap *swap = user;
    struct step_event event = *original;
    struct action action = *original->action;
    if (action.kind == ACTION_DRAW) {
        action.path = swap->truth;
    }
    event.action = &action;
    return swap->replay.accept(&event, swap->replay.user, diagnostics);
}

struct cross_check cross_check(const struct plan *made, const struct plan *judged)
{
    struct diagnostics diagnostics = {0};
    struct dry_run run = {.name = "trial", .machine = &judged->machine, .plan = judged};
    struct replay *replay = replay_create(&run, &diagnostics);
    assert_non_null(replay);
    struct swap swap = {replay_input(replay), paths_get(&judged->drawing.layers.items[0].paths, 0)};
    assert_true(step_timer_run_plan(
        made, made == judged ? swap.replay : (struct step_sink){swap_truth, &swap}, &diagnostics));
    const bool fails = findings_failure_count(&run.findings) > 0;
    const struct cross_check check = {
        fails ? scratch_format("%s", run.findings.kept.items[0].message) : "",
        run.figures.checksum};
    replay_free(replay);
    dry_run_free(&run);
    return check;
}
