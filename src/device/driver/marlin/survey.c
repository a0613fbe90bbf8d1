#include "device/driver/marlin/survey.h"

#include <stdio.h>

#include "base/text.h"

#define BOOTLOADER_S 2.5
#define ANSWER_S 1.0
#define SETTLE_S 0.2
/* Starting up, or finishing what an earlier host has left. */
#define LONGEST_CONNECTING_S 20.0
#define REPORT_PRECISION_MM 0.01
#define HELD_BACK_STEPS 6.0 /* a smaller move waits for the next */

enum {
    MOST_ATTEMPTS = 3
};

static const struct position zero = {{0, 0}, 0};

double marlin_step_mm(const struct marlin *marlin, int axis)
{
    struct position reported = marlin->reports.steps_per_mm;
    const double steps_per_mm = *position_axis(&reported, axis);
    return 1 / (steps_per_mm > 0 ? steps_per_mm : marlin->driver.machine->steps_per_mm[axis]);
}

double marlin_count_slack_mm(const struct marlin *marlin, int axis)
{
    /* M503 rounds the steps per mm, which tells over a long way. */
    struct position steps = marlin->reports.steps;
    const double step_mm = marlin_step_mm(marlin, axis);
    return HELD_BACK_STEPS * step_mm + REPORT_PRECISION_MM +
           fabs(*position_axis(&steps, axis)) * step_mm * step_mm * REPORT_PRECISION_MM / 2;
}

unsigned marlin_counted_axes(const struct marlin *marlin)
{
    const struct marlin_reports *reports = &marlin->reports;
    return reports->counted_axes & ~reports->corrected_axes &
           axes_apart(reports->steps_per_mm, zero, 0);
}

static struct position counted_mm(const struct marlin *marlin)
{
    struct position position_mm = marlin->reports.steps;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        *position_axis(&position_mm, axis) *= marlin_step_mm(marlin, axis);
    }
    return position_mm;
}

struct position marlin_drift_mm(const struct marlin *marlin)
{
    return position_subtract(
        counted_mm(marlin),
        position_add(marlin->reports.position_mm, gcode_work_offset(&marlin->checks.state)));
}

/* Limits are configured as round numbers, and must come out the same at every connection. */
static double roundest_near(double value_mm, double slack_mm)
{
    static const double grids_mm[] = {1, 0.5, 0.1, 0.05};
    for (size_t index = 0; index < COUNT_OF(grids_mm); index++) {
        const double round_mm = grids_mm[index] * round(value_mm / grids_mm[index]);
        if (fabs(round_mm - value_mm) <= slack_mm) {
            return round_mm;
        }
    }
    return value_mm;
}

/* Without counts to go by, own coordinates start at the low limit, as native ones mostly do. */
static void locate_bed(struct marlin *marlin)
{
    const struct marlin_reports *reports = &marlin->reports;
    struct position least_mm = position_add(
        counted_mm(marlin), position_subtract(reports->limits_mm.least, reports->position_mm));
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        double *least = position_axis(&least_mm, axis);
        *least = axes_have(marlin_counted_axes(marlin), axis)
                     ? roundest_near(*least, marlin_count_slack_mm(marlin, axis))
                     : 0;
    }
    marlin->bed_mm =
        marlin->has_limits
            ? reach_shift(reports->limits_mm, position_subtract(least_mm, reports->limits_mm.least))
            : ENDLESS_REACH;
}

static struct reach on_axes(struct reach reach, unsigned low_axes, unsigned high_axes)
{
    return (struct reach){position_merge(ENDLESS_REACH.least, low_axes, reach.least),
                          position_merge(ENDLESS_REACH.most, high_axes, reach.most)};
}

struct reach marlin_switches_mm(const struct marlin *marlin)
{
    const struct marlin_switches *switches = &marlin->reports.switches;
    const unsigned axes = marlin->checks.clamped_axes;
    return on_axes(marlin->bed_mm, switches->low & axes, switches->high & axes);
}

