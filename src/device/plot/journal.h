/* The journal: how far an unfinished plot has really got. Its format is in
 * docs/internals/formats.md. */
#ifndef DEVICE_PLOT_JOURNAL_H
#define DEVICE_PLOT_JOURNAL_H

#include <limits.h>

#include "device/driver/item.h"

enum {
    JOURNAL_VERSION = 2,
    JOURNAL_RECORD_BYTES = 256,
    JOURNAL_RECORDS = 2
};

struct journal_record {
    uint64_t job_checksum;
    uint64_t machine_checksum;
    struct plot_place place;
    double done_s;
    struct position offset_mm; /* of the work origin from the controller's own */
    bool is_position_lost;     /* the controller is known to have restarted or hit an alarm */

    /* From version 2 on; see device/position/knowledge.h. X and Y come first, and then Z. */
    uint64_t origin_ids[2]; /* never 0, except in a journal of version 1 */
    unsigned homed_axes;    /* on which `offset_mm` counts from the switches */
    bool asks_for_tool; /* the plot has jumped, and the pen or tool for `place` is not yet fitted */
};

struct journal {
    char path[PATH_MAX];
    int descriptor;
    uint64_t sequence;
    bool has_record; /* whether `record` holds an unfinished plot */
    struct journal_record record;
    struct journal_record saved; /* what the file holds */
    struct diagnostics damage;   /* why there is no record in a file that is not empty */
};

/* Opens and locks the journal of a job, which is named by its file. Each port has its own, so
 * that two machines can plot one job. With `any_port`, the job's latest journal is taken if this
 * port has none, since a port may change its name when it is plugged in again. After success, call
 * journal_close. */
bool journal_open(struct journal *journal, const char *job_path, const char *port, bool any_port,
                  struct diagnostics *diagnostics);

/* Writes `record` without endangering the one before it. It does not wait for the disk, which would
 * starve a controller with a short queue. */
bool journal_save(struct journal *journal, struct diagnostics *diagnostics);

/* Where the plot with these checksums is stored; see store/store.h. */
void journal_store_path(const struct journal *journal, uint64_t job_checksum,
                        uint64_t machine_checksum, char path[PATH_MAX]);

/* Removes the file and its stored plot unless `has_record` is set or it is damaged. */
void journal_close(struct journal *journal);

/* The format itself. Reading finds the newest record that is whole. */
void journal_format(char text[JOURNAL_RECORD_BYTES + 1], const struct journal_record *record,
                    uint64_t sequence);
bool journal_parse(const char *bytes, size_t length, struct journal_record *record,
                   uint64_t *sequence, struct diagnostics *diagnostics);

#endif
