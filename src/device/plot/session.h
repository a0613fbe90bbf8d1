/* A connection to a machine with a user watching: the waits, questions and set-up moves that
 * plots and the set-up commands share. Functions that send only queue; session_finish waits. */
#ifndef DEVICE_PLOT_SESSION_H
#define DEVICE_PLOT_SESSION_H

#include "device/driver/driver.h"
#include "device/plot/journal.h"
#include "device/position/memory.h"

enum user_request {
    REQUEST_NOTHING,
    REQUEST_PAUSE,
    REQUEST_CONTINUE,
    REQUEST_DENY, /* only for WAIT_CHECK */
    REQUEST_ABORT,
};

enum user_wait {
    WAIT_NONE,
    WAIT_QUESTION, /* the session has asked for something to be done */
    WAIT_HAND,     /* the same, but the position depends on it, so no option may answer */
    WAIT_CHECK,    /* a question of yes or no; with nobody at a terminal, the answer is yes */
    WAIT_PAUSE,    /* the user has paused */
    WAIT_HOLD,     /* the machine has, by its own button or door */
};

struct session_status {
    const char *activity; /* a word, such as "homing" */
    enum user_wait wait;
    const char *question; /* while waiting; it may hold a layer's name, so escape it */
    unsigned hand_axes;   /* that WAIT_HAND asks to have at zero */
    double done_s;
    double total_s; /* 0 unless a plot is under way */
};

/* `attend` is called at least every tick, and returns each request once. `tell` gets whole
 * sentences about the position, and may be NULL. So may `set_tool`, which shows a request and then
 * runs the user's tasks, until the user is done or it fails. */
struct session;
struct session_user {
    enum user_request (*attend)(const struct session_status *status, void *user);
    void *user;
    void (*tell)(const char *text, void *user);
    bool (*set_tool)(struct session *session, const char *request, void *user,
                     struct diagnostics *diagnostics);
};

struct session_access {
    const char *port; /* under which the position is remembered; NULL for a virtual device */
    bool only_looks;  /* the machine and the memory are left as they are */
};

/* What the tool is doing, and how to get it to do so again. */
struct tool_state {
    bool is_down;
    double up;
    double down;
    double up_wait_s;
    double down_wait_s;
    double plunge_mm_s;
    double spindle_level; /* 0 while off */
    double spindle_wait_s;
};

/* What the spindle may be doing now, which lags behind what has been sent. */
enum spindle_state {
    SPINDLE_STILL,
    SPINDLE_TURNING,
    SPINDLE_STOPPING, /* the command has been queued */
};

enum pause_style {
    PAUSE_STYLE_NONE,  /* requests wait until there is another style */
    PAUSE_STYLE_BRAKE, /* the current call fails at once, with `is_pausing` set */
    PAUSE_STYLE_DRAIN, /* the caller sees to it between items */
    PAUSE_STYLE_HOLD,  /* the controller holds, and the current call waits */
};

struct session {
    struct machine machine; /* a shallow copy, for the driver */
    const char *start_code;
    struct driver *driver;
    struct session_user user;
    struct session_status status;
    struct tool_state tool;
    enum spindle_state spindle;
    struct knowledge knowledge;
    struct position_memory memory;

    enum pause_style pause_style;
    bool wants_pause;
    bool wants_to_continue;
    bool has_denied;      /* the last question */
    bool may_defer_abort; /* with a spindle, the first one becomes a pause and `wants_to_stop` */
    bool wants_to_stop;   /* so the next question fails as interrupted */
    bool is_pausing;
    bool is_homing;
    bool heeds_loss;     /* of the position, until there has been one */
    bool heeds_holds;    /* false while the driver may make its own */
    double deaf_until_s; /* a second Ctrl-C in haste must not leave the pen down */

    struct journal *journal; /* while not NULL, it follows the ledger */
};

/* Connects. The link and the machine must outlive the session, which must not be moved. Call
 * session_close also on failure. */
bool session_open(struct session *session, struct link *link, const struct machine *machine,
                  struct session_user user, struct session_access access,
                  struct diagnostics *diagnostics);
void session_close(struct session *session);

/* Saves `knowledge` for the next command. Do that before each deed that would outdate the file. */
void session_remember(struct session *session, struct diagnostics *diagnostics);

/* After a failure: whether the machine is at rest where it is known to be, and may be moved. */
bool session_is_sound(const struct session *session, const struct diagnostics *cause);

/* From here on, a failure leaves something to stop. Sending a move implies it. */
void session_set_under_way(struct session *session, struct diagnostics *diagnostics);

void session_tell(const struct session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* Waits until the driver has room for it. */
bool session_send(struct session *session, const struct plot_item *item,
                  struct diagnostics *diagnostics);

/* Waits, for a short while at most, until no more than `most_s` of planned time is queued. */
bool session_limit_queue(struct session *session, double most_s, struct diagnostics *diagnostics);

/* Sends an action, or a line of the user's, that is no progress in a plot. */
bool session_act(struct session *session, struct action action, struct diagnostics *diagnostics);
bool session_send_text(struct session *session, const char *text, struct diagnostics *diagnostics);

/* Waits until everything has really been executed. */
bool session_finish(struct session *session, struct diagnostics *diagnostics);

/* Waits for the user, for as long as it takes, and meanwhile watches the controller. */
bool session_ask(struct session *session, enum user_wait wait, const char *question,
                 struct diagnostics *diagnostics);

/* Writes the ledger's place to the journal, if there is one and `always` or the place is new. */
bool session_record(struct session *session, bool always, struct diagnostics *diagnostics);

#endif