void marlin_note_position(struct marlin *marlin, bool is_believed)
{
    struct driver *driver = &marlin->driver;
    struct marlin_checks *checks = &marlin->checks;
    const struct marlin_reports *reports = &marlin->reports;
    const unsigned clamped = reports->clamps ? checks->clamped_axes : 0;
    if (is_believed) {
        driver->offset_mm = marlin->has_limits
                                ? position_subtract(marlin->bed_mm.least, reports->limits_mm.least)
                                : zero;
        driver->facts.limits_mm = on_axes(marlin->bed_mm, clamped, clamped);
        checks->state.shift_mm = driver->offset_mm;
        checks->drift_mm = marlin_drift_mm(marlin);
        checks->is_charted = true;
    }
    driver->position_mm = reports->position_mm;
    checks->state.position_mm = driver_own_position(driver);
    checks->stepped_mm = position_merge(
        checks->state.position_mm, checks->errand.is_at_rest ? marlin_counted_axes(marlin) : 0,
        position_subtract(counted_mm(marlin), is_believed ? zero : checks->drift_mm));
}

void marlin_note_homing(struct marlin *marlin)
{
    struct controller_facts *facts = &marlin->driver.facts;
    locate_bed(marlin);
    marlin_note_position(marlin, true);
    facts->stored_offset_mm = marlin->driver.offset_mm;
    facts->homed_axes = AXES_ALL;
    facts->switches_mm = marlin_switches_mm(marlin);
}

/* The line end disposes of half a line from an earlier host, which lacks its checksum. */
static bool find_controller(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct link *link = marlin->driver.link;
    const uint64_t *count = &marlin->reports.position_count;
    const double start_s = link_now_s(link);
    while (*count == 0 && link_now_s(link) < start_s + LONGEST_CONNECTING_S) {
        if (!link_send_text(link, "\nM114\n", diagnostics) ||
            !driver_serve(&marlin->driver, ANSWER_S, count, diagnostics)) {
            return false;
        }
        if (*count == 0 && marlin->start_count == 0 &&
            !driver_serve(&marlin->driver, start_s + BOOTLOADER_S - link_now_s(link),
                          &marlin->start_count, diagnostics)) {
            return false;
        }
    }
    if (*count == 0) {
        return FAIL_DEVICE(diagnostics,
                           "no Marlin controller answers at %u baud; check the port, the power and "
                           "the machine's profile (many printers use 250000)",
                           (unsigned)marlin->driver.machine->serial.baud);
    }
    return true;
}

/* Marlin refuses a line with an impossible number, and names the last that it took. The settling
 * lets the answers to every earlier line go by. */
static bool ask_line_number(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct driver *driver = &marlin->driver;
    if (!driver_serve(driver, SETTLE_S, NULL, diagnostics)) {
        return false;
    }
    const uint64_t before = marlin->refusal_count;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && marlin->refusal_count == before; attempt++) {
        if (!link_send_text(driver->link, "N-9 M114*0\n", diagnostics) ||
            !driver_serve(driver, ANSWER_S, &marlin->refusal_count, diagnostics)) {
            return false;
        }
    }
    return driver_serve(driver, SETTLE_S / 2, NULL, diagnostics);
}

static bool ask(struct marlin *marlin, const char *query, const uint64_t *count,
                struct diagnostics *diagnostics)
{
    const uint64_t before = count != NULL ? *count : 0;
    bool is_well = gcode_queue_run(&marlin->queue, query, diagnostics);
    for (int attempt = 1; is_well && count != NULL && *count == before && attempt < MOST_ATTEMPTS;
         attempt++) {
        is_well = gcode_queue_run(&marlin->queue, query, diagnostics);
    }
    return is_well;
}

/* It starts at zero, or at whichever limit it homes to. */
static bool is_as_switched_on(const struct marlin *marlin)
{
    const struct driver *driver = &marlin->driver;
    const struct position own_mm = marlin->checks.state.position_mm;
    const double slack_mm = 2 * REPORT_PRECISION_MM;
    return marlin->number <= 1 &&
           (marlin->start_count > 0 ||
            (axes_apart(driver->offset_mm, driver->facts.stored_offset_mm, slack_mm) == 0 &&
             (axes_apart(own_mm, zero, slack_mm) &
              axes_apart(own_mm, marlin->bed_mm.least, slack_mm) &
              axes_apart(own_mm, marlin->bed_mm.most, slack_mm)) == 0));
}

