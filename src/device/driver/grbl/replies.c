#include "device/driver/grbl/replies.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "motion/position.h"

/* Beyond any machine, and within what steps can count. */
#define LARGEST_REPORTED 1e6

/* Settings are printed with three decimals, and profiles are often rounded. */
#define SETTING_SLACK 0.01

static const char *read_triple(const char *text, struct position *position)
{
    double values[3] = {0};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        text = number_parse(text, &values[index]);
        if (text == NULL || fabs(values[index]) > LARGEST_REPORTED) {
            return NULL;
        }
        if (*text != ',') {
            break;
        }
        text++;
    }
    *position = (struct position){{values[0], values[1]}, values[2]};
    return text;
}

static bool read_field(const char *line, const char *name, struct position *position)
{
    const char *field = strstr(line, name);
    return field != NULL && read_triple(field + strlen(name), position) != NULL;
}

static bool read_state(const char *text, enum grbl_state *state)
{
    static const struct {
        const char *name;
        enum grbl_state state;
    } states[] = {
        {"Idle", GRBL_IDLE},    {"Run", GRBL_RUN},     {"Jog", GRBL_RUN},
        {"Hold:0", GRBL_HELD},  {"Door:0", GRBL_HELD}, {"Door:1", GRBL_HELD},
        {"Queue", GRBL_HELD},   {"Tool", GRBL_HELD},   {"Hold", GRBL_BRAKING},
        {"Door", GRBL_BRAKING}, {"Home", GRBL_HOMING}, {"Alarm", GRBL_ALARM},
        {"Check", GRBL_CHECK},  {"Sleep", GRBL_SLEEP},
    };
    for (size_t index = 0; index < COUNT_OF(states); index++) {
        if (text_starts_with(text, states[index].name)) {
            *state = states[index].state;
            return true;
        }
    }
    return false;
}

bool grbl_read_report(const char *line, struct grbl_report *report)
{
    struct grbl_report next = *report;
    if (line[0] != '<' || line[strlen(line) - 1] != '>' || !read_state(line + 1, &next.state)) {
        return false;
    }
    struct position work;
    const bool has_work = read_field(line, "WPos:", &work);
    next.has_machine_position = read_field(line, "MPos:", &next.position);
    if (!next.has_machine_position && !has_work) {
        return false;
    }
    if (!next.has_machine_position) {
        next.position = work;
    } else if (has_work) {
        next.offset = position_subtract(next.position, work);
        next.has_offset = true;
    }
    next.has_offset |= read_field(line, "WCO:", &next.offset);
    struct position buffers;
    if (read_field(line, "Bf:", &buffers) && buffers.xy.x > 0) {
        next.free_blocks = (size_t)buffers.xy.x;
    }
    /* Version 0.9 does not say when braking is over, but the position does. */
    const bool was_holding = report->state == GRBL_BRAKING || report->state == GRBL_HELD;
    if (next.state == GRBL_BRAKING && strchr(line, '|') == NULL && was_holding &&
        position_distance(next.position, report->position) == 0) {
        next.state = GRBL_HELD;
    }
    *report = next;
    return true;
}

void grbl_read_setting(const char *line, struct grbl_settings *settings)
{
    double number = 0;
    double value = 0;
    const char *rest = line[0] == '$' ? number_parse(line + 1, &number) : NULL;
    if (rest != NULL && *rest == '=' && number >= 0 && number < GRBL_SETTING_COUNT &&
        number_parse(rest + 1, &value) != NULL) {
        settings->is_known[(size_t)number] = true;
        settings->values[(size_t)number] = value;
    }
}

/* The first axis on which a setting is below what the profile needs, or differs if `is_exact`. */
static int contradicting_axis(const struct grbl_settings *settings, enum grbl_setting setting,
                              const double needed[MOTOR_COUNT], bool is_exact)
{
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double value = settings->values[(int)setting + axis];
        if (settings->is_known[(int)setting + axis] && needed[axis] > 0 &&
            (value < needed[axis] * (1 - SETTING_SLACK) ||
             (is_exact && value > needed[axis] * (1 + SETTING_SLACK)))) {
            return axis;
        }
    }
    return -1;
}

static void check_axes(const struct grbl_settings *settings, const struct machine *machine,
                       struct diagnostics *diagnostics)
{
    const double z = machine->pen.lift == LIFT_Z ? 1 : 0;
    const double *steps = machine->steps_per_mm;
    const double rate = 60 * greater(machine->move.speed_mm_s, machine->draw.speed_mm_s);
    const double acceleration = machine->draw.acceleration_mm_s2;
    const double limited = settings->values[GRBL_SOFT_LIMITS] != 0 ? 1 : 0;
    const struct {
        enum grbl_setting setting;
        double needed[MOTOR_COUNT];
        const char *unit;
        const char *result;
    } checks[] = {
        {GRBL_STEPS_PER_MM,
         {steps[0], steps[1], z * steps[2]},
         "steps/mm",
         "if plots come out at the right size, correct the profile"},
        {GRBL_TOP_RATE,
         {rate, rate, z * 60 * machine->pen.z.speed_mm_s},
         "mm/min",
         "the plot will take longer than estimated"},
        {GRBL_ACCELERATION,
         {acceleration, acceleration, z * machine->pen.z.acceleration_mm_s2},
         "mm/s^2",
         "the plot will take longer than estimated"},
        {GRBL_TRAVEL,
         {limited * machine->travel_mm.x, limited * machine->travel_mm.y, 0},
         "mm of travel",
         "a large plot will trip the soft limits"},
    };
    for (size_t index = 0; index < COUNT_OF(checks); index++) {
        const enum grbl_setting setting = checks[index].setting;
        const int axis = contradicting_axis(settings, setting, checks[index].needed,
                                            setting == GRBL_STEPS_PER_MM);
        if (axis >= 0) {
            warn_at(diagnostics, NO_PLACE,
                    "the controller has %g %s for %c ($%d), but the profile has %g; %s",
                    settings->values[(int)setting + axis], checks[index].unit, "XYZ"[axis],
                    (int)setting + axis, checks[index].needed[axis], checks[index].result);
        }
    }
}

