/* The driver for GRBL 0.9 and 1.1, FluidNC and grblHAL. */
#ifndef DEVICE_DRIVER_GRBL_GRBL_H
#define DEVICE_DRIVER_GRBL_GRBL_H

#include "device/driver/driver.h"

extern const struct driver_type grbl_driver;

#endif
