#include "device/virtual/virtual_hpgl.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "device/virtual/carriage.h"
#include "device/virtual/dmpl_reader.h"
#include "program/hpgl/interpreter.h"
#include "program/hpgl/units.h"

#define PEN_CHANGE_S 2.0

enum {
    BUFFER_BYTES = 1024,
    STOP_FREE_BYTES = 80,
    GO_FREE_BYTES = 512,
    CONTROL_CAPACITY = 32,
    ESCAPE = 0x1B,
    XON = 0x11,
    XOFF = 0x13,
    OVERFLOW_ERROR = 16,
    PAPER_ERROR = 8,
    STATUS_INITIALIZED = 8,
    STATUS_READY = 16,
};

/* One instruction can make many of these, as a circle does. */
struct task {
    enum hpgl_effect_kind kind;
    struct point position;
    double speed_mm_s;
    bool is_down;
    uint32_t pen;
    char query;
};

struct hpgl_model {
    struct virtual_device device;
    struct carriage carriage;
    struct hpgl_state state;
    struct hpgl_workspace workspace;
    ARRAY(struct task) tasks;
    size_t next_task;
    double wait_end_s;
    bool is_down;    /* whether or not it holds a pen */
    bool is_viewing; /* its VIEW button is down */
    bool is_paper_loose;
    bool has_reported_paper;
    bool drops_instruction;

    uint8_t buffer[BUFFER_BYTES]; /* a ring */
    size_t buffer_first;
    size_t buffer_count;
    char control[CONTROL_CAPACITY]; /* from its ESC on */
    size_t control_length;
    int link_error;
    bool is_full;
    uint8_t xon; /* 0 until the host has chosen that handshake */
    uint8_t xoff;
    struct dmpl_reader dmpl;
};

static void power_on(struct virtual_device *device)
{
    struct hpgl_model *model = (struct hpgl_model *)device;
    const struct machine *machine = device->machine;
    const struct virtual_device base = *device;
    ARRAY_FREE(&model->tasks);
    hpgl_workspace_free(&model->workspace);
    *model = (struct hpgl_model){.device = base};
    device->pen_is_down = false;
    device->holds_motors = true;
    device->position_mm = (struct position){{0, 0}, 0};
    carriage_power_on(&model->carriage, device);
    model->carriage.has_no_pen = machine->pen.carousel > 0;
    const struct box limits = {hpgl_units_of(machine, (struct point){0, 0}),
                               hpgl_units_of(machine, machine->travel_mm)};
    model->state = hpgl_state_start(limits, !machine_is_one_way(machine));
    model->state.workspace = &model->workspace;
    hpgl_state_put_pen(&model->state, limits.min, false);
    if (machine_is_one_way(machine) && machine->serial.flow == FLOW_XON_XOFF) {
        model->xon = XON;
        model->xoff = XOFF;
    }
}

/* Nothing is drawn until the host has heard of it and emptied the buffer. */
static void lift_paper_lever(struct virtual_device *device)
{
    struct hpgl_model *model = (struct hpgl_model *)device;
    model->is_paper_loose = true;
    model->has_reported_paper = false;
    carriage_set_pen(&model->carriage, false);
}

static bool note_effect(const struct hpgl_effect *effect, void *user)
{
    struct hpgl_model *model = user;
    const struct hpgl_state *state = effect->state;
    model->device.rejected_count += effect->kind == HPGL_ERROR;
    const struct task task = {effect->kind,      state->carriage.position,
                              state->speed_mm_s, state->carriage.is_down,
                              state->pen,        effect->instruction[1]};
    model->device.is_out_of_memory |=
        effect->kind <= HPGL_QUERY && !ARRAY_PUSH(&model->tasks, task);
    return !model->device.is_out_of_memory;
}

