/* Holds the pen's height against the profile's `clear` while the carriage travels. */
#ifndef SIM_REPLAY_PEN_WATCH_H
#define SIM_REPLAY_PEN_WATCH_H

#include "motion/step_stream.h"
#include "program/findings.h"

/* Start with all zero but the first two members. */
struct pen_watch {
    const struct machine *machine;
    struct findings *findings;
    double target;       /* the servo's latest level */
    double cleared_at_s; /* from when on it is sure to be clear; infinite for never */
    bool was_reported;   /* on this travel */
};

/* Call it before each event is replayed, with the replay's own state. */
void pen_watch_event(struct pen_watch *watch, const struct step_event *event,
                     struct motor_position motors, bool pen_down);

#endif
