#include "device/driver/marlin/marlin.h"

#include <stdio.h>

#include "base/number.h"
#include "device/driver/marlin/probe.h"
#include "device/driver/marlin/profile.h"
#include "device/driver/marlin/survey.h"

/* Marlin cannot brake, and says nothing about where it is while it moves. Short moves keep its
 * queue, and so a stop and what a resumed plot draws twice, to about two seconds. */
#define LONGEST_MOVE_S 0.12
#define SAME_OWN_MM 0.03 /* more than the rounding of its reports */

static bool run(struct driver *driver, const char *text, struct diagnostics *diagnostics)
{
    return gcode_queue_run(&((struct marlin *)driver)->queue, text, diagnostics);
}

/* A wait always takes a check of the position along. */
static bool marlin_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    return run(driver, "M400", diagnostics);
}

/* A restart sets the line number to 0. An earlier host may have left other modes. */
static bool marlin_leave_mark(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    const bool is_first = !marlin->is_numbering;
    char text[QUEUED_LINE_CAPACITY];
    marlin->is_numbering = true;
    marlin->number = marlin->checks.has_released ? MARLIN_RELEASED_NUMBER : 1;
    (void)snprintf(text, sizeof text, "M110 N%u", (unsigned)marlin->number);
    return run(driver, text, diagnostics) &&
           (!is_first || (run(driver, "G21", diagnostics) && run(driver, "G90", diagnostics)));
}

static bool marlin_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    marlin->queue.driver = driver;
    marlin->planner_blocks = driver->machine->queue;
    return gcode_queue_open(&marlin->queue, diagnostics) && marlin_survey(marlin, diagnostics);
}

/* Left alone for two minutes, as in a pen change or a pause, Marlin would release its motors. */
static bool marlin_send(struct driver *driver, const struct plot_item *item,
                        struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    const bool is_end = item->action.kind == ACTION_END;
    if (is_end ? marlin->holds_motors : !marlin->holds_motors && item->to.item > 0) {
        marlin->holds_motors = !is_end;
        if (!gcode_queue_add_text(&marlin->queue, is_end ? "M84 S120" : "M84 S0", 0, diagnostics)) {
            return false;
        }
    }
    return gcode_queue_add_item(&marlin->queue, item, diagnostics);
}

static bool marlin_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    return gcode_queue_add_text(&((struct marlin *)driver)->queue, "M400",
                                ledger_last_ticket(&driver->ledger), diagnostics);
}

static bool marlin_has_room(const struct driver *driver)
{
    const struct gcode_queue *queue = &((const struct marlin *)driver)->queue;
    return queue->sent_count == queue->lines.count;
}

/* M410 would stop sooner, but loses steps. After a hit they are lost already, and what is queued
 * would be drawn in the wrong place. */
static bool marlin_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    if (marlin->is_mute) {
        return FAIL_DEVICE(diagnostics, "the controller cannot be reached");
    }
    gcode_queue_drop_unsent(&marlin->queue, marlin->checks.errand.steps != 0 ? 1 : 0);
    if (!run(driver, marlin->checks.must_halt ? "M410" : "M400", diagnostics)) {
        return false;
    }
    marlin->checks.must_halt = false;
    ledger_complete(&driver->ledger, ledger_last_ticket(&driver->ledger));
    marlin->accepted_ticket = 0;
    return true;
}

static bool switch_limits(struct marlin *marlin, bool is_on, struct diagnostics *diagnostics)
{
    return !marlin->has_limits || marlin->reports.clamps == is_on ||
           run(&marlin->driver, is_on ? "M211 S1" : "M211 S0", diagnostics);
}

/* The limits count from where the carriage stood at power-up until it homes, and a build without
 * offsets takes them along with G92. Either way they no longer mark the bed. M206 could store an
 * origin, but would shift every later print too. */
static bool marlin_set_position(struct driver *driver, struct new_origin origin,
                                struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    const struct position own_mm = driver_own_position(driver);
    char text[QUEUED_LINE_CAPACITY];
    gcode_format_axes(text, "G92", origin.axes, origin.position_mm);
    if (!run(driver, text, diagnostics)) {
        return false;
    }
    const unsigned shifted = axes_apart(own_mm, driver_own_position(driver), SAME_OWN_MM);
    return (origin.is_homed && shifted == 0) || switch_limits(marlin, false, diagnostics);
}

/* Marlin homes X and Y first, and can be built not to raise Z before that. A build that refuses to
 * move before homing leaves the lift out. */
static bool lift_for_homing(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct driver *driver = &marlin->driver;
    const struct pen_lift *pen = &driver->machine->pen;
    char lift[NUMBER_CAPACITY];
    char feed[NUMBER_CAPACITY];
    char text[QUEUED_LINE_CAPACITY];
    (void)number_format(lift, pen->up - pen->down, 3);
    (void)number_format(feed, 60 * pen->z.speed_mm_s, 0);
    (void)snprintf(text, sizeof text, "G0 Z%s F%s", lift, feed);
    marlin->is_homing = true;
    marlin->checks.is_charted = false;
    const bool is_well = run(driver, "G91", diagnostics) && run(driver, text, diagnostics) &&
                         run(driver, "G90", diagnostics);
    marlin->is_homing = false;
    return is_well;
}

static bool marlin_home(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    if (!(driver->machine->pen.lift != LIFT_Z || lift_for_homing(marlin, diagnostics)) ||
        !run(driver, "G28", diagnostics) || !switch_limits(marlin, true, diagnostics)) {
        return false;
    }
    marlin_note_homing(marlin);
    return true;
}

static bool marlin_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    return run(driver, all ? "M84" : "M84 X Y", diagnostics);
}

static void marlin_release(struct driver *driver)
{
    gcode_queue_free(&((struct marlin *)driver)->queue);
}

const struct driver_type marlin_driver = {
    .controller = CONTROLLER_MARLIN,
    .size = sizeof(struct marlin),
    .longest_move_s = LONGEST_MOVE_S,
    .connect = marlin_connect,
    .leave_mark = marlin_leave_mark,
    .send = marlin_send,
    .sync = marlin_sync,
    .has_room = marlin_has_room,
    .service = marlin_service,
    .brake = marlin_brake,
    .read_position = marlin_read_position,
    .set_position = marlin_set_position,
    .home = marlin_home,
    .probe = marlin_probe,
    .release_motors = marlin_release_motors,
    .write_profile = marlin_write_profile,
    .release = marlin_release,
};
