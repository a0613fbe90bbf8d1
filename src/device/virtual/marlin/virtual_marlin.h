/* Models of Marlin 2.1 and 1.1.9, built for the machine in hand. settings.h lists what else they
 * can be built with. */
#ifndef DEVICE_VIRTUAL_MARLIN_VIRTUAL_MARLIN_H
#define DEVICE_VIRTUAL_MARLIN_VIRTUAL_MARLIN_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_marlin;
extern const struct virtual_type virtual_marlin_1_1;

#endif