static void describe_switches(const struct marlin_reports *reports, char text[FACT_CAPACITY])
{
    size_t length = 0;
    for (int index = 0; index < 2 * MOTOR_COUNT; index++) {
        const bool is_low = index % 2 == 0;
        if (axes_have(is_low ? reports->closed.low : reports->closed.high, index / 2)) {
            length +=
                (size_t)snprintf(text + length, FACT_CAPACITY - length, "%s%c %s",
                                 length > 0 ? ", " : "", "XYZ"[index / 2], is_low ? "min" : "max");
        }
    }
    if (length == 0 && (reports->switches.low | reports->switches.high) != 0) {
        (void)snprintf(text, FACT_CAPACITY, "none closed");
    }
}

/* Marlin 1 always clamps. Marlin 2 does once it has homed, and does not say whether it has. */
static void note_facts(struct marlin *marlin)
{
    struct driver *driver = &marlin->driver;
    struct controller_facts *facts = &driver->facts;
    const struct marlin_reports *reports = &marlin->reports;
    const bool is_first_series = text_starts_with(reports->firmware, "Marlin 1.") ||
                                 text_starts_with(reports->firmware, "Marlin bugfix-1.");
    marlin->has_limits = reports->limits_count > 0;
    locate_bed(marlin);
    marlin_note_position(marlin, true);
    facts->stored_offset_mm =
        marlin->has_limits ? position_subtract(zero, reports->home_offset_mm) : zero;
    facts->past = is_as_switched_on(marlin) ? PAST_SWITCHED_ON : PAST_IN_USE;
    facts->has_released_motors = marlin->number > MARLIN_RELEASED_NUMBER &&
                                 marlin->number < MARLIN_RELEASED_NUMBER + MARLIN_RELEASED_SPAN;
    if (is_first_series || (driver->machine->homing && facts->past == PAST_IN_USE)) {
        marlin->checks.clamped_axes = AXES_ALL;
        marlin_note_position(marlin, true);
    }
    (void)snprintf(facts->firmware, FACT_CAPACITY, "%s",
                   reports->firmware[0] != '\0' ? reports->firmware : "Marlin");
    describe_switches(reports, facts->switches);
}

/* Only the answer to M400 tells whether it moves, and one who only looks does not wait for that. */
static bool note_state(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct driver *driver = &marlin->driver;
    const uint64_t before = marlin->answer_count;
    if (driver->only_looks &&
        !(gcode_queue_add_text(&marlin->queue, "M400", 0, diagnostics) &&
          driver_serve(driver, ANSWER_S / 2, &marlin->answer_count, diagnostics))) {
        return false;
    }
    (void)snprintf(driver->facts.state, FACT_CAPACITY, "%s",
                   driver->only_looks && marlin->answer_count == before
                       ? "moving, to the position shown"
                       : "idle");
    return true;
}

bool marlin_survey(struct marlin *marlin, struct diagnostics *diagnostics)
{
    struct marlin_reports *reports = &marlin->reports;
    marlin->number = 1;
    marlin->checks.state = marlin->queue.state;
    if (!find_controller(marlin, diagnostics) || !ask_line_number(marlin, diagnostics)) {
        return false;
    }
    marlin->is_connected = true;
    if (!(marlin->driver.only_looks || ask(marlin, "M400", NULL, diagnostics)) ||
        !ask(marlin, "M115", NULL, diagnostics) || !ask(marlin, "M503", NULL, diagnostics) ||
        !ask(marlin, "M119", NULL, diagnostics) ||
        !ask(marlin, "M211", &reports->limits_count, diagnostics) ||
        !ask(marlin, "M114", &reports->position_count, diagnostics)) {
        return false;
    }
    note_facts(marlin);
    const bool is_noted = note_state(marlin, diagnostics);
    marlin->is_surveyed = true;
    return is_noted;
}
