#include "device/virtual/carriage.h"

#include "device/virtual/paper.h"
#include "motion/controller_axes.h"
#include "motion/position.h"

#define LENGTH_EPSILON_MM 1e-9
#define SPEED_EPSILON_MM_S 1e-6
#define STRAIGHT_COSINE 0.999999

/* A stretch of constant acceleration. */
struct phase {
    double acceleration_mm_s2;
    double duration_s;
};

static struct block *block_at(struct carriage *carriage, size_t index)
{
    return &carriage->blocks[(carriage->first + index) % CARRIAGE_MOST_BLOCKS];
}

static struct position direction_of(const struct block *block)
{
    return position_scale(position_subtract(block->end_mm, block->start_mm), 1 / block->length_mm);
}

/* The largest value along a unit direction that no axis objects to. */
static double limit_along(struct position direction, double xy_limit, double z_limit)
{
    const double xy_share = greater(fabs(direction.xy.x), fabs(direction.xy.y));
    return 1 / greater(xy_share / xy_limit, fabs(direction.z) / z_limit);
}

static double acceleration_along(const struct machine *machine, struct position direction,
                                 bool is_rapid)
{
    const double xy =
        is_rapid ? machine->move.acceleration_mm_s2 : machine->draw.acceleration_mm_s2;
    const double z = machine->pen.z.acceleration_mm_s2;
    return limit_along(direction, xy, z > 0 ? z : xy);
}

static double corner_speed(const struct machine *machine, const struct block *before,
                           const struct block *after)
{
    const struct position in = direction_of(before);
    const struct position out = direction_of(after);
    const double cosine = position_dot(in, out);
    const double top_mm_s = lesser(before->speed_mm_s, after->speed_mm_s);
    if (fabs(cosine) > STRAIGHT_COSINE) {
        return cosine > 0 ? top_mm_s : 0;
    }
    const struct position turn = position_subtract(out, in);
    const double acceleration =
        acceleration_along(machine, position_scale(turn, 1 / position_length(turn)), false);
    const double sine = sqrt((1 + cosine) / 2);
    return lesser(top_mm_s,
                  sqrt(acceleration * machine->junction_deviation_mm * sine / (1 - sine)));
}

static void plan_backwards(struct carriage *carriage)
{
    for (size_t index = carriage->count - 1; index > 0; index--) {
        const struct block *block = block_at(carriage, index);
        const double entry_mm_s =
            lesser(block->corner_mm_s, sqrt(block->exit_mm_s * block->exit_mm_s +
                                            2 * block->acceleration_mm_s2 * block->length_mm));
        struct block *before = block_at(carriage, index - 1);
        if (before->exit_mm_s == entry_mm_s) {
            return;
        }
        before->exit_mm_s = entry_mm_s;
    }
}

static struct position nearest_step(const struct carriage *carriage, struct position position_mm)
{
    return motor_frame_position(&carriage->frame, motor_frame_round(&carriage->frame, position_mm));
}

void carriage_add(struct carriage *carriage, struct position end_mm, double feed_mm_s,
                  bool is_rapid)
{
    const struct machine *machine = carriage->device->machine;
    struct block block = {.start_mm = carriage->planned_mm,
                          .end_mm = nearest_step(carriage, end_mm)};
    block.length_mm = position_distance(block.start_mm, block.end_mm);
    if (block.length_mm < LENGTH_EPSILON_MM) {
        return;
    }
    const struct position direction = direction_of(&block);
    const double xy_mm_s = greater(machine->draw.speed_mm_s, machine->move.speed_mm_s);
    const double z_mm_s = machine->pen.z.speed_mm_s;
    const double top_mm_s = limit_along(direction, xy_mm_s, z_mm_s > 0 ? z_mm_s : xy_mm_s);
    block.speed_mm_s = feed_mm_s > 0 ? lesser(feed_mm_s, top_mm_s) : top_mm_s;
    block.acceleration_mm_s2 = acceleration_along(machine, direction, is_rapid);
    if (carriage->count > 0) {
        block.corner_mm_s = corner_speed(machine, block_at(carriage, carriage->count - 1), &block);
    }
    *block_at(carriage, carriage->count++) = block;
    carriage->planned_mm = block.end_mm;
    plan_backwards(carriage);
}

void carriage_set_pen(struct carriage *carriage, bool is_down)
{
    struct virtual_device *device = carriage->device;
    is_down = is_down && !carriage->has_no_pen;
    if (is_down && !device->pen_is_down) {
        virtual_device_ink(device, device->position_mm.xy, device->position_mm.xy);
    }
    device->pen_is_down = is_down;
}

void carriage_set_servo(struct carriage *carriage, double value)
{
    const struct pen_lift *pen = &carriage->device->machine->pen;
    if (pen->lift == LIFT_SERVO) {
        carriage_set_pen(carriage, servo_touches_at(pen, value));
    } else if (pen->lift == LIFT_LASER) {
        carriage_set_pen(carriage, value > 0);
    }
}

void carriage_move_to(struct carriage *carriage, struct position position_mm)
{
    struct virtual_device *device = carriage->device;
    const struct point from_mm = device->position_mm.xy;
    const bool was_down = device->pen_is_down;
    carriage->position_mm = position_mm;
    device->position_mm =
        position_add(position_from_controller(device->machine, position_mm), carriage->drift_mm);
    if (device->machine->pen.lift == LIFT_Z) {
        carriage_set_pen(carriage, pen_touches_at(&device->machine->pen, device->position_mm.z));
    }
    if (was_down && device->pen_is_down && !point_equal(from_mm, device->position_mm.xy)) {
        virtual_device_ink(device, from_mm, device->position_mm.xy);
    }
}

