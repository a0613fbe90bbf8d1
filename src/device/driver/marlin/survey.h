/* Turns Marlin's reports into the driver's facts.
 *
 * Own coordinates are Marlin's native ones, which no command reports. The limits of M211 move with
 * every offset, so they give the offset to 0.01 mm, once the step counts have shown where the
 * limits natively lie. */
#ifndef DEVICE_DRIVER_MARLIN_SURVEY_H
#define DEVICE_DRIVER_MARLIN_SURVEY_H

#include "device/driver/marlin/stream.h"

/* Marlin never tells whether its motors have been released. If the user's own G-code has done so,
 * the next host is told by a line number just above this. */
enum {
    MARLIN_RELEASED_NUMBER = 9000000,
    MARLIN_RELEASED_SPAN = 1000
};

/* Finds the controller and asks it everything, without changing its line number. */
bool marlin_survey(struct marlin *marlin, struct diagnostics *diagnostics);

/* The controller has just homed, and has been asked for its limits and position. */
void marlin_note_homing(struct marlin *marlin);

/* Takes over the last position report, and if it `is_believed`, the offset and the limits too. */
void marlin_note_position(struct marlin *marlin, bool is_believed);

/* In own coordinates. Endless where there is no switch, or the machine does not home. */
struct reach marlin_switches_mm(const struct marlin *marlin);

/* The axes whose step counts follow the position, and how far they are from it. */
unsigned marlin_counted_axes(const struct marlin *marlin);
struct position marlin_drift_mm(const struct marlin *marlin);

double marlin_step_mm(const struct marlin *marlin, int axis);

/* How far the count of a controller that has lost no step can be from its reported position. */
double marlin_count_slack_mm(const struct marlin *marlin, int axis);

#endif
