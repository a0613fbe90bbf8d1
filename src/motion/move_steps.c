#include "motion/move_steps.h"

#include "motion/ticks.h"
#include "step/path.h"

/* The range of the core. */
#define LARGEST_STEPS 0x1p24
#define HELIX_DEVIATION_STEPS (1.0 / 32)

static inkstep_point3 to_steps(const struct motor_frame *frame, struct position position_mm)
{
    const struct point steps = transform_point(&frame->to_motors, position_mm.xy);
    return (inkstep_point3){steps.x, steps.y, position_mm.z * frame->z_steps_per_mm};
}

static inkstep_point3 to_whole_steps(const struct motor_frame *frame, struct position position_mm)
{
    const inkstep_point3 steps = to_steps(frame, position_mm);
    return (inkstep_point3){floor(steps.x + 0.5), floor(steps.y + 0.5), floor(steps.z + 0.5)};
}

static bool is_in_range(const struct motor_frame *frame, struct position position_mm)
{
    const inkstep_point3 steps = to_steps(frame, position_mm);
    return fabs(steps.x) <= LARGEST_STEPS && fabs(steps.y) <= LARGEST_STEPS &&
           fabs(steps.z) <= LARGEST_STEPS;
}

/* The end may be a little off the circle; the last quarter takes that up. */
static inkstep_status step_arc(const struct move_shape *shape, const struct motor_frame *frame,
                               inkstep_tick_sink sink, void *user)
{
    const struct point spoke = point_subtract(shape->start_mm.xy, shape->center_mm);
    const struct arc arc = {{spoke, point_perpendicular(spoke), shape->center_mm},
                            0,
                            shape->sweep_radians / radians(1)};
    struct curve curves[ARC_MOST_CURVES];
    const size_t count = arc_curves(&arc, curves);
    struct node nodes[2 * ARC_MOST_CURVES + 1] = {{shape->start_mm.xy, 0}};
    for (size_t index = 0; index < count; index++) {
        nodes[2 * index + 1] = (struct node){curves[index].points[1], curves[index].weights[1]};
        nodes[2 * index + 2] = (struct node){curves[index].points[2], 0};
    }
    nodes[2 * count].at = shape->end_mm.xy;
    return step_path((struct path){nodes, 2 * count + 1}, &frame->to_motors, NULL, sink, user);
}

/* A helix is no rational curve, so it goes as chords whose ends are not rounded. */
static inkstep_status step_helix(const struct move_shape *shape, const struct motor_frame *frame,
                                 inkstep_tick_sink sink, void *user)
{
    const uint32_t chords = move_shape_chords(
        shape, HELIX_DEVIATION_STEPS / transform_largest_scale(&frame->to_motors));
    inkstep_point3 from = to_steps(frame, shape->start_mm);
    inkstep_status status = INKSTEP_OK;
    for (uint32_t chord = 1; chord <= chords && status == INKSTEP_OK; chord++) {
        const inkstep_point3 to =
            to_steps(frame, move_shape_at(shape, (double)chord / chords).position_mm);
        status = inkstep_step_line3(from, to, sink, user);
        from = to;
    }
    return status;
}

inkstep_status move_step(const struct move_shape *shape, const struct motor_frame *frame,
                         inkstep_tick_sink sink, void *user)
{
    const inkstep_point3 from = to_whole_steps(frame, shape->start_mm);
    const inkstep_point3 to = to_whole_steps(frame, shape->end_mm);
    if (shape->radius_mm == 0) {
        return inkstep_step_line3(from, to, sink, user);
    }
    return from.z == to.z ? step_arc(shape, frame, sink, user)
                          : step_helix(shape, frame, sink, user);
}

static int add_to_count(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)ticks;
    *(uint64_t *)user += count;
    return 0;
}

inkstep_status move_count_ticks(const struct move_shape *shape, const struct motor_frame *frame,
                                uint64_t *count)
{
    *count = 0;
    if (!is_in_range(frame, shape->start_mm) || !is_in_range(frame, shape->end_mm)) {
        return INKSTEP_OUT_OF_RANGE;
    }
    if (shape->radius_mm > 0) {
        return move_step(shape, frame, add_to_count, count);
    }
    *count = motors_line_ticks(motor_frame_round(frame, shape->start_mm),
                               motor_frame_round(frame, shape->end_mm));
    return INKSTEP_OK;
}
