#include "device/driver/grbl/grbl.h"

#include "device/driver/grbl/connect.h"
#include "device/driver/grbl/coordinates.h"
#include "device/driver/grbl/probe.h"
#include "device/driver/grbl/profile.h"
#include "device/driver/grbl/reset.h"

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

static bool wake(struct grbl *grbl, struct diagnostics *diagnostics)
{
    return grbl->report.state != GRBL_SLEEP || grbl_soft_reset(grbl, diagnostics);
}

static bool grbl_unlock(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    return wake(grbl, diagnostics) && gcode_queue_run(&grbl->queue, "$X", diagnostics) &&
           grbl_read_position(driver, diagnostics);
}

static bool grbl_wake_and_home(struct driver *driver, struct diagnostics *diagnostics)
{
    return wake((struct grbl *)driver, diagnostics) && grbl_home(driver, diagnostics);
}

/* A line that FluidNC takes up during a hold outlasts the reset. So it is first given time to take
 * up all that it has room for. */
static bool let_lines_arrive(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const double quiet_s = 0.03;
    bool is_well = true;
    for (size_t before = SIZE_MAX; is_well && grbl->answers.family == GRBL_FLUIDNC &&
                                   grbl->queue.sent_count > 0 && grbl->queue.sent_count < before;) {
        before = grbl->queue.sent_count;
        is_well = grbl_attend(grbl, quiet_s, NULL, diagnostics);
    }
    return is_well;
}

static bool grbl_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    /* A homing cycle heeds nothing but a reset. */
    driver->has_lost_position |= grbl->queue.sent_count > 0 && grbl->queue.lines.items[0].is_homing;
    grbl->phase = GRBL_STOPPING;
    grbl->progress_s = link_now_s(driver->link);
    if (driver->has_lost_position || !let_lines_arrive(grbl, diagnostics) ||
        !grbl_hold_still(grbl, diagnostics) || !grbl_read_reports(grbl, diagnostics)) {
        /* The queue must not run on and a spindle must not stay on. A controller that hears but
         * does not answer has had time to brake. */
        if (!driver->link->is_lost) {
            (void)grbl_soft_reset(grbl, diagnostics);
        }
        return FAIL_DEVICE(diagnostics, "the controller has lost its position");
    }
    return grbl_reset_in_place(grbl, diagnostics);
}

/* A reset lets go of the motors unless $1 is 255, and they stay slack when it is that again. */
static bool release_by_reset(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const bool is_locked = grbl->driver.is_locked;
    if (gcode_queue_run(&grbl->queue, "$1=0", diagnostics) &&
        (is_locked ? grbl_soft_reset : grbl_reset_in_place)(grbl, diagnostics) &&
        gcode_queue_run(&grbl->queue, "$1=255", diagnostics)) {
        return true;
    }
    warn_at(diagnostics, NO_PLACE,
            "the controller's $1 may have been left at 0; set it to 255 again");
    return false;
}

static bool grbl_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const enum grbl_family family = grbl->answers.family;
    (void)all;
    if (family == GRBL_FLUIDNC) {
        return gcode_queue_run(&grbl->queue, "$MD", diagnostics);
    }
    /* Otherwise the controller has let go by itself. */
    if (!driver->facts.holds_motors) {
        return true;
    }
    if (family == GRBL_VERSION_0_9 ||
        (family == GRBL_HAL && grbl->settings.values[GRBL_SLEEP_ENABLED] == 0)) {
        return release_by_reset(grbl, diagnostics);
    }
    return gcode_queue_run(&grbl->queue, "$SLP", diagnostics) &&
           grbl_attend(grbl, GRBL_BRAKING_QUERY_S, NULL, diagnostics) &&
           grbl_await_report(grbl, diagnostics);
}

static void grbl_release(struct driver *driver)
{
    gcode_queue_free(&((struct grbl *)driver)->queue);
}

const struct driver_type grbl_driver = {
    .controller = CONTROLLER_GRBL,
    .size = sizeof(struct grbl),
    .connect = grbl_connect,
    .leave_mark = grbl_leave_mark,
    .send = grbl_send,
    .sync = grbl_sync,
    .has_room = grbl_has_room,
    .service = grbl_service,
    .brake = grbl_brake,
    .hold = grbl_hold,
    .read_position = grbl_read_position,
    .set_position = grbl_set_position,
    .home = grbl_wake_and_home,
    .probe = grbl_probe,
    .unlock = grbl_unlock,
    .release_motors = grbl_release_motors,
    .write_profile = grbl_write_profile,
    .release = grbl_release,
};
