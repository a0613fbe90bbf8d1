#include "device/driver/ebb/homing.h"

#include <inttypes.h>

#include "device/driver/ebb/motors.h"

/* Of the belts. The vendor's software homes at these too, without ramps. */
#define FAST_MM_S 50.0
#define SLOW_MM_S 6.0
/* Far enough to free the switch, however hard it is pressed. */
#define RELEASE_MM 6.0
#define PROBE_MM 3.0
/* A motor that is switched on again pulls its belt up to two full steps aside. */
#define PLAY_MM 0.6
/* Machines differ this much from their nominal travel. */
#define MARGIN_MM 12.0
#define SQUARING_MM 12.0
#define SQUARING_PLAY_MM 3.0

enum {
    SWITCH_MASK = 0x02, /* pin B1, which is high while the switch is pressed, or missing */
    MOST_RETURNS = 8
};

/* Lengths of belt. */
struct belt_move {
    double first_mm;
    double second_mm;
    double speed_mm_s;
};

static double steps_per_mm(const struct ebb *self, int motor)
{
    return self->driver.machine->steps_per_mm[motor];
}

/* The limit flag is left for the caller. */
static bool wait_for_rest(struct ebb *self, double duration_s, struct diagnostics *diagnostics)
{
    const double limit_s = ebb_now_s(self) + duration_s + REST_LIMIT_S;
    do {
        if (!ebb_pass_time(self, ebb_now_s(self) + REST_POLL_S, diagnostics) ||
            !ebb_read_status(self, diagnostics)) {
            return false;
        }
        if ((self->alarms & STATUS_POWER_LOST) != 0) {
            return FAIL_DEVICE(diagnostics, "the motors have lost their power while homing");
        }
        if (self->driver.wants_pause) {
            self->driver.wants_pause = false;
            return FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "homing was stopped by the button");
        }
    } while (self->is_busy && ebb_now_s(self) < limit_s);
    return !self->is_busy || FAIL_DEVICE(diagnostics, "the controller does not come to rest");
}

static bool run_belts(struct ebb *self, struct belt_move move, struct diagnostics *diagnostics)
{
    const long first = lround(move.first_mm * steps_per_mm(self, 0));
    const long second = lround(move.second_mm * steps_per_mm(self, 1));
    const double duration_s = greater(fabs(move.first_mm), fabs(move.second_mm)) / move.speed_mm_s;
    return ebb_ask(self, diagnostics, "SM,%ld,%ld,%ld,3", lround(duration_s * 1000) + 1, first,
                   second) &&
           wait_for_rest(self, duration_s, diagnostics);
}

/* This also clears the counters. */
static bool set_motors(struct ebb *self, bool is_second_on, struct diagnostics *diagnostics)
{
    const uint32_t mode = self->settings.microstep_mode;
    return ebb_ask(self, diagnostics, "EM,%" PRIu32 ",%" PRIu32, mode, is_second_on ? mode : 0) &&
           wait_for_rest(self, 0, diagnostics);
}

static bool read_switch(struct ebb *self, bool *is_pressed, struct diagnostics *diagnostics)
{
    int64_t level = 0;
    const bool is_read = ebb_ask(self, diagnostics, "PI,B,1") &&
                         ebb_line_numbers(&self->line, 10, &level, 1, diagnostics);
    *is_pressed = level != 0;
    return is_read;
}

static bool check_switch_is_free(struct ebb *self, struct diagnostics *diagnostics)
{
    bool is_pressed = false;
    return read_switch(self, &is_pressed, diagnostics) &&
           (!is_pressed ||
            FAIL_DEVICE(diagnostics, "the homing switch is stuck or missing; for a machine without "
                                     "one, give the profile \"homing: false\""));
}

static bool back_off(struct ebb *self, double length_mm, struct diagnostics *diagnostics)
{
    return set_motors(self, true, diagnostics) &&
           run_belts(self, (struct belt_move){length_mm, length_mm, FAST_MM_S}, diagnostics) &&
           check_switch_is_free(self, diagnostics);
}

/* The board stops the move by itself. Sets how far back a motor has gone since the counters were
 * cleared. */
static bool run_to_switch(struct ebb *self, struct belt_move move, double *gone_mm,
                          struct diagnostics *diagnostics)
{
    const int motor = move.first_mm != 0 ? 0 : 1;
    int64_t counters[EBB_MOTORS];
    if (!ebb_ask(self, diagnostics, "CU,51,%d", SWITCH_MASK) ||
        !run_belts(self, move, diagnostics)) {
        return false;
    }
    const bool is_found = (self->alarms & STATUS_LIMIT_HIT) != 0;
    self->alarms &= ~(unsigned)STATUS_LIMIT_HIT;
    if (!ebb_ask(self, diagnostics, "CU,51,0") || !ebb_ask(self, diagnostics, "QS") ||
        !ebb_line_numbers(&self->line, 10, counters, EBB_MOTORS, diagnostics)) {
        return false;
    }
    *gone_mm = -(double)counters[motor] / steps_per_mm(self, motor);
    return is_found ||
           FAIL_DEVICE(diagnostics, "the carriage does not reach the homing switch; check "
                                    "that it moves freely, and that the profile is this machine's");
}

