/* The speed of a terminal. This stands apart because Linux's own header for any rate cannot be
 * included together with <termios.h>. */
#ifndef DEVICE_LINK_BAUD_RATE_H
#define DEVICE_LINK_BAUD_RATE_H

#include "base/diagnostics.h"

/* Sets the rate and reads it back, since a driver that cannot do it takes another in silence. */
bool baud_rate_set(int descriptor, const char *path, uint32_t baud,
                   struct diagnostics *diagnostics);

#endif
