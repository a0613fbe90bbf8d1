/* The connection to a controller. A link also supplies the clock, so the same driver runs in real
 * time on a cable and in simulated time on a virtual device. */
#ifndef DEVICE_LINK_LINK_H
#define DEVICE_LINK_LINK_H

#include "base/array.h"
#include "base/diagnostics.h"
#include "model/machine.h"

enum {
    LINK_INPUT_CAPACITY = 1024,
    LINK_LINE_CAPACITY = 256
};

struct link;
struct wire_log;

/* What each kind of link provides. Only `read` may wait. */
struct link_operations {
    bool (*write)(struct link *link, const void *bytes, size_t length, size_t *written,
                  struct diagnostics *diagnostics);
    /* Returns as soon as there is input, and may return early without any. */
    bool (*read)(struct link *link, void *bytes, size_t capacity, double timeout_s, size_t *count,
                 struct diagnostics *diagnostics);
    void (*drop_output)(struct link *link);
    double (*now_s)(const struct link *link);
    void (*close)(struct link *link);
    size_t (*count_unsent)(const struct link *link); /* of what `write` has taken; may be NULL */
};

/* The first member of each kind's own struct, which comes from calloc. */
struct link {
    const struct link_operations *operations;
    bool is_lost;       /* it has failed, and nothing more can be sent */
    ARRAY(char) output; /* what the system has not yet taken */
    uint8_t input[LINK_INPUT_CAPACITY];
    size_t input_count;
    struct wire_log *log; /* or NULL */
};

/* Opens a serial device, a pseudo-terminal or "tcp:HOST:PORT". Returns NULL on failure. */
struct link *link_open(const char *port, const struct serial_settings *settings,
                       struct diagnostics *diagnostics);

/* From now until the link is closed, writes every byte of both directions to a file. `heading` is
 * one line that names inkstep's version, the port, the baud rate and the profile. An earlier log is
 * replaced, but no other file. A write that fails later is only warned of. */
bool link_start_log(struct link *link, const char *path, const char *heading,
                    struct diagnostics *diagnostics);

/* NULL is allowed. */
void link_close(struct link *link);

/* Seconds from an arbitrary start. */
double link_now_s(const struct link *link);

/* Never waits: what a handshake holds back goes out during later calls. */
bool link_send(struct link *link, const void *bytes, size_t length,
               struct diagnostics *diagnostics);
bool link_send_text(struct link *link, const char *text, struct diagnostics *diagnostics);

/* How many bytes have yet to leave the computer, as far as the system tells. */
size_t link_count_unsent(const struct link *link);

/* Forgets what has been sent but has not yet left the computer. */
void link_drop_output(struct link *link);

/* Waits for more input, at most for `timeout_s`, and adds it to `input`. */
bool link_receive(struct link *link, double timeout_s, struct diagnostics *diagnostics);

/* Removes bytes from the front of `input`. */
void link_consume(struct link *link, size_t count);

/* Takes the next line that is not empty from `input`, if a whole one is there. CR and LF both end
 * a line. Bytes that are not printable ASCII become '?', and an overlong line is cut. */
bool link_take_line(struct link *link, char line[LINK_LINE_CAPACITY]);

#endif
