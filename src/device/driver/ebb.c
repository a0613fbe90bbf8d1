#include "device/driver/ebb.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "device/driver/ebb_line.h"
#include "device/driver/ebb_moves.h"
#include "device/driver/ebb_settings.h"

#define STATUS_INTERVAL_S 0.05
#define REST_POLL_S 0.01
#define REST_LIMIT_S 20.0

enum {
    OLDEST_VERSION = 20700,
    TELLS_MOTOR_MODE = 20800,
    THIRD_GENERATION = 30000,
    /* From 3.0 on. A deeper queue rides out longer stalls of the host, but delays a pause. */
    DEEP_FIFO = 8,
    HISTORY_SLOTS = DEEP_FIFO + 2,
    LONGEST_WAIT_MS = 1000,
    FINEST_MICROSTEPS = 16,
};

/* The bits of QG. The last two are plain input pins before 3.0. */
enum {
    STATUS_BUSY = 0x0F,
    STATUS_BUTTON = 0x20,
    STATUS_POWER_LOST = 0x40,
    STATUS_LIMIT_HIT = 0x80,
};

enum awaited {
    AWAITS_SETTING,
    AWAITS_QUEUEING,
    AWAITS_STATUS,
};

struct ebb {
    struct driver driver;
    struct ebb_line line;
    struct ebb_settings settings;
    struct step_feed feed;
    struct ebb_slicer slicer;
    enum awaited awaited;
    bool is_out_of_step; /* after a fault: replies and commands may no longer match */

    size_t fifo_depth;
    uint64_t queued_count;
    uint64_t beats_after[HISTORY_SLOTS]; /* each of the latest queued commands */
    struct motor_position expected;      /* once they have run */
    uint32_t servo_positions[2];         /* as last set: down, up */
    bool is_busy;
    double status_s;
    double rest_limit_s; /* 0 unless a rest is being waited for */
};

static struct ebb *ebb_of(struct driver *driver)
{
    return (struct ebb *)driver;
}

static double now_s(const struct ebb *self)
{
    return link_now_s(self->driver.link);
}

/* Sends a command and waits for its reply. */
#define ASK(self, diagnostics, ...)                                                                \
    (ebb_line_send(&(self)->line, diagnostics, __VA_ARGS__) &&                                     \
     ebb_line_finish(&(self)->line, diagnostics))

static bool fail_on_data(const struct ebb *self, struct diagnostics *diagnostics)
{
    return FAIL_DEVICE(diagnostics, "the controller answered a query with \"%s\"", self->line.data);
}

static bool parse_status(struct ebb *self, unsigned long *status, struct diagnostics *diagnostics)
{
    char *end = NULL;
    *status = strtoul(self->line.data, &end, 16);
    if (end != self->line.data + 2 || *end != '\0') {
        return fail_on_data(self, diagnostics);
    }
    if (self->line.version < THIRD_GENERATION) {
        *status &= ~(unsigned long)(STATUS_POWER_LOST | STATUS_LIMIT_HIT);
    }
    self->is_busy = (*status & STATUS_BUSY) != 0;
    self->status_s = now_s(self);
    return true;
}

/* An OK only says that a command is queued. It is over once the queue cannot still hold it, and it
 * only counts when a later status shows that nothing has cut it short. */
static bool take_status(struct ebb *self, struct diagnostics *diagnostics)
{
    unsigned long status = 0;
    if (!parse_status(self, &status, diagnostics)) {
        return false;
    }
    if ((status & (STATUS_POWER_LOST | STATUS_LIMIT_HIT)) != 0) {
        self->driver.has_lost_position = true;
        return FAIL_DEVICE(diagnostics, (status & STATUS_LIMIT_HIT) != 0
                                            ? "the controller has stopped at a limit switch"
                                            : "the motors have lost their power");
    }
    self->driver.wants_pause |= (status & STATUS_BUTTON) != 0;
    const uint64_t open_count = self->is_busy ? self->fifo_depth + 1 : 0;
    if (self->queued_count > open_count) {
        const uint64_t last_done = self->queued_count - open_count - 1;
        step_feed_confirm(&self->feed, self->beats_after[last_done % HISTORY_SLOTS]);
    }
    return true;
}

/* Reading the status also clears the button, so a press in this time is dropped. */
static bool wait_until_idle(struct ebb *self, unsigned long *seen, struct diagnostics *diagnostics)
{
    const double limit_s = now_s(self) + REST_LIMIT_S;
    for (;;) {
        unsigned long status = 0;
        if (!ASK(self, diagnostics, "QG") || !parse_status(self, &status, diagnostics)) {
            return false;
        }
        *seen |= status;
        if (!self->is_busy) {
            return true;
        }
        if (now_s(self) > limit_s) {
            return FAIL_DEVICE(diagnostics, "the controller does not come to rest");
        }
        if (!driver_wait(&self->driver, now_s(self) + REST_POLL_S, diagnostics)) {
            return false;
        }
    }
}

