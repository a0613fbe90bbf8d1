#include "motion/hop.h"

#include "model/pen_lift.h"
#include "motion/dynamics.h"

/* A longer slope bends the path less, and so slows it less, but keeps the pen low for longer. */
#define LONGEST_SLOPE_FACTOR 2.0

struct levels {
    double down;
    double clear;
};

static struct move rapid(const struct machine *machine, struct position from_mm,
                         struct position to_mm)
{
    return (struct move){MOVE_RAPID, from_mm, to_mm, .feed_mm_s = machine->move.speed_mm_s};
}

/* From rest to rest. A limit on jerk only makes it longer. */
static double least_duration_s(const struct machine *machine, const struct move *move)
{
    const struct dynamics dynamics = dynamics_of(machine);
    const struct move_limits limits = dynamics_move_limits(&dynamics, move);
    if (limits.blocks == 0) {
        return 0;
    }
    const double peak_mm_s =
        lesser(limits.top_speed_mm_s, sqrt(limits.acceleration_mm_s2 * limits.length_mm));
    return limits.length_mm / peak_mm_s + peak_mm_s / limits.acceleration_mm_s2;
}

/* A controller that plans for itself would stop for a servo command, so on a long travel its pen
 * comes all the way down at the end. */
static void plan_servo(struct hop *hop, const struct machine *machine, struct levels levels)
{
    const struct pen_lift *pen = &machine->pen;
    const double clearing_s = pen_servo_time_s(pen, levels.down, levels.clear);
    const double rising_s = pen_servo_time_s(pen, levels.down, pen->up) - clearing_s;
    const double descent_s = pen_servo_time_s(pen, pen->up, levels.clear);
    const bool is_long =
        levels.clear != pen->up && least_duration_s(machine, hop->moves) >= rising_s + descent_s;
    const bool descends = is_long && controller_is_host_planned(machine->controller);
    hop->rise.level = is_long ? pen->up : levels.clear;
    hop->rise.wait_s = clearing_s;
    hop->travel.level = descends ? levels.clear : 0;
    hop->travel.descent_s = descends ? descent_s : 0;
    hop->fall.wait_s =
        pen_servo_time_s(pen, is_long && !descends ? pen->up : levels.clear, levels.down);
}

static struct position on_step(const struct machine *machine, struct point xy, double z_mm)
{
    const struct motor_frame frame = motor_frame_of(machine);
    return motor_frame_position(&frame, motor_frame_round(&frame, (struct position){xy, z_mm}));
}

/* The slopes are no steeper than Z can follow at the carriage's full speed and acceleration. */
static void arch_travel(struct hop *hop, const struct machine *machine)
{
    const struct pen_lift *pen = &machine->pen;
    const struct position from_mm = hop->moves->start_mm;
    const struct position to_mm = hop->moves->end_mm;
    const double distance_mm = point_distance(from_mm.xy, to_mm.xy);
    const double shortest_mm =
        fabs(pen->up - from_mm.z) *
        greater(machine->move.speed_mm_s / pen->z.speed_mm_s,
                machine->move.acceleration_mm_s2 / pen->z.acceleration_mm_s2);
    if (distance_mm < HOP_MOST_TRAVELS * shortest_mm ||
        on_step(machine, from_mm.xy, pen->up).z == from_mm.z) {
        return;
    }
    const double share =
        lesser(1.0 / HOP_MOST_TRAVELS, LONGEST_SLOPE_FACTOR * shortest_mm / distance_mm);
    const struct point slope = point_scale(point_subtract(to_mm.xy, from_mm.xy), share);
    const struct position corners_mm[] = {
        from_mm, on_step(machine, point_add(from_mm.xy, slope), pen->up),
        on_step(machine, point_subtract(to_mm.xy, slope), pen->up), to_mm};
    for (size_t index = 0; index < HOP_MOST_TRAVELS; index++) {
        hop->moves[index] = rapid(machine, corners_mm[index], corners_mm[index + 1]);
    }
    hop->travel.move_count = HOP_MOST_TRAVELS;
}

static void plan_z(struct hop *hop, const struct machine *machine, struct levels levels)
{
    const struct pen_lift *pen = &machine->pen;
    const struct position from_mm = hop->moves->start_mm;
    const struct position to_mm = hop->moves->end_mm;
    const double clear_mm = on_step(machine, from_mm.xy, levels.clear).z;
    hop->moves->start_mm.z = hop->moves->end_mm.z = clear_mm;
    struct move *lifts = &hop->moves[HOP_MOST_TRAVELS];
    lifts[0] =
        (struct move){MOVE_RAPID, from_mm, hop->moves->start_mm, .feed_mm_s = pen->z.speed_mm_s};
    lifts[1] = (struct move){MOVE_LINE, hop->moves->end_mm, to_mm, .feed_mm_s = pen->z.speed_mm_s};
    hop->rise = (struct action){.kind = ACTION_PEN_UP,
                                .moves = &lifts[0],
                                .move_count = 1,
                                .level = levels.clear,
                                .wait_s = pen->up_delay_s};
    hop->fall.moves = &lifts[1];
    hop->fall.move_count = 1;
    hop->fall.wait_s = pen->down_delay_s;
    arch_travel(hop, machine);
}

void hop_plan(struct hop *hop, const struct machine *machine, const struct layer_settings *layer,
              struct position from_mm, struct point to_mm)
{
    const struct levels levels = {layer->has_pen_down ? layer->pen_down : machine->pen.down,
                                  layer->pen_clear};
    *hop = (struct hop){
        .rise = {.kind = ACTION_PEN_UP},
        .travel = {.kind = ACTION_TRAVEL,
                   .moves = hop->moves,
                   .move_count = point_equal(from_mm.xy, to_mm) ? 0 : 1},
        .fall = {.kind = ACTION_PEN_DOWN, .level = levels.down},
        .moves = {rapid(machine, from_mm, (struct position){to_mm, from_mm.z})},
    };
    if (machine->pen.lift == LIFT_Z) {
        plan_z(hop, machine, levels);
    } else {
        plan_servo(hop, machine, levels);
    }
}
