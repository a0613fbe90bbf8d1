/* An EBB's motors: their supply, whether they hold, and the counters that are its own position.
 *
 * What the next connection must know is kept as a mark in the board's node counter, which starts
 * at 0 and which the vendor's AxiDraw and NextDraw software leave alone. */
#ifndef DEVICE_DRIVER_EBB_MOTORS_H
#define DEVICE_DRIVER_EBB_MOTORS_H

#include "device/driver/ebb/board.h"

/* Fills in the position and the facts about it. Released motors stay released. */
bool ebb_survey_motors(struct ebb *self, struct diagnostics *diagnostics);

/* The first comes before any command that moves the pen or the carriage, and fails without a
 * supply. The second comes before any that makes steps. Both are quick after the first time. */
bool ebb_check_supply(struct ebb *self, struct diagnostics *diagnostics);
bool ebb_take_hold(struct ebb *self, struct diagnostics *diagnostics);

/* Fails for an alarm that has spoilt the work or the position. */
bool ebb_check_alarms(struct ebb *self, struct diagnostics *diagnostics);

/* After a fault, at rest: finds out whether the position has survived, and clears the alarms.
 * `has_run_true` says whether all that was queued has really been done. */
bool ebb_settle_alarms(struct ebb *self, bool *has_run_true, struct diagnostics *diagnostics);

/* At rest. Updates the position, and fails unless the counters show the steps that were sent. */
bool ebb_check_counters(struct ebb *self, struct diagnostics *diagnostics);

/* The driver's `set_position` and `release_motors`. */
bool ebb_set_position(struct driver *driver, struct new_origin origin,
                      struct diagnostics *diagnostics);
bool ebb_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics);

/* Notes on the board that its counters no longer tell where the carriage is. */
bool ebb_mark_as_released(struct ebb *self, struct diagnostics *diagnostics);

#endif
