/* The driver for Marlin: one numbered, checksummed line at a time. */
#ifndef DEVICE_DRIVER_MARLIN_MARLIN_H
#define DEVICE_DRIVER_MARLIN_MARLIN_H

#include "device/driver/driver.h"

extern const struct driver_type marlin_driver;

#endif
