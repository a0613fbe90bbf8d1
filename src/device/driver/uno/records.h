/* Beats as the records that the raw-step firmware plays. */
#ifndef DEVICE_DRIVER_UNO_RECORDS_H
#define DEVICE_DRIVER_UNO_RECORDS_H

#include "device/driver/step_feed.h"
#include "firmware/protocol.h"

/* Start with {.feed}. */
struct record_writer {
    struct step_feed *feed;
    /* Time that the records so far run ahead of their beats. Carrying it on is what keeps rounded
     * intervals from drifting; a wait that is written before its beat is all of this kind. */
    int64_t ahead_counts;
    bool has_ticks; /* some have been written */
};

/* Takes beats from the feed for as long as their records fit, and returns the length. */
size_t records_write(struct record_writer *writer, uint8_t *records, size_t capacity);

/* How the firmware raises this machine's pen. */
struct rescue rescue_of(const struct machine *machine);

#endif
