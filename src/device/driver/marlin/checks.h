/* Marlin says "ok" to a move that it drops, clamps or cuts short at a switch. So each line is
 * followed here as it goes out, and wherever there is doubt it takes further commands along, whose
 * answers must agree before the line counts as answered. */
#ifndef DEVICE_DRIVER_MARLIN_CHECKS_H
#define DEVICE_DRIVER_MARLIN_CHECKS_H

#include "device/driver/gcode_queue.h"

/* The commands for one line, in the order in which they go. */
enum marlin_step {
    STEP_WAIT_BEFORE = 1 << 0,
    STEP_LINE = 1 << 1,
    STEP_WAIT = 1 << 2,
    STEP_RECOUNT = 1 << 3, /* M410 at rest makes Marlin take its position from its steps */
    STEP_LIMITS = 1 << 4,
    STEP_POSITION = 1 << 5,
    STEP_MAKE_UP = 1 << 6, /* what the other axes had left when one touched its switch */
};

/* Of the oldest line. */
struct marlin_errand {
    unsigned steps; /* still to be answered; the lowest is the current one */
    uint64_t report_count;
    uint32_t attempts;
    bool is_move;
    bool is_uncharted; /* only the controller can say where it leads */
    bool is_at_rest;   /* by the time that its position is asked */
    bool is_dropped;
    unsigned outside_axes; /* on which it leaves limits that may not be in force */
    unsigned moved_axes;
    unsigned nearing_axes; /* that it takes right up to a switch */
    unsigned touched_axes; /* whose switch has then closed */
    bool has_new_touch;
    char remark[FACT_CAPACITY];
    char make_up[QUEUED_LINE_CAPACITY];
};

struct marlin_checks {
    struct marlin_errand errand;
    struct gcode_state state;   /* after the last line sent, in own coordinates */
    bool is_charted;            /* if not, the next report is believed */
    struct position stepped_mm; /* near a switch: where the steps lead, since tiny moves wait */
    struct position drift_mm;   /* the steps less the position, when last believed */
    unsigned clamped_axes;      /* on which the limits are known to be in force */
    unsigned free_axes;         /* or not to be */
    bool must_halt;
    bool has_released;            /* the motors, by a line of the user's, since it last homed */
    struct plot_place sure_place; /* the ledger's, at the last check that was passed */
    double sure_s;
};

struct marlin;

/* The command that is due for the oldest line. NULL, with the reason, if the line must not go. */
const char *marlin_checks_command(struct marlin *marlin, struct diagnostics *diagnostics);

/* The current command has been answered. The line is over once no step is left. */
bool marlin_checks_take_ok(struct marlin *marlin, struct diagnostics *diagnostics);

/* For anything that Marlin says unasked. */
bool marlin_checks_take_remark(struct marlin *marlin, const char *line,
                               struct diagnostics *diagnostics);

/* The oldest line has failed, so neither it nor any later one counts as executed. */
void marlin_checks_abandon(struct marlin *marlin);

static inline unsigned marlin_current_step(const struct marlin_errand *errand)
{
    return errand->steps & (~errand->steps + 1);
}

#endif
