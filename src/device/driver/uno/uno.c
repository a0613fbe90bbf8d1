#include "device/driver/uno/uno.h"

#include <stdio.h>
#include <string.h>

#include "device/driver/uno/line.h"

/* An Arduino's bootloader listens for two seconds after the port opens. */
#define CONNECT_LIMIT_S 6.0
#define SILENCE_LIMIT_S 3.0
#define STOP_LIMIT_S 15.0
#define POLL_INTERVAL_S 0.05

struct uno {
    struct driver driver;
    struct uno_line line;
    struct step_feed feed;
    struct record_writer records;
    bool is_started; /* the firmware counts beats as the feed does */
    uint64_t beats;
    struct motor_position started_at;
    uint8_t hold_presses;
    double answered_s; /* when the firmware last showed that it hears */
    uint16_t answered_tag;
};

static struct uno *uno_of(struct driver *driver)
{
    return (struct uno *)driver;
}

static double now_s(const struct uno *self)
{
    return link_now_s(self->driver.link);
}

static struct motor_position reported_motors(const struct uno *self)
{
    struct motor_position motors;
    memcpy(motors.steps, self->line.status.position, sizeof motors.steps);
    return motors;
}

static void set_mark(struct uno *self, uint16_t mark)
{
    self->line.mark = mark;
    self->driver.facts.holds_motors = mark == TAG_HELD;
}

static void take_status(struct uno *self)
{
    struct driver *driver = &self->driver;
    const struct status *status = &self->line.status;
    const struct motor_frame frame = motor_frame_of(driver->machine);
    driver->position_mm = motor_frame_position(&frame, reported_motors(self));
    if (status->tag != self->answered_tag) {
        self->answered_tag = status->tag;
        self->answered_s = now_s(self);
    }
    if (self->is_started && status->state == STATE_BOOTED) {
        driver->has_lost_position = true;
        set_mark(self, 0);
    } else if (self->is_started) {
        self->beats += (uint32_t)(status->beats - (uint32_t)self->beats);
        step_feed_confirm(&self->feed, self->beats);
        driver->wants_pause |= status->hold_presses != self->hold_presses;
    }
    self->hold_presses = status->hold_presses;
}

static bool listen(struct uno *self, double until_s, struct diagnostics *diagnostics)
{
    if (!driver_wait(&self->driver, until_s, diagnostics)) {
        return false;
    }
    if (uno_line_listen(&self->line)) {
        take_status(self);
    }
    return true;
}

struct command {
    enum message_kind kind;
    const uint8_t *body;
    size_t length;
    bool wants_running; /* the state that shows its effect: running, or else at a stop */
};

/* Commands do no harm when repeated, so each is sent until a status shows its effect. */
static bool insist(struct uno *self, struct command command, struct diagnostics *diagnostics)
{
    struct uno_line *line = &self->line;
    const uint16_t first_tag = (uint16_t)(line->tag + 1);
    const double start_s = now_s(self);
    while (now_s(self) < start_s + STOP_LIMIT_S &&
           now_s(self) < greater(start_s, line->heard_s) + SILENCE_LIMIT_S) {
        if (!uno_line_send(line, command.kind, command.body, command.length, diagnostics)) {
            return false;
        }
        while (now_s(self) < line->spoken_s + POLL_INTERVAL_S) {
            if (!listen(self, line->spoken_s + POLL_INTERVAL_S, diagnostics)) {
                return false;
            }
            if (uno_line_has_answer_to(line, first_tag) && line->status.state != STATE_STOPPING &&
                (line->status.state == STATE_RUNNING) == command.wants_running) {
                return true;
            }
        }
    }
    return FAIL_DEVICE(diagnostics, "the controller does not answer");
}

static bool stop(struct uno *self, struct diagnostics *diagnostics)
{
    const bool has_stopped = insist(self, (struct command){.kind = MESSAGE_STOP}, diagnostics);
    self->is_started = false;
    return has_stopped;
}

/* From a stop. `position` is NULL to keep the firmware's own. */
static bool start(struct uno *self, const struct motor_position *position, bool releases_motors,
                  struct diagnostics *diagnostics)
{
    struct start start = {.releases_motors = releases_motors,
                          .rescue = rescue_of(self->driver.machine)};
    self->started_at = position != NULL ? *position : reported_motors(self);
    memcpy(start.position, self->started_at.steps, sizeof start.position);
    uint8_t body[START_BYTES];
    start_encode(&start, body);
    step_feed_clear(&self->feed);
    uno_line_reset(&self->line);
    self->records = (struct record_writer){.feed = &self->feed};
    self->beats = 0;
    self->is_started =
        insist(self, (struct command){MESSAGE_START, body, sizeof body, true}, diagnostics);
    return self->is_started;
}

