/* A profile from a GRBL controller's own settings. */
#ifndef DEVICE_DRIVER_GRBL_PROFILE_H
#define DEVICE_DRIVER_GRBL_PROFILE_H

#include "device/driver/driver.h"

/* As in struct driver_type. */
bool grbl_write_profile(struct driver *driver, struct writer *writer,
                        struct diagnostics *diagnostics);

#endif
