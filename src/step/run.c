#include "step/run.h"

#include <stdlib.h>
#include <string.h>

#include "step/equation.h"
#include "step/guided.h"

enum {
    /* Far more than any curve in range needs to become flat. */
    DEEPEST_HALVING = 64
};

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* A run is seen mirrored and turned so that it starts in cell (0, 0), every tick moves one column
 * along x, and some also rise one row along y. */
struct run {
    struct track *track;
    inkstep_tick along;
    inkstep_tick rise;
    struct cell at;
    const struct polynomial *followed; /* or NULL */
    struct transform to_followed;
};

/* Turns the loop's decisions into ticks, eight at a time, and counts the rises. */
static int32_t spell_ticks(const struct run *run, inkstep_tick *ticks, size_t count)
{
    const uint64_t along = run->along * EACH_BYTE;
    const uint64_t rise = run->rise * EACH_BYTE;
    uint64_t rises = 0;
    memset(ticks + count, 0, TRACK_SPARE);
    for (size_t index = 0; index < count; index += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, ticks + index, sizeof word);
        rises += (word & EACH_BYTE) * EACH_BYTE >> 56;
        word = (word & rise) | along;
        memcpy(ticks + index, &word, sizeof word);
    }
    return (int32_t)rises;
}

/* The end cell is rounded in both axes, so it may be a row away from where the loop arrives.
 * Changing the last ticks that can make up for it keeps the path within 0.707 step. */
static void meet_end(const struct run *run, inkstep_tick *ticks, size_t count, int32_t missing)
{
    const inkstep_tick wanted = missing > 0 ? run->along | run->rise : run->along;
    for (int32_t left = abs(missing); left > 0;) {
        count--;
        left -= ticks[count] != wanted;
        ticks[count] = wanted;
    }
}

/* Without an equation, every tick is the same. */
static void emit(struct run *run, const struct span_equation *equation, struct cell end)
{
    const size_t columns = (size_t)(end.x - run->at.x);
    const int32_t rows = end.y - run->at.y;
    struct step_tally *tally = run->track->tally;
    inkstep_tick *ticks = track_reserve(run->track, columns);
    if (equation == NULL) {
        memset(ticks, rows > 0 ? run->along | run->rise : run->along, columns);
    } else {
        /* The last column may lie beyond the span, where its equation is not vouched for. */
        tally->ticks_in_lanes += loop_decide(equation, columns - 1, ticks, !tally->forbids_lanes);
        ticks[columns - 1] = 0;
        meet_end(run, ticks, columns, rows - spell_ticks(run, ticks, columns));
    }
    tally->ticks_by_degree[equation != NULL ? equation->polynomial.degree : 0] += columns;
    track_commit(run->track, columns);
    run->at = end;
}

static bool find_equation(const struct run *run, const struct curve *span, int depth,
                          struct span_equation *equation)
{
    const struct point first_midpoint = {run->at.x + 1, run->at.y + 0.5};
    struct curve local = *span;
    for (int index = 0; index <= span->degree; index++) {
        local.points[index] = point_subtract(span->points[index], first_midpoint);
    }
    if (depth >= DEEPEST_HALVING) {
        equation_of_chord(&local, equation);
        return true;
    }
    if (run->followed != NULL) {
        const struct transform to_equation =
            transform_then(transform_translation(first_midpoint), run->to_followed);
        const enum guided_outcome outcome =
            guided_equation(run->followed, &to_equation, &local, equation);
        if (outcome != GUIDED_UNUSABLE) {
            return outcome == GUIDED_READY;
        }
    }
    return equation_of_span(&local, equation);
}

static int32_t clamp_whole(int32_t value, int32_t low, int32_t high)
{
    return value < low ? low : value > high ? high : value;
}

/* The cell nearest a point that can be reached from `from`, and can reach `to`, with no rise
 * outside a diagonal tick. */
static struct cell cell_between(struct cell from, struct cell to, struct point point)
{
    struct cell cell = cell_of(point);
    cell.x = clamp_whole(cell.x, from.x, to.x);
    cell.y = clamp_whole(cell.y, from.y, from.y + (cell.x - from.x));
    cell.y = clamp_whole(cell.y, to.y - (to.x - cell.x), to.y);
    return cell;
}

static void step_span(struct run *run, const struct curve *span, struct cell end, int depth)
{
    const int32_t columns = end.x - run->at.x;
    const int32_t rows = end.y - run->at.y;
    if (columns == 0 || run->track->is_stopped) {
        return;
    }
    if (columns <= LOOP_MOST_COLUMNS) {
        if (rows == 0 || rows == columns) {
            emit(run, NULL, end);
            return;
        }
        struct span_equation equation;
        if (find_equation(run, span, depth, &equation)) {
            emit(run, &equation, end);
            return;
        }
    }
    struct curve before;
    struct curve after;
    curve_split(span, 0.5, &before, &after);
    step_span(run, &before, cell_between(run->at, end, after.points[0]), depth + 1);
    step_span(run, &after, end, depth + 1);
}

void run_step(struct track *track, const struct curve *curve, const struct followed *followed)
{
    const struct point end = curve_end(curve);
    const struct cell end_cell = cell_of(end);
    const struct cell move = {end_cell.x - track->at.x, end_cell.y - track->at.y};
    if (move.x == 0 && move.y == 0) {
        track_arrive(track, end);
        return;
    }
    const bool is_steep = abs(move.y) > abs(move.x);
    const struct point mirror = {move.x < 0 ? -1 : 1, move.y < 0 ? -1 : 1};

    struct curve seen = *curve;
    for (int index = 0; index <= curve->degree; index++) {
        const double x = (curve->points[index].x - track->at.x) * mirror.x;
        const double y = (curve->points[index].y - track->at.y) * mirror.y;
        seen.points[index] = (struct point){is_steep ? y : x, is_steep ? x : y};
    }
    /* If rounding has made the shorter axis the longer, the run lies between two neighbouring
     * diagonals of the lattice, and any path on those two will do. */
    const struct point chord = point_subtract(curve_end(&seen), seen.points[0]);
    if (chord.y > chord.x) {
        seen = curve_line(seen.points[0], curve_end(&seen));
        followed = NULL;
    }
    const inkstep_tick x_tick = tick_of(0, move.x < 0);
    const inkstep_tick y_tick = tick_of(1, move.y < 0);
    struct run run = {
        .track = track, .along = is_steep ? y_tick : x_tick, .rise = is_steep ? x_tick : y_tick};
    if (followed != NULL) {
        const struct point axes[2] = {{mirror.x, 0}, {0, mirror.y}};
        const struct transform to_motors = {
            axes[is_steep], axes[!is_steep], {track->at.x, track->at.y}};
        run.followed = followed->equation;
        run.to_followed = transform_then(to_motors, followed->from_motors);
    }
    const struct cell size = {abs(is_steep ? move.y : move.x), abs(is_steep ? move.x : move.y)};
    step_span(&run, &seen, size, 0);
    track_arrive(track, end);
}
