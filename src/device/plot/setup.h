/* Moves that are no part of a drawing: raising the pen, stopping safely. */
#ifndef DEVICE_PLOT_SETUP_H
#define DEVICE_PLOT_SETUP_H

#include "device/plot/session.h"

/* With the machine at rest: reads its position and states every mode. Other moves need this
 * first. It fails if the controller is locked. */
bool setup_begin(struct session *session, struct diagnostics *diagnostics);

bool setup_set_pen(struct session *session, bool is_down, struct diagnostics *diagnostics);

/* False for a pen on a Z axis whose position is unknown. */
bool setup_can_raise(const struct session *session);

/* Like setting the pen up, but a Z axis stays where it is if that is higher, or unknown. */
bool setup_raise(struct session *session, struct diagnostics *diagnostics);

bool setup_move_z(struct session *session, double z_mm, struct diagnostics *diagnostics);
bool setup_travel(struct session *session, struct point to_mm, struct diagnostics *diagnostics);

/* Goes straight to a height: at the plunge speed if the tool is to be down. */
bool setup_descend(struct session *session, double z_mm, struct diagnostics *diagnostics);

bool setup_set_spindle(struct session *session, double level, struct diagnostics *diagnostics);

/* Ends all work on the machine: waits, has the driver check that it is where it was sent, and
 * remembers that place. */
bool setup_settle(struct session *session, struct diagnostics *diagnostics);

/* Raises the pen, then stops the spindle, and waits. */
bool setup_retract(struct session *session, struct diagnostics *diagnostics);

/* Comes to rest and drops what is left. False if the machine must not be moved. */
bool setup_brake(struct session *session, struct diagnostics *diagnostics);

/* Brakes and retracts. False if the pen may still be down. */
bool setup_stop(struct session *session, struct diagnostics *diagnostics);

/* After any failure: stops the machine as safely as it allows. False if the pen may still be down.
 */
bool setup_give_up(struct session *session, const struct diagnostics *cause);

#endif
