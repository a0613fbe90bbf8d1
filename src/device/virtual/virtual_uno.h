/* The raw-step firmware's own code, with a simulated timer in place of the Arduino's. */
#ifndef DEVICE_VIRTUAL_VIRTUAL_UNO_H
#define DEVICE_VIRTUAL_VIRTUAL_UNO_H

#include "device/virtual/virtual_device.h"

extern const struct virtual_type virtual_uno;

#endif