static bool read_counters(struct ebb *self, struct motor_position *motors,
                          struct diagnostics *diagnostics)
{
    if (!ASK(self, diagnostics, "QS")) {
        return false;
    }
    char *comma = NULL;
    char *end = NULL;
    const long first = strtol(self->line.data, &comma, 10);
    const long second = *comma == ',' ? strtol(comma + 1, &end, 10) : 0;
    if (comma == self->line.data || end == NULL || end == comma + 1 || *end != '\0') {
        return fail_on_data(self, diagnostics);
    }
    *motors = (struct motor_position){{(int32_t)first, (int32_t)second, 0}};
    const struct motor_frame frame = motor_frame_of(self->driver.machine);
    self->driver.position_mm = motor_frame_position(&frame, *motors);
    return true;
}

/* Servicing may have left a status query open. */
static bool finish_query(struct ebb *self, struct diagnostics *diagnostics)
{
    self->awaited = AWAITS_SETTING;
    return ebb_line_finish(&self->line, diagnostics);
}

static bool ebb_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    return finish_query(self, diagnostics) && read_counters(self, &self->expected, diagnostics);
}

/* EM also zeroes the counters, and from 2.8 on it waits in the queue. */
static bool switch_motors(struct ebb *self, uint32_t mode, struct diagnostics *diagnostics)
{
    unsigned long seen = 0;
    return finish_query(self, diagnostics) &&
           ASK(self, diagnostics, "EM,%" PRIu32 ",%" PRIu32, mode, mode) &&
           wait_until_idle(self, &seen, diagnostics) &&
           read_counters(self, &self->expected, diagnostics);
}

/* An earlier program may have changed any of these; they last until the board restarts. CU,51,0
 * disarms the limit switch, which once hit makes the board answer OK and ignore every move. */
static bool configure(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct ebb_servo *servo = self->settings.servo;
    const bool is_new = self->line.version >= THIRD_GENERATION;
    self->fifo_depth = is_new ? DEEP_FIFO : 1;
    self->slicer.has_coarse_rates = !is_new;
    return ASK(self, diagnostics, "CU,1,1") &&
           (!is_new || (ASK(self, diagnostics, "CU,4,%d", DEEP_FIFO) &&
                        ASK(self, diagnostics, "CU,50,1") && ASK(self, diagnostics, "CU,51,0"))) &&
           ASK(self, diagnostics, "SC,8,%" PRIu32, servo->channels) &&
           ASK(self, diagnostics, "SC,11,%" PRIu32, servo->raising_slew) &&
           ASK(self, diagnostics, "SC,12,%" PRIu32, servo->lowering_slew);
}

/* Counters mean nothing once the motors have been slack, or if they count steps of another size.
 * Firmware 2.7 cannot be asked. */
static bool check_motors_held(struct ebb *self, bool *are_held, struct diagnostics *diagnostics)
{
    if (self->line.version < TELLS_MOTOR_MODE) {
        return true;
    }
    if (!ASK(self, diagnostics, "QE")) {
        return false;
    }
    const unsigned microsteps = FINEST_MICROSTEPS >> (self->settings.microstep_mode - 1);
    char wanted[EBB_COMMAND_CAPACITY];
    (void)snprintf(wanted, sizeof wanted, "%u,%u", microsteps, microsteps);
    *are_held = *are_held && strcmp(self->line.data, wanted) == 0;
    return true;
}

/* The counters are the only record of where an earlier command left the carriage, so EM, which
 * zeroes them, is sent only when they have nothing to tell. */
static bool ebb_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    self->line.driver = self->feed.driver = driver;
    if (!ebb_settings_of(driver->machine, &self->settings, diagnostics) ||
        !ebb_line_greet(&self->line, diagnostics)) {
        return false;
    }
    const uint32_t version = self->line.version;
    if (version < OLDEST_VERSION) {
        return FAIL_DEVICE(diagnostics,
                           "the board has firmware %" PRIu32 ".%" PRIu32
                           "; update it to 2.7 or later",
                           version / 10000, version / 100 % 100);
    }
    unsigned long seen = 0;
    if (!wait_until_idle(self, &seen, diagnostics) || !configure(self, diagnostics) ||
        !read_counters(self, &self->expected, diagnostics)) {
        return false;
    }
    driver->has_kept_position = self->expected.steps[0] != 0 || self->expected.steps[1] != 0;
    if (!check_motors_held(self, &driver->has_kept_position, diagnostics)) {
        return false;
    }
    if (!driver->has_kept_position) {
        return switch_motors(self, self->settings.microstep_mode, diagnostics);
    }
    warn_at(diagnostics, NO_PLACE,
            "the board has the carriage at (%.1f, %.1f); if it has been moved by hand since, park "
            "it and run \"inkstep home --here\"",
            driver->position_mm.xy.x, driver->position_mm.xy.y);
    return true;
}

