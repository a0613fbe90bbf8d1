/* The driver for HP-GL plotters on a serial line. */
#ifndef DEVICE_DRIVER_HPGL_HPGL_H
#define DEVICE_DRIVER_HPGL_HPGL_H

#include "device/driver/driver.h"

extern const struct driver_type hpgl_driver;

#endif
