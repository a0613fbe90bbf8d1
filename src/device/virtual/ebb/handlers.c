#include "device/virtual/ebb/handlers.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"

enum {
    LONGEST_SM_MS = 0xFFFFFF,
    SLOWEST_STEP_MS = 1311, /* on firmware 2 */
    CURRENT_READING = 400,  /* of the trimmer that sets the motors' current */
};

static bool is_within(int64_t value, int64_t least, int64_t most)
{
    return value >= least && value <= most;
}

static const char *steady_move(struct ebb_call *call)
{
    const int64_t duration_ms = call->values[0];
    const bool is_firmware_2 = call->model->variant->is_firmware_2;
    if (!is_within(duration_ms, 1, LONGEST_SM_MS) || !is_within(call->values[3], 0, 3)) {
        return EBB_BAD_VALUE;
    }
    for (int axis = 0; axis < EBB_AXES; axis++) {
        const int64_t steps = llabs(call->values[1 + axis]);
        if (steps > duration_ms * EBB_TICKS_PER_MS) {
            return "0 Err: step rate over 25K steps/second";
        }
        if (is_firmware_2 && steps > 0 && duration_ms / steps >= SLOWEST_STEP_MS) {
            return "0 Err: step rate too slow";
        }
        call->order.moves[axis] =
            ebb_steady_move((int32_t)call->values[1 + axis], (uint32_t)duration_ms, is_firmware_2);
        call->order.moves[axis].clears = (call->values[3] >> axis & 1) != 0;
    }
    if (call->values[1] == 0 && call->values[2] == 0) {
        call->order.wait_ticks = (uint64_t)duration_ms * EBB_TICKS_PER_MS;
    }
    return NULL;
}

static const char *mixed_move(struct ebb_call *call)
{
    const int64_t first = call->values[1];
    call->values[1] = first + call->values[2];
    call->values[2] = first - call->values[2];
    return steady_move(call);
}

static const char *accelerated_move(struct ebb_call *call)
{
    const bool is_firmware_2 = call->model->variant->is_firmware_2;
    bool can_step = false;
    for (size_t axis = 0; axis < EBB_AXES; axis++) {
        const int64_t *values = call->values + 3 * axis;
        if (values[0] < 0 && (is_firmware_2 || values[1] < 0)) {
            return EBB_BAD_VALUE;
        }
        call->order.moves[axis] = (struct ebb_axis_move){
            is_firmware_2 ? EBB_UNSIGNED_RATE : EBB_SIGNED_RATE, values[0], (int32_t)values[1],
            (int32_t)values[2], ((uint64_t)call->values[6] >> axis & 1) != 0};
        can_step = can_step || (values[1] != 0 && (values[0] != 0 || values[2] != 0));
    }
    return can_step && is_within(call->values[6], 0, 3) ? NULL : EBB_BAD_VALUE;
}

static const char *set_pen(struct ebb_call *call)
{
    if (!is_within(call->values[0], 0, 1) || !is_within(call->values[1], 0, UINT16_MAX) ||
        !is_within(call->values[2], 0, 7)) {
        return EBB_BAD_VALUE;
    }
    call->order = (struct ebb_order){
        .kind = ORDER_PEN,
        .is_up = call->values[0] == 1,
        .wait_ticks = (uint64_t)call->values[1] * EBB_TICKS_PER_MS,
        .pin = call->count > 2 ? (uint32_t)call->values[2] : 1,
        .servo_position = call->model->servo_positions[call->values[0]],
    };
    return NULL;
}

static const char *enable_motors(struct ebb_call *call)
{
    call->order = (struct ebb_order){.kind = ORDER_ENABLE,
                                     .mode = (uint32_t)call->values[0],
                                     .enables_second = call->values[call->count > 1] != 0};
    return is_within(call->values[0], 0, 5) ? NULL : EBB_BAD_VALUE;
}

static const char *configure_servo(struct ebb_call *call)
{
    if (!is_within(call->values[1], 0, UINT16_MAX)) {
        return EBB_BAD_VALUE;
    }
    if (call->values[0] == 4 || call->values[0] == 5) {
        call->model->servo_positions[call->values[0] == 4] = (uint32_t)call->values[1];
    }
    return NULL;
}

static const char *configure_user(struct ebb_call *call)
{
    struct ebb_model *model = call->model;
    const int64_t key = call->values[0];
    const int64_t value = call->values[1];
    if (model->variant->is_firmware_2) {
        return NULL;
    }
    if (key == 4 && !is_within(value, 1, EBB_DEEPEST_FIFO)) {
        return EBB_BAD_VALUE;
    }
    model->fifo_depth = key == 4 ? (size_t)value : model->fifo_depth;
    model->has_future_syntax = key == 10 ? value != 0 : model->has_future_syntax;
    model->limit_was_hit = model->limit_was_hit && !(key == 51 && value == 0);
    model->limit_mask = key == 51 ? value : model->limit_mask;
    model->limit_levels = key == 52 ? value : model->limit_levels;
    model->least_supply = key == 60 ? value : model->least_supply;
    model->powers_on_moves = key == 50 ? value != 0 : model->powers_on_moves;
    return NULL;
}

