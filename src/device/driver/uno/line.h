/* The host's end of the firmware's protocol: frames out, statuses in, and a window of records
 * that are sent again until the firmware has them. */
#ifndef DEVICE_DRIVER_UNO_LINE_H
#define DEVICE_DRIVER_UNO_LINE_H

#include "device/driver/uno/records.h"
#include "firmware/frame.h"

enum {
    /* Enough to keep the line busy between statuses, and little to wait behind for a stop. */
    WINDOW_MESSAGES = 8
};

/* The firmware repeats the last tag until it restarts, so the top two bits tell the next host what
 * became of the motors. The others count frames. */
enum {
    TAG_HELD = 0x4000,
    TAG_RELEASED = 0x8000,
    TAG_COUNT_BITS = 0x3FFF,
};

struct sent_records {
    uint8_t body[1 + RECORDS_CAPACITY]; /* the sequence number, then the records */
    uint8_t length;                     /* of the records */
    uint16_t tag;                       /* when last sent */
};

/* Start with {.link}. */
struct uno_line {
    struct link *link;
    struct status status; /* the latest */
    bool has_status;
    double heard_s;
    double spoken_s;
    uint16_t tag;  /* of the last frame sent */
    uint16_t mark; /* the top bits of the next */

    /* The rest is private. */
    struct frame_reader reader;
    struct sent_records window[WINDOW_MESSAGES];
    uint8_t first_sequence; /* the oldest that the firmware has not confirmed */
    uint8_t window_count;
};

bool uno_line_send(struct uno_line *line, enum message_kind kind, const uint8_t *body,
                   size_t length, struct diagnostics *diagnostics);

/* Reads the link's input. Returns whether a status was in it. */
bool uno_line_listen(struct uno_line *line);

/* Whether the latest status was made after the frame with this tag had arrived or been lost. */
bool uno_line_has_answer_to(const struct uno_line *line, uint16_t tag);

/* Empties the window, for a new start. */
void uno_line_reset(struct uno_line *line);

/* Sends again what the latest status shows to be lost, and new records as far as there is room. */
bool uno_line_feed(struct uno_line *line, struct record_writer *records,
                   struct diagnostics *diagnostics);

#endif