static void check_spindle_output(const struct grbl_settings *settings,
                                 const struct machine *machine, struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &machine->pen;
    const bool has_laser_mode = settings->values[GRBL_LASER_MODE] != 0;
    const double top_s = settings->values[GRBL_TOP_SPINDLE_SPEED];
    if (has_laser_mode && (pen->lift == LIFT_SERVO || machine->spindle.max_rpm > 0)) {
        warn_at(
            diagnostics, NO_PLACE,
            "laser mode is on ($32=1), which turns the output off between cuts; a %s needs $32=0",
            pen->lift == LIFT_SERVO ? "servo" : "spindle");
    } else if (!has_laser_mode && pen->lift == LIFT_LASER) {
        warn_at(
            diagnostics, NO_PLACE,
            "laser mode is off, so the beam stays on if the machine stops; a laser needs $32=1");
    }
    if (!settings->is_known[GRBL_TOP_SPINDLE_SPEED]) {
        return;
    }
    if (pen->lift == LIFT_SERVO && greater(pen->up, pen->down) > top_s) {
        warn_at(diagnostics, NO_PLACE, "the servo's S%g is beyond the controller's $30=%g",
                greater(pen->up, pen->down), top_s);
    } else if (machine->spindle.max_s > 0 && machine->spindle.max_s != top_s) {
        warn_at(diagnostics, NO_PLACE,
                "full power is S%g on the controller ($30), but the profile has max_s %g", top_s,
                machine->spindle.max_s);
    }
}

void grbl_check_settings(const struct grbl_settings *settings, const struct machine *machine,
                         struct diagnostics *diagnostics)
{
    const double *values = settings->values;
    check_axes(settings, machine, diagnostics);
    check_spindle_output(settings, machine, diagnostics);
    if (machine->homing && settings->is_known[GRBL_HOMING_ENABLED] &&
        values[GRBL_HOMING_ENABLED] == 0) {
        warn_at(diagnostics, NO_PLACE,
                "the profile has \"homing: true\", but the controller's homing is off ($22=0)");
    }
    if (values[GRBL_ARC_TOLERANCE] > machine->tolerance_mm && machine->arcs) {
        warn_at(diagnostics, NO_PLACE,
                "the controller's arcs may be %g mm off ($12), which is more than the tolerance "
                "of %g mm",
                values[GRBL_ARC_TOLERANCE], machine->tolerance_mm);
    }
}

static const char *look_up(const char *code, const char *const *texts, size_t count)
{
    double number = 0;
    if (number_parse(code, &number) == NULL) {
        return code + strspn(code, " ");
    }
    const char *text = number >= 0 && number < (double)count ? texts[(size_t)number] : NULL;
    return text != NULL ? text : "see the firmware's list of codes";
}

const char *grbl_error_text(const char *code)
{
    static const char *const texts[] = {
        [1] = "a word has no letter",
        [2] = "a number is missing or malformed",
        [3] = "it does not know this $ command",
        [4] = "a value is negative",
        [5] = "homing is switched off in its settings",
        [7] = "it could not read its stored settings",
        [8] = "this $ command only works at rest",
        [9] = "it is locked by an alarm",
        [11] = "the line is too long",
        [13] = "the safety door is open",
        [15] = "the jog would leave the travel",
        [20] = "it does not support this code",
        [21] = "two codes on the line exclude each other",
        [22] = "no feed rate has been set",
        [23] = "a code needs a whole number",
        [24] = "two codes on the line both want the axis words",
        [25] = "a word is repeated",
        [26] = "the axis words are missing",
        [27] = "the line number is too large",
        [28] = "a P or L word is missing",
        [29] = "it does not have this coordinate system",
        [30] = "G53 needs G0 or G1",
        [31] = "there are axis words but no motion",
        [32] = "the arc has no axis word in its plane",
        [33] = "the arc cannot reach its end point",
        [34] = "the arc's radius is too small for its chord",
        [35] = "the arc has no centre in its plane",
        [36] = "no code on the line uses one of its words",
        [37] = "the tool length offset is on the wrong axis",
        [38] = "a value is too large",
    };
    return look_up(code, texts, COUNT_OF(texts));
}

const char *grbl_alarm_text(const char *code)
{
    static const char *const texts[] = {
        [1] = "a limit switch was hit",
        [2] = "a move would have left the travel",
        [3] = "it was reset while moving",
        [4] = "the probe was already touching",
        [5] = "the probe touched nothing",
        [6] = "homing was interrupted by a reset",
        [7] = "homing was interrupted by the safety door",
        [8] = "homing could not back off a switch",
        [9] = "homing did not find a switch",
        [10] = "homing failed, or the emergency stop is pressed",
    };
    return look_up(code, texts, COUNT_OF(texts));
}
