/* Vinyl cutters that take HP-GL or DM/PL and never answer. For want of anything better, its ledger
 * holds what has left the computer, so no journal may follow it and nothing be called done. */
#ifndef DEVICE_DRIVER_CUTTER_CUTTER_H
#define DEVICE_DRIVER_CUTTER_CUTTER_H

#include "device/driver/driver.h"

extern const struct driver_type cutter_driver;

#endif
