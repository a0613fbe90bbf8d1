#include "device/driver/grbl/grbl.h"

#include <stdio.h>

#include "device/driver/grbl/stream.h"
#include "motion/position.h"

#define BOOTLOADER_S 2.5    /* an Arduino restarts when its port opens, and must be left alone */
#define LONGEST_BOOT_S 15.0 /* an ESP32 that looks for its network first */
#define ANSWER_S 0.5        /* for a controller that is awake */
#define LONGEST_RESET_S 3.0 /* until the greeting */
#define LONGEST_BRAKING_S 30.0
#define BRAKING_QUERY_S 0.1
#define SAME_OFFSET_MM 0.002

enum {
    MOST_ATTEMPTS = 5,
    REPORTS_PER_OFFSET = 32,
    PLANNER_BLOCKS_0_9 = 18,
    MOTORS_STAY_ON = 255,
    FIRST_WORK_SYSTEM = 54
};

static double now_s(const struct grbl *grbl)
{
    return link_now_s(grbl->driver.link);
}

/* Serves the link without asking for reports. */
static bool attend(struct grbl *grbl, double duration_s, const uint64_t *count,
                   struct diagnostics *diagnostics)
{
    grbl->query_s = now_s(grbl) + duration_s;
    grbl->awaits_report = false;
    return driver_serve(&grbl->driver, duration_s, count, diagnostics);
}

static bool soft_reset(struct grbl *grbl, struct diagnostics *diagnostics)
{
    grbl_forget(grbl);
    ledger_cancel_from(&grbl->driver.ledger, 1);
    gcode_state_reset(&grbl->queue.state);
    grbl->report.has_offset = false;
    grbl->driver.is_held = false;
    const enum grbl_phase phase = grbl->phase;
    grbl->phase = GRBL_CONNECTING;
    const bool is_well = link_send_text(grbl->driver.link, GRBL_RESET, diagnostics) &&
                         attend(grbl, LONGEST_RESET_S, &grbl->greeting_count, diagnostics);
    grbl->phase = phase == GRBL_STOPPING ? GRBL_STREAMING : phase;
    return is_well;
}

/* A reset keeps the position only once braking is over. */
static bool hold_still(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const double deadline_s = now_s(grbl) + LONGEST_BRAKING_S;
    size_t idle_reports = 0;
    while (now_s(grbl) < deadline_s) {
        if (!link_send_text(grbl->driver.link, GRBL_HOLD, diagnostics) ||
            !attend(grbl, BRAKING_QUERY_S, NULL, diagnostics) ||
            !grbl_await_report(grbl, diagnostics)) {
            return false;
        }
        const enum grbl_state state = grbl->report.state;
        idle_reports = state == GRBL_IDLE ? idle_reports + 1 : 0;
        if (state == GRBL_HELD || state >= GRBL_HOMING || idle_reports > 1) {
            return true;
        }
    }
    return FAIL_DEVICE(diagnostics, "the controller does not come to rest");
}

/* Reports have no checksum, and moves are based on this one, so two in a row must agree. */
static bool grbl_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    bool is_steady = false;
    for (size_t count = 0; count < REPORTS_PER_OFFSET &&
                           !(is_steady && (grbl->report.has_offset || grbl->is_version_0_9));
         count++) {
        const struct position before_mm = driver->position_mm;
        if (!grbl_await_report(grbl, diagnostics)) {
            return false;
        }
        is_steady = count > 0 && position_distance(before_mm, driver->position_mm) == 0;
    }
    if (!is_steady) {
        return FAIL_DEVICE(diagnostics,
                           "the controller's position keeps changing while it should be at rest");
    }
    return grbl->report.has_offset || !grbl->report.has_machine_position ||
           FAIL_DEVICE(
               diagnostics,
               "the controller does not report its work position; on GRBL 0.9 that needs $10=3");
}

/* Some boards restart and greet, some do neither, and after a limit switch GRBL is deaf to all but
 * a reset. */
