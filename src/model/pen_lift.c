#include "model/pen_lift.h"

/* The AxiDraw's software allows its two servos 35 and 44% of their usual delay for no distance. */
#define DEFAULT_LAG_SHARE 0.45

bool pen_can_hop(const struct machine *machine)
{
    return machine->controller != CONTROLLER_HPGL &&
           (machine->pen.lift == LIFT_Z || machine->pen.lift == LIFT_SERVO);
}

bool pen_check_clear(const struct machine *machine, const char *key, double level,
                     struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &machine->pen;
    if (!pen_can_hop(machine)) {
        return FAIL(diagnostics, "\"%s\" needs a servo or a Z axis that inkstep sets itself", key);
    }
    const double height = pen_height(pen, level);
    return (height > 0 && height <= 1) ||
           FAIL(diagnostics, "\"%s\" must lie between \"down\" (%g) and \"up\" (%g), not at %g",
                key, pen->down, pen->up, level);
}

double pen_lag_s(const struct pen_lift *pen)
{
    const double shorter_s = lesser(pen->up_delay_s, pen->down_delay_s);
    return pen->has_lag ? lesser(pen->lag_s, shorter_s) : DEFAULT_LAG_SHARE * shorter_s;
}

double pen_servo_time_s(const struct pen_lift *pen, double from, double to)
{
    const double rise = pen_height(pen, to) - pen_height(pen, from);
    const double lag_s = pen_lag_s(pen);
    return lag_s + fabs(rise) * ((rise > 0 ? pen->up_delay_s : pen->down_delay_s) - lag_s);
}
