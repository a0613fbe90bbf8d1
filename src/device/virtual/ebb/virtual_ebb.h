/* Models of the EiBotBoard. */
#ifndef DEVICE_VIRTUAL_EBB_VIRTUAL_EBB_H
#define DEVICE_VIRTUAL_EBB_VIRTUAL_EBB_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_ebb;        /* firmware 3.0.3 */
extern const struct virtual_type virtual_ebb_future; /* the same, left in its future syntax */
extern const struct virtual_type virtual_ebb_2_8;
extern const struct virtual_type virtual_ebb_2_7;

#endif
