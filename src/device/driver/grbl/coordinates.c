#include "device/driver/grbl/coordinates.h"

#include "motion/controller_axes.h"

#define SAME_OFFSET_MM 0.002
/* Under any step, and over the rounding of a position less an offset. */
#define SAME_REPORT_MM 0.0004
#define USUAL_PULL_OFF_MM 1.0
/* Of the way back to a switch, this much is safe. */
#define PULL_OFF_SHARE 0.9

enum {
    REPORTS_PER_OFFSET = 32,
    /* Bits of grblHAL's $22. */
    HAL_HOMES_AT_START = 4,
    HAL_ZEROES_AT_HOME = 8,
    HAL_MAY_UNLOCK = 64
};

bool grbl_is_at_own_zero(const struct grbl *grbl)
{
    return position_length(driver_own_position(&grbl->driver)) < SAME_REPORT_MM;
}

/* Reports have no checksum, and moves are based on this one, so two in a row must agree. */
bool grbl_read_reports(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const struct driver *driver = &grbl->driver;
    bool is_steady = false;
    for (size_t count = 0; count < REPORTS_PER_OFFSET &&
                           !(is_steady && (grbl->report.has_offset || grbl->omits_offset));
         count++) {
        const struct position before_mm = driver->position_mm;
        if (!grbl_await_report(grbl, diagnostics)) {
            return false;
        }
        is_steady = count > 0 && position_distance(before_mm, driver->position_mm) == 0;
    }
    grbl->omits_offset |= !grbl->report.has_offset;
    return is_steady || driver->only_looks ||
           FAIL_DEVICE(diagnostics,
                       "the controller's position keeps changing while it should be at rest");
}

static bool zeroes_at_home(const struct grbl *grbl)
{
    return grbl->answers.zeroes_at_home ||
           (grbl->answers.family == GRBL_HAL &&
            grbl_setting_has(&grbl->settings, GRBL_HOMING_ENABLED, HAL_ZEROES_AT_HOME));
}

static struct reach reach_from_controller(const struct machine *machine, struct reach reach)
{
    return reach_add(reach_add(EMPTY_REACH, position_from_controller(machine, reach.least)),
                     position_from_controller(machine, reach.most));
}

/* The travel lies below zero, or above it in builds that count from their switches. Not all of
 * those say so, and FluidNC's may lie anywhere. Where it is not clear, an alarm has to do. */
static struct reach soft_limits(const struct grbl *grbl)
{
    const struct grbl_settings *settings = &grbl->settings;
    const enum grbl_family family = grbl->answers.family;
    struct position own_mm =
        position_to_controller(grbl->driver.machine, driver_own_position(&grbl->driver));
    struct reach limits_mm = ENDLESS_REACH;
    if (settings->values[GRBL_SOFT_LIMITS] == 0 || family == GRBL_FLUIDNC) {
        return limits_mm;
    }
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double travel_mm = settings->values[GRBL_TRAVEL + axis];
        const bool counts_up =
            zeroes_at_home(grbl) && grbl_setting_has(settings, GRBL_HOMING_DIRECTIONS, 1U << axis);
        const bool is_clear =
            zeroes_at_home(grbl) || *position_axis(&own_mm, axis) < -SAME_OFFSET_MM;
        if (travel_mm > 0 && is_clear &&
            (family != GRBL_HAL || axes_have(grbl->answers.homed_axes, axis))) {
            *position_axis(&limits_mm.least, axis) = counts_up ? 0 : -travel_mm;
            *position_axis(&limits_mm.most, axis) = counts_up ? travel_mm : 0;
        }
    }
    return reach_from_controller(grbl->driver.machine, limits_mm);
}

static void note_facts(struct grbl *grbl)
{
    struct controller_facts *facts = &grbl->driver.facts;
    facts->stored_offset_mm = grbl_position_mm(grbl, grbl->answers.stored_offset);
    facts->limits_mm = soft_limits(grbl);
    facts->must_home = grbl->answers.family == GRBL_HAL && grbl->driver.is_locked &&
                       grbl_setting_has(&grbl->settings, GRBL_HOMING_ENABLED, HAL_HOMES_AT_START) &&
                       !grbl_setting_has(&grbl->settings, GRBL_HOMING_ENABLED, HAL_MAY_UNLOCK) &&
                       (grbl->answers.homed_axes & AXES_XY) != AXES_XY;
}

