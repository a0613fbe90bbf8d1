/* The running part of the GRBL driver: character counting, status reports and deadlines. */
#ifndef DEVICE_DRIVER_GRBL_STREAM_H
#define DEVICE_DRIVER_GRBL_STREAM_H

#include "device/driver/gcode_queue.h"
#include "device/driver/grbl/answers.h"
#include "device/driver/grbl/replies.h"
#include "device/driver/grbl/settings.h"

/* Real-time commands, which are sent bare and are not counted. */
#define GRBL_QUERY "?"
#define GRBL_HOLD "!"
#define GRBL_CONTINUE "~"
#define GRBL_RESET "\x18"

#define GRBL_RESTARTED "the controller restarted; check its power supply"

enum grbl_phase {
    GRBL_CONNECTING, /* replies may be meant for an earlier host, and nothing is a fault */
    GRBL_STREAMING,
    GRBL_STOPPING, /* no more lines are transmitted */
};

struct grbl {
    struct driver driver;
    struct gcode_queue queue;
    enum grbl_phase phase;
    size_t unanswered_bytes;
    struct grbl_settings settings;
    size_t planner_blocks; /* 0 if unknown */
    uint32_t work_system;  /* after the last answered line */

    struct grbl_report report;
    uint64_t report_count;
    bool awaits_report;
    double asked_s;    /* when the oldest unanswered query went out */
    double query_s;    /* when the next is due */
    double progress_s; /* when it last answered a line, moved or waited for the user */

    /* What has been heard. */
    uint64_t greeting_count;
    bool awaits_greeting; /* after a reset of the driver's own */
    struct grbl_answers answers;
    bool is_asking;    /* otherwise a line that looks like an answer is noise */
    bool forgives;     /* an error */
    bool omits_offset; /* from its reports */
    bool is_probing;
    bool has_refused_probe; /* with the alarm for one that is closed */
    bool has_rejected;      /* a line, so the lines after it count for nothing */
};

bool grbl_service(struct driver *driver, struct diagnostics *diagnostics);

/* Waits for the next status report. */
bool grbl_await_report(struct grbl *grbl, struct diagnostics *diagnostics);

/* Serves the link without asking for reports, for a time or until a count changes. */
bool grbl_attend(struct grbl *grbl, double duration_s, const uint64_t *count,
                 struct diagnostics *diagnostics);

/* Sends a line of the driver's own, and keeps what the answer says. */
bool grbl_ask(struct grbl *grbl, const char *text, struct diagnostics *diagnostics);

/* The same for a question that not every firmware knows. */
bool grbl_ask_if_known(struct grbl *grbl, const char *text, struct diagnostics *diagnostics);

double grbl_unit_mm(const struct grbl *grbl);

/* How far from its path the machine can report itself. */
double grbl_tolerance_mm(const struct grbl *grbl);

/* From the controller's numbers in the unit of reports. */
struct position grbl_position_mm(const struct grbl *grbl, struct position reported);

/* Forgets every line, and starts the deadlines anew. */
void grbl_forget(struct grbl *grbl);

#endif
