/* The ticks on their way to the sink, and the joints between runs of them. */
#ifndef STEP_TRACK_H
#define STEP_TRACK_H

#include "geom/point.h"
#include "inkstep.h"
#include "step/loop.h"
#include "step/tally.h"

enum {
    TRACK_CAPACITY = 2 * LOOP_MOST_COLUMNS,
    TRACK_SPARE = 8, /* bytes past any reserved ticks that may be read and overwritten */
};

/* Coordinates below this round to at most 2^24. */
#define TRACK_RANGE_STEPS (0x1p24 + 0.5)

struct cell {
    int32_t x;
    int32_t y;
};

struct track {
    inkstep_tick_sink sink;
    void *user;
    bool is_stopped;
    struct cell at;
    /* Whether the path must pass through `at`. If not, these hold the points where the curve
     * turns inside that cell, relative to it: as (x, y) and as (x + y, x - y). */
    bool is_pinned;
    struct box turns;
    struct box diagonal_turns;
    struct step_tally *tally; /* set by whoever steps runs */
    size_t count;
    inkstep_tick ticks[TRACK_CAPACITY + TRACK_SPARE];
};

/* floor(value + 0.5), without a call. */
static inline int32_t round_to_step(double value)
{
    const double raised = value + 0.5;
    const int32_t whole = (int32_t)raised;
    return whole - (whole > raised);
}

static inline struct cell cell_of(struct point point)
{
    return (struct cell){round_to_step(point.x), round_to_step(point.y)};
}

static inline inkstep_tick tick_of(int motor_index, bool is_backwards)
{
    return (inkstep_tick)((is_backwards ? 0x11 : 0x01) << motor_index);
}

void track_start(struct track *track, struct point start, inkstep_tick_sink sink, void *user);

/* Room for up to LOOP_MOST_COLUMNS ticks. */
inkstep_tick *track_reserve(struct track *track, size_t count);

/* Adds the reserved ticks, at least one. If they leave a joint that the curve does not need, that
 * position is cut out. */
void track_commit(struct track *track, size_t count);

/* Says that the ticks have reached the cell of `turn`, where one run ends and the next starts. */
void track_arrive(struct track *track, struct point turn);

inkstep_status track_finish(struct track *track);

#endif
