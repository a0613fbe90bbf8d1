/* A record of every byte that a link sends and receives. Its format is in
 * docs/internals/formats.md. */
#ifndef DEVICE_LINK_WIRE_LOG_H
#define DEVICE_LINK_WIRE_LOG_H

#include "base/diagnostics.h"

enum wire_event {
    WIRE_SENT = '>',
    WIRE_RECEIVED = '<',
    WIRE_REMARK = '#',
};

struct wire_log;

/* Times are counted from `now_s`. Returns NULL on failure. */
struct wire_log *wire_log_open(const char *path, const char *heading, double now_s,
                               struct diagnostics *diagnostics);

/* The bytes are in the file when this returns. A failure ends the log. */
void wire_log_add(struct wire_log *log, double now_s, enum wire_event event, const void *bytes,
                  size_t length);

/* Warns of a failure once, on the first diagnostics that anyone listens to. */
void wire_log_report(struct wire_log *log, struct diagnostics *diagnostics);

/* NULL is allowed. */
void wire_log_close(struct wire_log *log);

#endif
