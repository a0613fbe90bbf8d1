/* The running part of the HP-GL driver. A plotter acknowledges nothing, so the stream has marks in
 * it: queries for the last error, the status and the pen's position, which wait their turn in the
 * buffer. */
#ifndef DEVICE_DRIVER_HPGL_STREAM_H
#define DEVICE_DRIVER_HPGL_STREAM_H

#include "device/driver/driver.h"
#include "output/hpgl.h"
#include "program/hpgl/interpreter.h"

/* Device controls, which bypass the buffer. */
#define HPGL_ASK_FREE_BYTES "\033.B"
#define HPGL_ASK_BUFFER_BYTES "\033.L"
#define HPGL_DISCARD_BUFFER "\033.K"

enum {
    HPGL_MODEL_CAPACITY = 32
};

struct hpgl_mark {
    uint64_t ticket;
    size_t bytes;       /* since the mark before */
    bool follows_start; /* so the status may show one */
    bool has_position;
    struct point position; /* that the answer should give, in plotter units */
};

struct hpgl {
    struct driver driver;
    struct hpgl_encoder *encoder;
    struct hpgl_state state; /* after everything in the outbox */
    bool knows_position;     /* whether that state's can be relied on */
    bool is_rotated;         /* or windowed, so that it never can */
    bool has_started;
    bool has_checked_limits;

    ARRAY(char) outbox;
    ARRAY(struct hpgl_mark) marks; /* unanswered, oldest first */
    size_t marked_bytes;
    size_t unmarked_bytes;
    double unmarked_s;

    size_t buffer_bytes;
    size_t free_bytes; /* as last reported, less what has been sent since */
    bool awaits_free_bytes;
    bool is_stopping; /* so an error is no news, though it still spoils the ledger */
    double polled_s;
    double heard_s;
    double progress_s;

    /* The mark that is being answered. */
    bool awaits_status;
    unsigned status_count; /* more than one if an answer about the buffer has looked like it */
    unsigned status_bits;  /* that all of them have */

    struct point position; /* as last reported, in plotter units */
    struct box limits;
    uint64_t limits_count;
    uint64_t free_bytes_count;
    char model[HPGL_MODEL_CAPACITY]; /* its answer to OI */
    bool awaits_model;
};

/* Appends to the outbox. */
bool hpgl_add(struct hpgl *hpgl, const char *text, size_t length, struct diagnostics *diagnostics);
bool hpgl_add_mark(struct hpgl *hpgl, uint64_t ticket, struct diagnostics *diagnostics);

/* Forgets everything that is unsent or unanswered. */
void hpgl_forget(struct hpgl *hpgl);

bool hpgl_service(struct driver *driver, struct diagnostics *diagnostics);

#endif
