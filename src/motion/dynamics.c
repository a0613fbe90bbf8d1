#include "motion/dynamics.h"

#include "motion/move.h"

/* GRBL's default for $12. */
#define GRBL_ARC_TOLERANCE_MM 0.002
/* Marlin's defaults for cutting arcs into chords. */
#define MARLIN_CHORD_MM 1.0
#define MARLIN_CHORDS_PER_TURN 24.0
#define MOST_CHORDS 1e6
/* Directions whose cosine is closer than this to 1 are the same. */
#define STRAIGHT_SLACK 1e-6
/* A wait that is a whole number of quanta but for rounding error takes no more. */
#define QUANTUM_SLACK 1e-6
/* Keeps times finite if another program asks for no feed. */
#define SLOWEST_SPEED_MM_S 1e-4

struct controller_model {
    bool is_host_planned;
    bool limits_each_axis; /* so that a diagonal may be faster than either axis */
    uint32_t look_ahead_blocks;
    double wait_quantum_s;
    double (*count_chords)(const struct move_shape *arc); /* NULL if it follows true arcs */
};

static double count_grbl_chords(const struct move_shape *arc)
{
    const double half_chord_squared =
        GRBL_ARC_TOLERANCE_MM * (2 * arc->radius_mm - GRBL_ARC_TOLERANCE_MM);
    return half_chord_squared > 0
               ? floor(fabs(arc->sweep_radians) * arc->radius_mm / (2 * sqrt(half_chord_squared)))
               : 1;
}

static double count_marlin_chords(const struct move_shape *arc)
{
    return greater(floor(arc->length_mm / MARLIN_CHORD_MM),
                   ceil(MARLIN_CHORDS_PER_TURN * fabs(arc->sweep_radians) / (2 * M_PI)));
}

/* GRBL and Marlin each hold 15 blocks, one of which is being run. */
static const struct controller_model models[] = {
    [CONTROLLER_GRBL] = {.limits_each_axis = true,
                         .look_ahead_blocks = 14,
                         .wait_quantum_s = 0.05,
                         .count_chords = count_grbl_chords},
    [CONTROLLER_MARLIN] = {.look_ahead_blocks = 14, .count_chords = count_marlin_chords},
    [CONTROLLER_LINUXCNC] = {.limits_each_axis = true},
    [CONTROLLER_HPGL] = {.is_host_planned = false},
    [CONTROLLER_EBB] = {.is_host_planned = true},
    [CONTROLLER_INKSTEP] = {.is_host_planned = true},
    [CONTROLLER_DMPL] = {.is_host_planned = false},
};

bool controller_is_host_planned(enum controller controller)
{
    return models[controller].is_host_planned;
}

struct dynamics dynamics_of(const struct machine *machine)
{
    const struct controller_model *model = &models[machine->controller];
    const double interval_us =
        machine->max_step_rate_hz > 0 ? ceil(1e6 / machine->max_step_rate_hz) : 1;
    return (struct dynamics){machine, model, motor_frame_of(machine), model->look_ahead_blocks,
                             (uint32_t)clamp(interval_us, 1, UINT32_MAX)};
}

double dynamics_ticks_per_mm(const struct dynamics *dynamics, struct position direction)
{
    const struct point steps = transform_vector(&dynamics->frame.to_motors, direction.xy);
    return greater(greater(fabs(steps.x), fabs(steps.y)),
                   fabs(direction.z) * dynamics->frame.z_steps_per_mm);
}

/* The most along a unit direction that keeps the bed's axes and the Z axis within their limits. */
static double limit_along(const struct dynamics *dynamics, struct position direction,
                          double bed_limit, double z_limit)
{
    double bed_share = point_length(direction.xy);
    if (dynamics->model->limits_each_axis) {
        const double x = fabs(direction.xy.x);
        const double y = fabs(direction.xy.y);
        bed_share = dynamics->machine->kinematics == KINEMATICS_COREXY ? x + y : greater(x, y);
    }
    const double z_load = fabs(direction.z) / (z_limit > 0 ? z_limit : bed_limit);
    return 1 / greater(bed_share / bed_limit, z_load);
}

static double acceleration_along(const struct dynamics *dynamics, struct position direction,
                                 bool is_rapid)
{
    const struct machine *machine = dynamics->machine;
    const struct motion_limits *bed = is_rapid ? &machine->move : &machine->draw;
    return limit_along(dynamics, direction, bed->acceleration_mm_s2,
                       machine->pen.z.acceleration_mm_s2);
}

/* The corner is taken as an arc that passes the junction deviation inside it. */
static double corner_speed_squared(const struct dynamics *dynamics, struct position in,
                                   struct position out, bool is_rapid)
{
    const double cosine = position_dot(in, out);
    if (cosine > 1 - STRAIGHT_SLACK) {
        return HUGE_VAL;
    }
    const struct position change = position_subtract(out, in);
    const double acceleration =
        acceleration_along(dynamics, position_scale(change, 1 / position_length(change)), is_rapid);
    const double half_cosine = sqrt(greater(1 + cosine, 0) / 2);
    return acceleration * dynamics->machine->junction_deviation_mm * half_cosine /
           (1 - half_cosine);
}

