#include "device/driver/grbl/profile.h"

#include "device/driver/grbl/stream.h"

/* It says nothing about a Z axis. */
#define FACTORY_TRAVEL_MM 200.0

/* The slower axis sets the pace of both. */
static double of_both(const struct grbl_settings *settings, enum grbl_setting setting)
{
    return lesser(settings->values[setting], settings->values[setting + 1]);
}

static bool has_axis(const struct grbl_settings *settings, int axis)
{
    return settings->values[GRBL_STEPS_PER_MM + axis] > 0 &&
           settings->values[GRBL_TOP_RATE + axis] > 0 &&
           settings->values[GRBL_ACCELERATION + axis] > 0;
}

static void write_axes(const struct grbl *grbl, struct writer *writer)
{
    const struct grbl_settings *settings = &grbl->settings;
    const double *values = settings->values;
    const double rate = of_both(settings, GRBL_TOP_RATE);
    const double acceleration = of_both(settings, GRBL_ACCELERATION);
    writer_text(
        writer,
        "# From $130 to $132, which are often left at their factory values. Measure the bed.\n");
    writer_format(writer, "%stravel: [%g, %g", of_both(settings, GRBL_TRAVEL) >= 1 ? "" : "# ",
                  values[GRBL_TRAVEL], values[GRBL_TRAVEL + 1]);
    if (has_axis(settings, 2) && values[GRBL_TRAVEL + 2] >= 1 &&
        values[GRBL_TRAVEL + 2] != FACTORY_TRAVEL_MM) {
        writer_format(writer, ", %g", values[GRBL_TRAVEL + 2]);
    }
    writer_format(writer, "]\n# From $100 to $102.\nsteps_per_mm: [%g, %g",
                  values[GRBL_STEPS_PER_MM], values[GRBL_STEPS_PER_MM + 1]);
    if (has_axis(settings, 2)) {
        writer_format(writer, ", %g", values[GRBL_STEPS_PER_MM + 2]);
    }
    writer_format(
        writer,
        "]\n# From $110, $111, $120 and $121. Choose a drawing speed that suits the pen.\n"
        "move: {speed: %gmm/min, acceleration: %g}\n"
        "draw: {speed: %gmm/min, acceleration: %g}\n",
        rate, acceleration, lesser(rate, 60 * grbl->driver.machine->draw.speed_mm_s), acceleration);
    if (settings->is_known[GRBL_JUNCTION_DEVIATION]) {
        writer_format(writer, "# From $11.\njunction_deviation: %g\n",
                      values[GRBL_JUNCTION_DEVIATION]);
    }
    writer_format(writer, "# From $22.\nhoming: %s\n",
                  grbl_setting_has(settings, GRBL_HOMING_ENABLED, 1) ? "true" : "false");
}

static void write_tool(const struct grbl_settings *settings, struct writer *writer)
{
    const double *values = settings->values;
    if (values[GRBL_LASER_MODE] != 0) {
        writer_format(writer,
                      "# From $30. A layer without a cut is marked at a tenth of that power.\n"
                      "spindle: {max_s: %g}\npen: {down: %g}\n",
                      values[GRBL_TOP_SPINDLE_SPEED], values[GRBL_TOP_SPINDLE_SPEED] / 10);
        return;
    }
    writer_text(writer, "# The controller cannot tell how the pen is lifted. This is for a Z axis, "
                        "with heights in mm;\n"
                        "# for a servo extend grbl-servo instead, and for a router cnc-3018. Try "
                        "\"inkstep pen test\".\n"
                        "pen:\n  up: 3\n  down: 0\n");
    if (has_axis(settings, 2)) {
        writer_format(writer, "  # From $112 and $122.\n  z: {speed: %gmm/min, acceleration: %g}\n",
                      values[GRBL_TOP_RATE + 2], values[GRBL_ACCELERATION + 2]);
    }
}

bool grbl_write_profile(struct driver *driver, struct writer *writer,
                        struct diagnostics *diagnostics)
{
    const struct grbl *grbl = (const struct grbl *)driver;
    if (!has_axis(&grbl->settings, 0) || !has_axis(&grbl->settings, 1)) {
        return FAIL_DEVICE(
            diagnostics,
            "the controller is %s, and has not listed its settings; let it finish, or "
            "switch it off and on",
            driver->facts.state);
    }
    const bool is_laser = grbl->settings.values[GRBL_LASER_MODE] != 0;
    writer_text(writer, is_laser ? "# Laser mode is on ($32).\nextends: grbl-laser\n"
                        : grbl->answers.is_drawcore
                            ? "# The board calls itself DrawCore.\nextends: idraw-2\n"
                        : grbl->answers.family == GRBL_FLUIDNC ? "extends: fluidnc\n"
                                                               : "extends: grbl\n");
    write_axes(grbl, writer);
    if (is_laser || !grbl->answers.is_drawcore) {
        write_tool(&grbl->settings, writer);
    }
    return writer_check(writer, diagnostics);
}
