/* The deeds that establish or give up the position. Each keeps the session's knowledge true, and
 * all but origin_release end at rest and ready to move, as setup_begin does. */
#ifndef DEVICE_PLOT_ORIGIN_H
#define DEVICE_PLOT_ORIGIN_H

#include "device/plot/session.h"

enum {
    PLACE_TEXT_CAPACITY = 128
};

/* Makes sure of some axes before they are relied on: homes or asks if they are unknown, and says
 * what is assumed. X and Y need Z too, to move clear of the work, unless Z has homed to its top. */
bool origin_require(struct session *session, unsigned axes, struct diagnostics *diagnostics);

/* The same for a move by a distance, which is also how an origin is found. So the user may let it
 * go ahead from an unknown position. */
bool origin_prefer(struct session *session, unsigned axes, struct diagnostics *diagnostics);

/* For a machine with `homing`. An origin that counts from the switches is kept. */
bool origin_home(struct session *session, struct diagnostics *diagnostics);

/* Here is zero on these axes. A homed controller stores that for good if `is_lasting`. */
bool origin_zero(struct session *session, unsigned axes, bool is_lasting,
                 struct diagnostics *diagnostics);

/* The same, where the machine stands at `origin.position_mm` from the new zero. */
bool origin_set(struct session *session, struct new_origin origin, struct diagnostics *diagnostics);

/* Asks whoever is at a terminal. If the answer is no, these axes are unknown. */
bool origin_confirm(struct session *session, unsigned axes, const char *question,
                    struct diagnostics *diagnostics);

/* Has the user put these axes at zero by hand, and asks so with `wait`. */
bool origin_have_placed(struct session *session, unsigned axes, enum user_wait wait,
                        struct diagnostics *diagnostics);

/* Gives the controller the offset that `knowledge` has, once it is unlocked. */
bool origin_restore(struct session *session, struct diagnostics *diagnostics);

/* Lets the carriage be moved by hand, and Z too if `axes` has it. */
bool origin_release(struct session *session, unsigned axes, struct diagnostics *diagnostics);

/* Where the switches and the controller's limits let it go, in work coordinates. */
struct reach origin_room(const struct session *session);

/* Refuses moves, in work coordinates, that would meet a switch or one of the controller's limits.
 */
bool origin_check_reach(const struct session *session, unsigned axes, struct reach moves_mm,
                        struct diagnostics *diagnostics);

/* Writes "X 10.000 Y 20.000", and returns `text`. */
const char *format_axes(char text[PLACE_TEXT_CAPACITY], unsigned axes, struct position position_mm);

#endif
