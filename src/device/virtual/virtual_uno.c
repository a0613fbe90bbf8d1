#include "device/virtual/virtual_uno.h"

#include "device/virtual/paper.h"
#include "device/virtual/steppers.h"
#include "firmware/board.h"

/* How often the main loop runs while no pulse wakes it. */
#define IDLE_LOOP_S (BOARD_STATUS_INTERVAL_MS * 0.001 / 4)

struct virtual_board {
    struct virtual_device device;
    struct board board;
    struct steppers steppers;
    bool is_armed;
    double pulse_due_s;
    bool button_is_held;
};

static struct virtual_board *board_of(struct virtual_device *device)
{
    return (struct virtual_board *)device;
}

static void power_on(struct virtual_device *device)
{
    struct virtual_board *self = board_of(device);
    self->board = (struct board){0};
    self->is_armed = false;
    device->holds_motors = false;
    steppers_power_on(&self->steppers, device);
}

/* A command is a message of records that the firmware takes. */
static void receive(struct virtual_device *device, uint8_t byte)
{
    struct board *board = &board_of(device)->board;
    const uint8_t sequence = board->next_sequence;
    const enum firmware_state state = board->state;
    board_receive(board, byte);
    if (state == STATE_RUNNING && board->next_sequence != sequence) {
        device->command_count++;
        if (device->rejects_next_command) {
            device->rejects_next_command = false;
            board_stop(board, STOP_BY_BAD_RECORD);
        }
    }
    if (state == STATE_RUNNING && board->state != state && board->reason == STOP_BY_BAD_RECORD) {
        device->rejected_count++;
    }
}

static void run_main_loop(struct virtual_board *self)
{
    struct virtual_device *device = &self->device;
    board_work(&self->board, (uint16_t)(uint64_t)(device->now_s * 1000),
               self->button_is_held ? BUTTON_HOLD : 0);
    device->holds_motors = self->board.player.powers_motors;
    const uint16_t servo_us = self->board.player.servo_us;
    if (servo_us != 0 && device->machine->pen.lift == LIFT_SERVO) {
        steppers_set_pen(&self->steppers, servo_touches_at(&device->machine->pen, servo_us));
    }
    uint8_t reply[sizeof self->board.output];
    size_t length = 0;
    while (length < sizeof reply && board_take_output(&self->board, &reply[length])) {
        length++;
    }
    virtual_device_send(device, reply, length);
}

static void run(struct virtual_device *device, double until_s)
{
    struct virtual_board *self = board_of(device);
    struct pulse_ring *ring = &self->board.player.ring;
    const size_t output_count = device->output_count;
    while (device->now_s < until_s && device->output_count == output_count) {
        run_main_loop(self);
        const uint8_t slot = pulse_slot(ring->played);
        if (!self->is_armed && pulse_is_waiting(ring)) {
            self->is_armed = true;
            self->pulse_due_s =
                device->now_s + ring->interval_counts[slot] / (double)TIMER_COUNTS_PER_S;
        }
        const double wake_s = lesser(until_s, device->now_s + IDLE_LOOP_S);
        if (self->is_armed && self->pulse_due_s <= wake_s) {
            device->now_s = greater(device->now_s, self->pulse_due_s);
            steppers_tick(&self->steppers, ring->ticks[slot]);
            ring->played++;
            self->is_armed = false;
        } else {
            device->now_s = wake_s;
        }
        if (!pulse_is_waiting(ring)) {
            steppers_settle(&self->steppers);
        }
    }
}

static void press_abort(struct virtual_device *device)
{
    board_stop(&board_of(device)->board, STOP_BY_BUTTON);
}

static void move_by_hand(struct virtual_device *device, struct position to_mm)
{
    steppers_move_by_hand(&board_of(device)->steppers, to_mm);
}

static void press_hold(struct virtual_device *device, bool is_held)
{
    board_of(device)->button_is_held = is_held;
}

/* One supply feeds the board and the motors. With one each, the board could not sense a loss. */
const struct virtual_type virtual_uno = {
    .name = "uno-steps",
    .controller = CONTROLLER_INKSTEP,
    .size = sizeof(struct virtual_board),
    .power_on = power_on,
    .receive = receive,
    .run = run,
    .alarm = press_abort,
    .move_by_hand = move_by_hand,
    .press_button = press_hold,
};
