/* Moves that feel their way with the probe. After a miss or a closed probe the machine is back
 * where the move began, at rest, and session_is_sound holds. */
#ifndef DEVICE_PLOT_TOUCH_H
#define DEVICE_PLOT_TOUCH_H

#include "device/plot/session.h"

/* Along one axis, from where the machine stands. The distance has a sign. */
struct search {
    int axis;
    double distance_mm;
};

/* The machine's settings, with a default for each distance and speed that is not given. */
struct probe_settings touch_settings(const struct machine *machine);

/* Touches, backs off, touches slowly and backs off again. *found_mm is the work coordinate of the
 * second touch. The search ends sooner where the machine's reach does. */
bool touch_find(struct session *session, struct search search, double *found_mm,
                struct diagnostics *diagnostics);

/* Goes the whole way, and fails with `advice` if anything is touched. */
bool touch_pass(struct session *session, struct search search, const char *advice,
                struct diagnostics *diagnostics);

/* At full speed and unguarded, so only for a way that is known to be clear. */
bool touch_return(struct session *session, int axis, double to_mm, struct diagnostics *diagnostics);

#endif