static bool ebb_send(struct driver *driver, const struct plot_item *item,
                     struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    const struct action *action = &item->action;
    uint32_t position = 0;
    return ((action->kind != ACTION_PEN_UP && action->kind != ACTION_PEN_DOWN) ||
            ebb_servo_position(self->settings.servo, action->level, &position, diagnostics)) &&
           step_feed_add(&self->feed, item, diagnostics);
}

static bool ebb_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    return step_feed_sync(&ebb_of(driver)->feed, diagnostics);
}

static bool ebb_has_room(const struct driver *driver)
{
    return step_feed_has_room(&((const struct ebb *)driver)->feed);
}

static void expect_queueing(struct ebb *self, size_t beat_count)
{
    step_feed_take(&self->feed, beat_count);
    self->awaited = AWAITS_QUEUEING;
    self->is_busy = true;
}

static bool send_move(struct ebb *self, struct ebb_move move, struct diagnostics *diagnostics)
{
    expect_queueing(self, move.beat_count);
    self->expected.steps[0] += move.steps[0];
    self->expected.steps[1] += move.steps[1];
    return ebb_line_send(&self->line, diagnostics, "SM,%" PRIu32 ",%" PRId32 ",%" PRId32 ",3",
                         move.duration_ms, move.steps[0], move.steps[1]);
}

/* SP takes its height from the latest SC as it is queued, and carries the wait that follows it. */
static bool send_pen(struct ebb *self, const struct beat *beats, size_t count,
                     struct diagnostics *diagnostics)
{
    const bool is_up = beats[0].kind == BEAT_PEN_UP;
    uint32_t position = 0;
    if (!ebb_servo_position(self->settings.servo, (double)beats[0].level, &position, diagnostics)) {
        return false;
    }
    if (position != self->servo_positions[is_up]) {
        self->servo_positions[is_up] = position;
        return ebb_line_send(&self->line, diagnostics, "SC,%d,%" PRIu32, is_up ? 4 : 5, position);
    }
    self->slicer.ahead_us = 0;
    const uint32_t wait_ms =
        count > 1 ? ebb_take_wait(&self->slicer, &beats[1], LONGEST_WAIT_MS) : 0;
    expect_queueing(self, 1);
    return ebb_line_send(&self->line, diagnostics, "SP,%d,%" PRIu32 ",%" PRIu32, is_up, wait_ms,
                         self->settings.servo->pin);
}

static bool send_status_query(struct ebb *self, struct diagnostics *diagnostics)
{
    self->awaited = AWAITS_STATUS;
    return ebb_line_send(&self->line, diagnostics, "QG");
}

static bool check_position(struct ebb *self, struct diagnostics *diagnostics)
{
    struct motor_position motors;
    if (!read_counters(self, &motors, diagnostics)) {
        return false;
    }
    const int32_t *expected = self->expected.steps;
    if (motors.steps[0] != expected[0] || motors.steps[1] != expected[1]) {
        self->driver.has_lost_position = true;
        return FAIL_DEVICE(diagnostics,
                           "the controller counts %" PRId32 ",%" PRId32
                           " steps, but was sent %" PRId32 ",%" PRId32,
                           motors.steps[0], motors.steps[1], expected[0], expected[1]);
    }
    return true;
}

static bool come_to_rest(struct ebb *self, struct diagnostics *diagnostics)
{
    if (self->is_busy) {
        self->rest_limit_s =
            self->rest_limit_s > 0 ? self->rest_limit_s : now_s(self) + REST_LIMIT_S;
        return (now_s(self) < self->rest_limit_s ||
                FAIL_DEVICE(diagnostics, "the controller does not come to rest")) &&
               driver_wait(&self->driver, self->status_s + REST_POLL_S, diagnostics) &&
               send_status_query(self, diagnostics);
    }
    if (!check_position(self, diagnostics)) {
        return false;
    }
    self->rest_limit_s = 0;
    self->slicer.ahead_us = 0;
    step_feed_take(&self->feed, 1);
    step_feed_confirm(&self->feed, step_feed_taken(&self->feed));
    return true;
}

