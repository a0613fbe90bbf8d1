/* The running part of the GRBL driver: character counting, status reports and deadlines. */
#ifndef DEVICE_DRIVER_GRBL_STREAM_H
#define DEVICE_DRIVER_GRBL_STREAM_H

#include "device/driver/gcode_queue.h"
#include "device/driver/grbl/replies.h"

/* Real-time commands, which are sent bare and are not counted. */
#define GRBL_QUERY "?"
#define GRBL_HOLD "!"
#define GRBL_CONTINUE "~"
#define GRBL_RESET "\x18"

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
    bool is_version_0_9;
    bool has_modes;
    bool has_settings; /* so a line that looks like one is noise */
    bool has_rejected; /* a line, so the lines after it count for nothing */
};

bool grbl_service(struct driver *driver, struct diagnostics *diagnostics);

/* Waits for the next status report. */
bool grbl_await_report(struct grbl *grbl, struct diagnostics *diagnostics);

/* Forgets every line, and starts the deadlines anew. */
void grbl_forget(struct grbl *grbl);

#endif
