#include "device/driver/ebb/board.h"

#include <inttypes.h>

/* Contacts bounce for less time than this, and fingers are slower. */
#define BUTTON_BOUNCE_S 0.04
/* The estimate moves this far towards each sample, so it finds the median and ignores stalls. */
#define QUERY_STEP_S 0.0001
#define SLOWEST_QUERY_S 0.01
/* How much longer than QG the board may need for SM, with room for a late host. */
#define MOVE_EXTRA_2_S 0.0022
#define MOVE_EXTRA_3_S 0.0015

double ebb_turnaround_s(const struct ebb *self)
{
    return self->query_s + (ebb_is_third_generation(self) ? MOVE_EXTRA_3_S : MOVE_EXTRA_2_S);
}

bool ebb_greet(struct ebb *self, struct diagnostics *diagnostics)
{
    self->awaited = AWAITS_ANYTHING;
    if (!ebb_line_greet(&self->line, diagnostics)) {
        return false;
    }
    const uint32_t version = self->line.version;
    if (version < OLDEST_VERSION) {
        return FAIL_DEVICE(diagnostics,
                           "the board has firmware %" PRIu32 ".%" PRIu32
                           "; update it to 2.7 or later",
                           version / 10000, version / 100 % 100);
    }
    /* Without its OKs, no exchange would end. */
    return ebb_ask(self, diagnostics, "CU,1,1");
}

/* The board sets its flag again and again while the button is held, so only the first counts. */
static void follow_button(struct ebb *self, bool is_held)
{
    const bool is_new =
        is_held && !self->button_is_held && ebb_now_s(self) > self->button_s + BUTTON_BOUNCE_S;
    self->driver.wants_pause |= is_new && self->is_connected;
    self->button_is_held = is_held;
    self->button_s = is_held ? ebb_now_s(self) : self->button_s;
}

static void time_query(struct ebb *self)
{
    const double sample_s = lesser(ebb_now_s(self) - self->line.sent_s, SLOWEST_QUERY_S);
    self->query_s = self->query_s == 0 ? sample_s
                                       : clamp(sample_s, self->query_s - QUERY_STEP_S,
                                               self->query_s + QUERY_STEP_S);
}

/* Reading clears the board's flags, so this is done even for a query that was interrupted. */
static bool take_status(struct ebb *self, struct diagnostics *diagnostics)
{
    int64_t number = 0;
    if (!ebb_line_numbers(&self->line, 16, &number, 1, diagnostics)) {
        return false;
    }
    const unsigned status = (unsigned)number;
    if (ebb_is_third_generation(self)) {
        self->alarms |= status & (STATUS_POWER_LOST | STATUS_LIMIT_HIT);
    }
    self->is_busy = (status & STATUS_BUSY) != 0;
    if (!self->is_busy) {
        ebb_queue_note_idle(&self->queue);
    }
    follow_button(self, (status & STATUS_BUTTON) != 0);
    time_query(self);
    return true;
}

bool ebb_listen(struct ebb *self, struct diagnostics *diagnostics)
{
    if (!ebb_line_listen(&self->line, diagnostics)) {
        return false;
    }
    if (self->line.is_waiting) {
        return true;
    }
    const enum awaited awaited = self->awaited;
    self->awaited = AWAITS_ANYTHING;
    if (awaited == AWAITS_QUEUEING) {
        ebb_queue_add(&self->queue, self->sent, ebb_turnaround_s(self));
    }
    return awaited != AWAITS_STATUS || take_status(self, diagnostics);
}

static bool finish_exchange(struct ebb *self, struct diagnostics *diagnostics)
{
    bool is_well = true;
    while (is_well && self->line.is_waiting) {
        is_well = ebb_listen(self, diagnostics);
    }
    self->is_out_of_step |= !is_well && diagnostics->failure != FAILURE_INTERRUPTED;
    return is_well;
}

bool ebb_ask(struct ebb *self, struct diagnostics *diagnostics, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const bool is_sent = finish_exchange(self, diagnostics) &&
                         ebb_line_send_list(&self->line, diagnostics, format, arguments);
    va_end(arguments);
    return is_sent && finish_exchange(self, diagnostics);
}

bool ebb_read_status(struct ebb *self, struct diagnostics *diagnostics)
{
    if (!finish_exchange(self, diagnostics)) {
        return false;
    }
    self->awaited = AWAITS_STATUS;
    return ebb_ask(self, diagnostics, "QG");
}

bool ebb_read_supply(struct ebb *self, struct diagnostics *diagnostics)
{
    int64_t readings[2];
    if (!ebb_ask(self, diagnostics, "QC") ||
        !ebb_line_numbers(&self->line, 10, readings, 2, diagnostics)) {
        return false;
    }
    self->supply = readings[1];
    self->alarms |= self->supply < LOST_SUPPLY ? STATUS_POWER_LOST : 0U;
    return true;
}

bool ebb_pass_time(struct ebb *self, double until_s, struct diagnostics *diagnostics)
{
    bool is_well = true;
    while (is_well && ebb_now_s(self) < until_s) {
        is_well = driver_wait(&self->driver, until_s, diagnostics);
    }
    return is_well;
}

bool ebb_wait_until_idle(struct ebb *self, struct diagnostics *diagnostics)
{
    const double limit_s = ebb_now_s(self) + REST_LIMIT_S;
    bool is_well = ebb_read_status(self, diagnostics);
    while (is_well && self->is_busy) {
        is_well = (ebb_now_s(self) < limit_s ||
                   FAIL_DEVICE(diagnostics, "the controller does not come to rest")) &&
                  ebb_pass_time(self, ebb_now_s(self) + REST_POLL_S, diagnostics) &&
                  ebb_read_status(self, diagnostics);
    }
    return is_well;
}

/* CU,50,1 makes a move switch the motors on, and CU,61,0 keeps them on. CU,51,0 disarms the limit
 * switch, which once hit makes the board answer OK and ignore every move. CU,60 makes it remember
 * a loss of power, also between two connections. */
static bool configure_third_generation(struct ebb *self, struct diagnostics *diagnostics)
{
    return ebb_ask(self, diagnostics, "CU,4,%zu", self->queue.depth) &&
           ebb_ask(self, diagnostics, "CU,50,1") && ebb_ask(self, diagnostics, "CU,61,0") &&
           ebb_ask(self, diagnostics, "CU,51,0") &&
           ebb_ask(self, diagnostics, "CU,60,%d", LOST_SUPPLY);
}

/* CU,2,1 makes the board refuse a malformed move. */
bool ebb_configure(struct ebb *self, struct diagnostics *diagnostics)
{
    const struct ebb_servo *servo = self->settings.servo;
    const bool is_new = ebb_is_third_generation(self);
    self->queue = (struct ebb_queue){.depth = ebb_has_deep_fifo(self) ? EBB_DEEP_FIFO
                                              : is_new                ? SHALLOW_FIFO
                                                                      : 1};
    self->slicer.is_firmware_2 = !is_new;
    return ebb_ask(self, diagnostics, "CU,2,1") &&
           (!is_new || configure_third_generation(self, diagnostics)) &&
           ebb_ask(self, diagnostics, "SC,4,%" PRIu32, self->settings.up_position) &&
           ebb_ask(self, diagnostics, "SC,8,%" PRIu32, servo->channels) &&
           ebb_ask(self, diagnostics, "SC,11,%" PRIu32, servo->raising_slew) &&
           ebb_ask(self, diagnostics, "SC,12,%" PRIu32, servo->lowering_slew);
}
