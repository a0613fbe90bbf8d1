#include "device/plot/touch.h"

#include "device/plot/origin.h"
#include "device/plot/setup.h"

#define USUAL_DISTANCE_MM 20.0
#define USUAL_DEPTH_MM 3.0
#define USUAL_BACK_OFF_MM 2.0
#define USUAL_SPEED_MM_S 2.0
#define USUAL_SLOW_SPEED_MM_S 0.5

/* Touches that are further apart have not met the same surface. */
#define SAME_TOUCH_MM 0.2
/* Keeps a rounded target from lying beyond a soft limit. */
#define LIMIT_MARGIN_MM 0.05

static double given_or(double given, double usual)
{
    return given > 0 ? given : usual;
}

struct probe_settings touch_settings(const struct machine *machine)
{
    struct probe_settings probe = machine->probe;
    probe.distance_mm = given_or(probe.distance_mm, USUAL_DISTANCE_MM);
    probe.depth_mm = given_or(probe.depth_mm, USUAL_DEPTH_MM);
    probe.back_off_mm = given_or(probe.back_off_mm, USUAL_BACK_OFF_MM);
    probe.speed_mm_s = given_or(probe.speed_mm_s, USUAL_SPEED_MM_S);
    probe.slow_speed_mm_s =
        given_or(probe.slow_speed_mm_s, lesser(USUAL_SLOW_SPEED_MM_S, probe.speed_mm_s));
    return probe;
}

static double here_on(const struct session *session, int axis)
{
    return *position_axis(&session->driver->ledger.position_mm, axis);
}

/* The nearest place to `to_mm` that the machine can reach, and never one behind it. */
static double within_room(const struct session *session, int axis, double to_mm)
{
    struct reach room_mm = origin_room(session);
    const double at_mm = here_on(session, axis);
    return clamp(to_mm, lesser(at_mm, *position_axis(&room_mm.least, axis) + LIMIT_MARGIN_MM),
                 greater(at_mm, *position_axis(&room_mm.most, axis) - LIMIT_MARGIN_MM));
}

bool touch_return(struct session *session, int axis, double to_mm, struct diagnostics *diagnostics)
{
    struct position target_mm = session->driver->ledger.position_mm;
    *position_axis(&target_mm, axis) = within_room(session, axis, to_mm);
    return (axis == 2 ? setup_move_z(session, target_mm.z, diagnostics)
                      : setup_travel(session, target_mm.xy, diagnostics)) &&
           setup_settle(session, diagnostics);
}

/* Replies may lack a checksum, but a touch must lie between the start and the stop. */
static bool is_on_the_way(const struct session *session, int axis, double from_mm, double touch_mm)
{
    const double stop_mm = here_on(session, axis);
    return touch_mm > lesser(from_mm, stop_mm) - SAME_POSITION_MM &&
           touch_mm < greater(from_mm, stop_mm) + SAME_POSITION_MM;
}

static bool feel(struct session *session, int axis, double to_mm, double speed_mm_s,
                 struct probe_result *result, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    struct probe_move move = {.axes = 1U << axis, .speed_mm_s = speed_mm_s};
    const double from_mm = here_on(session, axis);
    *position_axis(&move.to_mm, axis) = to_mm;
    if (!session_finish(session, diagnostics)) {
        return false;
    }
    session_set_under_way(session, diagnostics);
    if (!driver->type->probe(driver, move, result, diagnostics) ||
        !setup_begin(session, diagnostics)) {
        return false;
    }
    const double touch_mm = *position_axis(&result->touch_mm, axis);
    return result->outcome != PROBE_TOUCHED || is_on_the_way(session, axis, from_mm, touch_mm) ||
           FAIL_DEVICE(diagnostics,
                       "the controller reports a touch at %c %.3f, where it has not been",
                       "XYZ"[axis], touch_mm);
}

/* Unless the outcome is the one wanted, the machine goes back. A closed probe is then a failure. */
static bool go_feeling(struct session *session, struct search search, enum probe_outcome wanted,
                       struct probe_result *result, struct diagnostics *diagnostics)
{
    const int axis = search.axis;
    const double from_mm = here_on(session, axis);
    const double to_mm = within_room(session, axis, from_mm + search.distance_mm);
    const double speed_mm_s = touch_settings(&session->machine).speed_mm_s;
    *result = (struct probe_result){.outcome = PROBE_MISSED};
    return (fabs(to_mm - from_mm) < LIMIT_MARGIN_MM ||
            feel(session, axis, to_mm, speed_mm_s, result, diagnostics)) &&
           (result->outcome == wanted || touch_return(session, axis, from_mm, diagnostics)) &&
           (result->outcome != PROBE_WAS_CLOSED ||
            FAIL_DEVICE(diagnostics,
                        "the probe is closed before it has moved; lift the tool off the plate, or "
                        "look for a short circuit or an inverted pin"));
}

static bool touch_first(struct session *session, struct search search, double *found_mm,
                        struct diagnostics *diagnostics)
{
    const int axis = search.axis;
    const double from_mm = here_on(session, axis);
    const double way_mm = fabs(within_room(session, axis, from_mm + search.distance_mm) - from_mm);
    struct probe_result result;
    if (!go_feeling(session, search, PROBE_TOUCHED, &result, diagnostics)) {
        return false;
    }
    *found_mm = *position_axis(&result.touch_mm, axis);
    return result.outcome == PROBE_TOUCHED ||
           FAIL_DEVICE(diagnostics,
                       "the probe has touched nothing in %.1f mm along %c%s; check its wires, and "
                       "start nearer",
                       way_mm, "XYZ"[axis],
                       way_mm < fabs(search.distance_mm) - LIMIT_MARGIN_MM
                           ? ", where the travel ends"
                           : "");
}

bool touch_find(struct session *session, struct search search, double *found_mm,
                struct diagnostics *diagnostics)
{
    const struct probe_settings probe = touch_settings(&session->machine);
    const int axis = search.axis;
    const double back_mm = copysign(probe.back_off_mm, -search.distance_mm);
    const double beyond_mm = copysign(2 * SAME_TOUCH_MM, search.distance_mm);
    double first_mm = 0;
    struct probe_result result;
    if (!touch_first(session, search, &first_mm, diagnostics) ||
        !touch_return(session, axis, first_mm + back_mm, diagnostics) ||
        !feel(session, axis, within_room(session, axis, first_mm + beyond_mm),
              probe.slow_speed_mm_s, &result, diagnostics) ||
        !touch_return(session, axis, first_mm + back_mm, diagnostics)) {
        return false;
    }
    if (result.outcome == PROBE_WAS_CLOSED) {
        return FAIL_DEVICE(diagnostics, "the probe has stayed closed after backing off by %g mm",
                           probe.back_off_mm);
    }
    *found_mm = *position_axis(&result.touch_mm, axis);
    return (result.outcome == PROBE_TOUCHED && fabs(*found_mm - first_mm) <= SAME_TOUCH_MM) ||
           FAIL_DEVICE(diagnostics,
                       "the second touch along %c was not within %g mm of the first; the plate "
                       "may have moved, or its contact be poor",
                       "XYZ"[axis], SAME_TOUCH_MM);
}

bool touch_pass(struct session *session, struct search search, const char *advice,
                struct diagnostics *diagnostics)
{
    struct probe_result result;
    return go_feeling(session, search, PROBE_MISSED, &result, diagnostics) &&
           (result.outcome == PROBE_MISSED ||
            FAIL_DEVICE(diagnostics, "the probe has touched where it should not; %s", advice));
}
