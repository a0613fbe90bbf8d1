#include "device/driver/ebb/motors.h"

#include <inttypes.h>

enum {
    MARK_IN_USE = 0x1A4B5700, /* an arbitrary number, to which the next two are added */
    MARK_HELD = 1,            /* the motors were left on */
    MARK_RELEASED = 2,        /* or let go, and nobody has said since where the carriage is */

    /* Where the NextDraw software keeps that the counters count from its home, and that the supply
     * has been there all along. */
    VENDOR_HOMED_SLOT = 12,
    VENDOR_POWER_SLOT = 13,
};

/* The pins of the stepper drivers, which every firmware can read, also while the motors are off. */
enum {
    PIN_DISABLE_1,
    PIN_DISABLE_2,
    PIN_MODE_1,
    PIN_MODE_2,
    PIN_MODE_3,
    PIN_COUNT
};

static const char *const pin_names[PIN_COUNT] = {"E,0", "C,1", "E,2", "E,1", "A,6"};

static bool read_pins(struct ebb *self, struct diagnostics *diagnostics)
{
    int64_t levels[PIN_COUNT];
    for (size_t pin = 0; pin < PIN_COUNT; pin++) {
        if (!ebb_ask(self, diagnostics, "PI,%s", pin_names[pin]) ||
            !ebb_line_numbers(&self->line, 10, &levels[pin], 1, diagnostics)) {
            return false;
        }
    }
    self->motors_are_on = levels[PIN_DISABLE_1] == 0 && levels[PIN_DISABLE_2] == 0;
    self->microsteps = (levels[PIN_MODE_1] != 0 ? 2U : 1U) * (levels[PIN_MODE_2] != 0 ? 4U : 1U) *
                       (levels[PIN_MODE_3] != 0 ? 2U : 1U);
    return true;
}

static void report_position(struct ebb *self)
{
    struct driver *driver = &self->driver;
    const struct motor_frame frame = motor_frame_of(driver->machine);
    driver->offset_mm = motor_frame_position(&frame, self->origin);
    driver->position_mm =
        position_subtract(motor_frame_position(&frame, self->expected), driver->offset_mm);
}

/* Whatever they show is what is expected from here on. */
static bool read_counters(struct ebb *self, struct diagnostics *diagnostics)
{
    int64_t counters[EBB_MOTORS];
    if (!ebb_ask(self, diagnostics, "QS") ||
        !ebb_line_numbers(&self->line, 10, counters, EBB_MOTORS, diagnostics)) {
        return false;
    }
    if (llabs(counters[0]) > STEP_FEED_REACH || llabs(counters[1]) > STEP_FEED_REACH) {
        return FAIL_DEVICE(diagnostics,
                           "the controller counts %s steps, which is beyond any bed; "
                           "switch it off and on",
                           self->line.data);
    }
    self->expected = (struct motor_position){{(int32_t)counters[0], (int32_t)counters[1], 0}};
    report_position(self);
    return true;
}

static bool read_mark(struct ebb *self, uint32_t *mark, struct diagnostics *diagnostics)
{
    int64_t number = 0;
    const bool is_read = ebb_ask(self, diagnostics, "QN") &&
                         ebb_line_numbers(&self->line, 10, &number, 1, diagnostics);
    *mark = (uint32_t)number;
    return is_read;
}

static bool write_mark(struct ebb *self, uint32_t flags, struct diagnostics *diagnostics)
{
    const uint32_t mark = MARK_IN_USE | flags;
    if (mark != self->mark && !ebb_ask(self, diagnostics, "SN,%" PRIu32, mark)) {
        return false;
    }
    self->mark = mark;
    return true;
}

static bool clear_vendor_slot(struct ebb *self, int slot, struct diagnostics *diagnostics)
{
    return !ebb_is_third_generation(self) || ebb_ask(self, diagnostics, "SL,0,%d", slot);
}

bool ebb_mark_as_released(struct ebb *self, struct diagnostics *diagnostics)
{
    self->driver.facts.holds_motors = false;
    return write_mark(self, MARK_RELEASED, diagnostics) &&
           clear_vendor_slot(self, VENDOR_HOMED_SLOT, diagnostics);
}