static const char *query_version(struct ebb_call *call)
{
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "EBBv13_and_above EB Firmware Version %s",
                   call->model->variant->version);
    return NULL;
}

/* On firmware 2 the top bits are two input pins, which are pulled up. */
static const char *query_status(struct ebb_call *call)
{
    struct ebb_model *model = call->model;
    const bool is_firmware_2 = model->variant->is_firmware_2;
    const bool bits[] = {model->fifo_count > 0,
                         model->axes[1].steps_left > 0,
                         model->axes[0].steps_left > 0,
                         model->is_executing,
                         model->pen_is_up,
                         model->button_was_held,
                         is_firmware_2 || model->power_was_lost,
                         is_firmware_2 || model->limit_was_hit};
    unsigned status = 0;
    for (size_t bit = 0; bit < COUNT_OF(bits); bit++) {
        status |= (unsigned)bits[bit] << bit;
    }
    model->button_was_held = model->button_is_held;
    model->power_was_lost = false;
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%02X", status);
    return NULL;
}

static const char *query_button(struct ebb_call *call)
{
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%d", call->model->button_was_held);
    call->model->button_was_held = call->model->button_is_held;
    return NULL;
}

static const char *query_motors(struct ebb_call *call)
{
    const struct ebb_mechanics *mechanics = &call->model->mechanics;
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%" PRIu32 ",%" PRIu32,
                   mechanics->is_enabled[0] * mechanics->microsteps,
                   mechanics->is_enabled[1] * mechanics->microsteps);
    return call->model->variant->is_from_2_8 ? NULL : EBB_UNKNOWN_COMMAND;
}

static const char *query_steps(struct ebb_call *call)
{
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%" PRId64 ",%" PRId64, call->model->counters[0],
                   call->model->counters[1]);
    return NULL;
}

static const char *clear_steps(struct ebb_call *call)
{
    for (int axis = 0; axis < EBB_AXES; axis++) {
        call->model->counters[axis] = 0;
        call->model->axes[axis].accumulator = 0;
    }
    return NULL;
}

static const char *emergency_stop(struct ebb_call *call)
{
    struct ebb_model *model = call->model;
    if (!model->variant->is_from_2_8) {
        call->has_only_ok = true;
    } else if (model->variant->is_firmware_2) {
        (void)snprintf(call->data, EBB_DATA_CAPACITY, "%d,0,0,%" PRIu32 ",%" PRIu32,
                       model->is_executing, model->axes[0].steps_left, model->axes[1].steps_left);
    } else {
        (void)snprintf(call->data, EBB_DATA_CAPACITY, "%d", model->is_executing);
    }
    ebb_model_halt(model);
    if (call->values[0] == 1) {
        model->mechanics.is_enabled[0] = model->mechanics.is_enabled[1] = false;
    }
    return NULL;
}

static const char *query_supply(struct ebb_call *call)
{
    (void)snprintf(call->data, EBB_DATA_CAPACITY,
                   call->model->variant->is_firmware_2 ? "%04d,%04" PRId64 : "%d,%" PRId64,
                   CURRENT_READING, call->model->supply);
    return NULL;
}

static const char *query_fifo(struct ebb_call *call)
{
    const struct ebb_variant *variant = call->model->variant;
    if (variant->is_firmware_2) {
        return EBB_UNKNOWN_COMMAND;
    }
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%zu", call->model->fifo_count);
    return call->values[0] == 6 && strcmp(variant->version, "3.0.0") != 0 ? NULL : EBB_BAD_VALUE;
}

static const char *set_node_count(struct ebb_call *call)
{
    call->model->node_count = call->values[0];
    return call->values[0] < 0 ? EBB_BAD_VALUE : NULL;
}

static const char *query_node_count(struct ebb_call *call)
{
    (void)snprintf(call->data, EBB_DATA_CAPACITY,
                   call->model->variant->is_firmware_2 ? "%010" PRId64 : "%" PRId64,
                   call->model->node_count);
    return NULL;
}

/* Firmware 2 has only the first. */
static uint8_t *find_slot(const struct ebb_call *call, int64_t index)
{
    const int64_t last = call->model->variant->is_firmware_2 ? 0 : EBB_SLOTS - 1;
    return is_within(index, 0, last) ? &call->model->slots[index] : NULL;
}

