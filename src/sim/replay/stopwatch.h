/* Where the time of a plot goes. */
#ifndef SIM_REPLAY_STOPWATCH_H
#define SIM_REPLAY_STOPWATCH_H

#include "motion/step_stream.h"
#include "sim/dry_run.h"

/* Start with all zero but the machine. */
struct stopwatch {
    const struct machine *machine;
    struct time_use use; /* until the end, `corners_s` is all the time with ink */
    double now_s;
    double lift_end_s;
    bool knows_feeds;
};

/* `starts_action` as audit_event says. */
void stopwatch_event(struct stopwatch *watch, const struct step_event *event, bool starts_action);

/* Steps without their actions are taken to be meant at the machine's drawing speed. */
struct time_use stopwatch_finish(const struct stopwatch *watch, double draw_mm);

#endif
