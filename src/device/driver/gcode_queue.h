/* The lines that a G-code controller has yet to answer, each with what it will make it do. */
#ifndef DEVICE_DRIVER_GCODE_QUEUE_H
#define DEVICE_DRIVER_GCODE_QUEUE_H

#include "device/driver/driver.h"
#include "output/gcode.h"
#include "program/gcode/words.h"

enum {
    QUEUED_LINE_CAPACITY = GCODE_LINE_CAPACITY
};

struct queued_line {
    char text[QUEUED_LINE_CAPACITY]; /* without a line end */
    size_t length;
    uint64_t ticket; /* 0 for the driver's own lines */
    struct place origin;
    double wait_s;        /* that it may spend at rest */
    uint32_t work_system; /* in force after it */
    bool drains;          /* its answer means that all earlier motion is over */
    bool goes_alone;      /* nothing else may be unanswered at the same time */
    bool is_homing;
};

/* Start with {.driver}. The oldest line is first. */
struct gcode_queue {
    struct driver *driver;
    struct gcode_encoder *encoder;
    struct gcode_state state; /* after the newest line */
    ARRAY(struct queued_line) lines;
    size_t sent_count;
    bool lowers_servo;
    unsigned unsure_axes; /* on which `state` may not be where the lines lead */
};

bool gcode_queue_open(struct gcode_queue *queue, struct diagnostics *diagnostics);
void gcode_queue_free(struct gcode_queue *queue);

/* Queues the lines of an item under the ledger's last ticket. */
bool gcode_queue_add_item(struct gcode_queue *queue, const struct plot_item *item,
                          struct diagnostics *diagnostics);
bool gcode_queue_add_text(struct gcode_queue *queue, const char *text, uint64_t ticket,
                          struct diagnostics *diagnostics);

/* Queues a line of the driver's own, and serves until every line has been answered. */
bool gcode_queue_run(struct gcode_queue *queue, const char *text, struct diagnostics *diagnostics);

/* The last ticket all of whose lines have been answered. */
uint64_t gcode_queue_accepted(const struct gcode_queue *queue);

/* The oldest line has been answered with success. */
void gcode_queue_retire(struct gcode_queue *queue);

/* Forgets all but the first `kept` lines, and tells the ledger. */
void gcode_queue_drop_unsent(struct gcode_queue *queue, size_t kept);

/* Drops the lines, after which nobody knows where they have led. */
void gcode_queue_clear(struct gcode_queue *queue);

/* With the driver's position just read at rest: fails if that is not where the lines since the last
 * call have led. The next lines are followed from there in any case. */
bool gcode_queue_check_position(struct gcode_queue *queue, double tolerance_mm,
                                struct diagnostics *diagnostics);

/* Writes a short code and a word for each of the axes, as in "G92 X0 Y12.5". */
void gcode_format_axes(char text[QUEUED_LINE_CAPACITY], const char *code, unsigned axes,
                       struct position position_mm);

/* Writes the G38.3 that makes a move, whose numbers are the controller's. */
void gcode_format_probe(char text[QUEUED_LINE_CAPACITY], struct probe_move move);

#endif
