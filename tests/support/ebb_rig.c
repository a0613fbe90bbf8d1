#include "support/ebb_rig.h"

#include <string.h>

#include "support/pic18/hex.h"

enum {
    /* The pins, by port. */
    BUTTON_PIN = 0x80, /* A; low while it is pressed */
    MODE_3_PIN = 0x40,
    SWITCH_PIN = 0x02,    /* B */
    DISABLE_2_PIN = 0x02, /* C */
    RED_LIGHT_PIN = 0x04, /* D */
    DISABLE_1_PIN = 0x01, /* E */
    MODE_2_PIN = 0x02,
    MODE_1_PIN = 0x04,
    FIRST_PORT_B_PIN = 3, /* among the remappable ones */

    CURRENT_CHANNEL = 0,
    CURRENT_READING = 400,
    SUPPLY_CHANNEL = 11,
    SERVING_CYCLES = 600,
};

/* Of port D. Each direction pin is the next one up. */
static const unsigned step_pins[EBB_AXES] = {0x40, 0x10};

static struct ebb_rig *rig_of(struct virtual_device *device)
{
    return (struct ebb_rig *)device;
}

static double rig_time_s(const struct ebb_rig *rig)
{
    return rig->boot_time_s + (double)rig->chip.core.cycle / CHIP_CYCLES_PER_S;
}

static void follow_switch(struct ebb_rig *rig)
{
    rig->chip.inputs[PORT_B] =
        ebb_mechanics_switch_is_open(&rig->mechanics) ? UINT8_MAX : (uint8_t)~SWITCH_PIN;
}

static void make_steps(struct ebb_rig *rig)
{
    bool has_moved = false;
    for (int axis = 0; axis < EBB_AXES; axis++) {
        if (rig->mechanics.is_enabled[axis] && !rig->device.has_no_supply) {
            rig->steps[axis] += rig->pulses[axis];
            has_moved |= rig->pulses[axis] != 0;
        }
    }
    rig->device.now_s = rig->step_s = rig_time_s(rig);
    ebb_mechanics_step(&rig->mechanics, rig->pulses);
    follow_switch(rig);
    memset(rig->pulses, 0, sizeof rig->pulses);
    if (has_moved && rig->watch != NULL) {
        rig->watch(rig, rig->watch_user);
    }
}

/* The pulses of one tick begin one after the other, but all before the first ends, and before
 * the red light shows that they were the last. */
static void follow_step_pins(struct ebb_rig *rig, unsigned before, unsigned after)
{
    for (int axis = 0; axis < EBB_AXES; axis++) {
        if ((after & ~before & step_pins[axis]) != 0) {
            rig->pulses[axis] = (after & step_pins[axis] << 1) != 0 ? -1 : 1;
        }
    }
    const bool lights_up = (after & ~before & RED_LIGHT_PIN) != 0;
    if ((lights_up || (before & ~after & (step_pins[0] | step_pins[1])) != 0) &&
        (rig->pulses[0] != 0 || rig->pulses[1] != 0)) {
        make_steps(rig);
    }
    rig->red_light_count += lights_up;
}

static void follow_driver_pins(struct ebb_rig *rig)
{
    const unsigned port_e = chip_levels(&rig->chip, PORT_E);
    rig->mechanics.is_enabled[0] = (port_e & DISABLE_1_PIN) == 0;
    rig->mechanics.is_enabled[1] = (chip_levels(&rig->chip, PORT_C) & DISABLE_2_PIN) == 0;
    rig->mechanics.microsteps =
        1U << (((port_e & MODE_1_PIN) != 0) + 2 * ((port_e & MODE_2_PIN) != 0) +
               ((chip_levels(&rig->chip, PORT_A) & MODE_3_PIN) != 0));
    ebb_mechanics_update(&rig->mechanics);
}

static void on_change(void *user, enum chip_port port, uint8_t before, uint8_t after)
{
    if (port == PORT_D) {
        follow_step_pins(user, before, after);
    } else {
        follow_driver_pins(user);
    }
}