/* Reading the board's flag has cleared it, so the news is passed on to the vendor's software. */
static bool pass_on_power_loss(struct ebb *self, struct diagnostics *diagnostics)
{
    return (self->alarms & STATUS_POWER_LOST) == 0 ||
           (clear_vendor_slot(self, VENDOR_HOMED_SLOT, diagnostics) &&
            clear_vendor_slot(self, VENDOR_POWER_SLOT, diagnostics));
}

/* Changing the size of a step clears the counters. That is done now, and becomes an offset, so
 * that the position does not jump in the middle of a command. */
static bool convert_counters(struct ebb *self, struct diagnostics *diagnostics)
{
    const double ratio = (double)self->settings.microsteps / self->microsteps;
    const bool clears = !self->driver.only_looks;
    for (int motor = 0; motor < EBB_MOTORS; motor++) {
        const int32_t steps = (int32_t)lround(self->expected.steps[motor] * ratio);
        self->origin.steps[motor] = clears ? -steps : 0;
        self->expected.steps[motor] = clears ? 0 : steps;
    }
    report_position(self);
    return !clears || (ebb_ask(self, diagnostics, "CS") &&
                       clear_vendor_slot(self, VENDOR_HOMED_SLOT, diagnostics));
}

static void judge_past(struct ebb *self)
{
    struct controller_facts *facts = &self->driver.facts;
    const bool is_marked = (self->mark & ~(uint32_t)(MARK_HELD | MARK_RELEASED)) == MARK_IN_USE;
    const bool has_moved = self->expected.steps[0] != 0 || self->expected.steps[1] != 0;
    const bool were_held =
        self->motors_are_on || (is_marked ? (self->mark & MARK_HELD) != 0 : has_moved);
    facts->past = is_marked || were_held ? PAST_IN_USE : PAST_SWITCHED_ON;
    facts->holds_motors = self->motors_are_on && (self->alarms & STATUS_POWER_LOST) == 0;
    facts->has_released_motors =
        (were_held && !facts->holds_motors) || (is_marked && (self->mark & MARK_RELEASED) != 0);
    self->driver.has_lost_position = (self->alarms & STATUS_LIMIT_HIT) != 0;
}

/* Even a look must leave a mark if it has used up the board's memory of a loss of power. */
bool ebb_survey_motors(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct controller_facts *facts = &self->driver.facts;
    if (!read_mark(self, &self->mark, diagnostics) || !read_pins(self, diagnostics) ||
        !read_counters(self, diagnostics) || !ebb_read_supply(self, diagnostics) ||
        !ebb_read_status(self, diagnostics)) {
        return false;
    }
    judge_past(self);
    const bool leaves_mark = !self->driver.only_looks || (facts->has_released_motors &&
                                                          (self->alarms & STATUS_POWER_LOST) != 0);
    if (leaves_mark &&
        !(facts->has_released_motors
              ? ebb_mark_as_released(self, diagnostics)
              : write_mark(self, facts->holds_motors ? MARK_HELD : 0, diagnostics))) {
        return false;
    }
    return (!leaves_mark || pass_on_power_loss(self, diagnostics)) &&
           (self->microsteps == self->settings.microsteps || convert_counters(self, diagnostics));
}

bool ebb_check_alarms(struct ebb *self, struct diagnostics *diagnostics)
{
    struct driver *driver = &self->driver;
    if ((self->alarms & STATUS_LIMIT_HIT) != 0) {
        driver->has_lost_position = true;
        return FAIL_DEVICE(diagnostics, "the controller has stopped at a limit switch");
    }
    if (!driver->facts.holds_motors && !self->has_checked_supply) {
        self->alarms = 0;
    }
    driver->has_lost_position |= self->alarms != 0 && driver->facts.holds_motors;
    return self->alarms == 0 ||
           FAIL_DEVICE(diagnostics, "the motors have lost their power; check the power supply");
}

/* USB feeds the board, so without a supply it would take every command and count every step. */
bool ebb_check_supply(struct ebb *self, struct diagnostics *diagnostics)
{
    if (self->has_checked_supply) {
        return true;
    }
    if (!ebb_read_supply(self, diagnostics) || !ebb_read_status(self, diagnostics) ||
        !ebb_check_alarms(self, diagnostics)) {
        return false;
    }
    self->has_checked_supply = self->supply >= self->settings.servo->least_supply;
    return self->has_checked_supply ||
           FAIL_DEVICE(diagnostics, self->supply < LOST_SUPPLY
                                        ? "the motors have no power; plug in the power supply"
                                        : "the power supply's voltage is too low for the motors");
}