static bool check_servo_pulse(const struct machine *machine, double pulse_us,
                              struct diagnostics *diagnostics)
{
    return machine->pen.lift != LIFT_SERVO ||
           (pulse_us >= SHORTEST_SERVO_US && pulse_us <= LONGEST_SERVO_US) ||
           FAIL(diagnostics,
                "this controller takes servo positions as pulses of %d to %d microseconds, not %g",
                SHORTEST_SERVO_US, LONGEST_SERVO_US, pulse_us);
}

static bool check_machine(const struct machine *machine, struct diagnostics *diagnostics)
{
    if (machine->pen.lift != LIFT_Z && machine->pen.lift != LIFT_SERVO) {
        return FAIL(diagnostics, "this controller lifts a pen only by a servo or by Z");
    }
    if (machine->homing) {
        return FAIL(diagnostics, "this controller cannot home; give the profile \"homing: false\"");
    }
    return check_servo_pulse(machine, machine->pen.up, diagnostics) &&
           check_servo_pulse(machine, machine->pen.down, diagnostics);
}

/* It is also running while it waits for records, so it takes two statuses to see motion. */
static const char *state_text(const struct status *before, const struct status *status)
{
    if (status->state == STATE_STOPPING || status->beats != before->beats) {
        return "moving";
    }
    if (status->state != STATE_STOPPED || status->reason == STOP_BY_HOST) {
        return "idle";
    }
    return status->reason == STOP_BY_BUTTON    ? "stopped by its abort button"
           : status->reason == STOP_BY_SILENCE ? "stopped, having lost its host"
                                               : "stopped by a malformed move";
}

/* The board has no switches, and cannot sense the motors' supply. */
static void note_facts(struct uno *self, const struct status *before)
{
    struct controller_facts *facts = &self->driver.facts;
    const struct status *status = &self->line.status;
    const bool is_in_use = status->state != STATE_BOOTED;
    facts->past = is_in_use ? PAST_IN_USE : PAST_SWITCHED_ON;
    set_mark(self, is_in_use ? (uint16_t)(status->tag & ~TAG_COUNT_BITS) : 0);
    facts->has_released_motors = (self->line.mark & TAG_RELEASED) != 0;
    (void)snprintf(facts->firmware, FACT_CAPACITY, "inkstep, protocol %d", status->version);
    (void)snprintf(facts->state, FACT_CAPACITY, "%s", state_text(before, status));
    (void)snprintf(facts->power, FACT_CAPACITY, "%s", facts->holds_motors ? "on" : "off");
}

static bool await_status(struct uno *self, struct diagnostics *diagnostics)
{
    const double limit_s = now_s(self) + CONNECT_LIMIT_S;
    self->line.has_status = false;
    while (!self->line.has_status) {
        if (now_s(self) >= limit_s) {
            return FAIL_DEVICE(diagnostics, "no inkstep firmware answers on this port; check the "
                                            "port, and that the board has been flashed with it");
        }
        if (!listen(self, limit_s, diagnostics)) {
            return false;
        }
    }
    return self->line.status.version == PROTOCOL_VERSION ||
           FAIL_DEVICE(diagnostics,
                       "the firmware speaks protocol %d and this inkstep %d; flash it again",
                       self->line.status.version, PROTOCOL_VERSION);
}

/* The firmware reports unasked, so nothing is sent that a bootloader could take for its own. */
static bool uno_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct uno *self = uno_of(driver);
    self->line.link = driver->link;
    self->feed.driver = driver;
    if (!check_machine(driver->machine, diagnostics) || !await_status(self, diagnostics)) {
        return false;
    }
    const struct status before = self->line.status;
    self->line.tag = before.tag;
    if (driver->only_looks) {
        const bool has_status = await_status(self, diagnostics);
        note_facts(self, &before);
        return has_status;
    }
    /* Before the stop, which replaces the tag that holds the mark. */
    note_facts(self, &before);
    if (!stop(self, diagnostics)) {
        return false;
    }
    if (self->line.status.state == STATE_BOOTED) { /* it may have restarted meanwhile */
        note_facts(self, &before);
    }
    return start(self, NULL, false, diagnostics);
}

static bool uno_send(struct driver *driver, const struct plot_item *item,
                     struct diagnostics *diagnostics)
{
    const bool moves_pen =
        item->action.kind == ACTION_PEN_UP || item->action.kind == ACTION_PEN_DOWN;
    return (!moves_pen || check_servo_pulse(driver->machine, item->action.level, diagnostics)) &&
           step_feed_add(&uno_of(driver)->feed, item, diagnostics);
}

static bool uno_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    return step_feed_sync(&uno_of(driver)->feed, diagnostics);
}

static bool uno_has_room(const struct driver *driver)
{
    return step_feed_has_room(&((const struct uno *)driver)->feed);
}

