/* Douglas and Peucker's simplification, which puts its vertices on the corners. Its chords are
 * shorter than a tight curve, and its vertices lie on the outer stairs, but the area between a
 * chord and the stairs is free of both faults. So each chord is measured as the parabola that
 * encloses the same area. */
#include "sim/replay/tracer.h"

#include <string.h>

/* The stairs of a straight line stay this close to the chord between any two of them. */
#define CHORD_TOLERANCE_STEPS 1.0
#define OUTERMOST_STAIR_STEPS 0.71
/* How early or late a playback at even speed between vertices may be. */
#define TIME_TOLERANCE_US 6000.0

struct chord_test {
    size_t split;       /* where the path needs a vertex, or 0 */
    double area_steps2; /* between the path and the chord */
};

static size_t farthest_from_start(const struct point *positions, size_t first, size_t last)
{
    size_t farthest = 0;
    double most = 0;
    for (size_t index = first + 1; index < last; index++) {
        const double distance = point_distance_squared(positions[index], positions[first]);
        if (distance > most) {
            most = distance;
            farthest = index;
        }
    }
    return farthest;
}

/* A path can keep close to its chord and still run back along it. */
static size_t find_turn(const struct point *positions, size_t first, size_t last, double limit)
{
    const struct point chord = point_subtract(positions[last], positions[first]);
    size_t front = first;
    double furthest = point_dot(chord, positions[first]);
    for (size_t index = first + 1; index <= last; index++) {
        const double progress = point_dot(chord, positions[index]);
        if (progress >= furthest) {
            furthest = progress;
            front = index;
        } else if (furthest - progress > limit) {
            return front > first ? front : index;
        }
    }
    return 0;
}

static struct chord_test test_chord(const struct point *positions, size_t first, size_t last)
{
    const struct point chord = point_subtract(positions[last], positions[first]);
    const double limit = CHORD_TOLERANCE_STEPS * point_length(chord);
    if (limit == 0) {
        return (struct chord_test){farthest_from_start(positions, first, last), 0};
    }
    /* Whole numbers throughout, so the sums are exact. */
    const double on_chord = point_cross(chord, positions[first]);
    struct chord_test test = {0};
    double most = limit;
    for (size_t index = first + 1; index < last; index++) {
        const double aside = point_cross(chord, positions[index]) - on_chord;
        test.area_steps2 += aside;
        if (fabs(aside) > most) {
            most = fabs(aside);
            test.split = index;
        }
    }
    test.area_steps2 /= (double)(last - first);
    /* Only a path with ticks to spare can have turned back. */
    if (test.split == 0 && (double)(last - first) > greater(fabs(chord.x), fabs(chord.y)) + 1) {
        test.split = find_turn(positions, first, last, limit);
    }
    return test;
}

static void emit(const struct tracer *tracer, size_t index, double length_mm)
{
    tracer->sink(transform_point(&tracer->to_machine, tracer->positions[index]),
                 tracer->times_us[index], length_mm, tracer->user);
}

/* Recurses at most as deep as the window is long. */
static void emit_speed_changes(const struct tracer *tracer, size_t first, size_t last)
{
    const uint64_t *times = tracer->times_us;
    const double tick_us = (double)(times[last] - times[first]) / (double)(last - first);
    double most = TIME_TOLERANCE_US;
    size_t split = 0;
    for (size_t index = first + 1; index < last; index++) {
        const double off =
            fabs((double)(times[index] - times[first]) - tick_us * (double)(index - first));
        if (off > most) {
            most = off;
            split = index;
        }
    }
    if (split != 0) {
        emit_speed_changes(tracer, first, split);
        emit(tracer, split, 0);
        emit_speed_changes(tracer, split, last);
    }
}

/* Where two parabolas meet at an angle that a vertex on an outer stair would explain, the curve is
 * taken to be smooth. Moving the vertex inwards by d, with the areas kept, lessens the angle by
 * 6 d / length on each side, and the path by the mean angle times d. */
static double kink_excess_mm(const struct tracer *tracer, struct point chord_mm, double slope)
{
    const struct point last_mm = tracer->last_chord_mm;
    if (point_dot(last_mm, chord_mm) <= 0) {
        return 0;
    }
    const double kink = atan2(point_cross(last_mm, chord_mm), point_dot(last_mm, chord_mm)) +
                        slope - tracer->last_end_slope;
    const double shift_mm = kink / (6 / point_length(last_mm) + 6 / point_length(chord_mm));
    const double step_mm = sqrt(fabs(transform_determinant(&tracer->to_machine)));
    return fabs(shift_mm) <= OUTERMOST_STAIR_STEPS * step_mm ? kink * shift_mm / 2 : 0;
}

static void emit_chord(struct tracer *tracer, size_t first, size_t last, double area_steps2)
{
    const struct point chord_mm = transform_vector(
        &tracer->to_machine, point_subtract(tracer->positions[last], tracer->positions[first]));
    const double squared = point_dot(chord_mm, chord_mm);
    const double area_mm2 = area_steps2 * transform_determinant(&tracer->to_machine);
    const double slope = squared > 0 ? 6 * area_mm2 / squared : 0; /* of the parabola's start */
    if (tracer->follows_speed) {
        emit_speed_changes(tracer, first, last);
    }
    emit(tracer, last,
         sqrt(squared) * (1 + slope * slope / 6) - kink_excess_mm(tracer, chord_mm, slope));
    tracer->last_chord_mm = chord_mm;
    tracer->last_end_slope = -slope;
}

/* Emits chords in order until the rest is one that starts after `keep_after`, and returns where
 * that rest starts. */
static size_t simplify(struct tracer *tracer, size_t keep_after)
{
    uint16_t ends[TRACER_WINDOW];
    size_t pending = 0;
    size_t first = 0;
    ends[pending++] = (uint16_t)(tracer->count - 1);
    while (pending > 0) {
        const size_t last = ends[pending - 1];
        const struct chord_test test = test_chord(tracer->positions, first, last);
        if (test.split != 0) {
            ends[pending++] = (uint16_t)test.split;
        } else if (--pending > 0 || first <= keep_after) {
            emit_chord(tracer, first, last, test.area_steps2);
            first = last;
        }
    }
    return first;
}

static void keep_rest(struct tracer *tracer, size_t first)
{
    tracer->count -= first;
    memmove(tracer->positions, tracer->positions + first, tracer->count * sizeof(struct point));
    memmove(tracer->times_us, tracer->times_us + first, tracer->count * sizeof(uint64_t));
}

void tracer_drain(struct tracer *tracer)
{
    keep_rest(tracer, simplify(tracer, TRACER_WINDOW / 2));
}

void tracer_finish(struct tracer *tracer)
{
    if (tracer->count > 1) {
        keep_rest(tracer, simplify(tracer, TRACER_WINDOW));
    }
    tracer->last_chord_mm = (struct point){0, 0};
}
