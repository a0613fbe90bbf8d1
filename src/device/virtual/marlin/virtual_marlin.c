/* The serial line, the queue of commands and the clock. */
#include "device/virtual/marlin/virtual_marlin.h"

#include <stdlib.h>
#include <string.h>

#include "device/virtual/marlin/model.h"

#define BUSY_INTERVAL_S 2.0

static void power_on(struct virtual_device *device)
{
    struct marlin_model *model = (struct marlin_model *)device;
    const struct virtual_device base = *device;
    const struct marlin_settings stored =
        model->stored.is_set ? model->stored : marlin_settings_for(device->machine);
    *model = (struct marlin_model){.device = base,
                                   .version = base.type->variant,
                                   .stored = stored,
                                   .settings = stored,
                                   .state = gcode_state_start(gcode_dialect_of(CONTROLLER_MARLIN))};
    model->state.work_offsets_mm[0] = position_scale(stored.home_offset_mm, -1);
    device->holds_motors = false;
    carriage_power_on(&model->carriage, device);
    marlin_model_set_spindle(model, 0);
    marlin_model_greet(model);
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
        const bool is_repeat = number == model->last_number || number == model->last_number - 1;
        if (!is_repeat || model->version->is_first_series) {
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
    while (model->received_count > 0 && model->command_count < MARLIN_COMMAND_SLOTS) {
        const char byte = model->received[0];
        memmove(model->received, model->received + 1, --model->received_count);
        if (byte != '\n' && byte != '\r') {
            model->is_in_comment |= byte == ';';
            if (!model->is_in_comment && model->line_length < MARLIN_COMMAND_BYTES - 1) {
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

/* A hit is only reported between commands, so after the "ok" of the one that was waiting for it. */
static void work(struct marlin_model *model)
{
    struct virtual_device *device = &model->device;
    for (read_input(model); model->command_count > 0 && !model->is_halted; read_input(model)) {
        if (!model->is_executing) {
            device->command_count++;
            model->is_executing = true;
            model->busy_s = device->now_s + BUSY_INTERVAL_S;
            marlin_model_begin(model, model->commands[0]);
        }
        if (!marlin_model_continue(model, model->commands[0])) {
            return;
        }
        model->is_executing = false;
        memmove(model->commands[0], model->commands[1],
                --model->command_count * MARLIN_COMMAND_BYTES);
        virtual_device_send(device, "ok\n", strlen("ok\n"));
        marlin_model_report_hit(model);
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct marlin_model *model = (struct marlin_model *)device;
    if (model->is_halted) {
        return;
    }
    if (model->received_count == MARLIN_RECEIVE_BYTES) {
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
        marlin_model_move(model, until_s);
        marlin_model_report_hit(model);
        return;
    }
    until_s = lesser(until_s, model->busy_s);
    marlin_model_move(model, model->wait_end_s > 0 ? lesser(until_s, model->wait_end_s) : until_s);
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

static bool store_setting(struct virtual_device *device, const char *line)
{
    struct marlin_settings *stored = &((struct marlin_model *)device)->stored;
    return marlin_settings_run(stored, line) || marlin_settings_define(stored, line);
}

static void *lasting_memory(struct virtual_device *device, size_t *size)
{
    *size = sizeof(struct marlin_settings);
    return &((struct marlin_model *)device)->stored;
}

#define MARLIN_TYPE                                                                                \
    .controller = CONTROLLER_MARLIN, .size = sizeof(struct marlin_model), .power_on = power_on,    \
    .receive = receive, .run = run, .alarm = marlin_model_halt, .move_by_hand = move_by_hand,      \
    .store_setting = store_setting, .lasting_memory = lasting_memory

static const struct marlin_version version_2_1 = {"2.1.2", false};
static const struct marlin_version version_1_1 = {"1.1.9", true};

const struct virtual_type virtual_marlin = {MARLIN_TYPE, .name = "marlin", .variant = &version_2_1};
const struct virtual_type virtual_marlin_1_1 = {MARLIN_TYPE, .name = "marlin-1.1",
                                                .variant = &version_1_1};
