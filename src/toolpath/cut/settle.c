#include "toolpath/cut/settle.h"

#define DEFAULT_PLUNGE_SHARE (1.0 / 3)
/* A plotter draws at speeds that would break a small cutter. */
#define MOST_DEFAULT_FEED_MM_S 10
/* For a machine that states neither. */
#define DEFAULT_SPINDLE_RPM 10000
#define DEFAULT_FULL_POWER_S 1000

static bool check_machine(const struct cut_settings *cut, const struct machine *machine,
                          struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &machine->pen;
    if (cut->operation == CUT_LASER) {
        return pen->lift == LIFT_LASER ||
               FAIL(diagnostics, "%.60s has no laser; use a machine such as grbl-laser",
                    machine->name);
    }
    if (pen->lift == LIFT_LASER) {
        return FAIL(diagnostics, "%.60s is a laser, so its only operation is laser", machine->name);
    }
    const bool has_z_axis = pen->lift == LIFT_Z && pen->up > pen->down;
    return cut->depth_mm == 0 || has_z_axis ||
           FAIL(diagnostics,
                "cutting to a depth needs a Z axis that points up, which %.60s lacks; use a "
                "machine such as cnc-3018 or linuxcnc",
                machine->name);
}

/* A machinist's bare 600 means mm/min, and taken as mm/s it would break the tool. */
static bool check_feed(const char *key, double feed_mm_s, double most_mm_s,
                       const struct machine *machine, struct diagnostics *diagnostics)
{
    return feed_mm_s <= most_mm_s ||
           FAIL(diagnostics,
                "\"%s\" is %g mm/s (%gmm/min), over the %gmm/min that %.60s can do; a number "
                "without a unit is in mm/s",
                key, feed_mm_s, 60 * feed_mm_s, 60 * most_mm_s, machine->name);
}

static bool settle_milling(struct cut_settings *cut, const struct machine *machine,
                           struct diagnostics *diagnostics)
{
    const struct spindle_settings *spindle = &machine->spindle;
    const double z_speed_mm_s = machine->pen.z.speed_mm_s;
    if (cut->plunge_mm_s == 0) {
        const double share = cut->operation == CUT_DRILL ? 1 : DEFAULT_PLUNGE_SHARE;
        cut->plunge_mm_s = lesser(share * cut->feed_mm_s, z_speed_mm_s);
    }
    if (!cut->has_spindle) {
        cut->spindle_rpm = spindle->max_rpm > 0 ? lesser(spindle->max_rpm, DEFAULT_SPINDLE_RPM)
                                                : DEFAULT_SPINDLE_RPM;
    }
    cut->spin_up_s = cut->has_spin_up ? cut->spin_up_s : spindle->spin_up_s;
    if (machine->pen.up <= 0) {
        return FAIL(diagnostics,
                    "%.60s lifts to %g, which is not above the stock; set \"safe_height\"",
                    machine->name, machine->pen.up);
    }
    if (spindle->max_rpm > 0 && cut->spindle_rpm > spindle->max_rpm) {
        return FAIL(diagnostics, "\"spindle\" is %g rpm, over the %g that %.60s can do",
                    cut->spindle_rpm, spindle->max_rpm, machine->name);
    }
    return check_feed("plunge", cut->plunge_mm_s, z_speed_mm_s, machine, diagnostics);
}

static double default_feed(const struct cut_settings *cut, const struct machine *machine)
{
    if (!cut_is_milling(cut)) {
        return machine->draw.speed_mm_s;
    }
    const double share = cut->operation == CUT_DRILL ? DEFAULT_PLUNGE_SHARE : 1;
    return share * lesser(machine->draw.speed_mm_s, MOST_DEFAULT_FEED_MM_S);
}

bool cut_settle(struct layer *layer, const struct machine *machine, struct diagnostics *diagnostics)
{
    struct layer_settings *settings = &layer->settings;
    struct cut_settings *cut = &settings->cut;
    if (cut->feed_mm_s == 0) {
        cut->feed_mm_s =
            settings->speed_mm_s > 0 ? settings->speed_mm_s : default_feed(cut, machine);
    }
    settings->speed_mm_s = cut->feed_mm_s;
    cut->passes = cut->passes > 0 ? cut->passes : settings->passes;
    settings->passes = 1;
    if (cut->operation == CUT_LASER) {
        const double full =
            machine->spindle.max_s > 0 ? machine->spindle.max_s : DEFAULT_FULL_POWER_S;
        settings->has_pen_down = true;
        settings->pen_down = full * cut->power_percent / 100;
    } else if (cut->operation == CUT_KNIFE && cut->depth_mm > 0) {
        settings->has_pen_down = true;
        settings->pen_down = -cut->depth_mm;
    }
    const double fastest_mm_s = greater(machine->move.speed_mm_s, machine->draw.speed_mm_s);
    return check_machine(cut, machine, diagnostics) &&
           check_feed("feed", cut->feed_mm_s, fastest_mm_s, machine, diagnostics) &&
           (!cut_is_milling(cut) || settle_milling(cut, machine, diagnostics));
}
