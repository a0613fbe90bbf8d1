/* A plot as timed motor steps: what raw-step controllers play, and what dry runs replay. */
#ifndef MOTION_STEP_STREAM_H
#define MOTION_STEP_STREAM_H

#include "inkstep.h"
#include "motion/action.h"

enum step_event_kind {
    STEP_START, /* first; the motors are at `motors` and the pen counts as up */
    STEP_TICKS,
    STEP_PEN, /* the pen is told to go down or up; with a Z lift, as it touches or leaves */
    STEP_LAYER,
    STEP_PAUSE,
    STEP_SPINDLE,
    STEP_END, /* last; its time is the plot's duration */
};

/* Everything it points to is valid only during the call that passes it. */
struct step_event {
    enum step_event_kind kind;
    uint64_t time_us;             /* since the start, without pauses; unused for ticks */
    struct motor_position motors; /* before the event */
    const inkstep_tick *ticks;
    const uint64_t *tick_times_us; /* strictly rising, also from event to event */
    size_t tick_count;
    bool pen_down; /* after the event */
    double level;  /* as in the action */
    enum pause_reason pause;
    const struct layer *layer;   /* the current one; NULL before the first */
    const struct action *action; /* that the event comes from; NULL from a .steps file */
};

/* `accept` returns false, with the reason, to end the stream. */
struct step_sink {
    bool (*accept)(const struct step_event *event, void *user, struct diagnostics *diagnostics);
    void *user;
};

#endif
