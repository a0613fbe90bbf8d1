#include "device/virtual/virtual_device.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SWITCH_CLEARANCE_MM 1.0
#define SUPPLY_DROPOUT_S 0.5

enum {
    REPLY_CAPACITY = 256,
    NOISE_BITS = 0x85
};

static struct reach usual_switches(const struct machine *machine)
{
    struct reach switches_mm = ENDLESS_REACH;
    const struct pen_lift *pen = &machine->pen;
    if (!machine->homing) {
        return switches_mm;
    }
    switches_mm.least.xy = (struct point){-SWITCH_CLEARANCE_MM, -SWITCH_CLEARANCE_MM};
    if (pen->lift == LIFT_Z && pen->up < pen->down) {
        switches_mm.least.z = pen->up - SWITCH_CLEARANCE_MM;
    } else {
        switches_mm.most.z = (pen->lift == LIFT_Z ? pen->up : 0) + SWITCH_CLEARANCE_MM;
    }
    return switches_mm;
}

struct virtual_device *virtual_device_create(const struct virtual_type *type,
                                             const struct machine *machine,
                                             struct diagnostics *diagnostics)
{
    struct virtual_device *device = calloc(1, type->size);
    if (device == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    device->type = type;
    device->machine = machine;
    device->switches_mm = usual_switches(machine);
    type->power_on(device);
    return device;
}

void virtual_device_free(struct virtual_device *device)
{
    if (device != NULL && device->type->release != NULL) {
        device->type->release(device);
    }
    free(device);
}

static void restart(struct virtual_device *device)
{
    device->holds_off = false;
    device->rejects_next_command = false;
    device->awake_at_s = device->now_s + device->boot_s;
    device->type->power_on(device);
}

void virtual_device_connect(struct virtual_device *device)
{
    device->is_unplugged = false;
    device->is_silent = false;
    device->garbles_next_reply = false;
    device->output_count = 0;
    if (device->resets_on_open) {
        restart(device);
    }
}

void virtual_device_receive(struct virtual_device *device, uint8_t byte)
{
    if (device->corrupts_next_digit && byte >= '0' && byte <= '9') {
        device->corrupts_next_digit = false;
        byte ^= 1;
    }
    if (device->now_s >= device->awake_at_s) {
        device->type->receive(device, byte);
    }
}

void virtual_device_run(struct virtual_device *device, double until_s)
{
    const enum fault fault = device->planned_fault;
    if (fault != FAULT_NONE && device->now_s < device->planned_fault_s) {
        until_s = lesser(until_s, device->planned_fault_s);
    } else if (fault != FAULT_NONE && device->command_count >= device->planned_fault_command) {
        device->planned_fault = FAULT_NONE;
        virtual_device_inject(device, fault);
        return;
    }
    if (device->supply_back_s > 0 && device->now_s >= device->supply_back_s) {
        device->supply_back_s = 0;
        device->has_no_supply = false;
    }
    if (device->now_s < device->awake_at_s) {
        device->now_s = greater(device->now_s, lesser(until_s, device->awake_at_s));
    } else {
        device->type->run(device, until_s);
    }
}

void virtual_device_run_alone(struct virtual_device *device, double duration_s)
{
    const double until_s = device->now_s + duration_s;
    while (device->now_s < until_s) {
        virtual_device_run(device, until_s);
        device->output_count = 0;
    }
}

void virtual_device_inject(struct virtual_device *device, enum fault fault)
{
    device->is_unplugged |= fault == FAULT_UNPLUG;
    device->is_silent |= fault == FAULT_SILENCE;
    device->garbles_next_reply |= fault == FAULT_NOISE;
    device->corrupts_next_digit |= fault == FAULT_CORRUPT;
    device->rejects_next_command |= fault == FAULT_ERROR;
    if (fault == FAULT_SUPPLY && device->type->has_own_supply) {
        device->has_no_supply = true;
        device->supply_back_s = device->now_s + SUPPLY_DROPOUT_S;
    } else if (fault == FAULT_RESET || fault == FAULT_SUPPLY) {
        restart(device);
    } else if (fault == FAULT_ALARM) {
        device->type->alarm(device);
    }
}

const char *fault_name(enum fault fault)
{
    static const char *const names[FAULT_COUNT] = {
        [FAULT_NONE] = "none",   [FAULT_UNPLUG] = "unplug",   [FAULT_RESET] = "reset",
        [FAULT_ALARM] = "alarm", [FAULT_ERROR] = "error",     [FAULT_SILENCE] = "silence",
        [FAULT_NOISE] = "noise", [FAULT_CORRUPT] = "corrupt", [FAULT_SUPPLY] = "supply",
    };
    return names[fault];
}

struct motor_position virtual_device_motors(const struct virtual_device *device)
{
    const struct motor_frame frame = motor_frame_of(device->machine);
    return motor_frame_round(&frame, device->position_mm);
}

void virtual_device_send(struct virtual_device *device, const void *bytes, size_t length)
{
    if (device->is_silent || length == 0 ||
        length > VIRTUAL_OUTPUT_CAPACITY - device->output_count) {
        return;
    }
    uint8_t *reply = device->output + device->output_count;
    memcpy(reply, bytes, length);
    device->output_count += length;
    if (device->garbles_next_reply) {
        device->garbles_next_reply = false;
        reply[0] ^= NOISE_BITS;
    }
}

void virtual_device_say(struct virtual_device *device, const char *format, ...)
{
    char reply[REPLY_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reply, sizeof reply, format, arguments);
    va_end(arguments);
    virtual_device_send(device, reply, strlen(reply));
}

void virtual_device_ink(struct virtual_device *device, struct point from_mm, struct point to_mm)
{
    device->ink_mm += point_distance(from_mm, to_mm);
    if (device->ink.draw != NULL) {
        device->ink.draw(from_mm, to_mm, device->ink.user);
    }
}
