/* A plot's own items and machine, kept beside its journal, so that resuming does not depend on how
 * a later release would plan it. docs/internals/formats.md gives the format. */
#ifndef DEVICE_PLOT_STORE_STORE_H
#define DEVICE_PLOT_STORE_STORE_H

#include "device/plot/file_source.h"
#include "device/plot/store/blocks.h"
#include "device/plot/store/format.h"

/* What the user gave, which tells their own changes from those of a new release. */
struct plot_given {
    uint64_t job_checksum;     /* of the file's bytes and of the options that shape the plot */
    uint64_t profile_checksum; /* see profile_checksum.h */
    const char *profile;       /* its name or absolute path; empty if none was named */
};

/* The source must be measured. The file appears whole or not at all. */
bool store_write(const char *path, const struct plot_source *source, const struct plot_given *given,
                 struct diagnostics *diagnostics);

/* All zero is closed. */
struct store {
    struct plot_source source; /* measured, and with the checksums that it was stored with */
    struct plot_given given;

    /* The rest is private. */
    bool is_open;
    enum store_form form;
    struct block_place first_items;
    char *profile;
    char *pause_messages;
    struct machine machine;
    struct program_file lines;
};

/* Checks the whole file, and each part again as it is played. Lines of text are said to come from
 * `job_name`, which must outlive the store. The store must not be moved. Close it also on failure.
 */
bool store_open(struct store *store, const char *path, const char *job_name,
                struct diagnostics *diagnostics);
void store_close(struct store *store);

#endif
