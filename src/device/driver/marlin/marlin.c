#include "device/driver/marlin/marlin.h"

#include <stdio.h>

#include "base/number.h"
#include "device/driver/marlin/stream.h"

#define BOOTLOADER_S 2.5
#define ANSWER_S 1.0
#define SETTLE_S 0.2
/* Starting up, or finishing what an earlier host has left. */
#define LONGEST_CONNECTING_S 20.0

/* Marlin cannot brake, and says nothing about where it is while it moves. Short moves keep its
 * queue, and so a stop and what a resumed plot draws twice, to about two seconds. */
#define LONGEST_MOVE_S 0.12

/* The line end disposes of half a line from an earlier host, which lacks its checksum. */
static bool find_controller(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct link *link = marlin->driver.link;
    const double start_s = link_now_s(link);
    while (marlin->position_count == 0 && link_now_s(link) < start_s + LONGEST_CONNECTING_S) {
        if (!link_send_text(link, "\nM114\n", diagnostics) ||
            !driver_serve(&marlin->driver, ANSWER_S, &marlin->position_count, diagnostics)) {
            return false;
        }
        if (marlin->position_count == 0 && marlin->start_count == 0 &&
            !driver_serve(&marlin->driver, start_s + BOOTLOADER_S - link_now_s(link),
                          &marlin->start_count, diagnostics)) {
            return false;
        }
    }
    if (marlin->position_count == 0) {
        return FAIL_DEVICE(diagnostics,
                           "no Marlin controller answers at %u baud; check the port, the power and "
                           "the machine's profile (many printers use 250000)",
                           (unsigned)marlin->driver.machine->serial.baud);
    }
    return driver_serve(&marlin->driver, SETTLE_S, NULL, diagnostics);
}

static bool run(struct driver *driver, const char *text, struct diagnostics *diagnostics)
{
    return gcode_queue_run(&((struct marlin *)driver)->queue, text, diagnostics);
}

static bool marlin_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    const uint64_t *count = &((struct marlin *)driver)->position_count;
    const uint64_t before = *count;
    return run(driver, "M114", diagnostics) &&
           (*count != before || run(driver, "M114", diagnostics)) &&
           (*count != before ||
            FAIL_DEVICE(diagnostics, "the controller does not report its position"));
}

static bool marlin_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    marlin->queue.driver = driver;
    marlin->planner_blocks = driver->machine->queue;
    if (!gcode_queue_open(&marlin->queue, diagnostics) || !find_controller(marlin, diagnostics)) {
        return false;
    }
    marlin->is_connected = true;
    const struct position *at = &driver->position_mm;
    driver->facts.past = position_length(*at) > 0 ? PAST_IN_USE : PAST_SWITCHED_ON;
    return run(driver, "M110 N0", diagnostics) && run(driver, "M400", diagnostics);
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

/* M410 would stop sooner, but loses steps. */
static bool marlin_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    struct gcode_queue *queue = &marlin->queue;
    if (marlin->is_mute) {
        return FAIL_DEVICE(diagnostics, "the controller cannot be reached");
    }
    for (; queue->lines.count > queue->sent_count; queue->lines.count--) {
        if (ARRAY_LAST(&queue->lines).ticket != 0) {
            ledger_cancel_from(&driver->ledger, ARRAY_LAST(&queue->lines).ticket);
        }
    }
    if (!run(driver, "M400", diagnostics)) {
        return false;
    }
    ledger_complete(&driver->ledger, ledger_last_ticket(&driver->ledger));
    return true;
}

static bool marlin_set_position(struct driver *driver, struct new_origin origin,
                                struct diagnostics *diagnostics)
{
    char text[QUEUED_LINE_CAPACITY];
    gcode_format_axes(text, "G92", origin.axes, origin.position_mm);
    return run(driver, text, diagnostics) && marlin_read_position(driver, diagnostics);
}

/* Marlin homes X and Y first, and can be built not to raise Z before that. */
static bool marlin_home(struct driver *driver, struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &driver->machine->pen;
    char lift[NUMBER_CAPACITY];
    char feed[NUMBER_CAPACITY];
    char text[QUEUED_LINE_CAPACITY];
    (void)number_format(lift, pen->up - pen->down, 3);
    (void)number_format(feed, 60 * pen->z.speed_mm_s, 0);
    driver->facts.homed_axes = AXES_ALL;
    (void)snprintf(text, sizeof text, "G0 Z%s F%s", lift, feed);
    return (pen->lift != LIFT_Z ||
            (run(driver, "G91", diagnostics) && run(driver, text, diagnostics) &&
             run(driver, "G90", diagnostics))) &&
           run(driver, "G28", diagnostics) && marlin_read_position(driver, diagnostics);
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
    .send = marlin_send,
    .sync = marlin_sync,
    .has_room = marlin_has_room,
    .service = marlin_service,
    .brake = marlin_brake,
    .read_position = marlin_read_position,
    .set_position = marlin_set_position,
    .home = marlin_home,
    .release_motors = marlin_release_motors,
    .release = marlin_release,
};
