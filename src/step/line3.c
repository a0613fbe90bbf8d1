/* Straight lines in three axes. */
#include <stdlib.h>

#include "step/track.h"

enum {
    AXES = 3
};

/* The error terms stay within a few steps. */
#define ONE_STEP (INT64_C(1) << 60)

#define CLEARANCE_STEPS 1e-7

/* One axis of the line, mirrored so that it rises from step 0. */
struct axis {
    double start;
    double length;
    int32_t steps;
    inkstep_tick tick;
};

static inkstep_status measure_axes(inkstep_point3 from, inkstep_point3 to, struct axis axes[AXES])
{
    const double starts[AXES] = {from.x, from.y, from.z};
    const double ends[AXES] = {to.x, to.y, to.z};
    for (int index = 0; index < AXES; index++) {
        if (!isfinite(starts[index]) || !isfinite(ends[index])) {
            return INKSTEP_INVALID_ARGUMENT;
        }
        if (greater(fabs(starts[index]), fabs(ends[index])) >= TRACK_RANGE_STEPS) {
            return INKSTEP_OUT_OF_RANGE;
        }
        const int32_t first = round_to_step(starts[index]);
        const bool is_backwards = ends[index] < starts[index];
        axes[index] = (struct axis){
            .start = is_backwards ? first - starts[index] : starts[index] - first,
            .length = fabs(ends[index] - starts[index]),
            .steps = abs(round_to_step(ends[index]) - first),
            .tick = tick_of(index, is_backwards),
        };
    }
    return INKSTEP_OK;
}

/* Each position is the rounding of a point of the line, and those points are evenly spaced. An axis
 * that is longer than there are ticks has a step for each, so none has to move twice. */
static void step_together(const struct axis axes[AXES], struct track *track)
{
    int32_t tick_count = 0;
    for (int index = 0; index < AXES; index++) {
        tick_count = axes[index].steps > tick_count ? axes[index].steps : tick_count;
    }
    int64_t slope[AXES];
    int64_t excess[AXES]; /* of the line over the midpoint to the axis's next step */
    inkstep_tick moves[AXES];
    for (int index = 0; index < AXES; index++) {
        /* The end is kept clear of a midpoint, so that rounding cannot add or lose a step. */
        const struct axis *axis = &axes[index];
        const double start = clamp(axis->start, CLEARANCE_STEPS - 0.5, 0.5 - CLEARANCE_STEPS);
        const double overshoot = clamp(axis->start + axis->length - axis->steps,
                                       CLEARANCE_STEPS - 0.5, 0.5 - CLEARANCE_STEPS);
        slope[index] = (int64_t)((axis->steps + overshoot - start) / tick_count * (double)ONE_STEP);
        excess[index] = (int64_t)((start - 0.5) * (double)ONE_STEP);
        moves[index] = axis->tick;
    }
    for (int32_t left = tick_count; left > 0 && !track->is_stopped;) {
        const size_t count = (size_t)(left < LOOP_MOST_COLUMNS ? left : LOOP_MOST_COLUMNS);
        inkstep_tick *ticks = track_reserve(track, count);
        for (size_t done = 0; done < count; done++, left--) {
            inkstep_tick tick = 0;
#pragma GCC unroll 3
            for (int index = 0; index < AXES; index++) {
                excess[index] += slope[index];
                const int64_t is_due = -(int64_t)(excess[index] >= 0);
                excess[index] -= is_due & ONE_STEP;
                tick |= (inkstep_tick)(is_due & moves[index]);
            }
            ticks[done] = tick;
        }
        track_commit(track, count);
    }
}

/* Of the axes that still have steps to make, the one whose next cell the line enters first
 * (Graphics Gems IV, V.3). */
static int next_axis(int64_t ahead[AXES][AXES], const int32_t owed[AXES])
{
    int next = owed[0] > 0 ? 0 : owed[1] > 0 ? 1 : 2;
    for (int other = next + 1; other < AXES; other++) {
        if (owed[other] > 0 && ahead[next][other] > 0) {
            next = other;
        }
    }
    return next;
}

/* Axis i reaches its next cell after gap_i / length_i of the line. ahead[i][j] is the numerator of
 * the difference between two such times, gap_i * length_j - gap_j * length_i. */
static void step_singly(const struct axis axes[AXES], struct track *track)
{
    const double longest = greater(axes[0].length, greater(axes[1].length, axes[2].length));
    int64_t stride[AXES];
    int64_t ahead[AXES][AXES];
    int32_t owed[AXES];
    for (int i = 0; i < AXES; i++) {
        stride[i] = (int64_t)(axes[i].length / longest * (double)ONE_STEP);
        owed[i] = axes[i].steps;
        for (int j = 0; j < AXES; j++) {
            const double numerator =
                (0.5 - axes[i].start) * axes[j].length - (0.5 - axes[j].start) * axes[i].length;
            ahead[i][j] = (int64_t)(numerator / longest * (double)ONE_STEP);
        }
    }
    for (int32_t left = axes[0].steps + axes[1].steps + axes[2].steps;
         left > 0 && !track->is_stopped; left--) {
        const int axis = next_axis(ahead, owed);
        owed[axis]--;
        for (int other = 0; other < AXES; other++) {
            ahead[axis][other] += stride[other];
            ahead[other][axis] -= stride[other];
        }
        *track_reserve(track, 1) = axes[axis].tick;
        track_commit(track, 1);
    }
}

static inkstep_status step_line(inkstep_point3 from, inkstep_point3 to, inkstep_tick_sink sink,
                                void *user, void (*step)(const struct axis *, struct track *))
{
    struct axis axes[AXES];
    const inkstep_status status =
        sink == NULL ? INKSTEP_INVALID_ARGUMENT : measure_axes(from, to, axes);
    if (status != INKSTEP_OK) {
        return status;
    }
    struct track track;
    track_start(&track, (struct point){0, 0}, sink, user);
    if (axes[0].steps + axes[1].steps + axes[2].steps > 0) {
        step(axes, &track);
    }
    return track_finish(&track);
}

inkstep_status inkstep_step_line3(inkstep_point3 from, inkstep_point3 to, inkstep_tick_sink sink,
                                  void *user)
{
    return step_line(from, to, sink, user, step_together);
}

inkstep_status inkstep_step_line3_singly(inkstep_point3 from, inkstep_point3 to,
                                         inkstep_tick_sink sink, void *user)
{
    return step_line(from, to, sink, user, step_singly);
}