static bool find_controller(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct link *link = grbl->driver.link;
    const double start_s = now_s(grbl);
    bool has_reset = false;
    while (grbl->report_count == 0 && now_s(grbl) < start_s + LONGEST_BOOT_S) {
        const double waited_s = now_s(grbl) - start_s;
        const bool resets = !has_reset && waited_s > BOOTLOADER_S + 2 * ANSWER_S;
        has_reset |= resets;
        if (!link_send_text(link, resets ? GRBL_RESET : GRBL_QUERY, diagnostics) ||
            !attend(grbl, ANSWER_S, &grbl->report_count, diagnostics)) {
            return false;
        }
        if (grbl->report_count == 0 && grbl->greeting_count == 0 &&
            !attend(grbl, start_s + BOOTLOADER_S - now_s(grbl), &grbl->greeting_count,
                    diagnostics)) {
            return false;
        }
    }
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

/* An earlier host may have left moves, unanswered lines and half a line. A bare line end would
 * run that half, whereas "$G" spoils it, and the answer to "$G" marks the end of the old replies.
 * It also clears grblHAL's last error. */
static bool take_over(struct grbl *grbl, struct diagnostics *diagnostics)
{
    for (size_t attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (!is_at_rest(grbl) &&
            (!hold_still(grbl, diagnostics) || !soft_reset(grbl, diagnostics))) {
            return false;
        }
        grbl->has_modes = false;
        const double deadline_s = now_s(grbl) + 2 * ANSWER_S;
        bool is_well = link_send_text(grbl->driver.link, "$G\n", diagnostics);
        while (is_well && !grbl->has_modes && now_s(grbl) < deadline_s) {
            is_well = grbl_service(&grbl->driver, diagnostics);
        }
        if (!is_well || !attend(grbl, BRAKING_QUERY_S, NULL, diagnostics) ||
            !grbl_await_report(grbl, diagnostics)) {
            return false;
        }
        if (grbl->has_modes && is_at_rest(grbl)) {
            return true;
        }
    }
    return FAIL_DEVICE(diagnostics, "the controller stays busy; is its safety door open?");
}

static bool grbl_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const struct machine *machine = driver->machine;
    grbl->queue.driver = driver;
    if (!gcode_queue_open(&grbl->queue, diagnostics) || !find_controller(grbl, diagnostics) ||
        !take_over(grbl, diagnostics) || !gcode_queue_run(&grbl->queue, "$I", diagnostics) ||
        !gcode_queue_run(&grbl->queue, "$$", diagnostics) ||
        !grbl_read_position(driver, diagnostics)) {
        return false;
    }
    grbl->has_settings = true;
    grbl_check_settings(&grbl->settings, machine, diagnostics);
    if (grbl->planner_blocks == 0) {
        grbl->planner_blocks = grbl->report.free_blocks > 0 ? grbl->report.free_blocks
                               : grbl->is_version_0_9       ? PLANNER_BLOCKS_0_9
                                                            : machine->queue;
    }
    const struct position own_mm = position_add(driver->position_mm, driver->offset_mm);
    driver->facts.past = position_length(own_mm) > 0 ? PAST_IN_USE : PAST_SWITCHED_ON;
    /* A reset switches the spindle output off, which sends a servo to its low end. */
    driver->brake_drops_pen =
        machine->pen.lift == LIFT_GCODE ||
        (machine->pen.lift == LIFT_SERVO && machine->pen.down < machine->pen.up);
    grbl->phase = GRBL_STREAMING;
    return true;
}

static bool grbl_send(struct driver *driver, const struct plot_item *item,
                      struct diagnostics *diagnostics)
{
    return gcode_queue_add_item(&((struct grbl *)driver)->queue, item, diagnostics);
}

/* FluidNC does not wait for a dwell of no time. */
static bool grbl_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    return gcode_queue_add_text(&((struct grbl *)driver)->queue, "G4 P0.01",
                                ledger_last_ticket(&driver->ledger), diagnostics);
}

static bool grbl_has_room(const struct driver *driver)
{
    const struct gcode_queue *queue = &((const struct grbl *)driver)->queue;
    return queue->sent_count == queue->lines.count;
}

static bool grbl_hold(struct driver *driver, bool is_held, struct diagnostics *diagnostics)
{
    driver->is_held = driver->is_held && is_held;
    return link_send_text(driver->link, is_held ? GRBL_HOLD : GRBL_CONTINUE, diagnostics);
}

static bool grbl_unlock(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    return (grbl->report.state != GRBL_SLEEP || soft_reset(grbl, diagnostics)) &&
           gcode_queue_run(&grbl->queue, "$X", diagnostics) &&
           grbl_read_position(driver, diagnostics);
}

