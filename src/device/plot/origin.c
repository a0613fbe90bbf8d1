#include "device/plot/origin.h"

#include <string.h>

#include "device/plot/setup.h"
#include "motion/position.h"
#include "sim/gcode/interpreter.h"

#define SAME_OFFSET_MM 0.002

static bool sets_origin(const struct session *session, const char *line)
{
    struct gcode_state state = gcode_state_for(&session->machine);
    struct gcode_outcome outcome;
    gcode_interpret(&state, line, strlen(line), &outcome);
    for (size_t index = 0; index < outcome.effect_count; index++) {
        if (outcome.effects[index].kind == GCODE_OFFSETS) {
            return true;
        }
    }
    return false;
}

static bool run_start_code(struct session *session, bool keeps_origin,
                           struct diagnostics *diagnostics)
{
    char *code = strdup(session->start_code);
    bool is_well = code != NULL || FAIL_MEMORY(diagnostics);
    char *rest = NULL;
    for (char *line = is_well ? strtok_r(code, "\n", &rest) : NULL; is_well && line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        is_well = (keeps_origin && sets_origin(session, line)) ||
                  session_send_text(session, line, diagnostics);
    }
    free(code);
    return is_well && session_finish(session, diagnostics) && setup_begin(session, diagnostics);
}

/* The pen is raised first wherever that is safe, or parking would drag it across the drawing. */
static bool have_user_park(struct session *session, const struct journal_record *resumed,
                           struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    const bool is_on_z = session->machine.pen.lift == LIFT_Z;
    const bool knows_pen =
        !is_on_z || (driver->facts.past != PAST_SWITCHED_ON && !resumed->is_position_lost);
    if (driver->is_locked && !driver->type->unlock(driver, diagnostics)) {
        return false;
    }
    if (knows_pen && !(setup_begin(session, diagnostics) && setup_retract(session, diagnostics))) {
        return false;
    }
    const struct position parked_mm = {.z = knows_pen ? driver->ledger.position_mm.z : 0};
    return (driver->type->release_motors == NULL ||
            driver->type->release_motors(driver, !knows_pen, diagnostics)) &&
           session_ask(session, WAIT_QUESTION,
                       knows_pen ? "Move the carriage by hand to the origin, where the plot began."
                                 : "Hold the pen off the paper and move the carriage by hand to "
                                   "the origin, where the plot began. Then set the pen to Z 0.",
                       diagnostics) &&
           setup_set_position(session, parked_mm, diagnostics);
}

/* An origin set by G92 does not outlast a reset, but its distance from the switches holds. */
static bool restore_offset(struct session *session, struct position offset_mm,
                           struct diagnostics *diagnostics)
{
    const struct driver *driver = session->driver;
    const struct position change_mm = position_subtract(driver->offset_mm, offset_mm);
    return position_length(change_mm) < SAME_OFFSET_MM ||
           setup_set_position(session, position_add(driver->position_mm, change_mm), diagnostics);
}

bool origin_establish(struct session *session, const struct journal_record *resumed,
                      bool runs_start_code, struct diagnostics *diagnostics)
{
    const bool homes = session->machine.homing;
    const bool parks = !homes && resumed != NULL;
    const bool is_placed = homes   ? setup_home(session, diagnostics)
                           : parks ? have_user_park(session, resumed, diagnostics)
                                   : setup_begin(session, diagnostics);
    return is_placed &&
           (!runs_start_code || session->start_code == NULL ||
            run_start_code(session, parks, diagnostics)) &&
           (!homes || resumed == NULL || restore_offset(session, resumed->offset_mm, diagnostics));
}
