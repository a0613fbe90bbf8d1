#include "step/track.h"

#include <string.h>

/* A right-angled corner is cut unless the curve passes further outside than this, measured as
 * |x| + |y|. At 0.19 it would be 1.1 steps from both neighbours. */
#define CORNER_OVERSHOOT 0.17

/* A sharper tip is cut if the curve turns this close to one of its neighbours. */
#define TIP_REACH_STEPS 1.0

void track_start(struct track *track, struct point start, inkstep_tick_sink sink, void *user)
{
    track->sink = sink;
    track->user = user;
    track->is_stopped = false;
    track->at = cell_of(start);
    track->is_pinned = true;
    track->turns = track->diagonal_turns = BOX_EMPTY;
    track->tally = NULL;
    track->count = 0;
}

static void deliver(struct track *track, size_t count)
{
    if (count > 0 && !track->is_stopped) {
        track->is_stopped = track->sink(track->ticks, count, track->user) != 0;
    }
}

inkstep_tick *track_reserve(struct track *track, size_t count)
{
    if (track->count + count > TRACK_CAPACITY) {
        /* The last tick may still be merged with the next. */
        deliver(track, track->count - 1);
        track->ticks[0] = track->ticks[track->count - 1];
        track->count = 1;
    }
    return track->ticks + track->count;
}

static struct cell move_of(inkstep_tick tick)
{
    return (struct cell){(tick & 1) - (tick >> 3 & 2), (tick >> 1 & 1) - (tick >> 4 & 2)};
}

static bool turns_are_near(const struct track *track, int32_t x, int32_t y)
{
    const struct point farthest = {greater(track->turns.max.x - x, x - track->turns.min.x),
                                   greater(track->turns.max.y - y, y - track->turns.min.y)};
    return point_dot(farthest, farthest) <= TIP_REACH_STEPS * TIP_REACH_STEPS;
}

/* Whether the positions before and after the joint cover the curve without it. */
static bool is_needless(const struct track *track, struct cell in, struct cell out)
{
    if (in.x * out.x + in.y * out.y != 0) {
        return turns_are_near(track, -in.x, -in.y) || turns_are_near(track, out.x, out.y);
    }
    const struct cell outward = {in.x - out.x, in.y - out.y};
    const struct point reach =
        outward.x > 0 ? track->diagonal_turns.max : point_scale(track->diagonal_turns.min, -1);
    return (outward.x == outward.y ? reach.x : reach.y) <= CORNER_OVERSHOOT;
}

/* Merges the ticks on both sides of the joint if one tick, or none, can do their work. Returns
 * the number of ticks saved. */
static size_t cut_joint(struct track *track, inkstep_tick *after, size_t count)
{
    /* Two steps of one motor in one direction cannot be merged. */
    const unsigned shared = after[-1] & after[0] & ~((unsigned)(after[-1] ^ after[0]) >> 4) & 3U;
    if (shared != 0) {
        return 0;
    }
    const struct cell in = move_of(after[-1]);
    const struct cell out = move_of(after[0]);
    if (!is_needless(track, in, out)) {
        return 0;
    }
    const struct cell sum = {in.x + out.x, in.y + out.y};
    after[-1] = (sum.x != 0 ? tick_of(0, sum.x < 0) : 0) | (sum.y != 0 ? tick_of(1, sum.y < 0) : 0);
    const size_t saved = after[-1] == 0 ? 2 : 1;
    memmove(after + 1 - saved, after + 1, count - 1);
    return saved;
}

static struct point diagonal_of(struct point point)
{
    return (struct point){point.x + point.y, point.x - point.y};
}

static struct box box_seen_from(struct box box, struct point origin)
{
    return (struct box){point_subtract(box.min, origin), point_subtract(box.max, origin)};
}

void track_commit(struct track *track, size_t count)
{
    inkstep_tick *added = track->ticks + track->count;
    const struct cell first = move_of(added[0]);
    const bool is_at_joint = !track->is_pinned && !box_is_empty(track->turns);
    const size_t saved = is_at_joint ? cut_joint(track, added, count) : 0;
    track->count = track->count + count - saved;
    /* The position after a cut takes over its turns. After a spike that is an earlier position,
     * whose other duties are no longer known. */
    track->is_pinned = count == 1 && saved == 2;
    if (count == 1 && saved == 1) {
        const struct point moved = {first.x, first.y};
        track->turns = box_seen_from(track->turns, moved);
        track->diagonal_turns = box_seen_from(track->diagonal_turns, diagonal_of(moved));
    } else {
        track->turns = track->diagonal_turns = BOX_EMPTY;
    }
}

void track_arrive(struct track *track, struct point turn)
{
    track->at = cell_of(turn);
    const struct point offset = {turn.x - track->at.x, turn.y - track->at.y};
    track->turns = box_include(track->turns, offset);
    track->diagonal_turns = box_include(track->diagonal_turns, diagonal_of(offset));
}

inkstep_status track_finish(struct track *track)
{
    deliver(track, track->count);
    track->count = 0;
    return track->is_stopped ? INKSTEP_STOPPED : INKSTEP_OK;
}
