#include "device/virtual/ebb/virtual_ebb.h"

#include <string.h>

#include "device/virtual/ebb/model.h"
#include "device/virtual/paper.h"
#include "motion/ticks.h"

#define TICKS_PER_S (1000.0 * EBB_TICKS_PER_MS)

enum {
    BOOT_DOWN_POSITION = 15302,
    BOOT_UP_POSITION = 22565,
    LONGEST_LINE = 255,
    FINEST_MICROSTEPS = 16,
};

static struct ebb_model *model_of(struct virtual_device *device)
{
    return (struct ebb_model *)device;
}

/* The board is its own USB device, so a restart also breaks the connection. It raises the pen. */
static void power_on(struct virtual_device *device)
{
    struct ebb_model *model = model_of(device);
    const struct ebb_variant *variant = device->type->variant;
    device->is_unplugged |= model->variant != NULL;
    steppers_power_on(&model->steppers, device);
    steppers_set_pen(&model->steppers, false);
    *model = (struct ebb_model){
        .device = *device,
        .variant = variant,
        .steppers = model->steppers,
        .has_future_syntax = variant->has_future_syntax,
        .fifo_depth = 1,
        .microsteps = FINEST_MICROSTEPS,
        .clock_ticks = (uint64_t)(device->now_s * TICKS_PER_S),
        .powers_on_moves = !variant->has_future_syntax,
        .servo_positions = {BOOT_DOWN_POSITION, BOOT_UP_POSITION},
        .pen_is_up = true,
    };
}

/* The height of the pen in percent, for the servo on each pin. */
static double percent_of(uint32_t pin, uint32_t servo_position)
{
    return pin == 2 ? (servo_position - 5400.0) / 72 : (servo_position - 9855.0) / 179.76;
}

static void start_move(struct ebb_model *model, const struct ebb_order *order)
{
    for (int axis = 0; axis < EBB_AXES; axis++) {
        ebb_axis_start(&model->axes[axis], order->moves[axis]);
        model->powers_motors |= model->powers_on_moves && order->moves[axis].steps != 0;
    }
}

void ebb_model_execute(struct ebb_model *model, const struct ebb_order *order)
{
    const struct pen_lift *pen = &model->device.machine->pen;
    if (order->kind == ORDER_MOVE) {
        start_move(model, order);
    } else if (order->kind == ORDER_PEN) {
        model->pen_is_up = order->is_up;
        if (order->pin == pen->servo) {
            steppers_set_pen(&model->steppers,
                             servo_touches_at(pen, percent_of(order->pin, order->servo_position)));
        }
    } else {
        model->powers_motors = order->mode != 0;
        if (order->mode != 0) {
            model->microsteps = FINEST_MICROSTEPS >> (order->mode - 1);
        }
        for (int axis = 0; axis < EBB_AXES; axis++) {
            model->counters[axis] = 0;
            model->axes[axis].accumulator = 0;
        }
    }
}

void ebb_model_halt(struct ebb_model *model)
{
    model->fifo_count = 0;
    model->is_executing = false;
    model->wait_ticks = 0;
    model->axes[0].steps_left = model->axes[1].steps_left = 0;
    steppers_settle(&model->steppers);
}

static void parse_input(struct ebb_model *model)
{
    for (;;) {
        size_t length = 0;
        while (length < model->input_count && model->input[length] != '\r' &&
               model->input[length] != '\n') {
            length++;
        }
        if (length == model->input_count) {
            return;
        }
        char line[LONGEST_LINE + 1] = "";
        memcpy(line, model->input, length < LONGEST_LINE ? length : LONGEST_LINE);
        if (length > 0 && !ebb_model_command(model, line)) {
            return;
        }
        model->input_count -= length + 1;
        memmove(model->input, model->input + length + 1, model->input_count);
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct ebb_model *model = model_of(device);
    if (model->input_count == EBB_INPUT_BYTES) {
        device->lost_byte_count++;
        return;
    }
    model->input[model->input_count++] = (char)byte;
    if (byte == '\r' || byte == '\n') {
        parse_input(model);
    }
}

static void start_next_order(struct ebb_model *model)
{
    const struct ebb_order order = model->fifo[0];
    memmove(model->fifo, model->fifo + 1, --model->fifo_count * sizeof order);
    ebb_model_execute(model, &order);
    model->is_executing = true;
    model->wait_ticks = order.wait_ticks;
    parse_input(model);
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
    unsigned tick = 0;
    for (int axis = 0; axis < EBB_AXES; axis++) {
        ebb_axis_skip(&model->axes[axis], quiet);
        const int step = ebb_axis_tick(&model->axes[axis]);
        model->counters[axis] += step;
        tick |= (unsigned)(step != 0) << axis | (unsigned)(step < 0)
                                                    << (TICK_BACKWARDS_SHIFT + axis);
    }
    model->clock_ticks += quiet + 1;
    model->device.now_s = greater(model->device.now_s, (double)model->clock_ticks / TICKS_PER_S);
    if (tick != 0 && model->powers_motors) {
        steppers_tick(&model->steppers, (inkstep_tick)tick);
    }
}

static bool is_stepping(const struct ebb_model *model)
{
    return model->axes[0].steps_left > 0 || model->axes[1].steps_left > 0;
}

static void run(struct virtual_device *device, double until_s)
{
    struct ebb_model *model = model_of(device);
    const uint64_t last_tick = (uint64_t)(until_s * TICKS_PER_S);
    const size_t output_count = device->output_count;
    while (model->clock_ticks < last_tick && device->output_count == output_count) {
        const uint64_t most_ticks = last_tick - model->clock_ticks;
        if (is_stepping(model)) {
            run_axes(model, most_ticks);
        } else if (model->wait_ticks > 0) {
            const uint64_t ticks = fewer(most_ticks, model->wait_ticks);
            model->wait_ticks -= ticks;
            model->clock_ticks += ticks;
        } else if (model->fifo_count > 0) {
            start_next_order(model);
        } else {
            model->is_executing = false;
            model->clock_ticks = last_tick;
            steppers_settle(&model->steppers);
        }
    }
    device->now_s = model->clock_ticks < last_tick
                        ? greater(device->now_s, (double)model->clock_ticks / TICKS_PER_S)
                        : greater(device->now_s, until_s);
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
    parse_input(model);
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    steppers_move_by_hand(&model_of(device)->steppers, to_mm);
}

void virtual_ebb_press_button(struct virtual_device *device)
{
    model_of(device)->button_was_pressed = true;
}

#define EBB_TYPE(type_name, ...)                                                                   \
    {                                                                                              \
        .name = (type_name), .controller = CONTROLLER_EBB, .size = sizeof(struct ebb_model),       \
        .variant = &(const struct ebb_variant){__VA_ARGS__}, .power_on = power_on,                 \
        .receive = receive, .run = run, .alarm = hit_limit, .move_by_hand = move_by_hand,          \
    }

const struct virtual_type virtual_ebb = EBB_TYPE("ebb", "3.0.3", .is_from_2_8 = true);
const struct virtual_type virtual_ebb_future =
    EBB_TYPE("ebb-future", "3.0.3", .is_from_2_8 = true, .has_future_syntax = true);
const struct virtual_type virtual_ebb_2_8 =
    EBB_TYPE("ebb-2.8", "2.8.1", .is_firmware_2 = true, .is_from_2_8 = true);
const struct virtual_type virtual_ebb_2_7 = EBB_TYPE("ebb-2.7", "2.7.0", .is_firmware_2 = true);