static bool grbl_set_position(struct driver *driver, struct new_origin origin,
                              struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    char text[QUEUED_LINE_CAPACITY];
    gcode_format_axes(text, "G92", origin.axes, origin.position_mm);
    if (!gcode_queue_run(&grbl->queue, "G21", diagnostics) ||
        !gcode_queue_run(&grbl->queue, text, diagnostics)) {
        return false;
    }
    grbl->report.has_offset = false;
    return grbl_read_position(driver, diagnostics);
}

/* A reset drops the choice of coordinate system, and any origin set by G92. */
static bool restore_coordinates(struct grbl *grbl, uint32_t work_system,
                                struct position position_mm, struct diagnostics *diagnostics)
{
    char text[QUEUED_LINE_CAPACITY];
    (void)snprintf(text, sizeof text, "G%u", (unsigned)(FIRST_WORK_SYSTEM + work_system));
    if (!grbl_read_position(&grbl->driver, diagnostics)) {
        return false;
    }
    if (grbl->driver.is_locked) {
        return FAIL_DEVICE(diagnostics, "the controller has locked itself with an alarm");
    }
    return gcode_queue_run(&grbl->queue, text, diagnostics) &&
           grbl_read_position(&grbl->driver, diagnostics) &&
           (position_distance(grbl->driver.position_mm, position_mm) < SAME_OFFSET_MM ||
            grbl_set_position(&grbl->driver,
                              (struct new_origin){AXES_ALL, .position_mm = position_mm},
                              diagnostics));
}

static bool grbl_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    /* A homing cycle heeds nothing but a reset. */
    grbl->driver.has_lost_position |=
        grbl->queue.sent_count > 0 && grbl->queue.lines.items[0].is_homing;
    grbl->phase = GRBL_STOPPING;
    grbl->progress_s = now_s(grbl);
    if (driver->has_lost_position || !hold_still(grbl, diagnostics) ||
        !grbl_read_position(driver, diagnostics)) {
        /* The queue must not run on and a spindle must not stay on. A controller that hears but
         * does not answer has had time to brake. */
        if (!driver->link->is_lost) {
            (void)soft_reset(grbl, diagnostics);
        }
        return FAIL_DEVICE(diagnostics, "the controller has lost its position");
    }
    const uint32_t work_system = grbl->work_system;
    const struct position position_mm = driver->position_mm;
    return soft_reset(grbl, diagnostics) &&
           restore_coordinates(grbl, work_system, position_mm, diagnostics);
}

static bool grbl_home(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    if ((grbl->report.state == GRBL_SLEEP && !soft_reset(grbl, diagnostics)) ||
        !gcode_queue_run(&grbl->queue, "$H", diagnostics) ||
        !grbl_read_position(driver, diagnostics)) {
        return false;
    }
    const struct point position_mm = driver->position_mm.xy;
    if (point_length(driver->offset_mm.xy) == 0 && lesser(position_mm.x, position_mm.y) < 0) {
        return FAIL_DEVICE(diagnostics,
                           "homing ends at X%g Y%g, outside the profile's travel; put the carriage "
                           "at the machine's origin corner, and store that once with \"G10 L20 P1 "
                           "X0 Y0\"",
                           position_mm.x, position_mm.y);
    }
    return true;
}

/* Otherwise the controller has let go by itself. */
static bool grbl_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    (void)all;
    if (grbl->settings.values[GRBL_IDLE_DELAY] != MOTORS_STAY_ON) {
        return true;
    }
    if (grbl->is_version_0_9) {
        warn_at(diagnostics, NO_PLACE, "GRBL 0.9 cannot release its motors while $1 is 255");
        return true;
    }
    return gcode_queue_run(&grbl->queue, "$SLP", diagnostics) &&
           attend(grbl, BRAKING_QUERY_S, NULL, diagnostics) && grbl_await_report(grbl, diagnostics);
}

static void grbl_release(struct driver *driver)
{
    gcode_queue_free(&((struct grbl *)driver)->queue);
}

const struct driver_type grbl_driver = {
    .controller = CONTROLLER_GRBL,
    .size = sizeof(struct grbl),
    .connect = grbl_connect,
    .send = grbl_send,
    .sync = grbl_sync,
    .has_room = grbl_has_room,
    .service = grbl_service,
    .brake = grbl_brake,
    .hold = grbl_hold,
    .read_position = grbl_read_position,
    .set_position = grbl_set_position,
    .home = grbl_home,
    .unlock = grbl_unlock,
    .release_motors = grbl_release_motors,
    .release = grbl_release,
};
