#include "device/driver/grbl/probe.h"

#include <string.h>

#include "device/driver/grbl/coordinates.h"
#include "device/driver/grbl/reset.h"
#include "motion/controller_axes.h"

/* After the alarm for a closed probe, version 0.9 waits for ever for a move that it never starts.
 */
static bool is_stuck(const struct grbl *grbl)
{
    return grbl->has_refused_probe && grbl->answers.family == GRBL_VERSION_0_9;
}

static bool end_alarm(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const struct position offset_mm = grbl->driver.offset_mm;
    return (!is_stuck(grbl) || grbl_soft_reset(grbl, diagnostics)) &&
           gcode_queue_run(&grbl->queue, "$X", diagnostics) &&
           grbl_read_position(&grbl->driver, diagnostics) &&
           grbl_restore_offset(grbl, offset_mm, diagnostics);
}

/* G38.2 would answer a miss with an alarm. */
static bool run_move(struct grbl *grbl, struct probe_move move, struct diagnostics *diagnostics)
{
    char text[QUEUED_LINE_CAPACITY];
    move.to_mm = position_to_controller(grbl->driver.machine, move.to_mm);
    gcode_format_probe(text, move);
    grbl->answers.has_probe_end = grbl->has_refused_probe = false;
    grbl->is_probing = grbl->is_asking = true;
    bool is_well = gcode_queue_add_text(&grbl->queue, text, 0, diagnostics);
    while (is_well && grbl->queue.lines.count > 0 && !is_stuck(grbl)) {
        is_well = grbl_service(&grbl->driver, diagnostics);
    }
    grbl->is_probing = grbl->is_asking = false;
    return is_well;
}

/* Version 0.9 does not report the pin, and grblHAL need not. Then the alarm tells. */
bool grbl_probe(struct driver *driver, struct probe_move move, struct probe_result *result,
                struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    *result = (struct probe_result){.outcome = PROBE_WAS_CLOSED};
    if (!grbl_read_reports(grbl, diagnostics)) {
        return false;
    }
    if (strchr(grbl->report.pins, 'P') != NULL) {
        return true;
    }
    if (!run_move(grbl, move, diagnostics)) {
        return false;
    }
    if (grbl->has_refused_probe) {
        return end_alarm(grbl, diagnostics);
    }
    result->outcome = grbl->answers.has_touched ? PROBE_TOUCHED : PROBE_MISSED;
    result->touch_mm =
        position_subtract(grbl_position_mm(grbl, grbl->answers.probe_end), driver->offset_mm);
    return grbl->answers.has_probe_end ||
           FAIL_DEVICE(diagnostics, "the controller has not said where the probe stopped");
}
