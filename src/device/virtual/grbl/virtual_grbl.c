#include "device/virtual/grbl/virtual_grbl.h"

#include <string.h>

#include "device/virtual/block_feeder.h"
#include "device/virtual/grbl/model.h"
#include "motion/position.h"

#define DWELL_STEP_S 0.05
#define STORE_S 0.04
#define HOMING_S 8.0
#define ALARM_PAUSE_S 0.5

enum {
    SOFT_RESET = 0x18,
    SAFETY_DOOR = 0x84,
    FIRST_EXTENDED_COMMAND = 0x80
};

static void set_spindle(struct grbl_model *model, double level)
{
    model->device.spindle_level = level;
    carriage_set_servo(&model->carriage, level);
}

static void start_afresh(struct grbl_model *model)
{
    struct virtual_device *device = &model->device;
    carriage_halt(&model->carriage);
    set_spindle(model, 0);
    gcode_state_reset(&model->state);
    model->state.position_mm = model->carriage.position_mm;
    model->buffer_count = 0;
    model->line_length = 0;
    model->is_executing = model->is_waiting = model->is_homing = model->is_storing = false;
    model->is_critical = model->is_asleep = model->is_checking = false;
    model->chord_index = 0;
    model->sticky_error = 0;
    model->reports_until_offset = 0;
    virtual_device_say(device, "\r\n%s\r\n%s", model->variant->greeting,
                       !model->is_locked                ? ""
                       : model->variant->is_version_0_9 ? "['$H'|'$X' to unlock]\r\n"
                                                        : "[MSG:'$H'|'$X' to unlock]\r\n");
}

static void power_on(struct virtual_device *device)
{
    struct grbl_model *model = (struct grbl_model *)device;
    if (model->variant == NULL) {
        model->variant = device->type->variant;
        model->state = gcode_state_start(gcode_dialect_of(CONTROLLER_GRBL));
    }
    carriage_power_on(&model->carriage, device);
    model->is_locked = device->machine->homing;
    start_afresh(model);
}

static void soft_reset(struct grbl_model *model)
{
    if (carriage_is_moving(&model->carriage) || model->is_homing) {
        virtual_device_say(&model->device, "ALARM:%s\r\n",
                           model->variant->is_version_0_9 ? " Abort during cycle" : "3");
        model->is_locked = true;
        model->device.awake_at_s = model->device.now_s + ALARM_PAUSE_S;
    }
    model->is_locked |= model->is_asleep;
    start_afresh(model);
}

static void raise_alarm(struct virtual_device *device)
{
    struct grbl_model *model = (struct grbl_model *)device;
    carriage_halt(&model->carriage);
    set_spindle(model, 0);
    model->is_locked = model->is_critical = true;
    virtual_device_say(device, "%s",
                       model->variant->is_version_0_9
                           ? "ALARM: Hard limit\r\n[Reset to continue]\r\n"
                           : "ALARM:1\r\n[MSG:Reset to continue]\r\n");
}

static size_t chord_count(const struct gcode_effect *effect)
{
    const double tolerance_mm = GRBL_MODEL_ARC_TOLERANCE_MM;
    const double radius_mm = position_distance(effect->move.start_mm, effect->center_mm);
    if (effect->sweep_radians == 0 || radius_mm <= tolerance_mm) {
        return 1;
    }
    return (size_t)clamp(0.5 * fabs(effect->sweep_radians) * radius_mm /
                             sqrt(tolerance_mm * (2 * radius_mm - tolerance_mm)),
                         1, UINT16_MAX);
}

/* True once the time has passed. */
static bool wait_for(struct grbl_model *model, double duration_s)
{
    if (!model->is_waiting) {
        model->wait_left_s = duration_s;
    }
    model->is_waiting = model->wait_left_s > 0;
    return !model->is_waiting;
}

