#include "device/driver/grbl/connect.h"

#include <stdio.h>

#include "device/driver/grbl/coordinates.h"
#include "device/driver/grbl/reset.h"

#define BOOTLOADER_S 2.5    /* an Arduino restarts when its port opens, and must be left alone */
#define LONGEST_BOOT_S 15.0 /* an ESP32 that looks for its network first */
#define ANSWER_S 0.5        /* for a controller that is awake */

/* Every firmware starts without a feed rate, and shows the last one that it was given. This one is
 * slow, and three inches a minute. */
#define MARK_LINE "G21 G94 F76.2"
#define MARK_MM_MINUTE 76.2

enum {
    MOST_ATTEMPTS = 5,
    MOTORS_STAY_ON = 255,
    PLANNER_BLOCKS_0_9 = 18
};

/* How an earlier host has left the controller. */
struct leftovers {
    enum grbl_state state;
    bool was_deaf;
    bool has_offset;
    struct position offset; /* in the unit of reports, which is not yet known */
};

static double now_s(const struct grbl *grbl)
{
    return link_now_s(grbl->driver.link);
}

/* Some boards restart and greet, some do neither, and after a limit switch GRBL is deaf to all but
 * a reset. */
static bool find_controller(struct grbl *grbl, struct leftovers *found,
                            struct diagnostics *diagnostics)
{
    struct link *link = grbl->driver.link;
    const double start_s = now_s(grbl);
    while (grbl->report_count == 0 && now_s(grbl) < start_s + LONGEST_BOOT_S) {
        const double waited_s = now_s(grbl) - start_s;
        const bool resets = !found->was_deaf && waited_s > BOOTLOADER_S + 2 * ANSWER_S;
        found->was_deaf |= resets;
        if (!link_send_text(link, resets ? GRBL_RESET : GRBL_QUERY, diagnostics) ||
            !grbl_attend(grbl, ANSWER_S, &grbl->report_count, diagnostics)) {
            return false;
        }
        if (grbl->report_count == 0 && grbl->greeting_count == 0 &&
            !grbl_attend(grbl, start_s + BOOTLOADER_S - now_s(grbl), &grbl->greeting_count,
                         diagnostics)) {
            return false;
        }
    }
    found->state = grbl->report.state;
    return grbl->report_count > 0 ||
           FAIL_DEVICE(diagnostics,
                       "no GRBL controller answers at %u baud; check the port, the power and the "
                       "machine's profile",
                       (unsigned)grbl->driver.machine->serial.baud);
}

static bool is_at_rest(const struct grbl *grbl)
{
    return grbl->report.state == GRBL_IDLE || grbl->report.state == GRBL_ALARM;
}

/* An earlier host may have left unanswered lines and half a line. A bare line end would run that
 * half, whereas "$G" spoils it, and the answer to "$G" marks the end of the old replies. It also
 * clears grblHAL's last error. */
static bool get_in_step(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const double deadline_s = now_s(grbl) + 2 * ANSWER_S;
    grbl->answers.has_modes = false;
    grbl->is_asking = true;
    bool is_well = link_send_text(grbl->driver.link, "$G\n", diagnostics);
    while (is_well && !grbl->answers.has_modes && now_s(grbl) < deadline_s) {
        is_well = grbl_service(&grbl->driver, diagnostics);
    }
    grbl->is_asking = false;
    return is_well && grbl_attend(grbl, GRBL_BRAKING_QUERY_S, NULL, diagnostics) &&
           grbl_await_report(grbl, diagnostics);
}

static bool stop_leftovers(struct grbl *grbl, struct leftovers *found,
                           struct diagnostics *diagnostics)
{
    if (!grbl_hold_still(grbl, diagnostics)) {
        return false;
    }
    if (grbl->report.state != GRBL_HOMING && !found->has_offset) {
        if (!grbl_read_reports(grbl, diagnostics)) {
            return false;
        }
        found->has_offset = grbl->report.has_offset;
        found->offset = grbl->report.offset;
    }
    return grbl_reset_at_rest(grbl, diagnostics);
}

/* After a limit switch, grblHAL and FluidNC answer but do nothing more until they are reset. */
static bool take_over(struct grbl *grbl, struct leftovers *found, struct diagnostics *diagnostics)
{
    const bool may_stop = !grbl->driver.only_looks;
    if (may_stop && found->state == GRBL_ALARM && !found->was_deaf &&
        !grbl_soft_reset(grbl, diagnostics)) {
        return false;
    }
    for (size_t attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (!is_at_rest(grbl) && !may_stop) {
            return true;
        }
        if ((!is_at_rest(grbl) && !stop_leftovers(grbl, found, diagnostics)) ||
            !get_in_step(grbl, diagnostics)) {
            return false;
        }
        if (grbl->answers.has_modes && is_at_rest(grbl)) {
            return true;
        }
    }
    return is_at_rest(grbl)
               ? FAIL_DEVICE(diagnostics,
                             "the controller reports its position but does not answer "
                             "\"$G\"; switch it off and on, and check that it runs GRBL")
               : FAIL_DEVICE(diagnostics, "the controller stays busy; is its safety door open?");
}

