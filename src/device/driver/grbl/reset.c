#include "device/driver/grbl/reset.h"

#include <stdio.h>

#include "device/driver/grbl/coordinates.h"

#define GREETING_S 1.5
#define LONGEST_BRAKING_S 30.0

enum {
    /* GRBL ignores a reset in the first half second after an alarm. */
    RESET_ATTEMPTS = 2,
    /* FluidNC says for ever that it is braking, if it has been told to during an alarm. */
    REPORTS_OF_STANDSTILL = 10
};

bool grbl_hold_still(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct driver *driver = &grbl->driver;
    const double deadline_s = link_now_s(driver->link) + LONGEST_BRAKING_S;
    size_t idle_reports = 0;
    size_t still_reports = 0;
    while (link_now_s(driver->link) < deadline_s) {
        const struct position before = grbl->report.position;
        if (!link_send_text(driver->link, GRBL_HOLD, diagnostics) ||
            !grbl_attend(grbl, GRBL_BRAKING_QUERY_S, NULL, diagnostics) ||
            !grbl_await_report(grbl, diagnostics)) {
            return false;
        }
        const enum grbl_state state = grbl->report.state;
        const bool is_still =
            state == GRBL_BRAKING && position_distance(before, grbl->report.position) == 0;
        idle_reports = state == GRBL_IDLE ? idle_reports + 1 : 0;
        still_reports = is_still ? still_reports + 1 : 0;
        driver->has_lost_position |= still_reports > REPORTS_OF_STANDSTILL;
        if (state == GRBL_HELD || state >= GRBL_HOMING || idle_reports > 1 ||
            still_reports > REPORTS_OF_STANDSTILL) {
            return true;
        }
    }
    return FAIL_DEVICE(diagnostics, "the controller does not come to rest");
}

bool grbl_soft_reset(struct grbl *grbl, struct diagnostics *diagnostics)
{
    grbl_forget(grbl);
    ledger_cancel_from(&grbl->driver.ledger, 1);
    gcode_state_reset(&grbl->queue.state);
    grbl->report.has_offset = false;
    grbl->driver.is_held = false;
    const enum grbl_phase phase = grbl->phase;
    const uint64_t greetings = grbl->greeting_count;
    grbl->phase = GRBL_CONNECTING;
    grbl->awaits_greeting = true;
    bool is_well = true;
    for (size_t attempt = 0;
         is_well && attempt < RESET_ATTEMPTS && grbl->greeting_count == greetings; attempt++) {
        is_well = link_send_text(grbl->driver.link, GRBL_RESET, diagnostics) &&
                  grbl_attend(grbl, GREETING_S, &grbl->greeting_count, diagnostics);
    }
    grbl->awaits_greeting = false;
    grbl->phase = phase == GRBL_STOPPING ? GRBL_STREAMING : phase;
    return is_well;
}

/* A restart at the same moment would pass for the reset, but for the counters that it clears. */
bool grbl_reset_at_rest(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct driver *driver = &grbl->driver;
    const bool counts = grbl->report.has_machine_position || grbl->report.has_offset;
    const bool was_away = counts && !grbl_is_at_own_zero(grbl);
    if (!grbl_soft_reset(grbl, diagnostics) || !grbl_await_report(grbl, diagnostics)) {
        return false;
    }
    /* FluidNC runs a line that has reached it during the hold. */
    if (grbl->report.state == GRBL_RUN &&
        !(grbl_hold_still(grbl, diagnostics) && grbl_soft_reset(grbl, diagnostics))) {
        return false;
    }
    if (!grbl_read_reports(grbl, diagnostics)) {
        return false;
    }
    const bool has_restarted = was_away && grbl_is_at_own_zero(grbl);
    driver->has_lost_position |= has_restarted;
    return !has_restarted || FAIL_DEVICE(diagnostics, GRBL_RESTARTED);
}

bool grbl_reset_in_place(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct driver *driver = &grbl->driver;
    const struct position offset_mm = driver->offset_mm;
    char system[QUEUED_LINE_CAPACITY];
    (void)snprintf(system, sizeof system, "G%u",
                   (unsigned)(GRBL_FIRST_WORK_SYSTEM + grbl->work_system));
    if (!grbl_reset_at_rest(grbl, diagnostics)) {
        return false;
    }
    if (driver->is_locked || driver->has_lost_position) {
        driver->has_lost_position = true;
        return FAIL_DEVICE(diagnostics, "the controller has locked itself with an alarm");
    }
    return gcode_queue_run(&grbl->queue, system, diagnostics) &&
           grbl_read_position(driver, diagnostics) &&
           grbl_restore_offset(grbl, offset_mm, diagnostics);
}
