#include "device/driver/cutter/cutter.h"

#include "motion/move.h"
#include "output/hpgl.h"

#define LOOK_INTERVAL_S 0.01
#define LONG_HOLD_S 60.0
/* Without a handshake, only time keeps the buffer from overflowing. */
#define PACE_LEAD_S 0.5
#define PACE_FACTOR 1.25

enum {
    /* A stop lets these go out, since half a number would be a cut to somewhere else. */
    MOST_UNSENT_BYTES = 128
};

struct cutter {
    struct driver driver;
    struct hpgl_encoder *encoder;
    double busy_until_s; /* by the plan */
    size_t unsent_bytes;
    double progress_s;
    bool is_stopping;
    bool has_warned;
};

static bool accept_encoded(const struct gcode_line *line, void *user,
                           struct diagnostics *diagnostics)
{
    return link_send(user, line->text, line->length, diagnostics);
}

static bool cutter_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct cutter *cutter = (struct cutter *)driver;
    if (driver->only_looks) {
        return FAIL(diagnostics, "%.60s never answers, so nothing can be known of its state",
                    driver->machine->name);
    }
    if (driver->machine->serial.flow == FLOW_NONE) {
        warn_at(diagnostics, NO_PLACE,
                "there is no handshake, so sending keeps to the profile's speeds; a cutter that "
                "is set slower, or paused, will lose data and cut astray");
    }
    driver->facts.past = PAST_UNTOLD;
    driver->facts.holds_motors = true;
    cutter->encoder =
        hpgl_encoder_create(driver->machine, GCODE_FOR_STREAM,
                            (struct gcode_line_sink){accept_encoded, driver->link}, diagnostics);
    return cutter->encoder != NULL;
}

/* A simple cutter comes to rest after every line, which the plan does not. */
static double longest_time_s(const struct machine *machine, const struct action *action)
{
    const struct motion_limits *limits = &machine->draw;
    const double length_mm = action->move_count > 0 ? move_length(action->moves) : 0;
    return PACE_FACTOR * action->duration_s +
           lesser(limits->speed_mm_s / limits->acceleration_mm_s2,
                  2 * sqrt(length_mm / limits->acceleration_mm_s2));
}

static bool cutter_send(struct driver *driver, const struct plot_item *item,
                        struct diagnostics *diagnostics)
{
    struct cutter *cutter = (struct cutter *)driver;
    const struct action_sink encoder = hpgl_encoder_input(cutter->encoder);
    const double now_s = link_now_s(driver->link);
    cutter->progress_s = now_s;
    cutter->busy_until_s =
        greater(cutter->busy_until_s, now_s) + longest_time_s(driver->machine, &item->action);
    return item->text != NULL ? link_send_text(driver->link, item->text, diagnostics)
                              : encoder.accept(&item->action, encoder.user, diagnostics);
}

static bool cutter_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    (void)driver;
    (void)diagnostics;
    return true;
}

/* The open items are bounded too, so that the user is heard however fast the link is. */
static bool cutter_has_room(const struct driver *driver)
{
    const struct cutter *cutter = (const struct cutter *)driver;
    return link_count_unsent(driver->link) < MOST_UNSENT_BYTES &&
           ledger_last_ticket(&driver->ledger) - driver->ledger.done_ticket < MOST_UNSENT_BYTES &&
           (driver->machine->serial.flow != FLOW_NONE ||
            cutter->busy_until_s < link_now_s(driver->link) + PACE_LEAD_S);
}

/* A cutter that is paused from its panel holds the line for as long as the user likes. */
static bool mind_long_hold(struct cutter *cutter, struct diagnostics *diagnostics)
{
    if (cutter->is_stopping) {
        link_drop_output(cutter->driver.link);
        return FAIL_DEVICE(diagnostics, "the cutter takes no more data");
    }
    if (!cutter->has_warned) {
        warn_at(diagnostics, NO_PLACE,
                "the cutter has taken nothing for a minute; unless it is at work, it is offline, "
                "or the cable lacks the handshake of the profile's serial.flow");
    }
    cutter->has_warned = true;
    return true;
}

static bool cutter_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct cutter *cutter = (struct cutter *)driver;
    struct link *link = driver->link;
    if (!driver_wait(driver, link_now_s(link) + LOOK_INTERVAL_S, diagnostics)) {
        return false;
    }
    link_consume(link, link->input_count);
    const size_t unsent_bytes = link_count_unsent(link);
    if (unsent_bytes != cutter->unsent_bytes || unsent_bytes == 0) {
        cutter->progress_s = link_now_s(link);
    }
    cutter->unsent_bytes = unsent_bytes;
    if (unsent_bytes == 0) {
        ledger_complete(&driver->ledger, ledger_last_ticket(&driver->ledger));
    }
    return link_now_s(link) < cutter->progress_s + LONG_HOLD_S ||
           mind_long_hold(cutter, diagnostics);
}

/* All that can be done is to send no more. */
static bool cutter_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct cutter *cutter = (struct cutter *)driver;
    bool is_well = true;
    cutter->is_stopping = true;
    cutter->progress_s = link_now_s(driver->link);
    do {
        is_well = cutter_service(driver, diagnostics);
    } while (is_well && cutter->unsent_bytes > 0);
    cutter->is_stopping = false;
    return is_well;
}

/* It is where it was last sent, for all that anyone knows. */
static bool cutter_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    driver->position_mm = driver->ledger.position_mm;
    return true;
}

static void cutter_release(struct driver *driver)
{
    hpgl_encoder_free(((struct cutter *)driver)->encoder);
}

const struct driver_type cutter_driver = {
    .controller = CONTROLLER_DMPL,
    .size = sizeof(struct cutter),
    .repeats_start_code = true,
    .connect = cutter_connect,
    .send = cutter_send,
    .sync = cutter_sync,
    .has_room = cutter_has_room,
    .service = cutter_service,
    .brake = cutter_brake,
    .read_position = cutter_read_position,
    .release = cutter_release,
};
