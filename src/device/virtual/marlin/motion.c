/* The planner, the software endstops, the switches and homing. */
#include "device/virtual/marlin/model.h"
#include "device/virtual/plate.h"

#define ARC_CHORD_MM 1.0
#define HOMING_CLEARANCE_MM 5.0
#define SWITCH_PRECISION_MM 0.004

enum {
    PLANNER_BLOCKS = 15,
    LEAST_CHORDS_PER_TURN = 24,
    SMALLEST_MOVE_STEPS = 6,
    HOMING_OVERSHOOT_STEPS = 3
};

/* Steps per mm other than the machine's make the carriage go another distance. */
static struct position rescale(const struct marlin_model *model, struct position position_mm,
                               bool is_to_carriage)
{
    struct position steps_per_mm = model->settings.steps_per_mm;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double true_steps = model->device.machine->steps_per_mm[axis];
        const double steps = *position_axis(&steps_per_mm, axis);
        if (steps != true_steps) {
            *position_axis(&position_mm, axis) *=
                is_to_carriage ? steps / true_steps : true_steps / steps;
        }
    }
    return position_mm;
}

struct position marlin_model_counted_mm(const struct marlin_model *model)
{
    return rescale(model, model->carriage.position_mm, false);
}

static struct position nearest_step(const struct marlin_model *model, struct position native_mm)
{
    const struct motor_frame *frame = &model->carriage.frame;
    return motor_frame_position(frame, motor_frame_round(frame, rescale(model, native_mm, true)));
}

void marlin_model_place(struct marlin_model *model, struct position native_mm)
{
    struct carriage *carriage = &model->carriage;
    model->state.position_mm = native_mm;
    model->planned_mm = carriage->position_mm = nearest_step(model, native_mm);
    carriage_move_by_hand(carriage, model->device.position_mm);
    carriage_halt(carriage);
}

/* Marlin 2 leaves an axis alone until it has been homed. */
static struct position clamp_to_limits(const struct marlin_model *model, struct position native_mm)
{
    struct reach limits_mm = model->settings.limits_mm;
    const unsigned axes = model->version->is_first_series ? AXES_ALL : model->homed_axes;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        double *value = position_axis(&native_mm, axis);
        if (model->settings.clamps && axes_have(axes, axis)) {
            *value = clamp(*value, *position_axis(&limits_mm.least, axis),
                           *position_axis(&limits_mm.most, axis));
        }
    }
    return native_mm;
}

static bool is_too_small(const struct marlin_model *model, struct position change_mm)
{
    const struct motor_position motors = motor_frame_round(&model->carriage.frame, change_mm);
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        if (motors.steps[motor] >= SMALLEST_MOVE_STEPS ||
            motors.steps[motor] <= -SMALLEST_MOVE_STEPS) {
            return false;
        }
    }
    return true;
}

static size_t chord_count(const struct gcode_effect *effect)
{
    const double sweep = fabs(effect->sweep_radians);
    const double length_mm = sweep * position_distance(effect->move.start_mm, effect->center_mm);
    return (size_t)clamp(
        greater(length_mm / ARC_CHORD_MM, ceil(LEAST_CHORDS_PER_TURN * sweep / (2 * M_PI))), 1,
        UINT16_MAX);
}

bool marlin_model_plan(struct marlin_model *model, const struct gcode_effect *effect)
{
    struct carriage *carriage = &model->carriage;
    const size_t chords = chord_count(effect);
    for (; model->chord_index < chords; model->chord_index++) {
        if (carriage->count >= PLANNER_BLOCKS) {
            return false;
        }
        model->state.position_mm = clamp_to_limits(
            model, gcode_effect_point(effect, (double)(model->chord_index + 1) / (double)chords));
        const struct position end_mm = nearest_step(model, model->state.position_mm);
        const struct position change_mm = position_subtract(end_mm, model->planned_mm);
        if (!is_too_small(model, change_mm)) {
            carriage_add(carriage, position_add(carriage->planned_mm, change_mm),
                         effect->move.feed_mm_s, effect->move.kind == MOVE_RAPID);
            model->planned_mm = end_mm;
            model->device.holds_motors = true;
        }
    }
    model->chord_index = 0;
    return true;
}

bool marlin_model_probe(struct marlin_model *model, const struct gcode_effect *effect)
{
    struct carriage *carriage = &model->carriage;
    if (carriage->count == 0 && model->chord_index == 0) {
        struct position end_mm = nearest_step(model, clamp_to_limits(model, effect->move.end_mm));
        model->chord_index = 1;
        (void)plate_find_change(carriage, true, &end_mm);
        carriage_add(carriage, end_mm, effect->move.feed_mm_s, false);
        model->device.holds_motors = true;
    }
    if (carriage->count > 0) {
        return false;
    }
    model->chord_index = 0;
    marlin_model_stop(model);
    return true;
}

/* The build has a switch at the low end of each axis only. */
static struct position gaps_to_switches(const struct marlin_model *model)
{
    return position_subtract(model->device.position_mm, model->device.switches_mm.least);
}

