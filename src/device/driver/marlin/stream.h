/* The running part of the Marlin driver: framing, resending and deadlines. */
#ifndef DEVICE_DRIVER_MARLIN_STREAM_H
#define DEVICE_DRIVER_MARLIN_STREAM_H

#include "device/driver/marlin/checks.h"
#include "device/driver/marlin/replies.h"

struct marlin {
    struct driver driver;
    struct gcode_queue queue;
    size_t planner_blocks; /* 0 if unknown */
    bool is_connected;     /* until then, replies may be meant for an earlier host */
    bool is_surveyed;      /* until then, only queries are sent, and some may be unknown */
    bool is_numbering;     /* until then, its line number is left as it was found */
    bool is_homing;
    bool is_mute; /* it is past answering */
    bool holds_motors;

    uint32_t number; /* of the oldest line */
    uint32_t resend_count;
    bool is_recovering; /* from a framing fault, whose "ok" is no success */
    bool has_probed;
    double sent_s;
    double heard_s;

    uint64_t accepted_ticket; /* as of the last line but one */
    uint64_t answer_count;
    uint64_t refusal_count;
    uint64_t start_count;

    struct marlin_reports reports;
    struct marlin_checks checks;
    bool has_limits;
    struct reach bed_mm; /* its software endstops, in own coordinates, whether in force or not */
};

/* The line with its number, its checksum and a line end. Returns the length without the latter. */
size_t marlin_frame(char framed[2 * QUEUED_LINE_CAPACITY], uint32_t number, const char *text);

bool marlin_service(struct driver *driver, struct diagnostics *diagnostics);

#endif
