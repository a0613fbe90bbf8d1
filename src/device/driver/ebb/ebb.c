#include "device/driver/ebb/ebb.h"

#include <inttypes.h>

#include "device/driver/ebb/board.h"

static bool ebb_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    return ebb_finish_query(self, diagnostics) &&
           ebb_read_counters(self, &self->expected, diagnostics);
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
    if (!ebb_wait_until_idle(self, &seen, diagnostics) || !ebb_configure(self, diagnostics) ||
        !ebb_read_counters(self, &self->expected, diagnostics)) {
        return false;
    }
    bool is_kept = self->expected.steps[0] != 0 || self->expected.steps[1] != 0;
    if (!ebb_check_motors_held(self, &is_kept, diagnostics)) {
        return false;
    }
    driver->facts.past = is_kept ? PAST_IN_USE : PAST_SWITCHED_ON;
    if (!is_kept) {
        return ebb_switch_motors(self, self->settings.microstep_mode, diagnostics);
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
    if (!ebb_wait_until_idle(self, &seen, diagnostics)) {
        return false;
    }
    self->driver.has_lost_position |= (seen & (STATUS_POWER_LOST | STATUS_LIMIT_HIT)) != 0;
    if (self->queued_count > 0 && !self->driver.has_lost_position) {
        step_feed_confirm(&self->feed, self->beats_after[(self->queued_count - 1) % HISTORY_SLOTS]);
    }
    return ebb_configure(self, diagnostics);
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

static bool ebb_set_position(struct driver *driver, struct new_origin origin,
                             struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    if (!point_equal(origin.position_mm.xy, (struct point){0, 0})) {
        return FAIL(diagnostics, "an EBB can only be told that it is at the origin");
    }
    return ebb_switch_motors(self, self->settings.microstep_mode, diagnostics);
}

static bool ebb_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    (void)all;
    return ebb_switch_motors(ebb_of(driver), 0, diagnostics);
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
