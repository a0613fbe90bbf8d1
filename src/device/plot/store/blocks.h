/* A stored plot is a row of blocks: a length, whole records, and the checksum of all lengths and
 * records so far. A block is checked before any of it is used, and only one is in memory. */
#ifndef DEVICE_PLOT_STORE_BLOCKS_H
#define DEVICE_PLOT_STORE_BLOCKS_H

#include "base/writer.h"
#include "program/steps/records.h"

/* Writes what the memory writer `records` holds as a block, and empties it. */
bool block_write(struct writer *file, struct writer *records, uint64_t *checksum,
                 struct diagnostics *diagnostics);

/* Where a block starts. */
struct block_place {
    int descriptor;
    uint64_t offset;
    uint64_t checksum;
};

/* Start with {.next}. */
struct block_reader {
    struct block_place next;
    struct steps_cursor cursor; /* on the current block */
    ARRAY(uint8_t) bytes;
};

/* Goes on to the next block once the cursor is at the end of this one. False if the cursor has a
 * fault, which is also how a failure here is told. */
bool block_reader_advance(struct block_reader *reader);

void block_reader_free(struct block_reader *reader);

#endif
