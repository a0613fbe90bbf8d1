/* The driver for inkstep's own raw-step firmware. */
#ifndef DEVICE_DRIVER_UNO_UNO_H
#define DEVICE_DRIVER_UNO_UNO_H

#include "device/driver/driver.h"

extern const struct driver_type uno_driver;

#endif
