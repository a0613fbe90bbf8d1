/* A profile from Marlin's own settings. */
#ifndef DEVICE_DRIVER_MARLIN_PROFILE_H
#define DEVICE_DRIVER_MARLIN_PROFILE_H

#include "device/driver/driver.h"

bool marlin_write_profile(struct driver *driver, struct writer *writer,
                          struct diagnostics *diagnostics);

#endif