/* Reports give the offset only now and then, or never, so "$#" has the first word. */
bool grbl_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const struct grbl_answers *answers = &grbl->answers;
    grbl->answers.has_offsets = false;
    if (!grbl_ask(grbl, "$G", diagnostics) || !grbl_ask_if_known(grbl, "$#", diagnostics)) {
        return false;
    }
    struct position offset = position_add(answers->stored_offset, answers->shift);
    offset.z += answers->tool_offset;
    const bool is_new = axes_apart(offset, grbl->report.offset, SAME_OFFSET_MM) != 0;
    grbl->report.has_offset &= answers->has_offsets && !is_new;
    grbl->report.offset = answers->has_offsets ? offset : grbl->report.offset;
    if (!grbl_read_reports(grbl, diagnostics)) {
        return false;
    }
    note_facts(grbl);
    grbl->work_system = grbl->queue.state.work_system = answers->work_system;
    return gcode_queue_check_position(&grbl->queue, grbl_tolerance_mm(grbl), diagnostics);
}

static bool run_for_axes(struct grbl *grbl, const char *code, unsigned axes,
                         struct position position_mm, struct diagnostics *diagnostics)
{
    char text[QUEUED_LINE_CAPACITY];
    gcode_format_axes(text, code, axes, position_to_controller(grbl->driver.machine, position_mm));
    return gcode_queue_run(&grbl->queue, text, diagnostics);
}

/* G10 stores the whole offset, and then the G92 finds that there is nothing left to shift. */
bool grbl_set_position(struct driver *driver, struct new_origin origin,
                       struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const struct position offset_mm =
        position_subtract(driver_own_position(driver), origin.position_mm);
    grbl->queue.unsure_axes = AXES_ALL;
    return gcode_queue_run(&grbl->queue, "G21", diagnostics) &&
           (!origin.is_lasting ||
            run_for_axes(grbl, "G10 L2 P0", origin.axes, offset_mm, diagnostics)) &&
           run_for_axes(grbl, "G92", origin.axes, origin.position_mm, diagnostics) &&
           grbl_read_position(driver, diagnostics);
}

bool grbl_restore_offset(struct grbl *grbl, struct position offset_mm,
                         struct diagnostics *diagnostics)
{
    struct driver *driver = &grbl->driver;
    const struct new_origin origin = {
        .axes = axes_apart(driver->offset_mm, offset_mm, SAME_OFFSET_MM),
        .position_mm = position_subtract(driver_own_position(driver), offset_mm)};
    return origin.axes == 0 || grbl_set_position(driver, origin, diagnostics);
}

static double pull_off_mm(const struct grbl_settings *settings)
{
    return settings->is_known[GRBL_PULL_OFF] ? settings->values[GRBL_PULL_OFF] : USUAL_PULL_OFF_MM;
}

/* Builds for servo pens leave Z out of the cycle, and plain GRBL does not say so. */
static unsigned homed_axes(const struct grbl *grbl, double z_before_mm)
{
    const double z_mm = driver_own_position(&grbl->driver).z;
    const double pull_off = pull_off_mm(&grbl->settings);
    const bool is_z_homed =
        fabs(z_mm - z_before_mm) > SAME_OFFSET_MM ||
        fabs(z_mm + pull_off) < grbl_tolerance_mm(grbl) ||
        fabs(z_mm + grbl->settings.values[GRBL_TRAVEL + 2] - pull_off) < grbl_tolerance_mm(grbl) ||
        zeroes_at_home(grbl);
    return grbl->answers.homed_axes != 0 ? grbl->answers.homed_axes
           : is_z_homed                  ? AXES_ALL
                                         : AXES_XY;
}

static struct reach find_switches(const struct grbl *grbl)
{
    const struct driver *driver = &grbl->driver;
    /* FluidNC's soft limits end where its homing does. */
    const bool ends_here =
        grbl->answers.family == GRBL_FLUIDNC && grbl->settings.values[GRBL_SOFT_LIMITS] != 0;
    const double clearance_mm = ends_here ? 0 : PULL_OFF_SHARE * pull_off_mm(&grbl->settings);
    struct position own_mm = position_to_controller(driver->machine, driver_own_position(driver));
    struct reach switches_mm = ENDLESS_REACH;
    for (int axis = 0; axis < MOTOR_COUNT && grbl->settings.is_known[GRBL_HOMING_DIRECTIONS];
         axis++) {
        const bool is_low = grbl_setting_has(&grbl->settings, GRBL_HOMING_DIRECTIONS, 1U << axis);
        if (axes_have(driver->facts.homed_axes, axis)) {
            *position_axis(is_low ? &switches_mm.least : &switches_mm.most, axis) =
                *position_axis(&own_mm, axis) + (is_low ? -clearance_mm : clearance_mm);
        }
    }
    return reach_from_controller(driver->machine, switches_mm);
}

bool grbl_home(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    const double z_before_mm = driver_own_position(driver).z;
    if (!grbl_ask(grbl, "$H", diagnostics) || !grbl_read_position(driver, diagnostics)) {
        return false;
    }
    driver->facts.homed_axes = homed_axes(grbl, z_before_mm);
    driver->facts.switches_mm = find_switches(grbl);
    return true;
}
