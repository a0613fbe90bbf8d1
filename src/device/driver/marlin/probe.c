#include "device/driver/marlin/probe.h"

#include "device/driver/marlin/stream.h"

/* Marlin cannot be stopped within a move, so a search goes in pieces of this time. */
#define LONGEST_PIECE_S 1.0
#define REPORT_SLACK_MM 0.03

static bool look_at_probe(struct marlin *marlin, bool *is_closed, struct diagnostics *diagnostics)
{
    struct marlin_reports *reports = &marlin->reports;
    reports->has_probe_pin = false;
    reports->closed.low &= ~(unsigned)AXES_Z;
    const bool is_answered = gcode_queue_run(&marlin->queue, "M119", diagnostics);
    /* Without a pin of its own, the probe takes the place of Z's low endstop. */
    *is_closed =
        reports->has_probe_pin ? reports->is_probe_closed : (reports->closed.low & AXES_Z) != 0;
    return is_answered;
}

static bool run_piece(struct marlin *marlin, struct probe_move piece,
                      struct diagnostics *diagnostics)
{
    char text[QUEUED_LINE_CAPACITY];
    gcode_format_probe(text, piece);
    return gcode_queue_run(&marlin->queue, text, diagnostics);
}

/* It stops dead at the touch and says nothing, so the pin is asked after each piece. */
bool marlin_probe(struct driver *driver, struct probe_move move, struct probe_result *result,
                  struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    const struct position from_mm = driver->position_mm;
    const struct position to_mm = position_merge(from_mm, move.axes, move.to_mm);
    const size_t count =
        (size_t)ceil(position_distance(from_mm, to_mm) / (move.speed_mm_s * LONGEST_PIECE_S));
    bool is_closed = false;
    bool is_well = look_at_probe(marlin, &is_closed, diagnostics);
    *result = (struct probe_result){.outcome = is_closed ? PROBE_WAS_CLOSED : PROBE_MISSED};
    for (size_t index = 1; is_well && !is_closed && index <= count; index++) {
        move.to_mm = position_between(from_mm, to_mm, (double)index / (double)count);
        is_well =
            run_piece(marlin, move, diagnostics) && look_at_probe(marlin, &is_closed, diagnostics);
        *result =
            (struct probe_result){is_closed ? PROBE_TOUCHED : PROBE_MISSED, driver->position_mm};
        if (is_well && !is_closed &&
            (axes_apart(driver->position_mm, move.to_mm, REPORT_SLACK_MM) & move.axes) != 0) {
            return FAIL_DEVICE(diagnostics,
                               "the search has stopped short, but the probe is open; its contact "
                               "may be poor, or a software endstop in the way");
        }
    }
    return is_well;
}
