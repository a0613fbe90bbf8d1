/* Feeds beats to an EBB, one command at a time, and follows what it has executed. */
#ifndef DEVICE_DRIVER_EBB_STREAM_H
#define DEVICE_DRIVER_EBB_STREAM_H

#include "device/driver/ebb/board.h"

/* The driver's `service`, which sends the next command or takes its reply. */
bool ebb_service(struct driver *driver, struct diagnostics *diagnostics);

/* Forgets what was sent and what was still to be, once the board is at rest. */
void ebb_clear_stream(struct ebb *self);

#endif
