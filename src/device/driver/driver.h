/* Drivers: each speaks one controller's protocol over a link. The session (device/plot/session.h)
 * decides what is sent, and does progress, pausing, pen changes, the journal and resuming.
 *
 * To add one:
 * 1. Embed struct driver first in your own struct, fill in a struct driver_type, and add it to
 *    the table in driver.c. Add a virtual device too (device/virtual/virtual_device.h).
 * 2. Take time only from link_now_s, and wait only in driver_wait, with a deadline.
 * 3. Tell the ledger what has been executed, never what has merely been acknowledged.
 * 4. For raw steps set `takes_steps`. The plot's items then carry `steps`, and a resumed one
 *    starts at `from.fraction` of its ticks, from rest. Set-up items carry only an unplanned
 *    action, to run through a planner and a step timer; `sync` ends each batch of them. Report
 *    exact positions with ledger_advance.
 * 5. Report what the controller says of its position in `facts`, and draw no conclusions. */
#ifndef DEVICE_DRIVER_DRIVER_H
#define DEVICE_DRIVER_DRIVER_H

#include "base/writer.h"
#include "device/driver/facts.h"
#include "device/driver/ledger.h"
#include "device/link/link.h"

/* The longest that one call of driver_wait should take, so that keys act promptly. */
#define DRIVER_TICK_S 0.1

struct driver;

/* Each returns false with the reason on a fault. Unless it says otherwise, it is called with the
 * machine at rest and returns when its work is over. */
struct driver_type {
    enum controller controller;
    size_t size; /* of the struct that embeds struct driver */
    bool takes_steps;
    bool repeats_start_code; /* ACTION_START undoes the start code, so it comes every time */
    double longest_move_s;   /* if not 0, longer moves come in pieces */

    /* Finds the controller, stops whatever an earlier host has left running, keeps the origin, and
     * fills in the position and the facts. With `only_looks` it leaves the machine as it is, also
     * a moving one, and only `write_profile` may follow. */
    bool (*connect)(struct driver *driver, struct diagnostics *diagnostics);

    /* Leaves a mark that a restart wipes out, so that a controller at its origin is not taken for
     * one just switched on. May be NULL. */
    bool (*leave_mark)(struct driver *driver, struct diagnostics *diagnostics);

    /* These two only queue, under the ledger's last ticket. ACTION_START comes first, and again
     * after each `brake`; ACTION_PAUSE only prepares for one. `sync` completes its ticket once all
     * motion has really ended. */
    bool (*send)(struct driver *driver, const struct plot_item *item,
                 struct diagnostics *diagnostics);
    bool (*sync)(struct driver *driver, struct diagnostics *diagnostics);
    bool (*has_room)(const struct driver *driver);

    /* Transmits what it can, waits one tick at most, and deals with replies and deadlines. */
    bool (*service)(struct driver *driver, struct diagnostics *diagnostics);

    /* Called at any time, also after a fault. Comes to rest as soon as that is possible without
     * losing steps, drops what is left and tells the ledger how far it got. False means that the
     * machine must not be moved. */
    bool (*brake)(struct driver *driver, struct diagnostics *diagnostics);

    /* Suspends or continues motion with the queue intact, without waiting. May be NULL. */
    bool (*hold)(struct driver *driver, bool is_held, struct diagnostics *diagnostics);

    /* Each of these three updates `position_mm` and `offset_mm`. The last two may be NULL for a
     * machine that always knows where it is. `read_position` ends every command: if a `sync` has
     * been completed, it fails unless the controller is where the items should have taken it. */
    bool (*read_position)(struct driver *driver, struct diagnostics *diagnostics);
    bool (*set_position)(struct driver *driver, struct new_origin origin,
                         struct diagnostics *diagnostics);
    bool (*home)(struct driver *driver, struct diagnostics *diagnostics);

    /* Looks at the probe, and makes the move if it is open. A miss is no fault, and leaves the
     * controller unlocked. `read_position` must follow. May be NULL. */
    bool (*probe)(struct driver *driver, struct probe_move move, struct probe_result *result,
                  struct diagnostics *diagnostics);

    /* Only for a type that sets `is_locked`. */
    bool (*unlock)(struct driver *driver, struct diagnostics *diagnostics);

    /* Lets the carriage be moved by hand, and Z too if `all`. `position_mm` stays as it is, and the
     * next move takes hold again. May be NULL. */
    bool (*release_motors)(struct driver *driver, bool all, struct diagnostics *diagnostics);

    /* Writes the keys of a profile that the controller's own settings give, from "extends" on, each
     * with a comment on where it comes from or what the user must check. */
    bool (*write_profile)(struct driver *driver, struct writer *writer,
                          struct diagnostics *diagnostics);

    void (*release)(struct driver *driver); /* frees what it owns */
};

/* Called before every wait. It returns false, with the reason, to interrupt. */
struct driver_watcher {
    bool (*watch)(void *user, struct diagnostics *diagnostics);
    void *user;
};

struct driver {
    const struct driver_type *type;
    struct link *link;
    const struct machine *machine;
    struct driver_watcher watcher;
    struct ledger ledger;
    bool only_looks;

    /* Kept by the type. */
    struct position position_mm; /* in work coordinates */
    struct position offset_mm;   /* of the work origin from the controller's own */
    struct controller_facts facts;
    bool has_lost_position; /* by a reset, an alarm or a loss of power, since connecting */
    bool is_locked;         /* it will not move before `home` or `unlock` */
    bool is_held;           /* motion is suspended until the user continues it */
    bool wants_pause;       /* its pause button was pressed; the session clears this */
    bool brake_drops_pen;   /* so a pause lets the queue run out instead */
};

static inline struct position driver_own_position(const struct driver *driver)
{
    return position_add(driver->position_mm, driver->offset_mm);
}

/* NULL, with the reason, for a controller that cannot be driven. */
const struct driver_type *driver_type_for(const struct machine *machine,
                                          struct diagnostics *diagnostics);

/* Returns a driver that is not yet connected, or NULL. The link and the machine must outlive it. */
struct driver *driver_create(struct link *link, const struct machine *machine,
                             struct driver_watcher watcher, struct diagnostics *diagnostics);
void driver_free(struct driver *driver);

/* For the types: receives for one tick at most, or until `until_s` if that is sooner. */
bool driver_wait(struct driver *driver, double until_s, struct diagnostics *diagnostics);

/* For the types: calls `service` for a time, or until a count changes. `count` may be NULL. */
bool driver_serve(struct driver *driver, double duration_s, const uint64_t *count,
                  struct diagnostics *diagnostics);

#define FAIL_DEVICE(diagnostics, ...) FAIL_AS(diagnostics, FAILURE_DEVICE, __VA_ARGS__)

#endif
