#include "device/driver/ebb/board.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Sends a command and waits for its reply. */
#define ASK(self, diagnostics, ...)                                                                \
    (ebb_line_send(&(self)->line, diagnostics, __VA_ARGS__) &&                                     \
     ebb_line_finish(&(self)->line, diagnostics))

static bool fail_on_data(const struct ebb *self, struct diagnostics *diagnostics)
{
    return FAIL_DEVICE(diagnostics, "the controller answered a query with \"%s\"", self->line.data);
}

bool ebb_parse_status(struct ebb *self, unsigned long *status, struct diagnostics *diagnostics)
{
    char *end = NULL;
    *status = strtoul(self->line.data, &end, 16);
    if (end != self->line.data + 2 || *end != '\0') {
        return fail_on_data(self, diagnostics);
    }
    if (self->line.version < THIRD_GENERATION) {
        *status &= ~(unsigned long)(STATUS_POWER_LOST | STATUS_LIMIT_HIT);
    }
    self->is_busy = (*status & STATUS_BUSY) != 0;
    self->status_s = ebb_now_s(self);
    return true;
}

bool ebb_wait_until_idle(struct ebb *self, unsigned long *seen, struct diagnostics *diagnostics)
{
    const double limit_s = ebb_now_s(self) + REST_LIMIT_S;
    for (;;) {
        unsigned long status = 0;
        if (!ASK(self, diagnostics, "QG") || !ebb_parse_status(self, &status, diagnostics)) {
            return false;
        }
        *seen |= status;
        if (!self->is_busy) {
            return true;
        }
        if (ebb_now_s(self) > limit_s) {
            return FAIL_DEVICE(diagnostics, "the controller does not come to rest");
        }
        if (!driver_wait(&self->driver, ebb_now_s(self) + REST_POLL_S, diagnostics)) {
            return false;
        }
    }
}

bool ebb_read_counters(struct ebb *self, struct motor_position *motors,
                       struct diagnostics *diagnostics)
{
    if (!ASK(self, diagnostics, "QS")) {
        return false;
    }
    char *comma = NULL;
    char *end = NULL;
    const long first = strtol(self->line.data, &comma, 10);
    const long second = *comma == ',' ? strtol(comma + 1, &end, 10) : 0;
    if (comma == self->line.data || end == NULL || end == comma + 1 || *end != '\0') {
        return fail_on_data(self, diagnostics);
    }
    *motors = (struct motor_position){{(int32_t)first, (int32_t)second, 0}};
    const struct motor_frame frame = motor_frame_of(self->driver.machine);
    self->driver.position_mm = motor_frame_position(&frame, *motors);
    return true;
}

bool ebb_finish_query(struct ebb *self, struct diagnostics *diagnostics)
{
    self->awaited = AWAITS_SETTING;
    return ebb_line_finish(&self->line, diagnostics);
}

bool ebb_switch_motors(struct ebb *self, uint32_t mode, struct diagnostics *diagnostics)
{
    unsigned long seen = 0;
    return ebb_finish_query(self, diagnostics) &&
           ASK(self, diagnostics, "EM,%" PRIu32 ",%" PRIu32, mode, mode) &&
           ebb_wait_until_idle(self, &seen, diagnostics) &&
           ebb_read_counters(self, &self->expected, diagnostics);
}

bool ebb_configure(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct ebb_servo *servo = self->settings.servo;
    const bool is_new = self->line.version >= THIRD_GENERATION;
    self->fifo_depth = is_new ? DEEP_FIFO : 1;
    self->slicer.has_coarse_rates = !is_new;
    return ASK(self, diagnostics, "CU,1,1") &&
           (!is_new || (ASK(self, diagnostics, "CU,4,%d", DEEP_FIFO) &&
                        ASK(self, diagnostics, "CU,50,1") && ASK(self, diagnostics, "CU,51,0"))) &&
           ASK(self, diagnostics, "SC,8,%" PRIu32, servo->channels) &&
           ASK(self, diagnostics, "SC,11,%" PRIu32, servo->raising_slew) &&
           ASK(self, diagnostics, "SC,12,%" PRIu32, servo->lowering_slew);
}

bool ebb_check_motors_held(struct ebb *self, bool *are_held, struct diagnostics *diagnostics)
{
    if (self->line.version < TELLS_MOTOR_MODE) {
        return true;
    }
    if (!ASK(self, diagnostics, "QE")) {
        return false;
    }
    const unsigned microsteps = FINEST_MICROSTEPS >> (self->settings.microstep_mode - 1);
    char wanted[EBB_COMMAND_CAPACITY];
    (void)snprintf(wanted, sizeof wanted, "%u,%u", microsteps, microsteps);
    *are_held = *are_held && strcmp(self->line.data, wanted) == 0;
    return true;
}