static void answer(struct hpgl_model *model, char query)
{
    struct virtual_device *device = &model->device;
    if (machine_is_one_way(device->machine)) {
        return;
    }
    const struct point at = hpgl_units_of(device->machine, model->carriage.position_mm.xy);
    const struct box limits = model->state.limits;
    if (query == 'A') {
        virtual_device_say(device, "%d,%d,%d\r", (int)at.x, (int)at.y, model->is_down);
    } else if (query == 'H') {
        virtual_device_say(device, "%d,%d,%d,%d\r", (int)limits.min.x, (int)limits.min.y,
                           (int)limits.max.x, (int)limits.max.y);
    } else if (query == 'E') {
        virtual_device_say(device, "%d\r",
                           model->is_paper_loose ? PAPER_ERROR : (int)model->state.error);
        model->state.error = HPGL_OK;
        model->has_reported_paper = model->is_paper_loose;
    } else if (query == 'S') {
        virtual_device_say(device, "%d\r",
                           model->is_down + (model->state.is_initialized ? STATUS_INITIALIZED : 0) +
                               (model->is_paper_loose ? 0 : STATUS_READY));
        model->state.is_initialized = false;
    } else {
        virtual_device_say(device, "%s\r", query == 'I' ? "7475A" : "0");
    }
}

static void perform(struct hpgl_model *model, const struct task *task)
{
    struct virtual_device *device = &model->device;
    const struct machine *machine = device->machine;
    if (task->kind == HPGL_QUERY) {
        answer(model, task->query);
    } else if (task->kind == HPGL_MOVE) {
        const struct box limits = model->state.limits;
        const struct point to = {clamp(task->position.x, limits.min.x, limits.max.x),
                                 clamp(task->position.y, limits.min.y, limits.max.y)};
        const double draw_mm_s = task->speed_mm_s > 0 ? task->speed_mm_s : machine->draw.speed_mm_s;
        carriage_add(&model->carriage, (struct position){hpgl_position_of(machine, to), 0},
                     task->is_down ? draw_mm_s : 0, !task->is_down);
    } else {
        const bool selects = task->kind == HPGL_SELECT;
        model->is_down = task->is_down && !selects;
        model->carriage.has_no_pen =
            selects ? task->pen == 0 && machine->pen.carousel > 0 : model->carriage.has_no_pen;
        carriage_set_pen(&model->carriage, model->is_down && !model->is_paper_loose);
        model->wait_end_s = device->now_s + (selects && !machine_is_one_way(machine) ? PEN_CHANGE_S
                                             : model->is_down ? machine->pen.down_delay_s
                                                              : machine->pen.up_delay_s);
    }
}

static void shake_hands(struct hpgl_model *model)
{
    const size_t free_bytes = BUFFER_BYTES - model->buffer_count;
    const bool is_full = free_bytes < (model->is_full ? GO_FREE_BYTES : STOP_FREE_BYTES);
    if (is_full != model->is_full && model->xoff != 0) {
        virtual_device_send(&model->device, is_full ? &model->xoff : &model->xon, 1);
    }
    model->is_full = is_full;
    model->device.holds_off = is_full && model->xoff == 0;
}

static void interpret(struct hpgl_model *model, char byte)
{
    struct virtual_device *device = &model->device;
    device->command_count += byte == ';';
    if (!model->drops_instruction) {
        (void)hpgl_interpret(&model->state, byte, (struct hpgl_sink){note_effect, model});
    }
    if (byte == ';' && model->drops_instruction) {
        model->state.error = HPGL_ERROR_UNKNOWN;
        device->rejected_count++;
    }
    if (byte == ';') {
        model->drops_instruction = device->rejects_next_command;
        device->rejects_next_command = false;
    }
}

static void read_byte(struct hpgl_model *model)
{
    const char byte = (char)model->buffer[model->buffer_first];
    model->buffer_first = (model->buffer_first + 1) % BUFFER_BYTES;
    model->buffer_count--;
    model->tasks.count = model->next_task = 0;
    if (model->device.machine->controller != CONTROLLER_DMPL) {
        interpret(model, byte);
        return;
    }
    char text[DMPL_TEXT_CAPACITY];
    dmpl_read(&model->dmpl, byte, text);
    for (const char *next = text; *next != '\0'; next++) {
        interpret(model, *next);
    }
}

