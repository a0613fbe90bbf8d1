#include "device/plot/start_code.h"

#include <string.h>

#include "device/plot/setup.h"
#include "program/gcode/interpreter.h"

/* Start code is read from two places at once. Where a line makes them agree without moving there,
 * it has said where the machine is. */
struct start_code_reader {
    struct gcode_state states[2];
    unsigned defined_axes;
};

static struct start_code_reader start_reading(const struct session *session)
{
    const struct gcode_state state = gcode_state_for(&session->machine);
    struct start_code_reader reader = {.states = {state, state}};
    reader.states[1].shift_mm = (struct position){{1, 1}, 1};
    return reader;
}

/* Whether the line homes, or changes the origin. */
static bool read_start_line(struct start_code_reader *reader, const char *line, size_t length)
{
    struct gcode_outcome outcome;
    struct position work_mm[2];
    bool places = false;
    for (size_t side = 0; side < 2; side++) {
        struct gcode_state *state = &reader->states[side];
        gcode_interpret(state, line, length, &outcome);
        work_mm[side] = position_subtract(state->position_mm, gcode_work_offset(state));
    }
    for (size_t index = 0; index < outcome.effect_count; index++) {
        places |= outcome.effects[index].kind == GCODE_OFFSETS ||
                  outcome.effects[index].kind == GCODE_HOME;
    }
    if (places) {
        reader->defined_axes |= AXES_ALL & ~axes_apart(work_mm[0], work_mm[1], SAME_POSITION_MM);
    }
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        /* A move takes both to one place, which is not what is being looked for. */
        if (!axes_have(reader->defined_axes, axis) &&
            *position_axis(&work_mm[0], axis) == *position_axis(&work_mm[1], axis)) {
            *position_axis(&reader->states[1].position_mm, axis) += 1;
        }
    }
    return places;
}

unsigned start_code_axes(const struct session *session)
{
    struct start_code_reader reader = start_reading(session);
    for (const char *line = session->start_code; line != NULL && *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        (void)read_start_line(&reader, line, length);
        line += length + (line[length] != '\0');
    }
    return ((reader.defined_axes & AXES_XY) == AXES_XY ? AXES_XY : 0U) |
           (reader.defined_axes & AXES_Z);
}

bool start_code_run(struct session *session, bool keeps_origin, struct diagnostics *diagnostics)
{
    if (session->start_code == NULL) {
        return true;
    }
    struct start_code_reader reader = start_reading(session);
    char *code = strdup(session->start_code);
    bool is_well = code != NULL || FAIL_MEMORY(diagnostics);
    char *rest = NULL;
    for (char *line = is_well ? strtok_r(code, "\n", &rest) : NULL; is_well && line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        is_well = (keeps_origin && read_start_line(&reader, line, strlen(line))) ||
                  session_send_text(session, line, diagnostics);
    }
    free(code);
    return is_well && setup_settle(session, diagnostics) && setup_begin(session, diagnostics);
}
