/* The state of the EBB driver, and the exchanges that wait for their replies. */
#ifndef DEVICE_DRIVER_EBB_BOARD_H
#define DEVICE_DRIVER_EBB_BOARD_H

#include "device/driver/ebb/line.h"
#include "device/driver/ebb/moves.h"
#include "device/driver/ebb/queue.h"
#include "device/driver/ebb/settings.h"

#define REST_POLL_S 0.01
#define REST_LIMIT_S 20.0
/* The board measures its supply every 6 ms, so a good reading vouches only for the time before. */
#define SUPPLY_LAG_S 0.02

enum {
    OLDEST_VERSION = 20700,
    THIRD_GENERATION = 30000,
    /* Only a FIFO whose length can be asked for is filled by time, and so may be deep without
     * delaying a pause. 3.0.0 lacks QU,6, and 3.0.1 answers it in another form. */
    TELLS_FIFO_LENGTH = 30002,
    SHALLOW_FIFO = 8,
    /* The vendor's level for a supply that has dropped out. It is under the one for a start, since
     * a supply sags under load. */
    LOST_SUPPLY = 135,
};

/* The bits of QG. The last two are plain input pins before 3.0. */
enum {
    STATUS_BUSY = 0x0F,
    STATUS_BUTTON = 0x20,
    STATUS_POWER_LOST = 0x40,
    STATUS_LIMIT_HIT = 0x80,
};

enum awaited {
    AWAITS_ANYTHING,
    AWAITS_QUEUEING,
    AWAITS_STATUS,
};

/* The queries that are repeated during a plot. */
enum poll_kind {
    POLL_STATUS,
    POLL_DETAIL, /* the length of a deep FIFO, or else the supply */
    POLL_COUNT,
};

struct ebb {
    struct driver driver;
    struct ebb_line line;
    struct ebb_settings settings;
    enum awaited awaited;
    bool is_connected;
    bool is_out_of_step; /* after a fault: replies and commands may no longer match */
    bool is_homing;      /* or has failed to, and is yet to be halted */
    double query_s;      /* how long QG usually takes */

    /* What the board has said. */
    bool is_busy;
    unsigned alarms; /* STATUS_POWER_LOST and STATUS_LIMIT_HIT, until they are dealt with */
    int64_t supply;
    bool button_is_held;
    double button_s; /* when it last was */

    /* See motors.h. */
    uint32_t mark;
    uint32_t microsteps;
    bool motors_are_on;
    bool has_checked_supply;
    struct motor_position origin; /* on the counters */

    /* See stream.h. */
    struct step_feed feed;
    struct ebb_slicer slicer;
    struct ebb_queue queue;
    struct ebb_entry sent;          /* the command that awaits queueing */
    struct motor_position expected; /* the counters, once all that was sent has run */
    uint32_t servo_positions[2];    /* as last set: down, up */
    double polled_s[POLL_COUNT];
    uint64_t unvouched_beats; /* were over at `unvouched_s`, if the motors had power */
    double unvouched_s;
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

static inline bool ebb_is_third_generation(const struct ebb *self)
{
    return self->line.version >= THIRD_GENERATION;
}

static inline bool ebb_has_deep_fifo(const struct ebb *self)
{
    return self->line.version >= TELLS_FIFO_LENGTH;
}

/* How long the host takes from the reply to one move until the next can be in the FIFO. */
double ebb_turnaround_s(const struct ebb *self);

bool ebb_greet(struct ebb *self, struct diagnostics *diagnostics);

/* Waits one tick at most for the reply that is due. */
bool ebb_listen(struct ebb *self, struct diagnostics *diagnostics);

/* Sends a command, after any that is unanswered, and waits for its reply. */
bool ebb_ask(struct ebb *self, struct diagnostics *diagnostics, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* These two only take note. A supply under LOST_SUPPLY is an alarm. */
bool ebb_read_status(struct ebb *self, struct diagnostics *diagnostics);
bool ebb_read_supply(struct ebb *self, struct diagnostics *diagnostics);

bool ebb_pass_time(struct ebb *self, double until_s, struct diagnostics *diagnostics);
bool ebb_wait_until_idle(struct ebb *self, struct diagnostics *diagnostics);

/* An earlier program may have changed any of the settings; they last until the board restarts. */
bool ebb_configure(struct ebb *self, struct diagnostics *diagnostics);

#endif