unsigned marlin_model_closed_switches(const struct marlin_model *model)
{
    const struct position gaps_mm = gaps_to_switches(model);
    return (gaps_mm.xy.x <= 0 ? AXES_X : 0U) | (gaps_mm.xy.y <= 0 ? AXES_Y : 0U) |
           (gaps_mm.z <= 0 ? AXES_Z : 0U);
}

/* Blocks hold numbers of steps, so the later ones run on from wherever the carriage has stopped. */
static void drop_block(struct carriage *carriage)
{
    struct block blocks[PLANNER_BLOCKS];
    const size_t count = carriage->count;
    for (size_t index = 1; index < count; index++) {
        blocks[index] = carriage->blocks[(carriage->first + index) % CARRIAGE_MOST_BLOCKS];
    }
    carriage_halt(carriage);
    for (size_t index = 1; index < count; index++) {
        const struct position change_mm =
            position_subtract(blocks[index].end_mm, blocks[index].start_mm);
        carriage_add(carriage, position_add(carriage->planned_mm, change_mm),
                     blocks[index].speed_mm_s, false);
    }
}

/* Returns the time until a switch could next close. A switch counts only on the way towards it. */
static double watch_switches(struct marlin_model *model)
{
    struct carriage *carriage = &model->carriage;
    const struct block *block = &carriage->blocks[carriage->first];
    struct position change_mm = position_subtract(block->end_mm, block->start_mm);
    struct position gaps_mm = gaps_to_switches(model);
    unsigned hit_axes = 0;
    double gap_mm = HUGE_VAL;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (*position_axis(&change_mm, axis) < -SWITCH_PRECISION_MM) {
            gap_mm = lesser(gap_mm, *position_axis(&gaps_mm, axis));
            hit_axes |= marlin_model_closed_switches(model) & 1U << axis;
        }
    }
    if (hit_axes == 0) {
        return greater(gap_mm, SWITCH_PRECISION_MM) / block->speed_mm_s;
    }
    drop_block(carriage);
    model->hit_axes |= hit_axes;
    model->hit_mm = position_merge(model->hit_mm, hit_axes, marlin_model_counted_mm(model));
    return 0;
}

void marlin_model_move(struct marlin_model *model, double until_s)
{
    struct virtual_device *device = &model->device;
    const bool has_work = model->carriage.count > 0;
    if (has_work && model->settings.heeds_switches) {
        until_s = lesser(until_s, device->now_s + watch_switches(model));
    }
    carriage_run(&model->carriage, until_s);
    if (has_work) {
        model->moved_s = device->now_s;
    } else if (model->settings.idle_s > 0 &&
               device->now_s >= model->moved_s + model->settings.idle_s) {
        device->holds_motors = false;
    }
}

void marlin_model_stop(struct marlin_model *model)
{
    carriage_halt(&model->carriage);
    marlin_model_place(model, marlin_model_counted_mm(model));
}

static void go_truly(struct marlin_model *model, unsigned axes, struct position true_mm)
{
    struct carriage *carriage = &model->carriage;
    carriage_move_to(carriage, position_merge(carriage->position_mm, axes,
                                              position_subtract(true_mm, carriage->drift_mm)));
}

/* So that the build suits any machine, an axis without a low switch finds the true origin, or the
 * height of the raised pen, all the same. */
void marlin_model_home(struct marlin_model *model, unsigned axes)
{
    const struct machine *machine = model->device.machine;
    const struct pen_lift *pen = &machine->pen;
    struct position switches_mm = model->device.switches_mm.least;
    const bool lifts_down = pen->lift == LIFT_Z && pen->up < pen->down;
    const bool ends_raised = lifts_down || (pen->lift == LIFT_Z && !isfinite(switches_mm.z));
    const struct position home_mm = {{0, 0}, ends_raised ? pen->up : 0};
    struct position true_mm = home_mm;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double backoff_mm = model->settings.backoff_mm > 0
                                      ? model->settings.backoff_mm
                                      : -HOMING_OVERSHOOT_STEPS / machine->steps_per_mm[axis];
        if (isfinite(*position_axis(&switches_mm, axis))) {
            *position_axis(&true_mm, axis) = *position_axis(&switches_mm, axis) + backoff_mm;
        }
    }
    struct position native_mm = marlin_model_counted_mm(model);
    if (!lifts_down && (axes & AXES_XY) != 0) {
        native_mm.z = greater(native_mm.z, HOMING_CLEARANCE_MM);
        carriage_move_to(&model->carriage, nearest_step(model, native_mm));
    }
    go_truly(model, ends_raised ? axes & AXES_Z : 0, true_mm);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        go_truly(model, axes & 1U << axis, true_mm);
    }
    marlin_model_place(model, position_merge(native_mm, axes, home_mm));
    model->homed_axes |= axes;
    model->hit_axes = 0;
    model->device.holds_motors = true;
    model->moved_s = model->device.now_s;
}