double dynamics_junction_speed_squared(const struct dynamics *dynamics,
                                       const struct move_limits *before,
                                       const struct move_limits *after)
{
    const double top_speed = lesser(before->top_speed_mm_s, after->top_speed_mm_s);
    return lesser(top_speed * top_speed,
                  corner_speed_squared(dynamics, before->exit_direction, after->entry_direction,
                                       before->is_rapid && after->is_rapid));
}

/* A controller that cuts an arc into chords slows for their corners, and must be able to stop
 * within those that it holds. */
static double limit_chords(const struct dynamics *dynamics, const struct move_shape *arc,
                           struct move_limits *limits)
{
    const double chords = clamp(dynamics->model->count_chords(arc), 1, MOST_CHORDS);
    const double half_angle = fabs(arc->sweep_radians) / chords / 2;
    const double chord_mm = 2 * arc->radius_mm * sin(half_angle);
    limits->blocks = (uint32_t)chords;
    limits->entry_direction = move_shape_at(arc, 0.5 / chords).direction;
    limits->exit_direction = move_shape_at(arc, 1 - 0.5 / chords).direction;
    if (limits->blocks == 1) {
        return HUGE_VAL;
    }
    const double corner = corner_speed_squared(dynamics, limits->entry_direction,
                                               move_shape_at(arc, 1.5 / chords).direction, false);
    if (limits->blocks <= dynamics->look_ahead_blocks) {
        return corner;
    }
    return lesser(corner, 2 * limits->acceleration_mm_s2 * chord_mm * dynamics->look_ahead_blocks);
}

static void limit_arc(const struct dynamics *dynamics, const struct move_shape *arc,
                      struct move_limits *limits)
{
    const double top_speed_squared =
        dynamics->model->count_chords != NULL
            ? limit_chords(dynamics, arc, limits)
            : dynamics->machine->draw.acceleration_mm_s2 * arc->radius_mm;
    /* Even with no junction deviation, each chord is run from rest to rest. */
    const double chord_speed_squared =
        limits->blocks > 1 ? limits->acceleration_mm_s2 * arc->length_mm / limits->blocks / 4 : 0;
    limits->top_speed_mm_s =
        lesser(limits->top_speed_mm_s, sqrt(greater(top_speed_squared, chord_speed_squared)));
}

/* An arc is taken to point, somewhere, the way that is hardest for a motor. A path that wavers
 * within the tolerance has more ticks than its move's direction accounts for. */
static double most_ticks_per_mm(const struct dynamics *dynamics, const struct move *move,
                                const struct move_shape *shape, struct position direction)
{
    double ticks = greater(dynamics_ticks_per_mm(dynamics, direction),
                           (double)move->tick_count / shape->length_mm);
    if (shape->radius_mm > 0) {
        const struct transform *map = &dynamics->frame.to_motors;
        const double first = point_length((struct point){map->x_axis.x, map->y_axis.x});
        const double second = point_length((struct point){map->x_axis.y, map->y_axis.y});
        ticks = greater(ticks, greater(first, second) * point_length(direction.xy));
    }
    return ticks;
}

static double speed_along(const struct dynamics *dynamics, const struct move *move,
                          struct position direction)
{
    const struct machine *machine = dynamics->machine;
    const double axis_limit = limit_along(
        dynamics, direction, greater(machine->move.speed_mm_s, machine->draw.speed_mm_s),
        machine->pen.z.speed_mm_s);
    if (move->kind == MOVE_RAPID && (dynamics->model->limits_each_axis || move->feed_mm_s <= 0)) {
        return limit_along(dynamics, direction, machine->move.speed_mm_s,
                           machine->pen.z.speed_mm_s);
    }
    return lesser(move->feed_mm_s, axis_limit);
}

struct move_limits dynamics_move_limits(const struct dynamics *dynamics, const struct move *move)
{
    const struct move_shape shape = move_shape_of(move);
    struct move_limits limits = {.length_mm = shape.length_mm,
                                 .is_rapid = move->kind == MOVE_RAPID};
    if (!(shape.length_mm > 0)) {
        return limits;
    }
    const struct position entry = move_shape_at(&shape, 0).direction;
    limits.blocks = 1;
    limits.entry_direction = limits.exit_direction = entry;
    limits.acceleration_mm_s2 = acceleration_along(dynamics, entry, limits.is_rapid);
    limits.top_speed_mm_s = lesser(speed_along(dynamics, move, entry),
                                   1e6 / dynamics->shortest_interval_us /
                                       most_ticks_per_mm(dynamics, move, &shape, entry));
    if (shape.radius_mm > 0) {
        limits.exit_direction = move_shape_at(&shape, 1).direction;
        limits.acceleration_mm_s2 += acceleration_along(dynamics, limits.exit_direction, false);
        limits.acceleration_mm_s2 /= 2;
        limit_arc(dynamics, &shape, &limits);
    }
    limits.top_speed_mm_s = greater(limits.top_speed_mm_s, SLOWEST_SPEED_MM_S);
    return limits;
}

double dynamics_wait_s(const struct dynamics *dynamics, double wait_s)
{
    const double quantum = dynamics->model->wait_quantum_s;
    return quantum > 0 && wait_s > 0 ? ceil(wait_s / quantum - QUANTUM_SLACK) * quantum : wait_s;
}
