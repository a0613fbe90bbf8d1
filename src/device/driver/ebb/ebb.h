/* The driver for the EiBotBoard of the AxiDraw and NextDraw, from firmware 2.7 on. */
#ifndef DEVICE_DRIVER_EBB_EBB_H
#define DEVICE_DRIVER_EBB_EBB_H

#include "device/driver/driver.h"

extern const struct driver_type ebb_driver;

#endif