/* False while the effect is not over. All but moves wait for the planner to empty. */
static bool perform(struct grbl_model *model, const struct gcode_effect *effect)
{
    struct carriage *carriage = &model->carriage;
    if (effect->kind == GCODE_MOVE) {
        return feed_blocks(carriage, model->variant->planner_blocks, effect, chord_count(effect),
                           &model->chord_index);
    }
    if (carriage->count > 0) {
        return false;
    }
    switch (effect->kind) {
    case GCODE_DWELL:
        return wait_for(model, DWELL_STEP_S * ceil(effect->value / DWELL_STEP_S - 1e-6));
    case GCODE_STORE:
        model->is_storing = !wait_for(model, STORE_S);
        return !model->is_storing;
    case GCODE_HOME:
        model->is_homing = !wait_for(model, HOMING_S);
        if (!model->is_homing) {
            carriage_home(carriage);
            model->state.position_mm = carriage->position_mm;
            model->is_locked = false;
        }
        return !model->is_homing;
    case GCODE_PAUSE:
        carriage->is_holding = true;
        return true;
    case GCODE_SPINDLE:
    case GCODE_END:
        set_spindle(model, effect->is_on ? effect->value : 0);
        return true;
    default:
        model->reports_until_offset = 0;
        return true;
    }
}

/* Returns an error's number, or 0 with the effects in `outcome`. */
static int read_line(struct grbl_model *model, const char *line, size_t length)
{
    struct virtual_device *device = &model->device;
    const bool is_homing = strcmp(line, "$H") == 0;
    model->outcome.effect_count = 0;
    if (length == 0 || line[0] == '$') {
        model->sticky_error = 0;
    }
    if (length == 0) {
        return 0;
    }
    if (line[0] == '$' && !is_homing && strncmp(line, "$J=", strlen("$J=")) != 0) {
        return grbl_model_system_command(model, line);
    }
    if (is_homing ? !device->machine->homing : model->is_locked) {
        return is_homing ? GRBL_MODEL_NO_HOMING : GRBL_MODEL_LOCKED;
    }
    if (model->sticky_error != 0 || device->rejects_next_command) {
        device->rejects_next_command = false;
        return model->sticky_error != 0 ? model->sticky_error : GCODE_ERROR_UNSUPPORTED;
    }
    gcode_interpret(&model->state, line, length, &model->outcome);
    if (model->is_checking) {
        model->outcome.effect_count = 0;
    }
    return (int)model->outcome.error;
}

static void take_byte(struct grbl_model *model)
{
    const uint8_t byte = model->buffer[model->buffer_first];
    model->buffer_first = (model->buffer_first + 1) % GRBL_MODEL_LARGEST_BUFFER;
    model->buffer_count--;
    const bool is_joined =
        model->variant->joins_cr_lf && byte == '\n' && model->previous_byte == '\r';
    model->previous_byte = byte;
    if (byte != '\n' && byte != '\r') {
        if (byte > ' ' && model->line_length < GRBL_MODEL_LINE_CAPACITY - 1) {
            model->line[model->line_length++] = (char)byte;
        }
    } else if (!is_joined) {
        model->line[model->line_length] = '\0';
        model->device.command_count++;
        const int error = read_line(model, model->line, model->line_length);
        model->line_length = 0;
        model->effect_index = 0;
        model->is_executing = error == 0;
        if (error != 0) {
            grbl_model_answer(model, error);
        }
    }
}

