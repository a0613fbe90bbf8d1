#include "device/driver/marlin/profile.h"

#include "device/driver/marlin/stream.h"

static double of_both(struct position values)
{
    return lesser(values.xy.x, values.xy.y);
}

static void write_geometry(const struct marlin *marlin, struct writer *writer)
{
    const struct marlin_reports *reports = &marlin->reports;
    const struct position steps = reports->steps_per_mm;
    const struct position travel_mm =
        position_subtract(marlin->bed_mm.most, marlin->driver.facts.stored_offset_mm);
    if (marlin->has_limits && of_both(travel_mm) >= 1) {
        writer_format(writer,
                      "# From M211. Take off what the pen's distance from the nozzle costs.\n"
                      "travel: [%g, %g]\n",
                      travel_mm.xy.x, travel_mm.xy.y);
    } else {
        writer_text(writer, "# The controller does not report its travel. Measure the bed.\n"
                            "# travel: [200, 200]\n");
    }
    if (reports->is_corexy) {
        writer_text(writer, "# M114 counts the steps of motors A and B.\nkinematics: corexy\n");
    }
    if (of_both(steps) > 0 && steps.z > 0) {
        writer_format(writer, "# From M92.\nsteps_per_mm: [%g, %g, %g]\n", steps.xy.x, steps.xy.y,
                      steps.z);
    } else {
        writer_text(writer, "# The controller does not report its steps. These are typical.\n"
                            "# steps_per_mm: [80, 80, 400]\n");
    }
}

/* Moves without filament take the travel acceleration. */
static void write_speeds(const struct marlin *marlin, struct writer *writer)
{
    const struct marlin_reports *reports = &marlin->reports;
    const struct machine *usual = marlin->driver.machine;
    const double speed = of_both(reports->top_speed_mm_s);
    const double acceleration =
        lesser(of_both(reports->top_acceleration_mm_s2), reports->travel_acceleration_mm_s2);
    if (speed > 0 && acceleration > 0) {
        writer_format(writer,
                      "# From M201 and M204. M203 allows speeds of up to %g mm/s.\n"
                      "move: {speed: %g, acceleration: %g}\ndraw: {speed: %g, acceleration: %g}\n",
                      speed, lesser(speed, usual->move.speed_mm_s), acceleration,
                      lesser(speed, usual->draw.speed_mm_s), acceleration);
    } else {
        writer_text(writer, "# It does not report its speeds either, so typical ones apply.\n");
    }
    if (reports->junction_deviation_mm > 0) {
        writer_format(writer, "# From M205.\njunction_deviation: %g\n",
                      reports->junction_deviation_mm);
    }
}

static void write_pen(const struct marlin *marlin, struct writer *writer)
{
    const struct marlin_reports *reports = &marlin->reports;
    const struct pen_lift *pen = &marlin->driver.machine->pen;
    writer_format(writer,
                  "# The controller cannot tell how the pen is lifted. This is for Z, in mm. With\n"
                  "# homing, clamp the pen lower than the nozzle and raise both, as for ender-3.\n"
                  "pen:\n  up: %g\n  down: %g\n",
                  pen->up, pen->down);
    if (reports->top_speed_mm_s.z > 0 && reports->top_acceleration_mm_s2.z > 0) {
        writer_format(writer, "  # From M203 and M201.\n  z: {speed: %g, acceleration: %g}\n",
                      reports->top_speed_mm_s.z, reports->top_acceleration_mm_s2.z);
    }
}

bool marlin_write_profile(struct driver *driver, struct writer *writer,
                          struct diagnostics *diagnostics)
{
    const struct marlin *marlin = (const struct marlin *)driver;
    writer_text(writer, "extends: marlin\n");
    write_geometry(marlin, writer);
    write_speeds(marlin, writer);
    writer_text(writer,
                "# Marlin lists switches whether or not they are fitted. Make this true if G28\n"
                "# works, as on any printer; it takes the nozzle down to the bed.\n"
                "homing: false\n");
    if (marlin->planner_blocks > driver->machine->queue) {
        writer_format(writer, "# From its \"ok\".\nqueue: %zu\n", marlin->planner_blocks);
    }
    write_pen(marlin, writer);
    return writer_check(writer, diagnostics);
}
