#include "device/driver/grbl/settings.h"

#include "base/array.h"
#include "base/number.h"

/* Settings are printed with three decimals, and profiles are often rounded. */
#define SETTING_SLACK 0.01
/* Servo builds spread S0 to $30 over some thirty pulse widths, so this share is three of them. */
#define LEAST_SERVO_SHARE 0.1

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
         {limited * machine->travel_mm.x, limited * machine->travel_mm.y,
          limited * z * machine->travel_z_mm},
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
    } else if (pen->lift == LIFT_SERVO && fabs(pen->up - pen->down) < LEAST_SERVO_SHARE * top_s) {
        warn_at(diagnostics, NO_PLACE,
                "the servo's whole sweep is S0 to S%g ($30), so it will hardly move from S%g to "
                "S%g; choose pen positions that are further apart, or lower $30",
                top_s, pen->up, pen->down);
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