/* This also clears the counters. From 2.8 on it waits in the queue. */
static bool switch_on(struct ebb *self, struct diagnostics *diagnostics)
{
    const uint32_t mode = self->settings.microstep_mode;
    if (!ebb_ask(self, diagnostics, "EM,%" PRIu32 ",%" PRIu32, mode, mode)) {
        return false;
    }
    self->microsteps = self->settings.microsteps;
    self->expected = (struct motor_position){{0}};
    return true;
}

/* The move itself switches the motors on, and keeps the counters. */
bool ebb_take_hold(struct ebb *self, struct diagnostics *diagnostics)
{
    self->motors_are_on = self->driver.facts.holds_motors = true;
    return (self->microsteps == self->settings.microsteps || switch_on(self, diagnostics)) &&
           write_mark(self, MARK_HELD, diagnostics);
}

bool ebb_settle_alarms(struct ebb *self, bool *has_run_true, struct diagnostics *diagnostics)
{
    struct driver *driver = &self->driver;
    const uint32_t written = self->mark;
    if (!ebb_pass_time(self, ebb_now_s(self) + SUPPLY_LAG_S, diagnostics) ||
        !ebb_read_supply(self, diagnostics) || !ebb_read_status(self, diagnostics) ||
        !read_mark(self, &self->mark, diagnostics) || !read_pins(self, diagnostics) ||
        !read_counters(self, diagnostics)) {
        return false;
    }
    const bool has_restarted = self->mark == 0 && written != 0;
    const bool is_lost = has_restarted || (self->alarms & STATUS_LIMIT_HIT) != 0 ||
                         (self->alarms != 0 && driver->facts.holds_motors);
    *has_run_true = self->alarms == 0 && !has_restarted;
    driver->has_lost_position |= is_lost;
    driver->facts.holds_motors &= self->motors_are_on;
    const bool is_marked = (!is_lost || ebb_mark_as_released(self, diagnostics)) &&
                           pass_on_power_loss(self, diagnostics);
    self->has_checked_supply = false;
    self->alarms = 0;
    return is_marked;
}

bool ebb_check_counters(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct motor_position sent = self->expected;
    return read_counters(self, diagnostics) &&
           step_feed_check_motors(&self->feed, self->expected, sent, diagnostics);
}

/* The counters can only be cleared, so any other position is kept as an offset. */
bool ebb_set_position(struct driver *driver, struct new_origin origin,
                      struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    struct motor_position motors;
    origin.axes &= AXES_XY;
    if (origin.axes == 0) {
        return true;
    }
    if (!step_feed_locate_origin(&self->feed, origin, &motors, diagnostics)) {
        return false;
    }
    if (origin.axes == AXES_XY && motors.steps[0] == 0 && motors.steps[1] == 0) {
        if (!clear_vendor_slot(self, VENDOR_HOMED_SLOT, diagnostics) ||
            !switch_on(self, diagnostics) || !ebb_read_supply(self, diagnostics) ||
            !ebb_wait_until_idle(self, diagnostics)) {
            return false;
        }
        self->motors_are_on = true;
        driver->facts.holds_motors = self->supply >= LOST_SUPPLY;
        self->alarms &= ~(unsigned)STATUS_POWER_LOST;
    }
    for (int motor = 0; motor < EBB_MOTORS; motor++) {
        self->origin.steps[motor] = self->expected.steps[motor] - motors.steps[motor];
    }
    return write_mark(self, self->motors_are_on ? MARK_HELD : 0, diagnostics) &&
           ebb_check_counters(self, diagnostics);
}

/* By their pins, since EM would clear the counters. */
bool ebb_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    (void)all;
    struct ebb *self = ebb_of(driver);
    self->motors_are_on = self->has_checked_supply = false;
    return ebb_mark_as_released(self, diagnostics) &&
           ebb_ask(self, diagnostics, "PO,%s,1", pin_names[PIN_DISABLE_1]) &&
           ebb_ask(self, diagnostics, "PO,%s,1", pin_names[PIN_DISABLE_2]);
}
