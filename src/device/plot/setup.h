/* Moves that are no part of a drawing: finding the origin, raising the pen, stopping safely. */
#ifndef DEVICE_PLOT_SETUP_H
#define DEVICE_PLOT_SETUP_H

#include "device/plot/session.h"

/* With the machine at rest: reads its position and states every mode. Other moves need this
 * first. It fails if the controller is locked. */
bool setup_begin(struct session *session, struct diagnostics *diagnostics);

bool setup_set_pen(struct session *session, bool is_down, struct diagnostics *diagnostics);

/* Like setting the pen up, but a Z axis that is higher already stays there. */
bool setup_raise(struct session *session, struct diagnostics *diagnostics);

bool setup_travel(struct session *session, struct point to_mm, struct diagnostics *diagnostics);

/* Goes straight to a height: at the plunge speed if the tool is to be down. */
bool setup_descend(struct session *session, double z_mm, struct diagnostics *diagnostics);

bool setup_set_spindle(struct session *session, double level, struct diagnostics *diagnostics);

/* Each of these waits, and ends with setup_begin. Homing needs a machine that has `homing`. */
bool setup_home(struct session *session, struct diagnostics *diagnostics);
bool setup_set_position(struct session *session, struct position position_mm,
                        struct diagnostics *diagnostics);

/* Raises the pen, then stops the spindle, and waits. */
bool setup_retract(struct session *session, struct diagnostics *diagnostics);

/* Comes to rest and drops what is left. False if the machine must not be moved. */
bool setup_brake(struct session *session, struct diagnostics *diagnostics);

/* Brakes and retracts. False if the pen may still be down. */
bool setup_stop(struct session *session, struct diagnostics *diagnostics);

#endif
