#include "device/driver/ebb/ebb.h"

#include <inttypes.h>
#include <stdio.h>

#include "device/driver/ebb/homing.h"
#include "device/driver/ebb/motors.h"
#include "device/driver/ebb/stream.h"

static const char *power_text(const struct ebb *self)
{
    if (self->supply < self->settings.servo->least_supply) {
        return self->supply < LOST_SUPPLY ? "off, without a supply" : "too low a supply";
    }
    if (!self->motors_are_on) {
        return "off";
    }
    return (self->alarms & STATUS_POWER_LOST) != 0 ? "on, but the supply has been away" : "on";
}

/* Only the limit flag tells of a switch: the NextDraw's is on the pin of the AxiDraw's servo. */
static void describe(struct ebb *self)
{
    struct controller_facts *facts = &self->driver.facts;
    const uint32_t version = self->line.version;
    const bool is_at_limit = (self->alarms & STATUS_LIMIT_HIT) != 0;
    (void)snprintf(facts->firmware, FACT_CAPACITY, "EBB %" PRIu32 ".%" PRIu32 ".%" PRIu32,
                   version / 10000, version / 100 % 100, version % 100);
    (void)snprintf(facts->state, FACT_CAPACITY, "%s",
                   is_at_limit     ? "stopped by a limit switch"
                   : self->is_busy ? "moving"
                                   : "idle");
    (void)snprintf(facts->power, FACT_CAPACITY, "%s", power_text(self));
}

/* The board can only stop dead, so what an earlier host has queued is left to run out. */
static bool ebb_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    self->line.driver = self->feed.driver = driver;
    if (!ebb_settings_of(driver->machine, &self->settings, diagnostics) ||
        !ebb_greet(self, diagnostics) ||
        !(driver->only_looks || ebb_wait_until_idle(self, diagnostics)) ||
        !ebb_survey_motors(self, diagnostics)) {
        return false;
    }
    describe(self);
    self->alarms = 0;
    self->is_connected = !driver->only_looks && ebb_configure(self, diagnostics);
    return driver->only_looks || self->is_connected;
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

static bool send_pen_up(struct ebb *self, struct diagnostics *diagnostics)
{
    return ebb_line_send(&self->line, diagnostics, "SP,1,0,%" PRIu32, self->settings.servo->pin);
}

/* If the supply came back, the queue would draw on from the wrong place. The servo has no power
 * either, and rises when it does. */
static bool halt_without_power(struct ebb *self, struct diagnostics *diagnostics)
{
    return (self->alarms & STATUS_POWER_LOST) == 0 ||
           (ebb_ask(self, diagnostics, "ES") && send_pen_up(self, diagnostics));
}

/* A search for the switch can last half a minute, and is slow enough to be stopped dead. */
static bool halt_homing(struct ebb *self, struct diagnostics *diagnostics)
{
    if (!self->is_homing) {
        return true;
    }
    self->is_homing = false;
    return ebb_ask(self, diagnostics, "ES") && ebb_ask(self, diagnostics, "CU,51,0");
}

/* After a fault the path may have a gap, so nothing is added to what the board has queued. */
static bool recover(struct ebb *self, struct diagnostics *diagnostics)
{
    if (!ebb_greet(self, diagnostics)) {
        /* A board that cannot be heard may still hear. */
        struct diagnostics unheard = {0};
        (void)send_pen_up(self, &unheard);
        return false;
    }
    bool has_run_true = false;
    if (!halt_homing(self, diagnostics) || !halt_without_power(self, diagnostics) ||
        !ebb_wait_until_idle(self, diagnostics) ||
        !ebb_settle_alarms(self, &has_run_true, diagnostics)) {
        return false;
    }
    if (has_run_true) {
        step_feed_confirm(&self->feed, ebb_queue_done_beats(&self->queue));
    }
    return ebb_configure(self, diagnostics);
}

static bool ebb_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    if (!self->is_connected) {
        return FAIL_DEVICE(diagnostics, "the controller is not connected");
    }
    const bool had_lost_position = driver->has_lost_position;
    struct diagnostics trouble = {0};
    const bool is_at_rest = (!self->is_out_of_step && !self->is_homing && self->alarms == 0 &&
                             ramp_down(self, &trouble)) ||
                            recover(self, diagnostics);
    ebb_clear_stream(self);
    self->is_out_of_step = !is_at_rest;
    if (driver->has_lost_position && !had_lost_position && trouble.failure == FAILURE_DEVICE) {
        warn_at(diagnostics, NO_PLACE, "%s", trouble.message);
    }
    return is_at_rest;
}

static bool ebb_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    return ebb_wait_until_idle(self, diagnostics) && ebb_read_supply(self, diagnostics) &&
           ebb_check_alarms(self, diagnostics) && ebb_check_counters(self, diagnostics);
}

static bool ebb_write_profile(struct driver *driver, struct writer *writer,
                              struct diagnostics *diagnostics)
{
    writer_text(
        writer,
        "# The board cannot tell which machine it drives. For another size extend axidraw-a3,\n"
        "# axidraw-minikit, axidraw-se-a1 or axidraw-se-a2 instead.\n");
    if (ebb_is_third_generation(ebb_of(driver))) {
        writer_text(
            writer,
            "# This firmware is also the NextDraw's, whose pen lift takes other pulses: for one\n"
            "# of those extend nextdraw-8511, nextdraw-1117 or nextdraw-2234.\n");
    }
    writer_text(writer, "extends: axidraw-v3\n"
                        "# Pen heights are in percent. Check them with \"inkstep pen test\".\n"
                        "# pen: {up: 60, down: 30}\n");
    return writer_check(writer, diagnostics);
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
    .home = ebb_home,
    .release_motors = ebb_release_motors,
    .write_profile = ebb_write_profile,
    .release = ebb_release,
};