static void on_pulse(void *user, unsigned pin, unsigned width)
{
    struct ebb_rig *rig = user;
    rig->servo_width = width;
    ebb_mechanics_settle(&rig->mechanics);
    ebb_mechanics_set_servo(&rig->mechanics, pin - FIRST_PORT_B_PIN, width);
}

/* The board is its own USB device, so a restart also breaks the connection. */
static void power_on(struct virtual_device *device)
{
    struct ebb_rig *rig = rig_of(device);
    device->is_unplugged |= rig->usb.device != NULL;
    rig->usb = (struct usb_port){.device = device, .timing = rig->usb.timing};
    rig->boot_time_s = greater(device->now_s, device->awake_at_s);
    rig->serve_cycle = 0;
    ebb_mechanics_power_on(&rig->mechanics, device);
    chip_reset(&rig->chip, &rig->usb);
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    usb_receive(&rig_of(device)->usb, byte);
}

static void run(struct virtual_device *device, double until_s)
{
    struct ebb_rig *rig = rig_of(device);
    const struct pic18 *core = &rig->chip.core;
    const size_t output_count = device->output_count;
    const uint64_t last_cycle = (uint64_t)((until_s - rig->boot_time_s) * CHIP_CYCLES_PER_S) + 1;
    rig->chip.voltages[SUPPLY_CHANNEL] = device->has_no_supply ? 0 : rig->supply;
    ebb_mechanics_update(&rig->mechanics);
    follow_switch(rig);
    while (core->cycle < last_cycle && device->output_count == output_count &&
           core->fault == NULL) {
        chip_run(&rig->chip, last_cycle < rig->serve_cycle ? last_cycle : rig->serve_cycle);
        device->now_s = rig_time_s(rig);
        if (core->cycle >= rig->serve_cycle) {
            rig->serve_cycle = core->cycle + SERVING_CYCLES;
            usb_engine_serve(&rig->chip.usb);
            usb_deliver(&rig->usb);
        }
    }
    device->is_unplugged |= core->fault != NULL;
    if (core->cycle >= last_cycle || core->fault != NULL) {
        device->now_s = greater(device->now_s, until_s);
    }
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    ebb_mechanics_move_by_hand(&rig_of(device)->mechanics, to_mm);
}

static void press_button(struct virtual_device *device, bool is_held)
{
    rig_of(device)->chip.inputs[PORT_A] = is_held ? (uint8_t)~BUTTON_PIN : UINT8_MAX;
}

/* The switch counts only while it homes, so only a restart stops it dead. */
static const struct virtual_type rig_type = {
    .name = "pic18",
    .controller = CONTROLLER_EBB,
    .size = sizeof(struct ebb_rig),
    .power_on = power_on,
    .receive = receive,
    .run = run,
    .alarm = power_on,
    .move_by_hand = move_by_hand,
    .press_button = press_button,
    .has_own_supply = true,
    .is_usb = true,
};

/* Pins that the chip does not drive are pulled up, but for the stepper drivers' inputs on port D.
 */
static void wire(struct ebb_rig *rig)
{
    struct chip *chip = &rig->chip;
    chip->wiring = (struct chip_wiring){on_change, on_pulse, rig};
    memset(chip->inputs, UINT8_MAX, sizeof chip->inputs);
    chip->inputs[PORT_D] = 0;
    chip->voltages[CURRENT_CHANNEL] = CURRENT_READING;
    rig->supply = EBB_USUAL_SUPPLY;
    rig->usb.timing.latency_s = USUAL_USB_LATENCY_S;
}

struct ebb_rig *ebb_rig_create(const char *hex_path, const struct machine *machine,
                               struct diagnostics *diagnostics)
{
    struct source file;
    if (!source_read(&file, hex_path, diagnostics)) {
        return NULL;
    }
    struct ebb_rig *rig = rig_of(virtual_device_create(&rig_type, machine, diagnostics));
    if (rig != NULL && hex_load(&file, rig->chip.core.program, PIC18_PROGRAM_BYTES, diagnostics)) {
        wire(rig);
    } else {
        virtual_device_free((struct virtual_device *)rig);
        rig = NULL;
    }
    source_free(&file);
    return rig;
}