static bool read_settings(struct grbl *grbl, struct diagnostics *diagnostics)
{
    return grbl_ask(grbl, "$I", diagnostics) && grbl_ask(grbl, "$$", diagnostics) &&
           (grbl->answers.family != GRBL_FLUIDNC ||
            grbl_ask_if_known(grbl, "$/stepping/idle_ms", diagnostics));
}

static void describe(struct grbl *grbl)
{
    static const char *const families[] = {[GRBL_PLAIN] = "GRBL",
                                           [GRBL_VERSION_0_9] = "GRBL",
                                           [GRBL_HAL] = "grblHAL",
                                           [GRBL_FLUIDNC] = "FluidNC"};
    static const char *const states[] = {
        [GRBL_IDLE] = "idle",           [GRBL_RUN] = "moving",
        [GRBL_BRAKING] = "braking",     [GRBL_HELD] = "holding",
        [GRBL_HOMING] = "homing",       [GRBL_ALARM] = "locked by an alarm",
        [GRBL_CHECK] = "in check mode", [GRBL_SLEEP] = "asleep"};
    struct controller_facts *facts = &grbl->driver.facts;
    const char *version = grbl->answers.version;
    (void)snprintf(facts->firmware, FACT_CAPACITY, "%s%s%s", families[grbl->answers.family],
                   version[0] != '\0' ? " " : "", version);
    (void)snprintf(facts->state, FACT_CAPACITY, "%s", states[grbl->report.state]);
    (void)snprintf(facts->power, FACT_CAPACITY, "%s",
                   facts->has_released_motors ? "motors released"
                   : !is_at_rest(grbl)        ? ""
                   : facts->holds_motors      ? "motors stay on when idle"
                                              : "motors let go when idle");
    if (grbl->answers.family != GRBL_VERSION_0_9) {
        (void)snprintf(facts->switches, FACT_CAPACITY, "%s closed",
                       grbl->report.pins[0] != '\0' ? grbl->report.pins : "none");
    }
}

static void note_past(struct grbl *grbl, const struct leftovers *found, double feed)
{
    struct driver *driver = &grbl->driver;
    struct controller_facts *facts = &driver->facts;
    const bool was_busy = found->state != GRBL_IDLE && found->state != GRBL_ALARM;
    const bool is_marked = fabs(feed * grbl_unit_mm(grbl) - MARK_MM_MINUTE) < 1;
    /* Being busy shows nothing: a host that hears a restart tells the controller to hold. */
    facts->past = found->state == GRBL_SLEEP || is_marked || !grbl_is_at_own_zero(grbl)
                      ? PAST_IN_USE
                      : PAST_SWITCHED_ON;
    facts->has_released_motors = found->state == GRBL_SLEEP;
    facts->holds_motors =
        grbl->settings.values[GRBL_IDLE_DELAY] == MOTORS_STAY_ON || grbl->answers.never_idles;
    /* An alarm that a reset has ended was one all the same. */
    driver->has_lost_position |= driver->is_locked
                                     ? found->was_deaf || (was_busy && found->state != GRBL_SLEEP)
                                     : found->state == GRBL_ALARM;
}

/* A controller that is busy takes no questions, and its reports may be in either unit. */
static bool look_at_busy(struct grbl *grbl, const struct leftovers *found,
                         struct diagnostics *diagnostics)
{
    if (!grbl_read_reports(grbl, diagnostics)) {
        return false;
    }
    note_past(grbl, found, 0);
    describe(grbl);
    return true;
}

bool grbl_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const struct machine *machine = driver->machine;
    struct leftovers found = {0};
    grbl->queue.driver = driver;
    if (!gcode_queue_open(&grbl->queue, diagnostics) ||
        !find_controller(grbl, &found, diagnostics) || !take_over(grbl, &found, diagnostics)) {
        return false;
    }
    if (!is_at_rest(grbl)) {
        return look_at_busy(grbl, &found, diagnostics);
    }
    const double feed = grbl->answers.feed;
    if (!read_settings(grbl, diagnostics) || !grbl_read_position(driver, diagnostics)) {
        return false;
    }
    note_past(grbl, &found, feed);
    describe(grbl);
    grbl->planner_blocks = grbl->answers.planner_blocks > 0           ? grbl->answers.planner_blocks
                           : grbl->report.free_blocks > 0             ? grbl->report.free_blocks
                           : grbl->answers.family == GRBL_VERSION_0_9 ? PLANNER_BLOCKS_0_9
                                                                      : machine->queue;
    /* A reset switches the spindle output off, which sends a servo to its low end. */
    driver->brake_drops_pen =
        machine->pen.lift == LIFT_GCODE ||
        (machine->pen.lift == LIFT_SERVO && machine->pen.down < machine->pen.up);
    grbl->phase = GRBL_STREAMING;
    if (!driver->only_looks) {
        grbl_check_settings(&grbl->settings, machine, diagnostics);
    }
    return !found.has_offset || driver->is_locked ||
           grbl_restore_offset(grbl, grbl_position_mm(grbl, found.offset), diagnostics);
}

bool grbl_leave_mark(struct driver *driver, struct diagnostics *diagnostics)
{
    return driver->is_locked ||
           gcode_queue_run(&((struct grbl *)driver)->queue, MARK_LINE, diagnostics);
}