/* The time to cover a distance, or to come to rest if that is sooner. */
static struct phase phase_over(double distance_mm, double speed_mm_s, double acceleration_mm_s2)
{
    const double end_squared = speed_mm_s * speed_mm_s + 2 * acceleration_mm_s2 * distance_mm;
    const double duration_s = end_squared > 0 ? 2 * distance_mm / (speed_mm_s + sqrt(end_squared))
                                              : speed_mm_s / -acceleration_mm_s2;
    return (struct phase){acceleration_mm_s2, duration_s};
}

static struct phase next_phase(const struct carriage *carriage, const struct block *block)
{
    const double left_mm = block->length_mm - carriage->along_mm;
    const double speed = carriage->speed_mm_s;
    const double acceleration = block->acceleration_mm_s2;
    const double spare_mm =
        left_mm - (speed * speed - block->exit_mm_s * block->exit_mm_s) / (2 * acceleration);
    if (carriage->is_holding || (spare_mm < LENGTH_EPSILON_MM && speed > 0)) {
        return phase_over(left_mm, speed, -acceleration);
    }
    if (speed > block->speed_mm_s - SPEED_EPSILON_MM_S && speed > 0) {
        return (struct phase){0, lesser(spare_mm, left_mm) / speed};
    }
    const double to_top_mm =
        (block->speed_mm_s * block->speed_mm_s - speed * speed) / (2 * acceleration);
    return phase_over(lesser(left_mm, lesser(to_top_mm, spare_mm / 2)), speed, acceleration);
}

bool carriage_is_moving(const struct carriage *carriage)
{
    return carriage->count > 0 && (!carriage->is_holding || carriage->speed_mm_s > 0);
}

void carriage_run(struct carriage *carriage, double until_s)
{
    struct virtual_device *device = carriage->device;
    if (!carriage_is_moving(carriage)) {
        device->now_s = greater(device->now_s, until_s);
        return;
    }
    const struct block *block = block_at(carriage, 0);
    bool is_block_over = false;
    while (device->now_s < until_s && !is_block_over && carriage_is_moving(carriage)) {
        const struct phase phase = next_phase(carriage, block);
        const double time_s = lesser(phase.duration_s, until_s - device->now_s);
        const double gain_mm_s = phase.acceleration_mm_s2 * time_s;
        carriage->along_mm += (carriage->speed_mm_s + gain_mm_s / 2) * time_s;
        carriage->speed_mm_s += gain_mm_s;
        if (gain_mm_s < 0 && carriage->speed_mm_s < SPEED_EPSILON_MM_S) {
            carriage->speed_mm_s = 0;
        }
        device->now_s = time_s < phase.duration_s ? until_s : device->now_s + time_s;
        is_block_over = carriage->along_mm > block->length_mm - LENGTH_EPSILON_MM;
    }
    if (!is_block_over) {
        carriage_move_to(carriage, position_between(block->start_mm, block->end_mm,
                                                    carriage->along_mm / block->length_mm));
        return;
    }
    carriage_move_to(carriage, block->end_mm);
    carriage->speed_mm_s = lesser(carriage->speed_mm_s, block->exit_mm_s);
    carriage->along_mm = 0;
    carriage->first = (carriage->first + 1) % CARRIAGE_MOST_BLOCKS;
    carriage->count--;
}

void carriage_freeze(struct carriage *carriage)
{
    carriage_move_to(carriage, nearest_step(carriage, carriage->position_mm));
    carriage->speed_mm_s = 0;
    carriage->is_holding = true;
}

void carriage_halt(struct carriage *carriage)
{
    carriage_freeze(carriage);
    carriage->planned_mm = carriage->position_mm;
    carriage->count = 0;
    carriage->along_mm = 0;
    carriage->is_holding = false;
}

void carriage_rename(struct carriage *carriage, struct position position_mm)
{
    carriage_halt(carriage);
    carriage->position_mm = carriage->planned_mm = nearest_step(carriage, position_mm);
    carriage_move_by_hand(carriage, carriage->device->position_mm);
}

void carriage_power_on(struct carriage *carriage, struct virtual_device *device)
{
    carriage->device = device;
    carriage->frame = motor_frame_of(device->machine);
    carriage->drift_mm = nearest_step(carriage, device->position_mm);
    carriage->position_mm = (struct position){{0, 0}, 0};
    carriage_halt(carriage);
}

/* Z goes first, as in a real homing cycle, and stays up. */
void carriage_home(struct carriage *carriage)
{
    const struct pen_lift *pen = &carriage->device->machine->pen;
    carriage_halt(carriage);
    struct position position_mm = carriage->device->position_mm;
    position_mm.z = pen->lift == LIFT_Z ? pen->up : 0;
    carriage->drift_mm = (struct position){{0, 0}, 0};
    carriage_move_to(carriage, position_to_controller(carriage->device->machine, position_mm));
    carriage_move_to(carriage, (struct position){{0, 0}, position_mm.z});
    carriage_halt(carriage);
}

void carriage_move_by_hand(struct carriage *carriage, struct position to_mm)
{
    carriage->drift_mm = position_subtract(
        to_mm, position_from_controller(carriage->device->machine, carriage->position_mm));
    carriage->device->position_mm = to_mm;
    carriage_move_to(carriage, carriage->position_mm);
}