/* It comes to rest after every line. */
static void work(struct hpgl_model *model)
{
    while (model->carriage.count == 0 && model->device.now_s >= model->wait_end_s &&
           !model->is_viewing) {
        if (model->next_task < model->tasks.count) {
            perform(model, &model->tasks.items[model->next_task++]);
        } else if (model->buffer_count > 0) {
            read_byte(model);
        } else {
            break;
        }
    }
    shake_hands(model);
}

static void discard_buffer(struct hpgl_model *model)
{
    model->buffer_count = 0;
    model->tasks.count = model->next_task = 0;
    model->drops_instruction = false;
    model->is_paper_loose &= !model->has_reported_paper;
    model->state.scanner = (struct hpgl_scanner){0};
    hpgl_state_put_pen(&model->state,
                       hpgl_units_of(model->device.machine, model->carriage.planned_mm.xy),
                       model->is_down);
}

/* The last parameter of ESC.I is the XON character, and that of ESC.N the XOFF. */
static void take_control(struct hpgl_model *model, uint8_t byte)
{
    model->control[model->control_length++] = (char)byte;
    model->control[model->control_length] = '\0';
    const char letter = (char)(model->control_length > 2 ? model->control[2] : '\0');
    const bool has_parameters = letter != '\0' && strchr("@HIMN", letter) != NULL;
    const bool is_whole = has_parameters ? byte == ':' : letter != '\0';
    const char *last = strrchr(model->control, ';');
    if (is_whole && has_parameters && last != NULL && (letter == 'I' || letter == 'N')) {
        *(letter == 'I' ? &model->xon : &model->xoff) = (uint8_t)strtoul(last + 1, NULL, 10);
    } else if (letter == 'B' || letter == 'L') {
        virtual_device_say(&model->device, "%zu\r",
                           BUFFER_BYTES - (letter == 'B' ? model->buffer_count : 0));
    } else if (letter == 'E') {
        virtual_device_say(&model->device, "%d\r", model->link_error);
        model->link_error = 0;
    } else if (letter == 'K') {
        discard_buffer(model);
    }
    if (is_whole || model->control_length == CONTROL_CAPACITY - 1) {
        model->control_length = 0;
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct hpgl_model *model = (struct hpgl_model *)device;
    if ((byte == ESCAPE && !machine_is_one_way(device->machine)) || model->control_length > 0) {
        model->control_length = byte == ESCAPE ? 0 : model->control_length;
        take_control(model, byte);
    } else if (model->buffer_count == BUFFER_BYTES) {
        device->lost_byte_count++;
        model->link_error = OVERFLOW_ERROR;
    } else {
        model->buffer[(model->buffer_first + model->buffer_count++) % BUFFER_BYTES] = byte;
    }
    work(model);
}

static void run(struct virtual_device *device, double until_s)
{
    struct hpgl_model *model = (struct hpgl_model *)device;
    carriage_run(&model->carriage,
                 device->now_s < model->wait_end_s ? lesser(until_s, model->wait_end_s) : until_s);
    work(model);
}

/* It finishes its line, and goes on when the button is up again. */
static void press_view(struct virtual_device *device, bool is_held)
{
    struct hpgl_model *model = (struct hpgl_model *)device;
    model->is_viewing = is_held;
    work(model);
}

/* Its servo motors pull the carriage back. */
static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    (void)device;
    (void)to_mm;
}

static void release(struct virtual_device *device)
{
    ARRAY_FREE(&((struct hpgl_model *)device)->tasks);
    hpgl_workspace_free(&((struct hpgl_model *)device)->workspace);
}

const struct virtual_type virtual_hpgl = {
    .name = "hpgl",
    .controller = CONTROLLER_HPGL,
    .size = sizeof(struct hpgl_model),
    .power_on = power_on,
    .receive = receive,
    .run = run,
    .alarm = lift_paper_lever,
    .move_by_hand = move_by_hand,
    .press_button = press_view,
    .release = release,
};

const struct virtual_type virtual_cutter = {
    .name = "cutter",
    .controller = CONTROLLER_DMPL,
    .size = sizeof(struct hpgl_model),
    .power_on = power_on,
    .receive = receive,
    .run = run,
    .alarm = lift_paper_lever,
    .press_button = press_view,
    .release = release,
};