static bool check_running(const struct uno *self, struct diagnostics *diagnostics)
{
    const struct status *status = &self->line.status;
    if (status->state == STATE_BOOTED) {
        return FAIL_DEVICE(diagnostics, "the controller has restarted and lost its position");
    }
    if (status->state == STATE_RUNNING) {
        return true;
    }
    switch (status->reason) {
    case STOP_BY_SILENCE:
        return FAIL_DEVICE(diagnostics, "the controller stopped, having heard nothing for %d s",
                           SILENCE_LIMIT_MS / 1000);
    case STOP_BY_BUTTON:
        return FAIL_DEVICE(diagnostics, "the machine's abort button was pressed");
    case STOP_BY_BAD_RECORD:
        return FAIL_DEVICE(diagnostics, "the controller rejected a move as malformed");
    default:
        return FAIL_DEVICE(diagnostics, "another program has stopped the controller");
    }
}

static bool uno_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct uno *self = uno_of(driver);
    struct uno_line *line = &self->line;
    /* Time in which nothing was asked is no silence. */
    if (now_s(self) > line->spoken_s + 2 * DRIVER_TICK_S) {
        self->answered_s = now_s(self);
    }
    if (!check_running(self, diagnostics) || !uno_line_feed(line, &self->records, diagnostics)) {
        return false;
    }
    /* The firmware switches the motors on with the first tick. */
    if (self->records.has_ticks) {
        set_mark(self, TAG_HELD);
    }
    if (now_s(self) >= line->spoken_s + POLL_INTERVAL_S &&
        !uno_line_send(line, MESSAGE_POLL, NULL, 0, diagnostics)) {
        return false;
    }
    return listen(self, line->spoken_s + POLL_INTERVAL_S, diagnostics) &&
           check_running(self, diagnostics) &&
           (now_s(self) < self->answered_s + SILENCE_LIMIT_S ||
            FAIL_DEVICE(diagnostics, "the controller has not answered for %g s", SILENCE_LIMIT_S));
}

static bool uno_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct uno *self = uno_of(driver);
    if (!stop(self, diagnostics)) {
        return false;
    }
    /* After a restart a servo can still be raised, but nobody knows where Z is. */
    if (driver->has_lost_position && driver->machine->pen.lift == LIFT_Z) {
        return FAIL_DEVICE(diagnostics, "the controller has lost its position");
    }
    return start(self, NULL, false, diagnostics);
}

/* Every status carries it. */
static bool uno_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct uno *self = uno_of(driver);
    struct motor_position sent = self->started_at;
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        sent.steps[motor] += self->feed.taken_steps.steps[motor];
    }
    return check_running(self, diagnostics) &&
           (self->beats < step_feed_taken(&self->feed) ||
            step_feed_check_motors(&self->feed, reported_motors(self), sent, diagnostics));
}

static bool uno_set_position(struct driver *driver, struct new_origin origin,
                             struct diagnostics *diagnostics)
{
    struct uno *self = uno_of(driver);
    struct motor_position motors;
    if (!step_feed_locate_origin(&self->feed, origin, &motors, diagnostics) ||
        !stop(self, diagnostics)) {
        return false;
    }
    set_mark(self, self->line.mark == TAG_HELD ? TAG_HELD : 0);
    return start(self, &motors, false, diagnostics);
}

/* One pin enables all three motors. */
static bool uno_release_motors(struct driver *driver, bool all, struct diagnostics *diagnostics)
{
    (void)all;
    struct uno *self = uno_of(driver);
    set_mark(self, TAG_RELEASED);
    return stop(self, diagnostics) && start(self, NULL, true, diagnostics);
}

static bool uno_write_profile(struct driver *driver, struct writer *writer,
                              struct diagnostics *diagnostics)
{
    const struct machine *machine = driver->machine;
    writer_format(
        writer,
        "extends: uno-steps\n"
        "# The firmware has no settings, so these are only the usual values. Measure the bed,\n"
        "# and a line of a known length.\n"
        "travel: [%g, %g]\nsteps_per_mm: [%g, %g, %g]\n"
        "# Pulse widths in microseconds. Check them with \"inkstep pen test\".\n"
        "pen: {up: %g, down: %g}\n",
        machine->travel_mm.x, machine->travel_mm.y, machine->steps_per_mm[0],
        machine->steps_per_mm[1], machine->steps_per_mm[2], machine->pen.up, machine->pen.down);
    return writer_check(writer, diagnostics);
}

static void uno_release(struct driver *driver)
{
    step_feed_free(&uno_of(driver)->feed);
}

const struct driver_type uno_driver = {
    .controller = CONTROLLER_INKSTEP,
    .size = sizeof(struct uno),
    .takes_steps = true,
    .connect = uno_connect,
    .send = uno_send,
    .sync = uno_sync,
    .has_room = uno_has_room,
    .service = uno_service,
    .brake = uno_brake,
    .read_position = uno_read_position,
    .set_position = uno_set_position,
    .release_motors = uno_release_motors,
    .write_profile = uno_write_profile,
    .release = uno_release,
};
