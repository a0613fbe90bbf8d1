/* Finding a GRBL controller, and taking it over from an earlier host. */
#ifndef DEVICE_DRIVER_GRBL_CONNECT_H
#define DEVICE_DRIVER_GRBL_CONNECT_H

#include "device/driver/driver.h"

/* As in struct driver_type. */
bool grbl_connect(struct driver *driver, struct diagnostics *diagnostics);
bool grbl_leave_mark(struct driver *driver, struct diagnostics *diagnostics);

#endif
