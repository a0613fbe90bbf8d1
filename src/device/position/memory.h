/* Keeps what is known of the position from one command to the next, in a small file for each port.
 * The file is only ever one source: without it, less is known. */
#ifndef DEVICE_POSITION_MEMORY_H
#define DEVICE_POSITION_MEMORY_H

#include <limits.h>

#include "device/position/knowledge.h"

struct position_memory {
    char path[PATH_MAX]; /* empty to keep none */
};

/* `port` may be NULL, to keep none. Warns if there is nowhere to keep it. */
void position_memory_open(struct position_memory *memory, const char *port,
                          enum controller controller, struct diagnostics *diagnostics);

/* False if there is no file, or none that this release understands. */
bool position_memory_load(const struct position_memory *memory, struct knowledge *knowledge);

/* A failure is a warning, and ends the keeping. */
void position_memory_save(struct position_memory *memory, const struct knowledge *knowledge,
                          struct diagnostics *diagnostics);

/* The format itself. The text is terminated. */
void position_memory_write(const struct knowledge *knowledge, struct writer *writer);
bool position_memory_parse(const char *text, struct knowledge *knowledge);

#endif
