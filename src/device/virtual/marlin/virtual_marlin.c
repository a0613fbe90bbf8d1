#include "device/virtual/marlin/virtual_marlin.h"

#include <stdlib.h>

#include "base/text.h"
#include "device/virtual/block_feeder.h"
#include "motion/position.h"

#define BUSY_INTERVAL_S 2.0
#define HOMING_S 12.0
#define ARC_CHORD_MM 1.0

enum {
    RECEIVE_BYTES = 128,
    COMMAND_BYTES = 96,
    COMMAND_SLOTS = 4,
    PLANNER_BLOCKS = 15,
    LEAST_CHORDS_PER_TURN = 24
};

struct marlin_model {
    struct virtual_device device;
    struct carriage carriage;
    struct gcode_state state;
    bool is_halted;

    char received[RECEIVE_BYTES];
    size_t received_count;
    char line[COMMAND_BYTES];
    size_t line_length;
    bool is_in_comment;
    long last_number;
    char commands[COMMAND_SLOTS][COMMAND_BYTES]; /* the first is being executed */
    size_t command_count;

    bool is_executing;
    struct gcode_outcome outcome;
    size_t effect_index;
    size_t chord_index;
    double wait_end_s; /* 0 unless it is waiting */
    double busy_s;     /* when it next says so */
};

static void set_spindle(struct marlin_model *model, double level)
{
    model->device.spindle_level = level;
    if (model->device.machine->pen.lift == LIFT_LASER) {
        carriage_set_servo(&model->carriage, level);
    }
}

static void power_on(struct virtual_device *device)
{
    struct marlin_model *model = (struct marlin_model *)device;
    const struct virtual_device base = *device;
    *model = (struct marlin_model){.device = base,
                                   .state = gcode_state_start(gcode_dialect_of(CONTROLLER_MARLIN))};
    carriage_power_on(&model->carriage, device);
    set_spindle(model, 0);
    virtual_device_say(device, "start\necho:Marlin 2.1.2\n");
}

static void halt(struct virtual_device *device)
{
    struct marlin_model *model = (struct marlin_model *)device;
    carriage_halt(&model->carriage);
    set_spindle(model, 0);
    model->is_halted = true;
    virtual_device_say(device, "Error:Printer halted. kill() called!\n");
}

static void request_resend(struct marlin_model *model, const char *reason)
{
    model->received_count = 0;
    virtual_device_say(&model->device, "Error:%s, Last Line: %ld\nResend: %ld\nok\n", reason,
                       model->last_number, model->last_number + 1);
}

/* Returns the command inside the frame, or NULL. */
static const char *unframe(struct marlin_model *model, char *line)
{
    if (line[0] != 'N') {
        return line;
    }
    char *command = NULL;
    long number = strtol(line + 1, &command, 10);
    const char *renumbering = strstr(command, "M110 N");
    if (renumbering != NULL) {
        number = strtol(renumbering + strlen("M110 N"), NULL, 10);
    } else if (number != model->last_number + 1) {
        if (number != model->last_number && number != model->last_number - 1) {
            request_resend(model, "Line Number is not Last Line Number+1");
        }
        return NULL;
    }
    char *star = strrchr(line, '*');
    long checksum = 0;
    for (const char *byte = line; star != NULL && byte < star; byte++) {
        checksum ^= (uint8_t)*byte;
    }
    if (star == NULL || strtol(star + 1, NULL, 10) != checksum) {
        request_resend(model, star == NULL ? "No Checksum with line number" : "checksum mismatch");
        return NULL;
    }
    *star = '\0';
    model->last_number = number < INT32_MAX && number > INT32_MIN ? number : 0;
    return command + strspn(command, " ");
}

static void read_input(struct marlin_model *model)
{
    while (model->received_count > 0 && model->command_count < COMMAND_SLOTS) {
        const char byte = model->received[0];
        memmove(model->received, model->received + 1, --model->received_count);
        if (byte != '\n' && byte != '\r') {
            model->is_in_comment |= byte == ';';
            if (!model->is_in_comment && model->line_length < COMMAND_BYTES - 1) {
                model->line[model->line_length++] = byte;
            }
            continue;
        }
        model->line[model->line_length] = '\0';
        const char *command = model->line_length > 0 ? unframe(model, model->line) : NULL;
        if (command != NULL) {
            memcpy(model->commands[model->command_count++], command, strlen(command) + 1);
        }
        model->line_length = 0;
        model->is_in_comment = false;
    }
}

