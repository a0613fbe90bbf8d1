/* The commands of a virtual EBB. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "device/virtual/ebb/model.h"

enum {
    MOST_PARAMETERS = 7,
    DATA_CAPACITY = 96,
    LONGEST_SM_MS = 0xFFFFFF,
    SLOWEST_STEP_MS = 1311, /* on firmware 2 */
};

struct call {
    struct ebb_model *model;
    int64_t values[MOST_PARAMETERS];
    size_t count;
    struct ebb_order order;
    char data[DATA_CAPACITY];
};

struct command {
    const char *name;
    size_t least_parameters;
    size_t most_parameters;
    bool is_queued;
    const char *legacy_ending;                /* after the data, if any */
    const char *(*handle)(struct call *call); /* returns an error, or NULL */
};

static const char bad_value[] = "6 Err: Invalid parameter value";
static const char unknown_command[] = "8 Err: Unknown command";

static bool is_within(int64_t value, int64_t least, int64_t most)
{
    return value >= least && value <= most;
}

static const char *steady_move(struct call *call)
{
    const int64_t duration_ms = call->values[0];
    const bool is_firmware_2 = call->model->variant->is_firmware_2;
    if (!is_within(duration_ms, 1, LONGEST_SM_MS) || !is_within(call->values[3], 0, 3)) {
        return bad_value;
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

static const char *mixed_move(struct call *call)
{
    const int64_t first = call->values[1];
    call->values[1] = first + call->values[2];
    call->values[2] = first - call->values[2];
    return steady_move(call);
}

static const char *accelerated_move(struct call *call)
{
    const bool is_firmware_2 = call->model->variant->is_firmware_2;
    bool can_step = false;
    for (size_t axis = 0; axis < EBB_AXES; axis++) {
        const int64_t *values = call->values + 3 * axis;
        if (values[0] < 0 && (is_firmware_2 || values[1] < 0)) {
            return bad_value;
        }
        call->order.moves[axis] = (struct ebb_axis_move){
            is_firmware_2 ? EBB_UNSIGNED_RATE : EBB_SIGNED_RATE, values[0], (int32_t)values[1],
            (int32_t)values[2], ((uint64_t)call->values[6] >> axis & 1) != 0};
        can_step = can_step || (values[1] != 0 && (values[0] != 0 || values[2] != 0));
    }
    return can_step && is_within(call->values[6], 0, 3) ? NULL : bad_value;
}

static const char *set_pen(struct call *call)
{
    if (!is_within(call->values[0], 0, 1) || !is_within(call->values[1], 0, UINT16_MAX) ||
        !is_within(call->values[2], 0, 7)) {
        return bad_value;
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

static const char *enable_motors(struct call *call)
{
    call->order = (struct ebb_order){.kind = ORDER_ENABLE, .mode = (uint32_t)call->values[0]};
    return is_within(call->values[0], 0, 5) ? NULL : bad_value;
}

static const char *configure_servo(struct call *call)
{
    if (!is_within(call->values[1], 0, UINT16_MAX)) {
        return bad_value;
    }
    if (call->values[0] == 4 || call->values[0] == 5) {
        call->model->servo_positions[call->values[0] == 4] = (uint32_t)call->values[1];
    }
    return NULL;
}

static const char *configure_user(struct call *call)
{
    struct ebb_model *model = call->model;
    const int64_t key = call->values[0];
    const int64_t value = call->values[1];
    if ((model->variant->is_firmware_2 && key > 3) ||
        (key == 4 && !is_within(value, 1, EBB_DEEPEST_FIFO))) {
        return bad_value;
    }
    model->fifo_depth = key == 4 ? (size_t)value : model->fifo_depth;
    model->has_future_syntax = key == 10 ? value != 0 : model->has_future_syntax;
    model->limit_was_hit = model->limit_was_hit && !(key == 51 && value == 0);
    model->powers_on_moves = key == 50 ? value != 0 : model->powers_on_moves;
    return NULL;
}

static const char *query_version(struct call *call)
{
    (void)snprintf(call->data, DATA_CAPACITY, "EBBv13_and_above EB Firmware Version %s",
                   call->model->variant->version);
    return NULL;
}

static const char *query_status(struct call *call)
{
    struct ebb_model *model = call->model;
    const bool bits[] = {model->fifo_count > 0,
                         model->axes[1].steps_left > 0,
                         model->axes[0].steps_left > 0,
                         model->is_executing,
                         model->pen_is_up,
                         model->button_was_pressed,
                         false,
                         model->limit_was_hit};
    unsigned status = 0;
    for (size_t bit = 0; bit < COUNT_OF(bits); bit++) {
        status |= (unsigned)bits[bit] << bit;
    }
    model->button_was_pressed = false;
    (void)snprintf(call->data, DATA_CAPACITY, "%02X", status);
    return NULL;
}

static const char *query_button(struct call *call)
{
    (void)snprintf(call->data, DATA_CAPACITY, "%d", call->model->button_was_pressed);
    call->model->button_was_pressed = false;
    return NULL;
}

static const char *query_motors(struct call *call)
{
    const uint32_t state = call->model->powers_motors ? call->model->microsteps : 0;
    (void)snprintf(call->data, DATA_CAPACITY, "%" PRIu32 ",%" PRIu32, state, state);
    return call->model->variant->is_from_2_8 ? NULL : unknown_command;
}

static const char *query_steps(struct call *call)
{
    (void)snprintf(call->data, DATA_CAPACITY, "%" PRId64 ",%" PRId64, call->model->counters[0],
                   call->model->counters[1]);
    return NULL;
}

static const char *clear_steps(struct call *call)
{
    for (int axis = 0; axis < EBB_AXES; axis++) {
        call->model->counters[axis] = 0;
        call->model->axes[axis].accumulator = 0;
    }
    return NULL;
}

static const char *emergency_stop(struct call *call)
{
    struct ebb_model *model = call->model;
    if (model->variant->is_firmware_2) {
        (void)snprintf(call->data, DATA_CAPACITY, "%d,0,0,%" PRIu32 ",%" PRIu32,
                       model->is_executing, model->axes[0].steps_left, model->axes[1].steps_left);
    } else {
        (void)snprintf(call->data, DATA_CAPACITY, "%d", model->is_executing);
    }
    ebb_model_halt(model);
    return NULL;
}

static const struct command commands[] = {
    {"SM", 2, 4, true, "OK\r\n", steady_move},
    {"XM", 3, 4, true, "OK\r\n", mixed_move},
    {"LM", 6, 7, true, "OK\r\n", accelerated_move},
    {"SP", 1, 3, true, "OK\r\n", set_pen},
    {"EM", 1, 2, true, "OK\r\n", enable_motors},
    {"SC", 2, 2, false, "OK\r\n", configure_servo},
    {"CU", 2, 2, false, "OK\r\n", configure_user},
    {"CS", 0, 0, false, "OK\r\n", clear_steps},
    {"V", 0, 0, false, "\r\n", query_version},
    {"QG", 0, 0, false, "\r\n", query_status},
    {"QB", 0, 0, false, "\r\nOK\r\n", query_button},
    {"QE", 0, 0, false, "\n\rOK\r\n", query_motors},
    {"QS", 0, 0, false, "\n\rOK\r\n", query_steps},
    {"ES", 0, 1, false, "\n\rOK\r\n", emergency_stop},
};

static const char *read_parameters(const struct command *command, const char *text,
                                   struct call *call)
{
    while (*text != '\0') {
        if (*text != ',') {
            return "5 Err: Need comma next";
        }
        if (call->count == command->most_parameters) {
            return "7 Err: Extra parameter";
        }
        char *end = NULL;
        const int64_t value = strtoll(text + 1, &end, 10);
        if (end == text + 1 || text[1] == ' ' || !is_within(value, -INT32_MAX, INT32_MAX)) {
            return bad_value;
        }
        call->values[call->count++] = value;
        text = end;
    }
    return call->count < command->least_parameters ? "4 Err: Missing parameter(s)" : NULL;
}

static void reject(struct ebb_model *model, const char *name, const char *error)
{
    model->device.rejected_count++;
    if (model->has_future_syntax) {
        virtual_device_say(&model->device, "%.2s,!%s\n", name, error);
    } else {
        virtual_device_say(&model->device, "!%s\r\n", error);
    }
}

static void answer(const struct command *command, const struct call *call)
{
    struct virtual_device *device = &call->model->device;
    if (call->model->has_future_syntax) {
        virtual_device_say(device, "%s%s%s\n", command->name, call->data[0] != '\0' ? "," : "",
                           call->data);
    } else {
        virtual_device_say(device, "%s%s", call->data, command->legacy_ending);
    }
}

static const struct command *find_command(const char *line)
{
    const size_t length = strcspn(line, ",");
    for (const struct command *command = commands; command < commands + COUNT_OF(commands);
         command++) {
        if (strlen(command->name) == length && strncasecmp(line, command->name, length) == 0) {
            return command;
        }
    }
    return NULL;
}

bool ebb_model_command(struct ebb_model *model, const char *line)
{
    const struct command *command = find_command(line);
    if (command == NULL) {
        reject(model, line, unknown_command);
        return true;
    }
    const bool is_immediate = command->handle == enable_motors && !model->variant->is_from_2_8;
    const bool takes_slot = command->is_queued && !is_immediate;
    if (takes_slot && model->fifo_count >= model->fifo_depth) {
        return false;
    }
    struct call call = {.model = model};
    const char *error = read_parameters(command, line + strlen(command->name), &call);
    error = error != NULL ? error : command->handle(&call);
    if (takes_slot && model->device.rejects_next_command) {
        model->device.rejects_next_command = false;
        error = bad_value;
    }
    model->device.command_count += takes_slot;
    if (error != NULL) {
        reject(model, command->name, error);
        return true;
    }
    if (is_immediate) {
        ebb_model_execute(model, &call.order);
    } else if (takes_slot && !model->limit_was_hit) {
        model->fifo[model->fifo_count++] = call.order;
    }
    answer(command, &call);
    return true;
}