static bool draw_in(struct ebb *self, double most_mm, double speed_mm_s, double *gone_mm,
                    struct diagnostics *diagnostics)
{
    return set_motors(self, false, diagnostics) &&
           run_to_switch(self, (struct belt_move){-most_mm, 0, speed_mm_s}, gone_mm, diagnostics);
}

/* Each return to the switch takes up to the length of its setback off Y. */
static bool find_corner(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct point travel_mm = self->driver.machine->travel_mm;
    bool is_pressed = false;
    double gone_mm = 0;
    if (!read_switch(self, &is_pressed, diagnostics) ||
        (is_pressed && !back_off(self, RELEASE_MM, diagnostics)) ||
        !draw_in(self, travel_mm.x + travel_mm.y + MARGIN_MM, FAST_MM_S, &gone_mm, diagnostics)) {
        return false;
    }
    double most_y_mm = travel_mm.y - gone_mm / 2;
    double setback_mm = PROBE_MM;
    for (int count = 0; count < MOST_RETURNS; count++) {
        const bool is_probe = setback_mm == PROBE_MM;
        if (!back_off(self, setback_mm, diagnostics) ||
            !draw_in(self, 2 * setback_mm + PROBE_MM, is_probe ? SLOW_MM_S : FAST_MM_S, &gone_mm,
                     diagnostics)) {
            return false;
        }
        if (is_probe && fabs(gone_mm - setback_mm) <= PLAY_MM) {
            return true;
        }
        most_y_mm -= gone_mm - setback_mm;
        setback_mm =
            gone_mm < 2 * setback_mm - PLAY_MM
                ? PROBE_MM
                : greater(lesser(most_y_mm + MARGIN_MM, travel_mm.x - MARGIN_MM), PROBE_MM);
    }
    return FAIL_DEVICE(diagnostics, "homing does not find the end of the Y axis");
}

/* Motor 2 has been dragged to its place, and jumps as it is switched on. So it finds the switch
 * too, with motor 1 holding, a little way down the Y axis. */
static bool square_up(struct ebb *self, struct diagnostics *diagnostics)
{
    const double early_mm = SQUARING_MM - 2 * SQUARING_PLAY_MM;
    double gone_mm = 0;
    return set_motors(self, true, diagnostics) &&
           run_belts(self, (struct belt_move){SQUARING_MM, 0, FAST_MM_S}, diagnostics) &&
           run_belts(self, (struct belt_move){0, -early_mm, FAST_MM_S}, diagnostics) &&
           check_switch_is_free(self, diagnostics) &&
           run_to_switch(self, (struct belt_move){0, -3 * SQUARING_PLAY_MM, SLOW_MM_S}, &gone_mm,
                         diagnostics) &&
           (fabs(gone_mm - SQUARING_MM) <= SQUARING_PLAY_MM ||
            FAIL_DEVICE(diagnostics, "the homing switch is not found twice in the same place")) &&
           run_belts(self, (struct belt_move){-SQUARING_MM, SQUARING_MM, FAST_MM_S / 2},
                     diagnostics);
}

/* CU,50,0 lets a move leave motor 2 off, and CU,52 says which level of the pin stops one. */
bool ebb_home(struct driver *driver, struct diagnostics *diagnostics)
{
    struct ebb *self = ebb_of(driver);
    if (!ebb_is_third_generation(self)) {
        return FAIL_DEVICE(diagnostics,
                           "homing needs firmware 3.0 or later; update it, or give the "
                           "profile \"homing: false\" and park the carriage by hand");
    }
    if (!ebb_wait_until_idle(self, diagnostics) || !ebb_check_supply(self, diagnostics)) {
        return false;
    }
    self->is_homing = true;
    if (!ebb_mark_as_released(self, diagnostics) || !ebb_ask(self, diagnostics, "PD,B,1,1") ||
        !ebb_ask(self, diagnostics, "CU,50,0") ||
        !ebb_ask(self, diagnostics, "CU,52,%d", SWITCH_MASK) || !find_corner(self, diagnostics) ||
        !square_up(self, diagnostics) || !ebb_ask(self, diagnostics, "CU,50,1")) {
        return false;
    }
    self->is_homing = false;
    driver->facts.homed_axes = AXES_XY;
    return ebb_set_position(driver, (struct new_origin){.axes = AXES_XY}, diagnostics);
}
