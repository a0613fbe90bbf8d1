/* Models of GRBL 1.1 and its relatives. */
#ifndef DEVICE_VIRTUAL_GRBL_VIRTUAL_GRBL_H
#define DEVICE_VIRTUAL_GRBL_VIRTUAL_GRBL_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_grbl;
extern const struct virtual_type virtual_grbl_0_9;
extern const struct virtual_type virtual_grbl_servo;
extern const struct virtual_type virtual_fluidnc;
extern const struct virtual_type virtual_grblhal;

#endif