/* The firmware's main loop, until it has to wait. */
static void work(struct grbl_model *model)
{
    while (!model->carriage.is_holding && !model->is_critical) {
        if (model->is_executing && model->effect_index == model->outcome.effect_count) {
            model->is_executing = false;
            grbl_model_answer(model, 0);
        } else if (model->is_executing) {
            if (!perform(model, &model->outcome.effects[model->effect_index])) {
                return;
            }
            model->effect_index++;
        } else if (model->buffer_count > 0 && !model->is_asleep) {
            take_byte(model);
        } else {
            return;
        }
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct grbl_model *model = (struct grbl_model *)device;
    const bool is_deaf = model->is_critical || model->is_homing;
    if (model->is_storing) {
        device->lost_byte_count++;
        return;
    }
    if (byte == SOFT_RESET) {
        soft_reset(model);
    } else if (byte == '?') {
        if (!is_deaf) {
            grbl_model_report(model);
        }
    } else if (byte == '!' || byte == SAFETY_DOOR) {
        model->carriage.is_holding |= !is_deaf && !model->is_locked && !model->is_asleep;
    } else if (byte == '~') {
        model->carriage.is_holding &= carriage_is_moving(&model->carriage);
    } else if (model->buffer_count == model->variant->buffer_bytes) {
        device->lost_byte_count++;
    } else if (byte < FIRST_EXTENDED_COMMAND) {
        model->buffer[(model->buffer_first + model->buffer_count++) % GRBL_MODEL_LARGEST_BUFFER] =
            byte;
    }
    work(model);
}

static void run(struct virtual_device *device, double until_s)
{
    struct grbl_model *model = (struct grbl_model *)device;
    const bool is_counting =
        model->is_waiting && !model->carriage.is_holding && !model->is_critical;
    const double start_s = device->now_s;
    const double wait_end_s = is_counting ? start_s + model->wait_left_s : HUGE_VAL;
    const size_t blocks = model->carriage.count;
    carriage_run(&model->carriage, lesser(until_s, wait_end_s));
    if (is_counting) {
        model->wait_left_s = wait_end_s - device->now_s;
    }
    if (is_counting || model->carriage.count != blocks) {
        work(model);
    }
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    carriage_move_by_hand(&((struct grbl_model *)device)->carriage, to_mm);
}

static const struct grbl_variant version_1_1 = {
    .greeting = "Grbl 1.1h ['$' for help]",
    .build = "[VER:1.1h.20190830:]\r\n[OPT:V,15,128]\r\n",
    .buffer_bytes = 128,
    .planner_blocks = 15,
};

static const struct grbl_variant version_0_9 = {
    .greeting = "Grbl 0.9j ['$' for help]",
    .build = "[0.9j.20160726:]\r\n",
    .buffer_bytes = 127,
    .planner_blocks = 17,
    .is_version_0_9 = true,
};

static const struct grbl_variant fluidnc = {
    .greeting = "Grbl 3.9 [FluidNC v3.9 (wifi) '$' for help]",
    .build = "[VER:3.9 FluidNC v3.9:]\r\n[OPT:PH]\r\n[MSG: Machine: virtual]\r\n",
    .buffer_bytes = 127,
    .planner_blocks = 15,
    .joins_cr_lf = true,
};

static const struct grbl_variant grblhal = {
    .greeting = "GrblHAL 1.1f ['$' or '$HELP' for help]",
    .build = "[VER:1.1f.20240402:]\r\n[OPT:VNMSL,100,1024,3,0]\r\n[FIRMWARE:grblHAL]\r\n",
    .buffer_bytes = 1024,
    .planner_blocks = 100,
    .joins_cr_lf = true,
    .has_sticky_errors = true,
};

#define GRBL_TYPE(type_name, type_variant)                                                         \
    {                                                                                              \
        .name = (type_name), .controller = CONTROLLER_GRBL, .size = sizeof(struct grbl_model),     \
        .variant = &(type_variant), .power_on = power_on, .receive = receive, .run = run,          \
        .alarm = raise_alarm, .move_by_hand = move_by_hand,                                        \
    }

const struct virtual_type virtual_grbl = GRBL_TYPE("grbl", version_1_1);
const struct virtual_type virtual_grbl_0_9 = GRBL_TYPE("grbl-0.9", version_0_9);
const struct virtual_type virtual_fluidnc = GRBL_TYPE("fluidnc", fluidnc);
const struct virtual_type virtual_grblhal = GRBL_TYPE("grblhal", grblhal);