static bool send_next(struct ebb *self, struct diagnostics *diagnostics)
{
    size_t count = 0;
    const struct beat *beats = step_feed_peek(&self->feed, &count);
    self->awaited = AWAITS_SETTING;
    if (now_s(self) >= self->status_s + STATUS_INTERVAL_S) {
        return send_status_query(self, diagnostics);
    }
    if (count == 0) {
        return driver_wait(&self->driver, self->status_s + STATUS_INTERVAL_S, diagnostics);
    }
    if (beats[0].kind == BEAT_TICK) {
        return send_move(self, ebb_slice(&self->slicer, beats, count), diagnostics);
    }
    const uint32_t wait_ms = ebb_take_wait(&self->slicer, beats, LONGEST_WAIT_MS);
    if (wait_ms > 0) {
        return send_move(self, (struct ebb_move){.duration_ms = wait_ms}, diagnostics);
    }
    return beats[0].kind == BEAT_REST ? come_to_rest(self, diagnostics)
                                      : send_pen(self, beats, count, diagnostics);
}

static bool take_reply(struct ebb *self, struct diagnostics *diagnostics)
{
    const enum awaited awaited = self->awaited;
    self->awaited = AWAITS_SETTING;
    if (awaited == AWAITS_QUEUEING) {
        self->beats_after[self->queued_count++ % HISTORY_SLOTS] = step_feed_taken(&self->feed);
    }
    return awaited != AWAITS_STATUS || take_status(self, diagnostics);
}

static bool ebb_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    const bool is_well = (self->line.is_waiting || send_next(self, diagnostics)) &&
                         (!self->line.is_waiting || ebb_line_listen(&self->line, diagnostics)) &&
                         (self->line.is_waiting || take_reply(self, diagnostics));
    self->is_out_of_step |= !is_well && diagnostics->failure != FAILURE_INTERRUPTED;
    return is_well;
}

/* The board can only stop dead, so the ramp down is sent as more moves. */
static bool ramp_down(struct ebb *self, struct diagnostics *diagnostics)
{
    bool is_well = step_feed_brake(&self->feed, diagnostics);
    size_t count = 0;
    self->slicer.ahead_us = 0;
    while (is_well && step_feed_peek(&self->feed, &count) != NULL) {
        is_well = ebb_service(&self->driver, diagnostics);
    }
    return is_well;
}

/* After a fault the path may have a gap, so nothing is added to what the board has queued. */
static bool recover(struct ebb *self, struct diagnostics *diagnostics)
{
    unsigned long seen = 0;
    if (!ebb_line_greet(&self->line, diagnostics)) {
        /* A board that cannot be heard may still hear. */
        struct diagnostics unheard = {0};
        (void)ebb_line_send(&self->line, &unheard, "SP,1,0,%" PRIu32, self->settings.servo->pin);
        return false;
    }
    if (!wait_until_idle(self, &seen, diagnostics)) {
        return false;
    }
    self->driver.has_lost_position |= (seen & (STATUS_POWER_LOST | STATUS_LIMIT_HIT)) != 0;
    if (self->queued_count > 0 && !self->driver.has_lost_position) {
        step_feed_confirm(&self->feed, self->beats_after[(self->queued_count - 1) % HISTORY_SLOTS]);
    }
    return configure(self, diagnostics);
}

static bool ebb_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    if (self->fifo_depth == 0) {
        return FAIL_DEVICE(diagnostics, "the controller is not connected");
    }
    struct diagnostics trouble = {0};
    const bool is_at_rest =
        (!self->is_out_of_step && ramp_down(self, &trouble)) || recover(self, diagnostics);
    step_feed_clear(&self->feed);
    self->queued_count = 0;
    self->slicer.ahead_us = 0;
    self->rest_limit_s = 0;
    self->awaited = AWAITS_SETTING;
    self->servo_positions[0] = self->servo_positions[1] = 0;
    self->is_out_of_step = !is_at_rest;
    return is_at_rest;
}

static bool ebb_set_position(struct driver *driver, struct position position_mm,
                             struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    if (!point_equal(position_mm.xy, (struct point){0, 0})) {
        return FAIL(diagnostics, "an EBB can only be told that it is at the origin");
    }
    return switch_motors(self, self->settings.microstep_mode, diagnostics);
}

static bool ebb_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    (void)all;
    return switch_motors(ebb_of(driver), 0, diagnostics);
}

static void ebb_release(struct driver *driver)
{
    step_feed_free(&ebb_of(driver)->feed);
}

const struct driver_type ebb_driver = {
    .controller = CONTROLLER_EBB,
    .size = sizeof(struct ebb),
    .takes_steps = true,
    .connect = ebb_connect,
    .send = ebb_send,
    .sync = ebb_sync,
    .has_room = ebb_has_room,
    .service = ebb_service,
    .brake = ebb_brake,
    .read_position = ebb_read_position,
    .set_position = ebb_set_position,
    .release_motors = ebb_release_motors,
    .release = ebb_release,
};