static const char *set_slot(struct ebb_call *call)
{
    uint8_t *slot = find_slot(call, call->values[1]);
    if (slot == NULL || !is_within(call->values[0], 0, UINT8_MAX)) {
        return EBB_BAD_VALUE;
    }
    *slot = (uint8_t)call->values[0];
    return NULL;
}

static const char *query_slot(struct ebb_call *call)
{
    const uint8_t *slot = find_slot(call, call->values[0]);
    (void)snprintf(call->data, EBB_DATA_CAPACITY,
                   call->model->variant->is_firmware_2 ? "%03d" : "%d", slot != NULL ? *slot : 0);
    return slot != NULL ? NULL : EBB_BAD_VALUE;
}

static bool is_pin(const struct ebb_call *call, char port, int64_t number)
{
    return call->values[0] == port && call->values[1] == number;
}

/* Only the pins of the stepper drivers and the homing switch are modelled. */
static const char *read_pin(struct ebb_call *call)
{
    const struct ebb_mechanics *mechanics = &call->model->mechanics;
    const uint32_t microsteps = mechanics->microsteps;
    const bool is_high = (is_pin(call, 'E', 0) && !mechanics->is_enabled[0]) ||
                         (is_pin(call, 'C', 1) && !mechanics->is_enabled[1]) ||
                         (is_pin(call, 'E', 2) && microsteps != 1 && microsteps != 4) ||
                         (is_pin(call, 'E', 1) && microsteps >= 4) ||
                         (is_pin(call, 'B', 1) && ebb_mechanics_switch_is_open(mechanics)) ||
                         (is_pin(call, 'A', 6) && microsteps == EBB_FINEST_MICROSTEPS);
    (void)snprintf(call->data, EBB_DATA_CAPACITY, "%d", is_high);
    return NULL;
}

static const char *write_pin(struct ebb_call *call)
{
    if (is_pin(call, 'E', 0) || is_pin(call, 'C', 1)) {
        call->model->mechanics.is_enabled[is_pin(call, 'C', 1)] = call->values[2] == 0;
    }
    return NULL;
}

static const char *direct_pin(struct ebb_call *call)
{
    return is_within(call->values[2], 0, 1) ? NULL : EBB_BAD_VALUE;
}

static const struct ebb_command commands[] = {
    {"SM", 2, 4, true, {2650, 1500}, "OK\r\n", steady_move},
    {"XM", 3, 4, true, {2650, 1500}, "OK\r\n", mixed_move},
    {"LM", 6, 7, true, {2650, 2300}, "OK\r\n", accelerated_move},
    {"SP", 1, 3, true, {1100, 900}, "OK\r\n", set_pen},
    {"EM", 1, 2, true, {700, 600}, "OK\r\n", enable_motors},
    {"SC", 2, 2, false, {1050, 800}, "OK\r\n", configure_servo},
    {"CU", 2, 2, false, {1000, 700}, "OK\r\n", configure_user},
    {"CS", 0, 0, false, {450, 350}, "OK\r\n", clear_steps},
    {"SN", 1, 1, false, {1050, 750}, "OK\r\n", set_node_count},
    {"SL", 1, 2, false, {700, 650}, "OK\r\n", set_slot},
    {"PO", 3, 3, false, {950, 750}, "OK\r\n", write_pin},
    {"PD", 3, 3, false, {950, 750}, "OK\r\n", direct_pin},
    {"PI", 2, 2, false, {1150, 800}, "PI,#\r\n", read_pin},
    {"V", 0, 0, false, {1850, 1200}, "#\r\n", query_version},
    {"QG", 0, 0, false, {1050, 400}, "#\r\n", query_status},
    {"QB", 0, 0, false, {1050, 600}, "#\r\nOK\r\n", query_button},
    {"QC", 0, 0, false, {2400, 1700}, "#\r\nOK\r\n", query_supply},
    {"QE", 0, 0, false, {1750, 1100}, "#\n\rOK\r\n", query_motors},
    {"QL", 0, 1, false, {1000, 650}, "#\r\nOK\r\n", query_slot},
    {"QN", 0, 0, false, {1150, 1500}, "#\r\nOK\r\n", query_node_count},
    {"QS", 0, 0, false, {2600, 2050}, "#\n\rOK\r\n", query_steps},
    {"QU", 1, 1, false, {900, 900}, "QU,#\r\nOK\r\n", query_fifo},
    {"ES", 0, 1, false, {4100, 700}, "#\n\rOK\r\n", emergency_stop},
};

const struct ebb_command *ebb_command_find(const char *line)
{
    const size_t length = strcspn(line, ",");
    for (const struct ebb_command *command = commands; command < commands + COUNT_OF(commands);
         command++) {
        if (strlen(command->name) == length && strncasecmp(line, command->name, length) == 0) {
            return command;
        }
    }
    return NULL;
}
