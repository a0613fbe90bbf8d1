/* The state of the EBB driver, and the exchanges that wait for their replies. */
#ifndef DEVICE_DRIVER_EBB_BOARD_H
#define DEVICE_DRIVER_EBB_BOARD_H

#include "device/driver/ebb/line.h"
#include "device/driver/ebb/moves.h"
#include "device/driver/ebb/settings.h"

#define STATUS_INTERVAL_S 0.05
#define REST_POLL_S 0.01
#define REST_LIMIT_S 20.0

enum {
    OLDEST_VERSION = 20700,
    TELLS_MOTOR_MODE = 20800,
    THIRD_GENERATION = 30000,
    /* From 3.0 on. A deeper queue rides out longer stalls of the host, but delays a pause. */
    DEEP_FIFO = 8,
    HISTORY_SLOTS = DEEP_FIFO + 2,
    LONGEST_WAIT_MS = 1000,
    FINEST_MICROSTEPS = 16,
};

/* The bits of QG. The last two are plain input pins before 3.0. */
enum {
    STATUS_BUSY = 0x0F,
    STATUS_BUTTON = 0x20,
    STATUS_POWER_LOST = 0x40,
    STATUS_LIMIT_HIT = 0x80,
};

enum awaited {
    AWAITS_SETTING,
    AWAITS_QUEUEING,
    AWAITS_STATUS,
};

struct ebb {
    struct driver driver;
    struct ebb_line line;
    struct ebb_settings settings;
    struct step_feed feed;
    struct ebb_slicer slicer;
    enum awaited awaited;
    bool is_out_of_step; /* after a fault: replies and commands may no longer match */

    size_t fifo_depth;
    uint64_t queued_count;
    uint64_t beats_after[HISTORY_SLOTS]; /* each of the latest queued commands */
    struct motor_position expected;      /* once they have run */
    uint32_t servo_positions[2];         /* as last set: down, up */
    bool is_busy;
    double status_s;
    double rest_limit_s; /* 0 unless a rest is being waited for */
};

static inline struct ebb *ebb_of(struct driver *driver)
{
    return (struct ebb *)driver;
}

static inline double ebb_now_s(const struct ebb *self)
{
    return link_now_s(self->driver.link);
}

bool ebb_parse_status(struct ebb *self, unsigned long *status, struct diagnostics *diagnostics);

/* Reading the status also clears the button, so a press in this time is dropped. */
bool ebb_wait_until_idle(struct ebb *self, unsigned long *seen, struct diagnostics *diagnostics);

bool ebb_read_counters(struct ebb *self, struct motor_position *motors,
                       struct diagnostics *diagnostics);

/* Servicing may have left a status query open. */
bool ebb_finish_query(struct ebb *self, struct diagnostics *diagnostics);

/* EM also zeroes the counters, and from 2.8 on it waits in the queue. */
bool ebb_switch_motors(struct ebb *self, uint32_t mode, struct diagnostics *diagnostics);

/* An earlier program may have changed any of these; they last until the board restarts. CU,51,0
 * disarms the limit switch, which once hit makes the board answer OK and ignore every move. */
bool ebb_configure(struct ebb *self, struct diagnostics *diagnostics);

/* Counters mean nothing once the motors have been slack, or if they count steps of another size.
 * Firmware 2.7 cannot be asked. */
bool ebb_check_motors_held(struct ebb *self, bool *are_held, struct diagnostics *diagnostics);

/* In stream.c: the driver's `service`, which sends the next command or takes its reply. */
bool ebb_service(struct driver *driver, struct diagnostics *diagnostics);

#endif
