#include "device/virtual/ebb/virtual_ebb.h"

#include <string.h>

#include "device/virtual/ebb/model.h"

#define TICKS_PER_S (1000.0 * EBB_TICKS_PER_MS)
#define MEASURING_INTERVAL_S 0.006

enum {
    BOOT_DOWN_POSITION = 15302,
    BOOT_UP_POSITION = 22565,
    SWITCH_BIT = 0x02,
};

static struct ebb_model *model_of(struct virtual_device *device)
{
    return (struct ebb_model *)device;
}

static void measure_supply(struct ebb_model *model)
{
    model->measured_s = model->device.now_s;
    model->supply = model->device.has_no_supply ? 0 : EBB_USUAL_SUPPLY;
    model->power_was_lost |= model->supply < model->least_supply;
}

/* The board is its own USB device, so a restart also breaks the connection. */
static void power_on(struct virtual_device *device)
{
    struct ebb_model *model = model_of(device);
    const struct ebb_variant *variant = device->type->variant;
    const bool is_restart = model->variant != NULL;
    device->is_unplugged |= is_restart;
    ebb_mechanics_power_on(&model->mechanics, device);
    *model = (struct ebb_model){
        .device = *device,
        .variant = variant,
        .mechanics = model->mechanics,
        .usb = {.device = device,
                .timing = is_restart ? model->usb.timing
                                     : (struct usb_timing){.latency_s = USUAL_USB_LATENCY_S}},
        .has_future_syntax = variant->has_future_syntax,
        .fifo_depth = 1,
        .clock_ticks = (uint64_t)(device->now_s * TICKS_PER_S),
        .powers_on_moves = !variant->has_future_syntax,
        .servo_positions = {BOOT_DOWN_POSITION, BOOT_UP_POSITION},
        .pen_is_up = true,
    };
    measure_supply(model);
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    usb_receive(&model_of(device)->usb, byte);
}

static void start_next_order(struct ebb_model *model)
{
    const struct ebb_order order = model->fifo[0];
    memmove(model->fifo, model->fifo + 1, --model->fifo_count * sizeof order);
    ebb_model_execute(model, &order);
    model->dead_stop_count +=
        !model->is_executing && model->has_just_stepped && ebb_model_is_stepping(model);
    model->has_just_stepped = ebb_model_is_stepping(model);
    model->is_executing = true;
    model->wait_ticks = order.wait_ticks;
}

static uint64_t fewer(uint64_t first, uint64_t second)
{
    return first < second ? first : second;
}

/* Runs up to and including the next tick with a step, or for `most_ticks`. */
static void run_axes(struct ebb_model *model, uint64_t most_ticks)
{
    const uint64_t quiet = fewer(most_ticks - 1, fewer(ebb_axis_quiet_ticks(&model->axes[0]),
                                                       ebb_axis_quiet_ticks(&model->axes[1])));
    int pulses[EBB_AXES];
    for (int axis = 0; axis < EBB_AXES; axis++) {
        ebb_axis_skip(&model->axes[axis], quiet);
        pulses[axis] = ebb_axis_tick(&model->axes[axis]);
        model->counters[axis] += pulses[axis];
    }
    model->clock_ticks += quiet + 1;
    model->device.now_s = greater(model->device.now_s, (double)model->clock_ticks / TICKS_PER_S);
    ebb_mechanics_step(&model->mechanics, pulses);
}

static void watch_switch(struct ebb_model *model)
{
    const bool is_high = ebb_mechanics_switch_is_open(&model->mechanics);
    if ((model->limit_mask & SWITCH_BIT) != 0 &&
        is_high == ((model->limit_levels & SWITCH_BIT) != 0) && !model->limit_was_hit) {
        ebb_model_halt(model);
        model->limit_was_hit = true;
    }
}

/* Stops early when a place in the FIFO comes free, for which the parser may be waiting. */
static void run_motion(struct ebb_model *model, double until_s)
{
    struct virtual_device *device = &model->device;
    const uint64_t last_tick = (uint64_t)(until_s * TICKS_PER_S);
    while (model->clock_ticks < last_tick) {
        const uint64_t most_ticks = last_tick - model->clock_ticks;
        watch_switch(model);
        if (ebb_model_is_stepping(model)) {
            run_axes(model, most_ticks);
        } else if (model->wait_ticks > 0) {
            const uint64_t ticks = fewer(most_ticks, model->wait_ticks);
            model->wait_ticks -= ticks;
            model->clock_ticks += ticks;
        } else if (model->fifo_count > 0) {
            device->now_s = greater(device->now_s, (double)model->clock_ticks / TICKS_PER_S);
            start_next_order(model);
            return;
        } else {
            model->is_executing = false;
            model->clock_ticks = last_tick;
            ebb_mechanics_settle(&model->mechanics);
        }
    }
    device->now_s = greater(device->now_s, until_s);
}

static void run(struct virtual_device *device, double until_s)
{
    struct ebb_model *model = model_of(device);
    const struct ebb_parser *parser = &model->parser;
    const size_t output_count = device->output_count;
    ebb_mechanics_update(&model->mechanics);
    while (device->now_s < until_s && device->output_count == output_count) {
        const double parsed_s = parser->ready_s > device->now_s ? parser->ready_s : HUGE_VAL;
        run_motion(model, lesser(until_s, lesser(parsed_s, usb_next_s(&model->usb))));
        if (device->now_s >= model->measured_s + MEASURING_INTERVAL_S) {
            measure_supply(model);
        }
        ebb_model_parse(model);
        usb_deliver(&model->usb);
        ebb_mechanics_update(&model->mechanics);
    }
}

/* Firmware 2 knows no limit switch, and nothing stops it dead short of a restart. */
static void hit_limit(struct virtual_device *device)
{
    struct ebb_model *model = model_of(device);
    if (model->variant->is_firmware_2) {
        power_on(device);
        return;
    }
    ebb_model_halt(model);
    model->limit_was_hit = true;
    ebb_model_parse(model);
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    ebb_mechanics_move_by_hand(&model_of(device)->mechanics, to_mm);
}

static void press_button(struct virtual_device *device, bool is_held)
{
    struct ebb_model *model = model_of(device);
    model->button_is_held = is_held;
    model->button_was_held |= is_held;
}

#define EBB_TYPE(type_name, ...)                                                                   \
    {                                                                                              \
        .name = (type_name), .controller = CONTROLLER_EBB, .size = sizeof(struct ebb_model),       \
        .variant = &(const struct ebb_variant){__VA_ARGS__}, .power_on = power_on,                 \
        .receive = receive, .run = run, .alarm = hit_limit, .move_by_hand = move_by_hand,          \
        .press_button = press_button, .has_own_supply = true, .is_usb = true,                      \
    }

const struct virtual_type virtual_ebb = EBB_TYPE("ebb", "3.0.3", .is_from_2_8 = true);
const struct virtual_type virtual_ebb_future =
    EBB_TYPE("ebb-future", "3.0.3", .is_from_2_8 = true, .has_future_syntax = true);
const struct virtual_type virtual_ebb_2_8 =
    EBB_TYPE("ebb-2.8", "2.8.1", .is_firmware_2 = true, .is_from_2_8 = true);
const struct virtual_type virtual_ebb_2_7 = EBB_TYPE("ebb-2.7", "2.7.0", .is_firmware_2 = true);
