/* Feeds beats to an EBB, one command at a time, and follows what it has executed. */
#include <inttypes.h>

#include "device/driver/ebb/board.h"

/* An OK only says that a command is queued. It is over once the queue cannot still hold it, and it
 * only counts when a later status shows that nothing has cut it short. */
static bool take_status(struct ebb *self, struct diagnostics *diagnostics)
{
    unsigned long status = 0;
    if (!ebb_parse_status(self, &status, diagnostics)) {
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
    if (!ebb_read_counters(self, &motors, diagnostics)) {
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
            self->rest_limit_s > 0 ? self->rest_limit_s : ebb_now_s(self) + REST_LIMIT_S;
        return (ebb_now_s(self) < self->rest_limit_s ||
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
    if (ebb_now_s(self) >= self->status_s + STATUS_INTERVAL_S) {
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

bool ebb_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    const bool is_well = (self->line.is_waiting || send_next(self, diagnostics)) &&
                         (!self->line.is_waiting || ebb_line_listen(&self->line, diagnostics)) &&
                         (self->line.is_waiting || take_reply(self, diagnostics));
    self->is_out_of_step |= !is_well && diagnostics->failure != FAILURE_INTERRUPTED;
    return is_well;
}