static void begin_command(struct marlin_model *model, const char *command)
{
    struct virtual_device *device = &model->device;
    const struct position at =
        position_subtract(model->state.position_mm, gcode_work_offset(&model->state));
    device->command_count++;
    model->is_executing = true;
    model->effect_index = 0;
    model->busy_s = device->now_s + BUSY_INTERVAL_S;
    model->outcome.effect_count = 0;
    if (!device->rejects_next_command) {
        gcode_interpret(&model->state, command, strlen(command), &model->outcome);
    }
    if (device->rejects_next_command || model->outcome.error != GCODE_OK) {
        device->rejects_next_command = false;
        device->rejected_count++;
        virtual_device_say(device, "echo:Unknown command: \"%s\"\n", command);
    } else if (text_starts_with(command, "M114")) {
        const struct motor_position motors =
            motor_frame_round(&model->carriage.frame, model->carriage.position_mm);
        virtual_device_say(device, "X:%.2f Y:%.2f Z:%.2f E:0.00 Count X:%d Y:%d Z:%d\n", at.xy.x,
                           at.xy.y, at.z, (int)motors.steps[0], (int)motors.steps[1],
                           (int)motors.steps[2]);
    } else if (text_starts_with(command, "M112")) {
        halt(device);
    }
}

static bool wait_at_rest(struct marlin_model *model, double duration_s)
{
    if (model->carriage.count > 0) {
        return false;
    }
    if (model->wait_end_s == 0) {
        model->wait_end_s = model->device.now_s + duration_s;
    }
    const bool is_over = model->device.now_s >= model->wait_end_s;
    model->wait_end_s = is_over ? 0 : model->wait_end_s;
    return is_over;
}

static size_t chord_count(const struct gcode_effect *effect)
{
    const double sweep = fabs(effect->sweep_radians);
    const double length_mm = sweep * position_distance(effect->move.start_mm, effect->center_mm);
    return (size_t)clamp(
        greater(length_mm / ARC_CHORD_MM, ceil(LEAST_CHORDS_PER_TURN * sweep / (2 * M_PI))), 1,
        UINT16_MAX);
}

/* False while the effect is not over. */
static bool perform(struct marlin_model *model, const struct gcode_effect *effect)
{
    switch (effect->kind) {
    case GCODE_MOVE:
        return feed_blocks(&model->carriage, PLANNER_BLOCKS, effect, chord_count(effect),
                           &model->chord_index);
    case GCODE_DWELL:
        return wait_at_rest(model, effect->value);
    case GCODE_HOME:
        if (!wait_at_rest(model, HOMING_S)) {
            return false;
        }
        carriage_home(&model->carriage);
        model->state.position_mm = model->carriage.position_mm;
        return true;
    case GCODE_SPINDLE:
        if (!wait_at_rest(model, 0)) {
            return false;
        }
        set_spindle(model, effect->is_on ? effect->value : 0);
        return true;
    case GCODE_SERVO:
        carriage_set_servo(&model->carriage, effect->value);
        return true;
    default:
        return true;
    }
}

static void work(struct marlin_model *model)
{
    for (read_input(model); model->command_count > 0 && !model->is_halted; read_input(model)) {
        if (!model->is_executing) {
            begin_command(model, model->commands[0]);
        } else if (model->effect_index == model->outcome.effect_count) {
            model->is_executing = false;
            memmove(model->commands[0], model->commands[1], --model->command_count * COMMAND_BYTES);
            virtual_device_send(&model->device, "ok\n", strlen("ok\n"));
        } else if (perform(model, &model->outcome.effects[model->effect_index])) {
            model->effect_index++;
        } else {
            return;
        }
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct marlin_model *model = (struct marlin_model *)device;
    if (model->is_halted) {
        return;
    }
    if (model->received_count == RECEIVE_BYTES) {
        device->lost_byte_count++;
        return;
    }
    model->received[model->received_count++] = (char)byte;
    work(model);
}

static void run(struct virtual_device *device, double until_s)
{
    struct marlin_model *model = (struct marlin_model *)device;
    if (!model->is_executing || model->is_halted) {
        carriage_run(&model->carriage, until_s);
        return;
    }
    until_s = lesser(until_s, model->busy_s);
    carriage_run(&model->carriage,
                 model->wait_end_s > 0 ? lesser(until_s, model->wait_end_s) : until_s);
    if (device->now_s >= model->busy_s) {
        model->busy_s = device->now_s + BUSY_INTERVAL_S;
        virtual_device_say(device, "echo:busy: processing\n");
    }
    work(model);
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    carriage_move_by_hand(&((struct marlin_model *)device)->carriage, to_mm);
}

const struct virtual_type virtual_marlin = {
    .name = "marlin",
    .controller = CONTROLLER_MARLIN,
    .size = sizeof(struct marlin_model),
    .power_on = power_on,
    .receive = receive,
    .run = run,
    .alarm = halt,
    .move_by_hand = move_by_hand,
};
